"""Files in and out: problems, tables of operations, and libraries. Every import has a preview that saves nothing."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import FILE, ChangeSerializer, CsvFile, XlsxFile, json_of, texts
from designs.api.base import Resource
from designs.api.bodies import FormSerializer, named, read_form
from designs.api.errors import FaultSerializer
from designs.api.hole_imports import HOLE_KEYS, HoleGroupSerializer, hole_options, holes_field
from designs.api.throttling import count_report
from designs.common.downloads import table_download
from designs.common.errors import Invalid
from designs.imports import libraries, parts, problems
from designs.imports.holes.choices import HoleChoices
from designs.imports.holes.importing import import_holes, preview_holes
from designs.imports.holes.sources import holds_holes
from designs.imports.library_tables import library_sheets
from designs.imports.part_tables import parts_sheet
from designs.imports.preview import Preview
from designs.imports.table_reading import TableOptions
from designs.models import Effort, Library
from designs.models.base import NAME_LENGTH
from solver.formats.workbook.cells.encodings import ENCODINGS

UPLOAD: dict[str, Any] = {"detail": False, "methods": ["post"], "parser_classes": [MultiPartParser]}
IMPORT: dict[str, Any] = UPLOAD | {"url_path": "import", "url_name": "import"}
PREVIEW: dict[str, Any] = UPLOAD | {"url_path": "import/preview", "url_name": "import-preview"}
TABLE_FORMATS = [XlsxFile, CsvFile]


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(max_length=NAME_LENGTH, allow_blank=True, default="", help_text=help_text)


class UploadSerializer(FormSerializer):
    file = serializers.FileField(allow_empty_file=True)
    fingerprint = _text("Of a preview. The import is refused unless it would do what that showed.")

    def validate_fingerprint(self, text: str) -> str | None:
        return text or None


class ProblemUploadSerializer(UploadSerializer):
    name = _text("By default, the problem's own or the file's.")
    effort = serializers.ChoiceField(Effort.choices, default=Effort.NORMAL.value)


class TableUploadSerializer(UploadSerializer):
    """What is left out is found out from the file."""

    sheet = _text("The name of the worksheet.")
    encoding = serializers.ChoiceField(list(ENCODINGS), allow_blank=True, default="", help_text="Of a CSV file.")
    decimal = serializers.ChoiceField(["point", "comma"], allow_blank=True, default="")
    columns = serializers.RegexField(
        r"^([^,=]+=[^,=]*(,[^,=]+=[^,=]*)*)?$",
        allow_blank=True,
        default="",
        help_text="The field of a column, by its letter or title, as in `A=part,Hub=stroke,F=`. None leaves it out.",
    )

    def validate_columns(self, text: str) -> dict[str, str]:
        return dict(pair.split("=") for pair in text.split(",") if pair)


class PartsUploadSerializer(TableUploadSerializer):
    part = _text("The part's code, for a file that does not give it. For holes it is by default the file's name.")
    library = serializers.IntegerField(
        required=False, help_text="For a STEP model or a hole table: whose tools cut it."
    )
    like = serializers.CharField(
        required=False, max_length=NAME_LENGTH, help_text="For holes: the code of a part whose choices to start from."
    )
    choices = serializers.CharField(
        required=False, help_text="For holes: JSON, in the shape of the preview's `choices`."
    )


class LibraryUploadSerializer(TableUploadSerializer):
    library = serializers.IntegerField(required=False, help_text="The library to import into; else a new one is made.")
    name = _text("Of the new library; by default, the file's.")


class PreviewItemSerializer(serializers.Serializer):
    subject = serializers.CharField()
    state = serializers.ChoiceField(["new", "changed", "unchanged"])
    summary = serializers.CharField()
    changes = ChangeSerializer(many=True)
    notes = texts()


class ColumnReadingSerializer(serializers.Serializer):
    letter = serializers.CharField()
    title = serializers.CharField()
    field = serializers.CharField()
    unit = serializers.CharField()


class ReadingSerializer(serializers.Serializer):
    sheets = texts()
    sheet = serializers.CharField()
    header_row = serializers.IntegerField()
    columns = ColumnReadingSerializer(many=True)


class PreviewSerializer(serializers.Serializer):
    optional_keys = ("holes", "groups", "choices")

    items = PreviewItemSerializer(many=True)
    faults = FaultSerializer(many=True, help_text="With any, the import is refused.")
    notes = texts()
    fingerprint = serializers.CharField()
    reading = ReadingSerializer(allow_null=True, help_text="How a table was understood.")
    holes = holes_field(required=False)
    groups = HoleGroupSerializer(many=True, required=False, help_text="Like holes, for which one choice is made.")
    choices = json_of(HoleChoices, required=False, source="choices.to_json")


class ProblemFiles(Resource):
    @extend_schema(request=ProblemUploadSerializer)
    @action(**IMPORT)
    def import_file(self, request: Request) -> Response:
        """Make a design of a problem in JSON or a workbook, add its parts to the catalogue, and start a run."""
        given = read_form(ProblemUploadSerializer, request)
        return self.answer(problems.import_file(self.user, **given).pk, 201)

    @extend_schema(request=ProblemUploadSerializer, responses=PreviewSerializer)
    @action(**PREVIEW)
    def preview(self, request: Request) -> Response:
        """What the import would do to the catalogue."""
        preview, _ = problems.preview_problem(self.user, read_form(ProblemUploadSerializer, request)["file"])
        return Response(PreviewSerializer(preview).data)


class PartFiles(Resource):
    @extend_schema(request=PartsUploadSerializer, responses=PreviewSerializer)
    @action(**IMPORT)
    def import_file(self, request: Request) -> Response:
        """Add or revise parts from a table of operations, or one from a STEP model or a hole table."""
        given = read_form(PartsUploadSerializer, request)
        file, fingerprint = given["file"], given["fingerprint"]
        if _is_about_holes(given):
            done: Preview = import_holes(self.user, file, hole_options(given), fingerprint=fingerprint)
        else:
            done = parts.import_parts(self.user, file, _options(given), fingerprint=fingerprint)
        return Response(PreviewSerializer(done).data)

    @extend_schema(request=PartsUploadSerializer, responses=PreviewSerializer)
    @action(**PREVIEW)
    def preview(self, request: Request) -> Response:
        """What the import would do."""
        given = read_form(PartsUploadSerializer, request)
        if _is_about_holes(given):
            return Response(PreviewSerializer(preview_holes(self.user, given["file"], hole_options(given))).data)
        return Response(PreviewSerializer(parts.preview_parts(self.user, given["file"], _options(given))).data)

    @extend_schema(responses=FILE)
    @action(detail=True, renderer_classes=TABLE_FORMATS)
    def export(self, request: Request, pk: str) -> HttpResponseBase:
        """The part's operations, as a table that can be imported again."""
        part = self.get_object()
        sheet = parts_sheet(self.get_queryset().filter(pk=part.pk))
        return table_download(part.code, [sheet], request.accepted_renderer.format)

    @extend_schema(responses=FILE, filters=True, operation_id="parts_export_all")
    @action(detail=False, renderer_classes=TABLE_FORMATS, url_path="export")
    def export_all(self, request: Request) -> HttpResponseBase:
        """The operations of all parts that match, as a table that can be imported again."""
        count_report(request)
        sheet = parts_sheet(self.filter_queryset(self.get_queryset().order_by("code")))
        return table_download("parts", [sheet], request.accepted_renderer.format)


