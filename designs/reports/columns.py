"""Reports with one row for each row of a table."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from designs.reports.reading import Report, Row
from designs.variants.paces import paces_at
from solver.appraisal.pace import Pace

# By a column's name: its type, and the look-up or expression that gives it.
Columns = Mapping[str, tuple[type, Any]]

PACE = {"quantity": int, "cycle_seconds": float, "parts_per_hour": float, "takt_seconds": float, "headroom": float}


def table_report(name: str, description: str, model: Any, columns: Columns, **joins: Any) -> Report:
    """`joins` are filtered relations that the look-ups may go through."""

    def read(sources: QuerySet) -> dict[int, list[Row]]:
        joined = sources.annotate(**{alias: join.clone() for alias, join in joins.items()})  # Django alters them.
        rows = joined.values_list("pk", *(lookup for _, lookup in columns.values()))
        return {row[0]: [row[1:]] for row in rows}

    return Report(name, description, model, types_of(columns), read)


def with_pace(report: Report, version: str, total_time: str, prefix: str = "") -> Report:
    """With further columns for the pace, which follows from the columns named."""
    at_version, at_time = map(list(report.columns).index, (version, total_time))

    def read(sources: QuerySet) -> dict[int, list[Row]]:
        rows = {pk: row for pk, (row,) in report.read(sources).items()}
        paces = paces_at((row[at_version], row[at_time]) for row in rows.values() if row[at_version])
        return {pk: [(*row, *pace_cells(paces.get((row[at_version], row[at_time]))))] for pk, row in rows.items()}

    columns = {**report.columns, **{prefix + name: kind for name, kind in PACE.items()}}
    return replace(report, columns=columns, read=read)


def pace_cells(pace: Pace | None) -> Row:
    return [getattr(pace, name, None) for name in PACE]


def types_of(columns: Columns) -> dict[str, type]:
    return {name: kind for name, (kind, _) in columns.items()}


def own(kind: type, *names: str) -> dict[str, tuple[type, Any]]:
    return {name: (kind, name) for name in names}
