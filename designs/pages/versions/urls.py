from django.urls import path

from designs.pages.versions import editor, history
from designs.pages.versions import views as versions

urlpatterns = [
    path("designs/", versions.design_list, name="design-list"),
    path("designs/new/", editor.design_new, name="design-new"),
    path("designs/draft/outcomes/", editor.draft_outcomes, name="draft-outcomes"),
    path("designs/draft/parts/", editor.draft_parts, name="draft-parts"),
    path("designs/<int:pk>/", versions.design_detail, name="design-detail"),
    path("designs/<int:pk>/edit/", editor.design_edit, name="design-edit"),
    path("designs/<int:pk>/rename/", versions.design_rename, name="design-rename"),
    path("designs/<int:pk>/archive/", versions.design_archive, name="design-archive"),
    path("designs/<int:pk>/history/", history.design_history, name="design-history"),
    path("designs/<int:pk>/update/", history.design_update, name="design-update"),
    path("versions/<int:pk>/", versions.version_detail, name="version-detail"),
    path("versions/<int:pk>/diff/", history.version_diff, name="version-diff"),
    path("versions/<int:pk>/updates/", history.version_updates, name="version-updates"),
    path("versions/<int:pk>/restore/", history.version_restore, name="version-restore"),
    path("versions/<int:pk>/fork/", history.version_fork, name="version-fork"),
    path("versions/<int:pk>/variants/", versions.version_variants, name="version-variants"),
    path("versions/<int:pk>/problem/", versions.version_problem, name="version-problem"),
    path("runs/<int:pk>/remedies/<int:index>/", history.run_remedy, name="run-remedy"),
]
