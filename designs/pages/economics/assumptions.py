"""A design's economic assumptions: their form, and their revisions."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from designs.accounts.roles import require_role
from designs.common.errors import Invalid, Stale
from designs.common.ids import row_id
from designs.common.merging import Merger
from designs.common.numbers import figure
from designs.economics.assumptions import newest_revision, save_assumptions
from designs.models import AssumptionsRevision, Design, Role
from designs.pages.common.helpers import SignedInRequest, add_faults, page_of, posted_choices
from solver.appraisal.economics import AMOUNT, ASSUMPTION_FIELDS, Assumptions
from solver.formats.validation.shape import validate_shape
from solver.formats.workbook.numbers import number_text, read_number
from solver.formats.workbook.units import Unreadable
from solver.labels import LabelledField, by_group


class FigureField(forms.Field):
    """With either decimal mark. "250.000" could mean two things, and is refused."""

    def to_python(self, value: Any) -> float | None:
        try:
            return read_number(value, decimal="unknown") if str(value or "").strip() else None
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int | float):
            return value
        text = number_text(value)
        return f"{text}0" if len(text.partition(".")[2]) == 3 else text  # or it would look like thousands


class AssumptionsForm(forms.Form):
    base = forms.IntegerField(min_value=0, max_value=2**31 - 1, widget=forms.HiddenInput)
    currency = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, design: Design, newest: AssumptionsRevision | None) -> None:
        currency = design.latest_version.currency if design.latest_version else ""
        initial = {"base": newest.number if newest else 0, "currency": currency}
        super().__init__(data, initial=initial | ((newest and newest.values) or {}), label_suffix="")
        for field in ASSUMPTION_FIELDS:
            self.fields[field.key] = FigureField(
                label=title_of(field, currency),
                help_text=field.label.help,
                required=field.required,
                widget=forms.TextInput(attrs={"inputmode": "decimal"}),
            )

    def groups(self) -> dict[str, list[forms.BoundField]]:
        return {group: [self[each.key] for each in fields] for group, fields in by_group(ASSUMPTION_FIELDS).items()}

    def assumptions(self) -> Assumptions:
        given = {field.key: value for field in ASSUMPTION_FIELDS if (value := self.cleaned_data[field.key]) is not None}
        assumptions, faults = validate_shape(Assumptions, given)
        if assumptions is None:
            raise Invalid(faults)
        return assumptions


def title_of(field: LabelledField, currency: str) -> str:
    return ", ".join(filter(None, [field.label.title, field.label.unit.replace(AMOUNT, currency)]))


@require_http_methods(["GET", "HEAD", "POST"])
def design_assumptions(request: SignedInRequest, pk: int) -> HttpResponse:
    design = get_object_or_404(Design.objects.select_related("latest_version").defer("latest_version__problem"), pk=pk)
    newest, merger, status = newest_revision(pk), Merger(posted_choices(request.POST)), 200
    form = AssumptionsForm(request.POST if request.method == "POST" else None, design, newest)
    variant = design.variants.filter(pk=row_id(request.GET.get("variant", "")) or 0).values_list("pk").first()
    if form.is_bound:
        require_role(request.user, Role.DESIGNER)
    if "remove" in request.POST:
        save_assumptions(request.user, design, None, base=row_id(request.POST.get("base", "")) or 0)
        messages.success(request, "The assumptions are removed. Their revisions stay on record.")
        return redirect(request.get_full_path())
    if form.is_valid():
        try:
            merged = _merged(form, design, newest, merger)
            if not merger.clashes:
                base, currency = newest.number if newest else 0, form.cleaned_data["currency"]
                saved = save_assumptions(request.user, design, merged, base=base, currency=currency)
                messages.success(request, _outcome(saved, newest, form.cleaned_data["base"]))
                return redirect("variant-economics", *variant) if variant else redirect(request.path)
            status = Stale.status
        except Invalid as error:
            add_faults(form, error)
        except Stale as error:
            status, form.data = error.status, request.POST.copy()
            form.data["currency"] = form.initial["currency"]
            form.add_error(None, f"{error} Check the figures, and save again.")
    page = page_of(request, design.assumptions.select_related("author"))
    context = {
        "design": design,
        "form": form,
        "newest": newest,
        "merger": merger,
        "page": page,
        "titles": [title_of(field, "") for field in ASSUMPTION_FIELDS],
        "rows": [(each, each.values and [each.values[field.key] for field in ASSUMPTION_FIELDS]) for each in page],
    }
    return render(request, "economics/assumptions.html", context, status=status)


def _merged(form: AssumptionsForm, design: Design, newest: AssumptionsRevision | None, merger: Merger) -> Assumptions:
    """With what a colleague has changed meanwhile, field by field."""
    mine = form.assumptions()
    if not (newest and newest.values):
        return mine
    base = design.assumptions.filter(number=form.cleaned_data["base"]).values_list("values", flat=True).first() or {}
    own, theirs = mine.to_json(), newest.values
    return Assumptions.from_json(
        {
            each.key: merger.value(each.label.title, base.get(each.key, 0), own[each.key], theirs[each.key], _in_full)
            for each in ASSUMPTION_FIELDS
        }
    )


def _in_full(value: float) -> str:
    return figure(value, 6)


def _outcome(saved: AssumptionsRevision | None, before: AssumptionsRevision | None, base: int) -> str:
    if saved is None or saved == before:
        return "These assumptions stand already, so nothing was saved."
    merged = (
        f", with what {before.author} had changed meanwhile"
        if before and before.values and before.number != base
        else ""
    )
    return f"Revision {saved.number} of the assumptions is saved{merged}. No version, variant or review has changed."
