"""Reports that look inside variants: their equipment, the place of each operation, and their batches."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db.models import F, Func, IntegerField, OuterRef, QuerySet, Subquery
from django.db.models.lookups import GreaterThan

from designs.models import Variant, Version
from designs.reports.columns import PACE, Columns, pace_cells, types_of
from designs.reports.reading import Report, Row
from designs.variants.analysis.machine import Analysis
from solver import Costs, Cut, Design, InstalledUnit, Operation, Problem
from solver.appraisal.pace import quantities
from solver.checker.cost import cost_items
from solver.checker.report import Unit

OF_VERSION: Columns = {
    "design_id": (int, "design_id"),
    "design_name": (str, "design__name"),
    "version_id": (int, "version_id"),
    "version_number": (int, "version__number"),
}
OF_VARIANT: Columns = {
    **OF_VERSION,
    "variant_id": (int, "id"),
    "variant_number": (int, "number"),
    "what_if": (bool, "what_if"),
}


def is_retrofit(version: str) -> tuple[type, Any]:
    """The column that says whether the costs beside it are new spending, and not a whole machine's price."""
    return bool, GreaterThan(
        Func(F(f"{version}__installed"), function="jsonb_array_length", output_field=IntegerField()), 0
    )


def _layouts(variants: QuerySet, *lookups: str) -> Iterator[tuple[int, Row, dict[str, Any], Any]]:
    """Each variant's id, first columns and layout, and what the `lookups` give of its version."""
    rows = list(variants.values_list("pk", "version_id", "layout", *(each for _, each in OF_VARIANT.values())))
    versions = Version.objects.filter(pk__in={row[1] for row in rows}).values_list("pk", *lookups)
    found = {pk: values for pk, *values in versions}
    return ((row[0], row[3:], row[2], found[row[1]]) for row in rows)


def _analyses(variants: QuerySet) -> Iterator[tuple[int, Row, Analysis]]:
    problems: dict[int, Problem] = {}
    for pk, head, layout, (version, frozen) in _layouts(variants, "id", "problem"):
        if version not in problems:
            problems[version] = Problem.from_json(frozen)
        yield pk, head, Analysis(problems[version], Design.from_json(layout))


def _equipment(variants: QuerySet) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for pk, head, layout, (costs, installed) in _layouts(variants, "problem__machine__costs", "installed"):
        units = [InstalledUnit.from_json(unit) for unit in installed or ()]
        modules: dict[Unit, int] = {}
        for placed in layout["assignments"]:
            unit = placed["position"], placed["direction"]
            modules[unit] = max(placed["module"], modules.get(unit, 0))
        found[pk] = [
            (
                *head,
                "turret" if item.modules > 1 else "spindle head",
                item.direction,
                min(item.positions),
                max(item.positions),
                item.modules,
                item.cost,
                bool(units),
            )
            for item in cost_items(Costs.from_json(costs), dict(sorted(modules.items())), units)
        ]
    return found


def _assignments(variants: QuerySet) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for pk, head, analysis in _analyses(variants):
        cuts = {operation.id: cut for cut in analysis.cuts for operation in cut.operations}
        made = sum(map(quantities, analysis.problem.batches), Counter[str]())
        found[pk] = [
            (*head, part.id, analysis.design.orientations[part.id], *_operation(each, cuts[each.id]), made[part.id])
            for part in analysis.problem.parts
            for each in part.operations
        ]
    return found


def _operation(operation: Operation, cut: Cut) -> Row:
    place = cut.position, cut.direction, cut.module
    given = operation.tool, operation.stroke, *operation.feed
    return operation.id, operation.name, operation.side, *place, *given, cut.feed, cut.stroke, 60 * cut.time


def _batches(variants: QuerySet) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for pk, head, analysis in _analyses(variants):
        paces = {each.batch: each.pace for each in analysis.batch_paces}
        found[pk] = [
            (*head, timed.batch, timed.turns, timed.setup_time, timed.time, *pace_cells(paces.get(timed.batch)))
            for timed in analysis.report.batches
        ]
    return found


EQUIPMENT = Report(
    "equipment",
    "One row for each turret and spindle head of each variant. Their costs add up to the variant's.",
    Variant,
    types_of(OF_VARIANT)
    | {"kind": str, "direction": str, "first_position": int, "last_position": int, "modules": int, "cost": float}
    | {"is_retrofit": bool},
    _equipment,
    size=F("turret_count") + F("spindle_head_count"),
)
ASSIGNMENTS = Report(
    "assignments",
    "One row for each operation of each variant, with its place on the machine, the feed used and the parts made.",
    Variant,
    types_of(OF_VARIANT)
    | {"part": str, "orientation": str, "operation": str, "operation_name": str, "side": str}
    | {"position": int, "direction": str, "module": int}
    | {"tool": str, "stroke": float, "feed_min": float, "feed_max": float}
    | {"feed": float, "module_stroke": float, "module_seconds": float, "quantity": int},
    _assignments,
    # As a subquery it is worked out only for the rows that are read, where a join might read every version.
    size=Subquery(Version.objects.filter(pk=OuterRef("version")).values("operation_count")),
)
BATCHES = Report(
    "batches",
    "One row for each batch of each variant, with the parts made, the cycle time and the takt.",
    Variant,
    types_of(OF_VARIANT) | {"batch": str, "turns": int, "setup_time": float, "time": float} | PACE,
    _batches,
    size=Subquery(
        Version.objects.filter(pk=OuterRef("version")).values(
            batch_count=Func(F("problem__batches"), function="jsonb_array_length", output_field=IntegerField())
        )
    ),
)
