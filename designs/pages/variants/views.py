"""A variant's pages: what the machine is, and how each part is made on it."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

import solver
from designs.common.downloads import download, json_download
from designs.models import Variant, Version
from designs.pages.common.helpers import SignedInRequest
from designs.pages.variants.batch_chart import batches_chart
from designs.pages.variants.cycle_chart import cycle_chart, part_cycle_chart
from designs.reports.variant_tables import output_table
from designs.reports.volumes import batch_pages
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.proof import claim_about
from designs.variants.analysis.sheets import process_sheet
from designs.variants.analysis.tooling import changeovers
from designs.variants.drawing.plan import plan_of, with_caption
from designs.variants.drawing.svg import as_svg
from designs.versions.limits import switch_on_limits

SHEETS_PER_PAGE = 10


def find_variant(pk: int) -> Variant:
    return get_object_or_404(Variant.objects.select_related("design", "version__design", "created_by"), pk=pk)


def variant_context(variant: Variant, analysis: Analysis) -> dict[str, Any]:
    """What variants/base.html needs."""
    claim = claim_about(analysis.problem, variant.as_solution())
    return {"variant": variant, "version": variant.version, "analysis": analysis, "claim": claim}


def file_name(variant: Variant) -> str:
    return f"{variant}{' what-if' if variant.what_if else ''}"


@require_safe
def variant_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis = Analysis.of(variant)
    part = _chosen_part(request, analysis.problem)
    sheet = process_sheet(analysis, part) if part else None
    best = Variant.objects.filter(version=variant.version).defer("layout").best()
    context = {
        "sheet": sheet,
        "plan": plan_of(analysis, part=part.id if part else None),
        "cycle_chart": part_cycle_chart(sheet) if sheet else cycle_chart(analysis),
        "batches_chart": batches_chart(analysis),
        "cheaper": best if best and solver.is_cheaper(best.cost, variant.cost) else None,
    }
    return render(request, "variants/detail.html", variant_context(variant, analysis) | context)


@require_safe
def variant_sheets(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis = Analysis.of(variant)
    page = Paginator(analysis.problem.parts, SHEETS_PER_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "sheets": [process_sheet(analysis, part) for part in page]}
    return render(request, "variants/sheets.html", variant_context(variant, analysis) | context)


@require_safe
def variant_batches(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    analysis = Analysis.of(variant)
    page = Paginator(batch_pages(analysis.problem), 1).get_page(request.GET.get("page"))
    [shown] = page.object_list
    context = {
        "page": page,
        "batches": analysis.batches[shown],
        "changeovers": changeovers(analysis, shown),
        "output": output_table(variant.version, analysis, shown),
    }
    return render(request, "variants/batches.html", variant_context(variant, analysis) | context)


@require_safe
def variant_drawing(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    caption = f"Version {variant.version.number}, variant {variant.number}"
    caption += " · What-if: misses the output" if variant.what_if else ""
    picture = with_caption(plan_of(Analysis.of(variant)), caption)
    return download(as_svg(picture).encode(), file_name(variant), ".svg", "image/svg+xml")


@require_safe
def variant_solution(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    return json_download(variant.as_solution().to_json(), file_name(variant), ".solution.json")


@require_POST
def version_limits(request: SignedInRequest, pk: int) -> HttpResponse:
    saved = switch_on_limits(request.user, get_object_or_404(Version, pk=pk))
    messages.success(request, f"Version {saved.number} is saved with the limits, and a run has started.")
    return redirect(saved.design)


def _chosen_part(request: SignedInRequest, problem: solver.Problem) -> solver.Part | None:
    """By its number in the problem, since a form would not give back an id with a line break unchanged."""
    if not (chosen := request.GET.get("part")):
        return None
    parts = {str(number): part for number, part in enumerate(problem.parts, 1)}
    if chosen not in parts:
        raise Http404
    return parts[chosen]
