"""Paging through a long table, newest first, without counting it."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from designs.common.ids import row_id
from designs.pages.common.helpers import PAGE_SIZE


@dataclass(frozen=True)
class Stretch:
    """For components/older_newer.html. `older` and `newer` are the ids at which the next stretches start."""

    rows: list[Any]
    older: int | None
    newer: int | None


def newest_first(request: HttpRequest, rows: QuerySet) -> Stretch:
    before, after = row_id(request.GET.get("before", "")), row_id(request.GET.get("after", ""))
    if after is not None:
        found = list(rows.filter(pk__gt=after).order_by("pk")[: PAGE_SIZE + 1])
        if len(found) > PAGE_SIZE:
            shown = found[:PAGE_SIZE][::-1]
            return Stretch(shown, shown[-1].pk, shown[0].pk)
    found = list((rows if before is None else rows.filter(pk__lt=before)).order_by("-pk")[: PAGE_SIZE + 1])
    shown = found[:PAGE_SIZE]
    return Stretch(shown, shown[-1].pk if len(found) > PAGE_SIZE else None, shown[0].pk if before and shown else None)
