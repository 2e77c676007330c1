"""Reading a report a stretch at a time, so that neither memory nor a transaction grows with it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django.db.models import QuerySet, Sum, Value

Row = Sequence[Any]
# The id of a row's source, and the row's number among those of that source.
Position = Sequence[int]

STRETCH_ROWS = 5000


@dataclass(frozen=True)
class Report:
    """Each `model` row is the source of `size` rows, which `read` gives by its id. `columns` have their types."""

    name: str
    description: str
    model: Any
    columns: Mapping[str, type]
    read: Callable[[QuerySet], Mapping[int, Sequence[Row]]]
    size: Any = field(default_factory=lambda: Value(1))


def rows_from(
    report: Report, sources: QuerySet, start: Position | None, count: int, backwards: bool = False
) -> list[tuple[Position, Row]]:
    """At most `count` rows after `start`, or before it, with their positions. The oldest source comes first."""
    if start:
        sources = sources.filter(**{"pk__lte" if backwards else "pk__gte": start[0]})
    sizes = sources.order_by("-pk" if backwards else "pk").values_list("pk", report.size)[: count + 1]
    positions: Iterator[tuple[int, int]] = (
        (pk, number) for pk, size in sizes for number in (reversed(range(size)) if backwards else range(size))
    )
    if start:
        edge = tuple(start)
        positions = (position for position in positions if (position < edge if backwards else position > edge))
    wanted = list(islice(positions, count))
    rows = report.read(report.model.objects.filter(pk__in={pk for pk, _ in wanted}).order_by())
    return [((pk, number), rows[pk][number]) for pk, number in wanted]


def all_rows(report: Report, sources: QuerySet) -> Iterator[Row]:
    start = None
    while stretch := rows_from(report, sources, start, STRETCH_ROWS):
        yield from (row for _, row in stretch)
        start = stretch[-1][0]


def count_rows(report: Report, sources: QuerySet) -> int:
    return sources.aggregate(rows=Sum(report.size))["rows"] or 0
