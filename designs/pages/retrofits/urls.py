from django.urls import path

from designs.pages.retrofits import as_built, fit_checks

urlpatterns = [
    path("variants/<int:pk>/as-built/", as_built.variant_as_built, name="variant-as-built"),
    path("versions/<int:pk>/free-parts/", as_built.version_free_parts, name="version-free-parts"),
    path("parts/<int:pk>/machines/", fit_checks.part_fit_checks, name="part-fit-checks"),
    path("fit-checks/<int:pk>/", fit_checks.fit_check_detail, name="fit-check-detail"),
    path("fit-checks/<int:pk>/fork/", fit_checks.fit_check_fork, name="fit-check-fork"),
]
