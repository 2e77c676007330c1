"""The form of a preview of holes. Its rows of groups and sides are numbered, and each posts what it is the row of."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms

from designs.common.errors import Fault
from designs.common.validation import UNSTORABLE
from designs.imports.holes import machining
from designs.imports.holes.choices import (
    AS_FOUND,
    DEEPEST,
    FIT,
    LEAVE_OUT,
    PRECAST,
    ROUTE,
    THREAD,
    GroupChoice,
    HoleChoices,
)
from designs.imports.holes.first_design import USUAL_QUANTITY
from designs.imports.holes.operations import GroupPlan
from designs.imports.holes.planning import HoleOptions, HolePreview
from designs.models import Library, Platform
from solver import limits
from solver.formats.workbook.numbers import read_number
from solver.formats.workbook.units import LENGTH, Unreadable
from solver.holes.features import short

# Another value of one of these brings other rows, or other choices to start from.
SETUP = ("part", "like", "library", "unit")

Options = list[tuple[str, str]]


class HolesForm(forms.Form):
    part = forms.CharField(label="Code of the part", required=False, max_length=limits.ID_LENGTH)
    library = forms.ModelChoiceField(
        Library.objects.filter(archived_at=None).order_by("pk"), required=False, empty_label=None
    )
    material = forms.CharField(required=False, max_length=limits.NAME_LENGTH)
    like = forms.CharField(required=False, max_length=limits.ID_LENGTH)
    unit = forms.ChoiceField(required=False, choices=[("", "Find out"), ("mm", "mm"), ("inch", "Inches")])
    platform = forms.ModelChoiceField(Platform.objects.filter(archived_at=None).order_by("pk"), required=False)
    quantity = forms.IntegerField(label="Parts a year", required=False, min_value=1, max_value=limits.REPEATS)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.is_valid()
        self.faults = [
            Fault(str(self[name].label), str(message)) for name, messages in self.errors.items() for message in messages
        ]
        self.changed_setup = {key for key in SETUP if self._text(key) != self._text(f"shown-{key}", self._text(key))}

    @property
    def quantity_shown(self) -> str:
        return self._text("quantity") or str(USUAL_QUANTITY)

    def options(self) -> HoleOptions:
        """What is not valid counts as not given, and is among the `faults`."""
        given = self.cleaned_data
        choices = {key: given[key] for key in ("material", "unit") if given.get(key)}
        if "library" in self.changed_setup:
            choices.pop("material", None)
        if "like" not in self.changed_setup:
            choices |= self._rows()
        texts = {key: given.get(key, "") for key in ("part", "like")}
        return HoleOptions(library=given.get("library"), choices=HoleChoices(**choices), **texts)

    def _rows(self) -> dict[str, Any]:
        groups = {} if "unit" in self.changed_setup else dict(self._groups())
        sides = {
            side: self._text(f"name-{n}").strip()[: limits.ID_LENGTH] or side for n, side in self._numbered("side")
        }
        datum = tuple(self._length(f"datum-{axis}", f"Datum, {axis}", -1e6, 1e6) or 0 for axis in "XYZ")
        rows: dict[str, Any] = {"groups": groups, "sides": sides} | ({"datum": datum} if "datum-X" in self.data else {})
        if "part" in self.changed_setup:
            # What the user has left alone gives way to the earlier choices of the part that they have now named.
            rows["groups"] = {name: choice for name, choice in groups.items() if choice != GroupChoice()}
            rows["sides"] = {side: name for side, name in sides.items() if name != side}
            rows = {key: value for key, value in rows.items() if value != (0, 0, 0)}
        return rows

    def _groups(self) -> Iterator[tuple[str, GroupChoice]]:
        for number, name in self._numbered("group"):
            depth = self._length(f"depth-{number}", f"Depth of {name}", 0.001, DEEPEST)
            cut = self._text(f"cut-{number}", AS_FOUND)[: limits.NAME_LENGTH]
            yield name, GroupChoice(cut=cut, from_far_end=f"far-{number}" in self.data, depth=depth)

    def _numbered(self, prefix: str) -> list[tuple[str, str]]:
        return [(key.removeprefix(f"{prefix}-"), self._text(key)) for key in self.data if key.startswith(f"{prefix}-")]

    def _length(self, key: str, place: str, least: float, most: float) -> float | None:
        if not self._text(key).strip():
            return None
        try:
            if least <= (length := read_number(self._text(key), LENGTH)) <= most:
                return length
            self.faults.append(Fault(place, f"must be from {short(least)} to {short(most)} mm"))
        except Unreadable as error:
            self.faults.append(Fault(place, str(error)))
        return None

    def _text(self, key: str, default: str = "") -> str:
        return UNSTORABLE.sub("", self.data.get(key, default))


@dataclass(frozen=True)
class GroupRow:
    """`options` has the choices of how to cut the group, under their headings."""

    plan: GroupPlan
    side: str
    colour: str
    options: list[tuple[str, Options]]


def cut_options(plan: GroupPlan, preview: HolePreview) -> list[tuple[str, Options]]:
    hole = plan.group.hole
    plain = [(AS_FOUND, "Cut as found"), (LEAVE_OUT, "Leave out: already cast")]
    if not hole.reachable:
        plain = [(LEAVE_OUT, "Leave out: out of reach"), (AS_FOUND, "Cut all the same")]
    if preview.toolbox and machining.is_too_wide_to_drill(hole, preview.toolbox):
        plain.insert(1, (PRECAST, "Finish only: cast undersize"))
    proposed = [(cut, cut.replace(THREAD, "Tap ").replace(FIT, "Ream to ")) for cut in machining.proposed_cuts(hole)]
    fits = {name: machining.route_fits(route, hole) for name, route in preview.routes.items()}
    options = [
        ("", plain),
        ("Proposed by the diameter", proposed),
        ("Routes of this diameter", [(ROUTE + name, name) for name in fits if fits[name]]),
        ("Other routes", [(ROUTE + name, name) for name in fits if not fits[name]]),
    ]
    if all(plan.choice.cut != value for _, listed in options for value, _ in listed):
        options.append(("No longer offered", [(plan.choice.cut, plan.choice.cut.removeprefix(ROUTE))]))
    return [(heading, listed) for heading, listed in options if listed]
