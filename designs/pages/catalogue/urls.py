from django.urls import path

from designs.pages.catalogue import libraries, part_editor, part_updates, parts, platforms

urlpatterns = [
    path("parts/", parts.part_list, name="part-list"),
    path("parts/updates/", part_updates.all_updates, name="part-updates"),
    path("parts/new/", part_editor.part_edit, name="part-new"),
    path("parts/new/operations/", part_editor.part_operations, name="part-new-operations"),
    path("parts/<int:pk>/", parts.part_detail, name="part-detail"),
    path("parts/<int:pk>/edit/", part_editor.part_edit, name="part-edit"),
    path("parts/<int:pk>/edit/operations/", part_editor.part_operations, name="part-edit-operations"),
    path("parts/<int:pk>/revisions/", parts.part_history, name="part-history"),
    path("parts/<int:pk>/revisions/<int:number>/", parts.part_detail, name="part-revision"),
    path("parts/<int:pk>/designs/", parts.part_uses, name="part-uses"),
    path("parts/<int:pk>/diff/", parts.part_diff, name="part-diff"),
    path("parts/<int:pk>/copy/", parts.part_copy, name="part-copy"),
    path("parts/<int:pk>/update/", part_updates.part_update, name="part-update"),
    path("parts/<int:pk>/archive/", parts.part_archive, name="part-archive"),
    path("libraries/", libraries.library_list, name="library-list"),
    path("libraries/new/", libraries.library_edit, name="library-new"),
    path("libraries/starter/", libraries.library_starter, name="library-starter"),
    path("libraries/<int:pk>/", libraries.library_detail, name="library-detail"),
    path("libraries/<int:pk>/edit/", libraries.library_edit, name="library-edit"),
    path("libraries/<int:pk>/updates/", part_updates.all_updates, name="library-updates"),
    path("libraries/<int:pk>/archive/", libraries.library_archive, name="library-archive"),
    path("platforms/", platforms.platform_list, name="platform-list"),
    path("platforms/new/", platforms.platform_edit, name="platform-new"),
    path("platforms/starter/", platforms.platform_starter, name="platform-starter"),
    path("platforms/<int:pk>/", platforms.platform_detail, name="platform-detail"),
    path("platforms/<int:pk>/edit/", platforms.platform_edit, name="platform-edit"),
    path("platforms/<int:pk>/copy/", platforms.platform_copy, name="platform-copy"),
    path("platforms/<int:pk>/archive/", platforms.platform_archive, name="platform-archive"),
]
