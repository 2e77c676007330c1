"""Reports that look inside variants: their equipment, and the place of each operation."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery

from designs.models import Variant, Version
from designs.reports.columns import Columns, types_of
from designs.reports.reading import Report, Row
from solver import Costs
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


def _layouts(variants: QuerySet, lookup: str) -> Iterator[tuple[int, Row, dict[str, Any], Any]]:
    """Each variant's id, first columns and layout, and that of its version's problem which `lookup` names."""
    rows = list(variants.values_list("pk", "version_id", "layout", *(each for _, each in OF_VARIANT.values())))
    problems = dict(Version.objects.filter(pk__in={row[1] for row in rows}).values_list("pk", lookup))
    return ((row[0], row[3:], row[2], problems[row[1]]) for row in rows)


def _equipment(variants: QuerySet) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for pk, head, layout, costs in _layouts(variants, "problem__machine__costs"):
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
            )
            for item in cost_items(Costs.from_json(costs), modules)
        ]
    return found


def _assignments(variants: QuerySet) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for pk, head, layout, parts in _layouts(variants, "problem__parts"):
        places = {placed["operation"]: placed for placed in layout["assignments"]}
        found[pk] = [
            (*head, part["id"], layout["orientations"][part["id"]], *_operation(operation, places[operation["id"]]))
            for part in parts
            for operation in part["operations"]
        ]
    return found


def _operation(operation: dict[str, Any], placed: dict[str, Any]) -> Row:
    return (
        operation["id"],
        operation.get("name"),
        operation["side"],
        placed["position"],
        placed["direction"],
        placed["module"],
        operation.get("tool"),
        operation["stroke"],
        *operation["feed"],
    )


EQUIPMENT = Report(
    "equipment",
    "One row for each turret and spindle head of each variant. Their costs add up to the variant's.",
    Variant,
    types_of(OF_VARIANT)
    | {"kind": str, "direction": str, "first_position": int, "last_position": int, "modules": int, "cost": float},
    _equipment,
    size=F("turret_count") + F("spindle_head_count"),
)
ASSIGNMENTS = Report(
    "assignments",
    "One row for each operation of each variant, with its place on the machine.",
    Variant,
    types_of(OF_VARIANT)
    | {"part": str, "orientation": str, "operation": str, "operation_name": str, "side": str}
    | {"position": int, "direction": str, "module": int}
    | {"tool": str, "stroke": float, "feed_min": float, "feed_max": float},
    _assignments,
    # As a subquery it is worked out only for the rows that are read, where a join might read every version.
    size=Subquery(Version.objects.filter(pk=OuterRef("version")).values("operation_count")),
)
