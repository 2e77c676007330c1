"""The root of all addresses. `/healthz` is answered in `rtmweb.middleware`."""

from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("designs.api.urls")),
    path("", include("designs.urls")),
]
