from django.urls import path

from designs.views import versions, versions_editor, versions_history

urlpatterns = [
    path("designs/", versions.design_list, name="design-list"),
    path("designs/new/", versions_editor.design_new, name="design-new"),
    path("designs/draft/outcomes/", versions_editor.draft_outcomes, name="draft-outcomes"),
    path("designs/draft/parts/", versions_editor.draft_parts, name="draft-parts"),
    path("designs/<int:pk>/", versions.design_detail, name="design-detail"),
    path("designs/<int:pk>/edit/", versions_editor.design_edit, name="design-edit"),
    path("designs/<int:pk>/rename/", versions.design_rename, name="design-rename"),
    path("designs/<int:pk>/archive/", versions.design_archive, name="design-archive"),
    path("designs/<int:pk>/history/", versions_history.design_history, name="design-history"),
    path("designs/<int:pk>/update/", versions_history.design_update, name="design-update"),
    path("versions/<int:pk>/", versions.version_detail, name="version-detail"),
    path("versions/<int:pk>/diff/", versions_history.version_diff, name="version-diff"),
    path("versions/<int:pk>/updates/", versions_history.version_updates, name="version-updates"),
    path("versions/<int:pk>/restore/", versions_history.version_restore, name="version-restore"),
    path("versions/<int:pk>/fork/", versions_history.version_fork, name="version-fork"),
    path("versions/<int:pk>/variants/", versions.version_variants, name="version-variants"),
    path("versions/<int:pk>/problem/", versions.version_problem, name="version-problem"),
    path("runs/<int:pk>/remedies/<int:index>/", versions_history.run_remedy, name="run-remedy"),
]
