"""Reports with one row for each row of a table."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from designs.reports.reading import Report, Row

# By a column's name: its type, and the look-up or expression that gives it.
Columns = Mapping[str, tuple[type, Any]]


def table_report(name: str, description: str, model: Any, columns: Columns, **joins: Any) -> Report:
    """`joins` are filtered relations that the look-ups may go through."""

    def read(sources: QuerySet) -> dict[int, list[Row]]:
        joined = sources.annotate(**{alias: join.clone() for alias, join in joins.items()})  # Django alters them.
        rows = joined.values_list("pk", *(lookup for _, lookup in columns.values()))
        return {row[0]: [row[1:]] for row in rows}

    return Report(name, description, model, types_of(columns), read)


def types_of(columns: Columns) -> dict[str, type]:
    return {name: kind for name, (kind, _) in columns.items()}


def own(kind: type, *names: str) -> dict[str, tuple[type, Any]]:
    return {name: (kind, name) for name in names}
