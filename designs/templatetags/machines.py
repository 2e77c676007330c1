"""A machine's settings, in groups, for the pages that show or edit them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import template
from django.utils.text import slugify

from designs.common.numbers import figure, seconds
from designs.models import Platform
from designs.models.currency import COST_UNIT_FIELDS
from solver.formats.validation.raw import at
from solver.labels import LabelledField, by_group
from solver.problem import MACHINE_FIELDS

register = template.Library()

ADVICE = {
    "Physical limits": "give those of your machining units; what is left empty is not checked",
    "Times": "in minutes, unless you type a unit such as “6 s”",
    "Prices": "in any one currency",
    "Currency": "optional; costs are shown with it",
}

Settings = list[tuple[LabelledField, Any]]


@dataclass(frozen=True)
class Group:
    title: str
    settings: Settings

    @property
    def advice(self) -> str:
        return ADVICE.get(self.title, "")

    @property
    def anchor(self) -> str:
        """The key that holds the group in a machine, if one does, since faults and remedies link to it."""
        path = self.settings[0][0].path
        return str(path[0]) if len(path) > 1 else slugify(self.title)

    @property
    def figures(self) -> Settings:
        return [(field, value) for field, value in self.settings if field.kind != "flag"]

    @property
    def switches(self) -> Settings:
        return [(field, value) for field, value in self.settings if field.kind == "flag"]


@register.simple_tag
def machine_groups(machine: Mapping[str, Any] | None = None) -> list[Group]:
    """Each field with its value in `machine`, which is a problem's or a form of the same shape."""
    return [
        Group(title, [(field, at(machine, *field.path)) for field in fields])
        for title, fields in by_group(MACHINE_FIELDS).items()
    ]


@register.simple_tag
def platform_groups(platform: Platform | None = None) -> list[Group]:
    """Its machine's, and the unit of its prices."""
    unit = [(field, getattr(platform, field.key, None) or None) for field in COST_UNIT_FIELDS]
    return [*machine_groups(platform.machine() if platform else None), Group("Currency", unit)]


@register.filter
def setting(value: Any, field: LabelledField) -> str:
    if field.kind == "flag":
        return "Yes" if value else "No"
    if value is None:
        return "Not set"
    if field.label.unit == "min":
        return f"{seconds(value, 4)} s"
    if field.is_numeric:
        return f"{figure(value, 6)} {field.label.unit}".strip()
    return ", ".join(value) if field.kind == "ids" else value
