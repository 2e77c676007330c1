"""What differs between two problems or two versions, in an engineer's words. `parts/diff.html` shows it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from designs.catalogue.parts.content import contents_in_problem
from designs.catalogue.parts.diff import Change, Things, diff_parts, diff_things, show, shown_values
from designs.models import RuleKind, Variant, Version
from designs.versions.built_machine import built_machine_of
from designs.versions.parts import owners_of_operations, revisions_of, sole_part
from solver import is_cheaper
from solver.labels import by_group
from solver.problem import MACHINE_FIELDS

Json = Mapping[str, Any]

SHIFT_LABELS = {
    "days": "Working days",
    "shifts_per_day": "Shifts a day",
    "hours_per_shift": "Hours a shift",
    "availability": "Availability, %",
}


@dataclass(frozen=True)
class VersionDiff:
    """`old_best` and `new_best` are the cheapest variants found so far, if any."""

    changes: list[Change]
    old_best: Variant | None
    new_best: Variant | None
    costs_compare: bool = True

    @property
    def cost_change(self) -> float | None:
        if self.old_best and self.new_best and self.costs_compare:
            return cost_change(self.old_best.cost, self.new_best.cost)
        return None


def costs_compare(installed: Sequence[Json], other: Sequence[Json]) -> bool:
    """Costs can be set against each other only if both start from the same installed equipment, or from none."""
    return installed_in_words({"installed": installed}) == installed_in_words({"installed": other})


def cost_change(old: float | None, new: float | None) -> float | None:
    if old is None or new is None:
        return None
    return new - old if is_cheaper(old, new) or is_cheaper(new, old) else 0


def diff_versions(old: Version, new: Version) -> VersionDiff:
    """The diff of their problems, after what lies around them: revisions, platform, quantities, shifts and effort."""
    changes = _diff_sections(_surroundings(old), _surroundings(new))
    # Parts and batches that come or go are told by the problems' diff.
    changes = [change for change in changes if change.kind == "changed"] + diff_problems(old.problem, new.problem)
    old_best, new_best = (version.variants.defer("layout").best() for version in (old, new))
    return VersionDiff(changes, old_best, new_best, costs_compare(old.installed, new.installed))


def diff_problems(old: Json, new: Json) -> list[Change]:
    """Of two valid rtm-problem/1 as JSON data. The problem's name and the order of lists make no change."""
    changes = _diff_sections(_sections(old), _sections(new))
    before, after = contents_in_problem(dict(old)), contents_in_problem(dict(new))
    changes += [change for change in diff_things("Parts", _parts(before), _parts(after)) if change.kind != "changed"]
    for part in (part for part in after if part in before and before[part] != after[part]):
        changes += [
            replace(
                change, section=f"Part {part}" + ("" if change.section == "Part" else f": {change.section.lower()}")
            )
            for change in diff_parts(before[part], after[part])
        ]
    return changes


def rules_across_parts(problem: Json) -> Things:
    owners = owners_of_operations(problem)
    return {
        (rule["kind"], frozenset(rule["operations"])): (
            f"{RuleKind(rule['kind']).label}: {', '.join(rule['operations'])}",
            {},
        )
        for rule in problem.get("rules", ())
        if sole_part(rule, owners) is None
    }


def pins_in_words(problem: Json) -> Things:
    pins = problem.get("pins", {})
    things: dict[Any, tuple[str, Mapping[str, str]]] = {}
    for pin in pins.get("orientations", ()):
        things["part", pin["part"]] = f"Part {pin['part']}", {"Orientation": pin["orientation"]}
    for pin in pins.get("operations", ()):
        place = [f"position {pin['position']}", pin.get("direction"), pin.get("module") and f"module {pin['module']}"]
        things["operation", pin["operation"]] = f"Operation {pin['operation']}", {"At": ", ".join(filter(None, place))}
    for pin in pins.get("equipment", ()):
        subject = f"Position {pin['position']}, {pin['direction']}"
        things[pin["position"], pin["direction"]] = subject, {"Equipment": equipment_in_words(pin["modules"])}
    return things


def installed_in_words(problem: Json) -> Things:
    return _titled(
        {
            f"Position {unit['position']}, {unit['direction']}": {"Equipment": equipment_in_words(unit["modules"])}
            for unit in problem.get("installed", ())
        }
    )


def parts_made(batch: Json) -> dict[str, int]:
    places = Counter(part for part in batch["sequence"] if part is not None)
    return {part: count * batch["repeats"] for part, count in places.items()}


def equipment_in_words(modules: int) -> str:
    return {0: "no unit", 1: "spindle head"}.get(modules, f"turret of {modules} modules")


def _diff_sections(old: Mapping[str, Things], new: Mapping[str, Things]) -> list[Change]:
    return [change for section in old for change in diff_things(section, old[section], new[section])]


def _titled(things: Mapping[str, Mapping[str, str]]) -> Things:
    return {title: (title, values) for title, values in things.items()}


def _sections(problem: Json) -> dict[str, Things]:
    machine = {group: shown_values(fields, problem["machine"]) for group, fields in by_group(MACHINE_FIELDS).items()}
    output = {"Time": {"Available": show(problem["available_time"], "min")}}
    return {
        "Machine": _titled(machine),
        "Installed equipment": installed_in_words(problem),
        "Output": _titled(output | {f"Batch {batch['id']}": _batch(batch) for batch in problem["batches"]}),
        "Rules across parts": rules_across_parts(problem),
        "Pins": pins_in_words(problem),
    }


def _batch(batch: Json) -> dict[str, str]:
    runs = [("(empty)" if part is None else part, len(list(run))) for part, run in groupby(batch["sequence"])]
    return {
        "Makes": _amounts(parts_made(batch)),
        "Sequence": ", ".join(part if length == 1 else f"{length} × {part}" for part, length in runs),
        "Repeats": str(batch["repeats"]),
        "Set-up": show(batch.get("setup_time", 0), "min"),
    }


def _amounts(by_part: Mapping[str, int]) -> str:
    return show([f"{part}: {amount}" for part, amount in by_part.items()])


def _parts(contents: Mapping[str, Json]) -> Things:
    return {
        part: (part, {"Name": show(content.get("name")), "Operations": str(len(content["operations"]))})
        for part, content in contents.items()
    }


def _surroundings(version: Version) -> dict[str, Things]:
    shifts, quantities = version.planning.get("shifts", {}), version.planning.get("quantities", {})
    built = built_machine_of(version)
    planning = {
        "Design": {
            "Platform": show(version.platform),
            "Effort": version.effort,
            "Machine as built": show(built and built.variant),
        },
        "Shifts": {label: show(shifts.get(key)) for key, label in SHIFT_LABELS.items()},
    } | {
        f"Batch {batch['id']}": {"Quantities": _amounts(quantities.get(batch["id"], {}))}
        for batch in version.problem["batches"]
    }
    revisions = {
        part: {"In the catalogue": revision.part.code, "Revision": str(revision.number)}
        for part, revision in revisions_of(version).items()
    }
    return {"Part revisions": _titled(revisions), "Planning": _titled(planning)}
