"""The addresses of the pages, one module for each subject. Names read `noun-action`, as in `design-detail`."""

from django.urls import include, path

urlpatterns = [
    path("", include("designs.urls.home")),
    path("", include("designs.urls.accounts")),
    path("", include("designs.urls.single_sign_on")),
    path("", include("designs.urls.catalogue")),
    path("", include("designs.urls.imports")),
    path("", include("designs.urls.versions")),
    path("", include("designs.urls.runs")),
    path("", include("designs.urls.variants")),
    path("", include("designs.urls.reviews")),
    path("", include("designs.urls.audit")),
    path("", include("designs.urls.automation")),
]