class LibraryFiles(Resource):
    @extend_schema(request=LibraryUploadSerializer)
    @action(**IMPORT)
    def import_file(self, request: Request) -> Response:
        """Make or change a library from a table of operation types, with routes on a second sheet."""
        given = read_form(LibraryUploadSerializer, request)
        return self.answer(libraries.import_library(self.user, **_into(given), fingerprint=given["fingerprint"]).pk)

    @extend_schema(request=LibraryUploadSerializer, responses=PreviewSerializer)
    @action(**PREVIEW)
    def preview(self, request: Request) -> Response:
        """What the import would do."""
        preview = libraries.preview_library(self.user, **_into(read_form(LibraryUploadSerializer, request)))
        return Response(PreviewSerializer(preview).data)

    @extend_schema(responses=FILE)
    @action(detail=True, renderer_classes=TABLE_FORMATS)
    def export(self, request: Request, pk: str) -> HttpResponseBase:
        """The library as a workbook that can be imported again, or its types alone as CSV."""
        library = self.get_object()
        return table_download(library.name, library_sheets(library), request.accepted_renderer.format)


def _is_about_holes(given: dict[str, Any]) -> bool:
    return any(key in given for key in HOLE_KEYS) or (
        not given["columns"] and holds_holes(given["file"], given["encoding"])
    )


def _options(given: dict[str, Any]) -> TableOptions:
    return TableOptions(
        **{key: given[key] for key in ("sheet", "encoding", "decimal", "columns", "part") if key in given}
    )


def _into(given: dict[str, Any]) -> dict[str, Any]:
    if "library" in given and given["name"]:
        raise Invalid.at("name", "is for a new library, so it cannot be given with `library`")
    library = named(Library.objects.all(), given["library"], "library") if "library" in given else None
    return {"file": given["file"], "options": _options(given), "library": library, "name": given["name"]}
