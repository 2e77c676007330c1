"""The addresses of the pages, one module for each subject. Names read `noun-action`, as in `design-detail`."""

from django.urls import include, path

urlpatterns = [
    path("", include("designs.pages.home.urls")),
    path("", include("designs.pages.accounts.urls")),
    path("", include("designs.pages.accounts.single_sign_on_urls")),
    path("", include("designs.pages.catalogue.urls")),
    path("", include("designs.pages.imports.urls")),
    path("", include("designs.pages.versions.urls")),
    path("", include("designs.pages.runs.urls")),
    path("", include("designs.pages.variants.urls")),
    path("", include("designs.pages.retrofits.urls")),
    path("", include("designs.pages.economics.urls")),
    path("", include("designs.pages.reviews.urls")),
    path("", include("designs.pages.audit.urls")),
    path("", include("designs.pages.webhooks.urls")),
]
