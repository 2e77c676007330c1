"""The sheet of each module, and the machine's tools."""

from dataclasses import replace

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from designs.common.downloads import download
from designs.models import Variant
from designs.pages.common.helpers import SignedInRequest
from designs.pages.variants.views import find_variant, variant_context
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.modules import modules_of
from designs.variants.analysis.retrofit import work_by_module
from designs.variants.drawing.dxf import DXF, as_dxf
from designs.variants.drawing.module import UNITS_PER_MM, spindle_pictures, whole_sheet
from designs.variants.drawing.svg import as_svg
from designs.variants.module_sheets import ModuleSheet, module_sheets, module_warnings, tool_table
from designs.variants.speeds import cutting_data

TOOLS_PER_PAGE = 500


@require_safe
def variant_modules(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis = Analysis.of(variant)
    modules = modules_of(analysis)
    work = work_by_module(analysis)
    tools = tool_table(analysis, modules)
    page = Paginator(list(tools.rows), TOOLS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "modules": [(module, module_warnings(analysis, module), work.get(module.place)) for module in modules],
        "tools": replace(tools, rows=page.object_list),
        "page": page,
    }
    return render(request, "variants/modules.html", variant_context(variant, analysis) | context)


@require_safe
def variant_module(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis = Analysis.of(variant)
    sheet = _sheet(variant, analysis, number)
    context = {"sheet": sheet, "pictures": spindle_pictures(sheet), "count": sum(analysis.report.modules.values())}
    return render(request, "variants/module.html", variant_context(variant, analysis) | context)


@require_safe
def variant_module_svg(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    variant = find_variant(pk)
    sheet = _sheet(variant, Analysis.of(variant), number)
    content = as_svg(whole_sheet(sheet, _origin(variant)), UNITS_PER_MM).encode()
    return download(content, f"{variant} {sheet.module.place}", ".svg", "image/svg+xml")


@require_safe
def variant_module_dxf(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    variant = find_variant(pk)
    sheet = _sheet(variant, Analysis.of(variant), number)
    return download(as_dxf(sheet, _origin(variant)), f"{variant} {sheet.module.place}", ".dxf", DXF)


def _sheet(variant: Variant, analysis: Analysis, number: int) -> ModuleSheet:
    sheets = module_sheets(analysis, cutting_data(variant.version, analysis.problem), only=number)
    if not sheets:
        raise Http404
    return sheets[0]


def _origin(variant: Variant) -> str:
    return f"{variant} · {variant.fingerprint[:12]}{' · What-if: misses the output' if variant.what_if else ''}"
