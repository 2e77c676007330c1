"""The flat reports: pages of JSON, or the whole table as one CSV or XLSX file."""

from datetime import datetime
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_view, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from designs.api.answers import FILE, CsvFile, XlsxFile, texts
from designs.api.base import Endpoint, Listed
from designs.api.bodies import JsonRenderer
from designs.api.designs import DesignViewSet
from designs.api.pagination import KeysetPagination
from designs.api.reviews import ReviewViewSet
from designs.api.runs import RunViewSet
from designs.api.throttling import count_report
from designs.api.variants import VariantViewSet
from designs.common.downloads import csv_download, xlsx_download
from designs.common.errors import Invalid
from designs.reports.reading import Report, all_rows, count_rows, rows_from
from designs.reports.tables import REPORTS
from solver.formats.workbook.sheets import Sheet

# A workbook is written whole before its first byte is sent.
MOST_WORKBOOK_ROWS = 200_000
RESOURCES = {view.queryset.model: view for view in (DesignViewSet, VariantViewSet, RunViewSet, ReviewViewSet)}
FIELDS = {
    int: serializers.IntegerField,
    float: serializers.FloatField,
    str: serializers.CharField,
    bool: serializers.BooleanField,
    datetime: serializers.DateTimeField,
}


class ReportSerializer(serializers.Serializer):
    name = serializers.CharField()
    description = serializers.CharField()
    url = serializers.CharField()
    columns = texts()


class ReportIndexViewSet(Endpoint):
    filter_backends = ()

    @extend_schema(responses=ReportSerializer(many=True))
    def list(self, request: Request) -> Response:
        """The reports that there are."""
        rows = [
            {
                "name": report.name,
                "description": report.description,
                "url": reverse(f"api:report-{report.name}", request=request),
                "columns": list(report.columns),
            }
            for report in REPORTS
        ]
        return Response({"next": None, "previous": None, "results": rows})


class ReportViewSet(Listed):
    """Takes the filters of the resource that its rows come from."""

    report: Report
    renderer_classes = [JsonRenderer, CsvFile, XlsxFile]
    orderings = ()

    def list(self, request: Request) -> HttpResponseBase:
        sources, report = self.filter_queryset(self.get_queryset()), self.report
        if request.accepted_renderer.format == "json":
            paging = KeysetPagination()
            paging.read_cursor(request, "id")
            rows = paging.turn_page(lambda start, backwards, count: rows_from(report, sources, start, count, backwards))
            return paging.get_paginated_response([dict(zip(report.columns, row, strict=True)) for row in rows])
        if paged := {"cursor", "page_size"} & set(request.query_params):
            raise Invalid.at(min(paged), "is for JSON only: a file has all rows")
        count_report(request)
        if request.accepted_renderer.format == "csv":
            return csv_download(report.name, [*report.columns], all_rows(report, sources))
        if (size := count_rows(report, sources)) > MOST_WORKBOOK_ROWS:
            advice = "Narrow the report with a filter, or ask for CSV."
            raise Invalid.at("format", f"{size} rows are past the limit of {MOST_WORKBOOK_ROWS} in XLSX. {advice}")
        return xlsx_download(
            report.name, [Sheet(report.name.capitalize(), [*report.columns], all_rows(report, sources))]
        )


def report_view(report: Report) -> Any:
    resource, name = RESOURCES[report.model], report.name.capitalize()
    shared = {"filterset_class": resource.filterset_class, "search_fields": resource.search_fields}
    view: Any = type(
        f"{name}Report", (ReportViewSet,), {"report": report, "queryset": report.model.objects.all(), **shared}
    )
    fields = {column: FIELDS[kind](allow_null=True) for column, kind in report.columns.items()}
    responses = {
        (200, JsonRenderer.media_type): inline_serializer(f"{name}Row", fields),
        (200, CsvFile.media_type, XlsxFile.media_type): FILE,
    }
    describe = extend_schema(responses=responses, description=report.description)
    return extend_schema_view(list=describe)(view).as_view({"get": "list"})
