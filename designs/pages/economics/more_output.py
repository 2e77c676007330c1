"""What more output costs: the question, the two stepped charts, and the machine of a step."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from designs.economics.more_output import (
    NO_TIME_TO_SCALE,
    OutputSearch,
    machine_of,
    start_search,
    stop_search,
    time_budget,
)
from designs.economics.volume_change import LEAST_RISE, MOST_RISE, USUAL_RISE, volume_change
from designs.models import Effort, OutputRun, Variant
from designs.pages.common.efforts import EFFORTS
from designs.pages.common.helpers import SignedInRequest
from designs.pages.economics.step_chart import step_chart
from designs.pages.runs.progress import reason_for_delay
from designs.pages.variants.views import SHEETS_PER_PAGE, find_variant, variant_context
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.proof import rounded_down
from designs.variants.analysis.sheets import process_sheet
from designs.variants.drawing.plan import plan_of
from solver.appraisal.output_steps import PERCENTS, Step
from solver.appraisal.retrofit import EquipmentChanges


class RiseForm(forms.Form):
    rise = forms.IntegerField(label="Volume rises by, %", min_value=LEAST_RISE, max_value=MOST_RISE)


@require_safe
def variant_output(request: SignedInRequest, pk: int) -> HttpResponse:
    """While a search runs, the page fetches its results again and again."""
    variant = find_variant(pk)
    form = RiseForm({"rise": request.GET.get("rise", USUAL_RISE)}, label_suffix="")
    context: dict[str, Any] = {"variant": variant, "version": variant.version, "form": form}
    if time_budget(variant.version) is None:
        context["obstacle"] = NO_TIME_TO_SCALE
    else:
        context["rise"] = rise = form.cleaned_data["rise"] if form.is_valid() else USUAL_RISE
        context["change"] = change = volume_change(variant, rise)
        context["searches"] = [_shown(each, variant, change.percent) for each in (change.upgrades, change.machines)]
        context["is_active"] = change.upgrades.is_active or change.machines.is_active
        if "HX-Request" in request.headers:
            return render(request, "economics/output_results.html", context)
    return render(request, "economics/more_output.html", variant_context(variant, Analysis.of(variant)) | context)


@require_POST
def output_search(request: SignedInRequest, pk: int) -> HttpResponse:
    variant, upgrade = find_variant(pk), request.POST.get("of") == "upgrades"
    if "stop" in request.POST:
        stop_search(request.user, variant, upgrade=upgrade)
    else:
        start_search(request.user, variant, upgrade=upgrade, effort=request.POST.get("effort", Effort.QUICK))
    form = RiseForm(request.POST)
    return redirect(reverse("variant-output", args=[pk], query=form.cleaned_data if form.is_valid() else None))


@require_safe
def output_machine(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    """`number` is the id of the side run that found it. It is checked again here, against that run's problem."""
    variant = find_variant(pk)
    found = get_object_or_404(OutputRun.objects.with_machine(variant.version_id), run=number)
    found.run.version = variant.version
    search, solution = OutputSearch(variant.version, found.built), found.run.best_solution()
    assert solution and solution.design
    analysis = Analysis(found.run.load_problem(), solution.design)
    step = search.known.at(found.percent)
    problem = analysis.problem
    page = Paginator(problem.parts, SHEETS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "variant": variant,
        "version": variant.version,
        "found": found,
        "search": search,
        "analysis": analysis,
        "capacity": search.budget.capacity(analysis.total_time),
        "misses_present_output": not search.budget.allows(analysis.total_time, 100),
        "proof": _proof(Step(step.first, step.last, machine_of(found.run), step.bound), search),
        "plan": plan_of(analysis),
        "changes": EquipmentChanges(problem.installed, analysis.report.cost_items) if problem.installed else None,
        "moved": len(solution.design.moved_from(found.built.load_design())) if found.built else None,
        "page": page,
        "sheets": [process_sheet(analysis, part) for part in page],
    }
    return render(request, "economics/output_machine.html", context)


def _shown(search: OutputSearch, variant: Variant, percent: int) -> dict[str, Any]:
    last, steps = search.last, search.known.steps()
    stage = last.run.stages.filter(name=last.run.stage, extra=0).first() if last and search.is_active else None
    cost_name = "New spending" if search.is_retrofit else "Cost"
    links = [_address(step, variant) for step in steps]
    efforts = [(effort, words) for effort, words in EFFORTS if search.left_to_try(effort)]
    return {
        "search": search,
        "key": "upgrades" if search.built else "machines",
        "cost_name": cost_name,
        "answer": _row(search.known.at(percent), search, variant),
        "rows": [_row(step, search, variant) for step in steps],
        "chart": step_chart(search.known, links, f"{cost_name}, {search.version.cost_unit}".strip(", "), percent),
        "output_count": len(PERCENTS),
        "efforts": efforts,
        "delay": reason_for_delay(stage) if stage else {},
    }


def _row(step: Step, search: OutputSearch, variant: Variant) -> dict[str, Any]:
    machine = step.machine
    return {
        "step": step,
        "url": _address(step, variant),
        "variant": search.variants[machine.variant] if machine and machine.variant else None,
        "capacity": search.budget.capacity(machine.total_time) if machine else None,
        "proof": _proof(step, search),
    }


def _address(step: Step, variant: Variant) -> str:
    if step.machine and step.machine.run:
        return reverse("output-machine", args=[variant.pk, step.machine.run])
    return reverse("variant-detail", args=[step.machine.variant]) if step.machine else ""


def _proof(step: Step, search: OutputSearch) -> str:
    pins = " with this version's pins" if any(search.version.problem.get("pins", {}).values()) else ""
    if step.is_proved:
        return f"Proved cheapest{pins}" if step.machine else f"Proved: no machine makes this much{pins}"
    bound = f"; none costs less than {rounded_down(step.bound)}{pins}" if step.bound else ""
    return f"{'Not proved cheapest' if step.machine else 'None found, and not proved impossible'}{bound}"
