"""Trying changes to a variant by hand, and keeping or pinning them."""

from collections.abc import Sequence
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import replace_url

from designs.common.errors import Conflict, Fault, Invalid
from designs.models import Variant
from designs.pages.common.helpers import SignedInRequest
from designs.pages.variants.trial_forms import move_choices, numbered, read_change, turn_choices
from designs.pages.variants.views import find_variant, variant_context
from designs.variants import trials
from designs.variants.analysis import differences
from designs.variants.analysis.changes import Change
from designs.variants.analysis.machine import places_of
from designs.variants.analysis.sheets import process_sheet
from designs.variants.drawing.plan import plan_of
from designs.versions.diff import cost_change


@require_safe
def variant_try(request: SignedInRequest, pk: int) -> HttpResponse:
    variant, given = find_variant(pk), request.GET.copy()
    if added := given.get("add"):
        # The Move button takes its code from the list beside it.
        given.appendlist("change", given.get("place", "") if added == "place" else added)
    try:
        return _page(request, variant, given)
    except Invalid as error:
        if not added:
            raise
        return _page(request, variant, request.GET, error.faults)


@require_POST
def variant_keep(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    try:
        kept = trials.keep_changes(
            request.user, variant, _changes(variant, request.POST), label=request.POST.get("label", "")
        )
    except (Invalid, Conflict) as error:
        return _page(request, variant, request.POST, error.faults, error.status)
    messages.add_message(request, messages.SUCCESS if kept.is_new else messages.INFO, trials.keeping_notice(kept))
    return redirect(kept)


@require_POST
def variant_pin(request: SignedInRequest, pk: int) -> HttpResponse:
    variant = find_variant(pk)
    try:
        version = trials.pin_changes(request.user, variant, _changes(variant, request.POST))
    except (Invalid, Conflict) as error:
        return _page(request, variant, request.POST, error.faults, error.status)
    messages.success(request, f"Version {version.number} is saved with your pins, and a run has started.")
    return redirect(version.design)


def _changes(variant: Variant, given: QueryDict) -> list[Change]:
    problem = variant.version.load_problem()
    return [read_change(problem, code) for code in given.getlist("change")]


def _page(
    request: SignedInRequest, variant: Variant, given: QueryDict, faults: Sequence[Fault] = (), status: int = 200
) -> HttpResponse:
    trial = trials.try_changes(request.user, variant, _changes(variant, given))
    before, after, codes = trial.before, trial.after, given.getlist("change")
    part = numbered(after.problem.parts, given.get("part", "1"), "part")
    places = places_of(after.design)
    numbers = {operation.id: str(number) for number, operation in enumerate(after.problem.operations, 1)}
    # Choosing another part sends the operation of the former one along.
    operation = next(
        (each for each in part.operations if numbers[each.id] == given.get("operation")), part.operations[0]
    )

    def address(changes: list[str]) -> str:
        query = {"change": changes, "part": given.get("part", "1"), "operation": numbers[operation.id]}
        return f"{reverse('variant-try', args=[variant.pk])}?{urlencode(query, doseq=True)}"

    context = {
        "trial": trial,
        "codes": codes,
        "faults": faults,
        "label": given.get("label", ""),
        "undo_url": address(codes[:-1]),
        "cost_change": cost_change(before.cost, after.cost),
        "time_change": cost_change(before.total_time, after.total_time),
        "plan": plan_of(after, changed=differences.changed_positions(before, after)),
        "sheet": process_sheet(after, part),
        "moved": set(after.design.moved_from(before.design)),
        "operation": operation,
        "operations": [(numbers[each.id], each, places[each.id]) for each in part.operations],
        "turns": turn_choices(after, part),
        "moves": move_choices(after, part, operation),
    }
    response = render(request, "variants/trial.html", variant_context(variant, before) | context, status=status)
    return replace_url(response, address(codes))
