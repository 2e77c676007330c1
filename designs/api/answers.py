"""Pieces of answers that several subjects share."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.renderers import BaseRenderer

from designs.common.downloads import XLSX
from designs.models import Version

FILE = OpenApiTypes.BINARY
IS_RETROFIT = "Whether the costs are new spending on a machine that exists, and not a whole machine's price."


# These only let a view choose its format. It makes the response itself, so that the file can stream.
class CsvFile(BaseRenderer):
    media_type, format = "text/csv", "csv"


class XlsxFile(BaseRenderer):
    media_type, format = XLSX, "xlsx"


class SvgFile(BaseRenderer):
    media_type, format = "image/svg+xml", "svg"


def is_retrofit_field(source: str = "version.is_retrofit") -> serializers.BooleanField:
    """A list needs `with_installed`."""
    return serializers.BooleanField(source=source, help_text=IS_RETROFIT)


def with_installed(rows: QuerySet) -> QuerySet:
    return rows.prefetch_related(Prefetch("version", Version.objects.only("installed")))


def json_of(shape: Any, **options: Any) -> serializers.JSONField:
    """A field for JSON data that the schema describes as this record."""
    # The mark goes on a class of its own, since DRF makes each field anew for each use.
    return extend_schema_field(shape)(type("RecordField", (serializers.JSONField,), {}))(**options)


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class DetailSerializer(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    before = serializers.CharField()
    after = serializers.CharField()


class ChangeSerializer(serializers.Serializer):
    section = serializers.CharField()
    kind = serializers.ChoiceField(["added", "removed", "changed"])
    subject = serializers.CharField()
    details = DetailSerializer(many=True)


class DiffSerializer(serializers.Serializer):
    base = serializers.IntegerField()
    changes = ChangeSerializer(many=True)


class DiffQuery(serializers.Serializer):
    base = serializers.IntegerField(required=False, help_text="The id to compare with; by default, the one before.")
