from django.urls import path

from designs.pages.runs import status
from designs.pages.runs import views as runs

urlpatterns = [
    path("versions/<int:pk>/runs/", runs.run_list, name="run-list"),
    path("versions/<int:pk>/runs/new/", runs.run_start, name="run-start"),
    path("runs/<int:pk>/", runs.run_detail, name="run-detail"),
    path("runs/<int:pk>/progress/", runs.run_progress, name="run-progress"),
    path("runs/<int:pk>/cancel/", runs.run_cancel, name="run-cancel"),
    path("runs/<int:pk>/retry/", runs.run_retry, name="run-retry"),
    path("status/", status.status, name="status"),
]
