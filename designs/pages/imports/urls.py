from django.urls import path

from designs.models import UploadKind
from designs.pages.imports import exports, holes
from designs.pages.imports import views as imports

urlpatterns = [
    path("designs/import/", imports.import_upload, {"kind": UploadKind.PROBLEM}, name="design-import"),
    path("parts/import/", imports.import_upload, {"kind": UploadKind.PARTS}, name="part-import"),
    path("libraries/import/", imports.import_upload, {"kind": UploadKind.LIBRARY}, name="library-import"),
    path("imports/<int:pk>/", imports.import_preview, name="import-preview"),
    path("imports/<int:pk>/holes/", holes.hole_preview, name="hole-preview"),
    path("imports/<int:pk>/holes/read/", holes.hole_reading, name="hole-reading"),
    path("revisions/<int:pk>/model/", holes.revision_model, name="revision-model"),
    path("revisions/<int:pk>/model/choose/", holes.choose_again, name="revision-choose-again"),
    path("parts/sample-model/", holes.sample_model, name="sample-model"),
    path("designs/template/", exports.workbook_template, name="workbook-template"),
    path("versions/<int:pk>/workbook/", exports.version_workbook, name="version-workbook"),
    path("parts/sample/", exports.parts_sample, name="parts-sample"),
    path("parts/export/", exports.parts_export, name="parts-export"),
    path("parts/<int:pk>/export/", exports.part_export, name="part-export"),
    path("libraries/<int:pk>/export/", exports.library_export, name="library-export"),
]
