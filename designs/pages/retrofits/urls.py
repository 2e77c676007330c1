from django.urls import path

from designs.pages.retrofits import as_built

urlpatterns = [
    path("variants/<int:pk>/as-built/", as_built.variant_as_built, name="variant-as-built"),
    path("versions/<int:pk>/free-parts/", as_built.version_free_parts, name="version-free-parts"),
]
