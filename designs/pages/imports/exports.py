"""Spreadsheets to download. Tables come as XLSX, or with `?format=csv` as CSV."""

from django.db.models import Q
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from designs.common.downloads import XLSX, download, table_download
from designs.imports.library_tables import library_sheets
from designs.imports.part_tables import parts_sheet, sample_sheet
from designs.models import Library, Part, Version
from designs.pages.common.helpers import SignedInRequest, search_text
from solver.formats.workbook.problem_writer import problem_workbook, template_workbook


@require_safe
def workbook_template(request: SignedInRequest) -> HttpResponse:
    return download(template_workbook(), "rtm problem template", ".xlsx", XLSX)


@require_safe
def version_workbook(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    return download(problem_workbook(version.load_problem()), str(version), ".xlsx", XLSX)


@require_safe
def parts_sample(request: SignedInRequest) -> StreamingHttpResponse:
    return table_download("sample operations", [sample_sheet()], _format(request))


@require_safe
def part_export(request: SignedInRequest, pk: int) -> StreamingHttpResponse:
    part = get_object_or_404(Part, pk=pk)
    return table_download(f"{part.code} operations", [parts_sheet(Part.objects.filter(pk=pk))], _format(request))


@require_safe
def parts_export(request: SignedInRequest) -> StreamingHttpResponse:
    parts = Part.objects.filter(archived_at=None).order_by("code__natural", "code")
    for word in search_text(request).split()[:10]:
        parts = parts.filter(Q(code__folded__contains=word) | Q(name__folded__contains=word))
    return table_download("operations", [parts_sheet(parts)], _format(request))


@require_safe
def library_export(request: SignedInRequest, pk: int) -> StreamingHttpResponse:
    library = get_object_or_404(Library, pk=pk)
    return table_download(library.name, library_sheets(library), _format(request))


def _format(request: SignedInRequest) -> str:
    return request.GET.get("format", "xlsx")
