from django.urls import path

from designs.views import home

urlpatterns = [
    path("", home.home, name="home"),
    path("home/runs/", home.home_runs, name="home-runs"),
]
