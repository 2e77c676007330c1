"""The root of all addresses. `/healthz` is answered in `rtmweb.middleware`."""

from django.urls import include, path, re_path

from designs.api import errors

handler500 = errors.server_error

urlpatterns = [
    path("api/v1/", include("designs.api.urls")),
    re_path("^api(?:/|$)", errors.unknown_route),
    path("", include("designs.pages.urls")),
]
