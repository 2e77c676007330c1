from django.urls import path

from designs.pages.home import views as home

urlpatterns = [
    path("", home.home, name="home"),
    path("home/runs/", home.home_runs, name="home-runs"),
]
