"""Which of our machines can make this part?"""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from designs.accounts.roles import require_role
from designs.common.errors import Invalid
from designs.common.ids import row_ids
from designs.common.numbers import figure
from designs.models import FitCheck, Part, Role, Variant, Worker
from designs.models.base import NAME_LENGTH
from designs.pages.common.helpers import SignedInRequest, add_faults, search_text
from designs.runs.fit_checks import MOST_MACHINES, approved_machines, fork_with_part, ranked_fits, start_fit_check
from solver.formats.workbook.numbers import read_whole
from solver.formats.workbook.units import Unreadable

MACHINES_OFFERED = 500
EARLIER_SHOWN = 10


class QuantityField(forms.CharField):
    def clean(self, value: Any) -> int:
        try:
            return read_whole(super().clean(value))
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from error


class FitCheckForm(forms.Form):
    quantity = QuantityField(
        widget=forms.TextInput(attrs={"inputmode": "numeric"}),
        help_text="To make as a batch of its own, within the time that each machine has.",
    )
    variants = forms.TypedMultipleChoiceField(
        label="Approved machines",
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        help_text=f"Choose up to {MOST_MACHINES}.",
        error_messages={
            "required": "Choose at least one machine.",
            "invalid_choice": "One of those that you chose is no longer an approved machine. Choose again.",
        },
    )
    free_parts = forms.BooleanField(
        label="Free the present parts", required=False, help_text="Otherwise they keep their orientation and places."
    )
    alone = forms.BooleanField(
        label="Make it instead of the present parts",
        required=False,
        help_text="Otherwise each machine must still make its present output.",
    )

    def __init__(self, data: Any, machines: list[tuple[int, str]]) -> None:
        super().__init__(data, initial={"variants": [pk for pk, _ in machines if len(machines) <= MOST_MACHINES]})
        self.fields["variants"].choices = machines  # type: ignore[attr-defined]


@require_http_methods(["GET", "HEAD", "POST"])
def part_fit_checks(request: SignedInRequest, pk: int) -> HttpResponse:
    part = get_object_or_404(Part.objects.select_related("latest_revision"), pk=pk)
    search = search_text(request)
    machines = _offered(approved_machines().filter(design__name__folded__contains=search))
    form = FitCheckForm(request.POST if request.method == "POST" else None, machines)
    if form.is_bound:
        require_role(request.user, Role.DESIGNER)
    if form.is_valid() and part.latest_revision:
        chosen = dict(form.cleaned_data)
        try:
            return redirect(
                start_fit_check(request.user, part.latest_revision, variant_ids=chosen.pop("variants"), **chosen)
            )
        except Invalid as error:
            add_faults(form, error)
    earlier = FitCheck.objects.filter(revision__part=part).select_related("author", "revision")[:EARLIER_SHOWN]
    context = {"part": part, "form": form, "has_machines": bool(machines), "earlier": earlier, "search": search}
    context["has_many"] = bool(search) or len(machines) > MOST_MACHINES
    return render(request, "parts/fit_checks.html", context)


@require_safe
def fit_check_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    fit_check = get_object_or_404(FitCheck.objects.select_related("revision__part", "author"), pk=pk)
    machines = fit_check.machines.select_related("built__version__design", "built__design", "run")
    fits = ranked_fits(machines.defer("built__version__problem", "run__problem_changes"))
    active = [fit.machine.run for fit in fits if fit.machine.run.is_active]
    context = {
        "fit_check": fit_check,
        "back": "part-list",
        "part": fit_check.revision.part,
        # Comparing the tools is too much work for a page that is fetched again every few seconds.
        "rows": [(fit, None if active else fit.retrofit()) for fit in fits],
        "done": len(fits) - len(active),
        "is_active": bool(active),
        "no_worker": active and not Worker.objects.serving(active[0].queue).exists(),
    }
    return render(request, "parts/fit_check.html", context)


@require_POST
def fit_check_fork(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    fit_check = get_object_or_404(FitCheck, pk=pk)
    machine = fit_check.machines.filter(built__in=row_ids([request.POST.get("variant", "")])).first()
    if machine is None:
        raise Invalid.at("variant", "Choose one of the machines that were tried.")
    name = f"{machine.built.design.name} with {fit_check.revision.part.code}"[-NAME_LENGTH:]
    saved = fork_with_part(request.user, machine, name)
    messages.success(request, "This is a new design, with the machine as built and the part added.")
    return redirect(saved.design)


def _offered(machines: QuerySet[Variant]) -> list[tuple[int, str]]:
    rows = machines.values_list("pk", "design__name", "version__number", "number", "available_time", "total_time")
    offered = []
    for pk, name, version, number, available, used in rows[:MACHINES_OFFERED]:
        time_left = f"{figure(max(available - used, 0), 0)} of {figure(available, 0)} min left"
        offered.append((pk, f"{name}, version {version}, variant {number}: {time_left}"))
    return offered
