from django.urls import path

from designs.views import versions

urlpatterns = [
    path("designs/", versions.design_list, name="design-list"),
    path("designs/import/", versions.design_import, name="design-import"),
    path("designs/<int:pk>/", versions.design_detail, name="design-detail"),
    path("versions/<int:pk>/variants/", versions.version_variants, name="version-variants"),
    path("versions/<int:pk>/problem/", versions.version_problem, name="version-problem"),
]
