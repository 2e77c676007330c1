"""Finding the next rows of a list, in the order that held when the walk through it began.

A row whose sort key changes in mid-walk would cross the cursor, and so be skipped or repeated. Triggers keep former
keys with the number of the transaction that replaced them, and a cursor keeps the database's snapshot from the first
page. Together they give each row's key as it was at that moment, whatever was in flight then.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Cast

from designs.models import FormerKey

# A row's sort key and its id.
Position = Sequence[Any]


@dataclass(frozen=True)
class Order:
    """By one column, and by id among equals. `snapshot` is set if the column can change."""

    column: str
    descending: bool
    snapshot: str | None = None


def take_snapshot() -> str:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_current_snapshot()::text")
        return cursor.fetchone()[0]


def rows_after(rows: QuerySet, order: Order, start: Position | None, count: int) -> list[tuple[Position, Any]]:
    """Each with its position. A row is None if it has just ceased to be one of `rows`."""
    keyed = rows.annotate(walk_key=F(order.column))
    if order.snapshot is None:
        return [((row.walk_key, row.pk), row) for row in _beyond(keyed, order, start)[:count]]

    former = _replaced_since(rows, order.column, order.snapshot)
    first_former = Subquery(former.filter(row_id=OuterRef("pk")).order_by("id").values("value")[:1])
    in_place = keyed.exclude(pk__in=former.values("row_id"))
    moved = rows.filter(pk__in=former.values("row_id")).annotate(
        walk_key=Cast(first_former, rows.model._meta.get_field(order.column))
    )
    # One statement, or a row could move between the reading of the two halves.
    first, second = (_beyond(half, order, start).values_list("walk_key", "id")[:count] for half in (in_place, moved))
    positions = list(_beyond(first.union(second, all=True), order, None)[:count])
    by_id = rows.in_bulk([pk for _, pk in positions])
    return [(position, by_id.get(position[1])) for position in positions]


def _replaced_since(rows: QuerySet, column: str, snapshot: str) -> QuerySet[FormerKey]:
    _, first_unborn, in_flight = snapshot.split(":")
    unseen = Q(transaction__gte=int(first_unborn)) | Q(transaction__in=[int(n) for n in in_flight.split(",") if n])
    return FormerKey.objects.filter(unseen, table=rows.model._meta.db_table, column=column)


def _beyond(keyed: QuerySet, order: Order, start: Position | None) -> QuerySet:
    sign, beyond = ("-", "lt") if order.descending else ("", "gt")
    if start is not None:
        key, pk = start
        # The first condition says nothing new, but lets an index seek to the spot.
        keyed = keyed.filter(
            Q((f"walk_key__{beyond}e", key)), Q((f"walk_key__{beyond}", key)) | Q((f"id__{beyond}", pk))
        )
    return keyed.order_by(f"{sign}walk_key", f"{sign}id")
