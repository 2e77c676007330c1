"""For the design editor, and for linking a run's reasons and remedies to its fields."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

from designs.models import Run, User, Version
from designs.pages.versions.editor_form.choices import Options
from designs.pages.versions.editor_form.fields import field_name
from designs.versions.parts import owners_of_operations, revisions_of, sole_part
from designs.versions.remedies import shifts_in_words, with_more_shifts
from solver import Explanation
from solver.appraisal.wording import amount
from solver.faults import JsonPath
from solver.formats.validation.raw import at

register = template.Library()

# The part of a version's page that shows each key of its problem.
SECTIONS = {"machine": "machine", "available_time": "machine", "batches": "batches", "rules": "rules", "pins": "pins"}
_MOST_REASONS_UNFOLDED = 5


@dataclass(frozen=True)
class Link:
    url: str
    label: str


@register.filter
def including(options: Options | str, value: str) -> Options:
    """An entry that is no longer on offer stays chosen, so that saving reports it instead of changing it."""
    listed = [] if isinstance(options, str) else options
    return listed if not value or any(value == key for key, _ in listed) else [(value, value), *listed]


@register.simple_tag
def linked_explanation(run: Run, user: User) -> dict[str, Any]:
    version = run.version
    editable = user.can_design and version.is_latest and not version.design.is_archived
    places = _Places(version, editable)
    explanation = Explanation.from_json(run.explanation or {"summary": ""})
    total = math.fsum(use.minutes for use in explanation.time_uses)
    causes = [places.link(reason.path) for reason in explanation.causes]
    return {
        "editable": editable,
        "causes": list({link.url: link for link in causes if link}.values()),
        "conflict": [{"text": reason.text, "link": places.link(reason.path)} for reason in explanation.conflict],
        "is_folded": explanation.conflict_cut_short or len(explanation.conflict) > _MOST_REASONS_UNFOLDED,
        "remedies": list(_offers(explanation, places)),
        "time_uses": [
            {"text": use.text, "minutes": amount(use.minutes), "percent": round(100 * use.minutes / total)}
            for use in explanation.time_uses
        ],
        "total_time": amount(total),
        "available_time": amount(version.problem["available_time"]),
    }


def _offers(explanation: Explanation, places: "_Places") -> Iterator[dict[str, Any]]:
    for number, remedy in explanation.numbered_remedies():
        parts = dict.fromkeys(filter(None, (places.part_at(change.path) for change in remedy.changes)))
        offer = {"number": number, "text": remedy.text, "cost": remedy.cost, "link": places.link(remedy.path)}
        if shifts := with_more_shifts(places.version, remedy):
            yield offer | {"text": shifts_in_words(places.version, shifts), "more_shifts": True}
        yield offer | {"parts": list(parts)}


class _Places:
    def __init__(self, version: Version, editable: bool) -> None:
        self.version, self.editable = version, editable
        self.owners = owners_of_operations(version.problem)
        self.revisions = revisions_of(version)

    def link(self, path: JsonPath) -> Link | None:
        if (part := self.part_at(path)) is not None:
            revision = self.revisions[part]
            if self.editable and not revision.part.is_archived:
                return Link(reverse("part-edit", args=[revision.part_id]), f"Edit part {part}")
            return Link(revision.get_absolute_url(), f"Show part {part}")
        if not path or path[0] not in SECTIONS:
            return None
        if self.editable:
            field = self.field_at(path)
            turned = f"?show={field}" if any(isinstance(step, int) for step in path) else ""
            return Link(f"{reverse('design-edit', args=[self.version.design_id])}{turned}#{field}", "Edit")
        return Link(f"{self.version.get_absolute_url()}#{SECTIONS[str(path[0])]}", "Show")

    def part_at(self, path: JsonPath) -> str | None:
        entry: Any = at(self.version.problem, *path[:2]) if len(path) > 1 else None
        match path[:1] if entry else None:
            case ("parts",):
                return entry["id"]
            case ("precedence",):
                return self.owners[entry["before"]]
            case ("rules",):
                return sole_part(entry, self.owners)
        return None

    def field_at(self, path: JsonPath) -> str:
        """The editor lists only the rules across parts, and has one field for a whole sequence."""
        match path:
            case ("rules", int(index), *_):
                earlier = self.version.problem["rules"][:index]
                return field_name(("rules", sum(sole_part(rule, self.owners) is None for rule in earlier)))
        return field_name(path[:3])
