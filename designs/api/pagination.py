"""Paging by cursors that hold the position of the last row seen.

DRF's own cursor holds an offset among equal keys, so it skips or repeats rows when others write.
"""

import time
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from django.core import signing
from django.db.models import QuerySet
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from designs.api.snapshot_paging import Order, Position, rows_after, take_snapshot
from designs.common.errors import Invalid
from designs.models.api import CHANGING_KEYS, WALK_LIFETIME

PAGE_SIZE = 100
LARGEST_PAGE = 1000

# Gives at most so many rows after a position, or before it when told to go backwards, nearest first.
Finder = Callable[[Position | None, bool, int], Sequence[tuple[Position, Any]]]


class KeysetPagination(BasePagination):
    """Pages in the order of the queryset's first ordering column; by default, newest first."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        ordering = _ordering(queryset)
        column, descending = ordering.lstrip("-"), ordering.startswith("-")
        self.read_cursor(request, ordering)
        if column in CHANGING_KEYS:
            self._hold_snapshot()

        def find(start: Position | None, backwards: bool, count: int) -> list[tuple[Position, Any]]:
            return rows_after(queryset, Order(column, descending != backwards, self.cursor.get("as_of")), start, count)

        return self.turn_page(find)

    def read_cursor(self, request: Request, ordering: str) -> None:
        self.url, self.size = request.build_absolute_uri(), _page_size(request)
        self.signer = signing.Signer(salt=f"cursor {request.path} {ordering}")
        text = request.query_params.get("cursor")
        try:
            self.cursor: dict[str, Any] = self.signer.unsign_object(text) if text else {}
        except signing.BadSignature as error:
            raise Invalid.at("cursor", "This is not a cursor of this list. Follow `next` or `previous`.") from error

    def turn_page(self, find: Finder) -> list[Any]:
        start, backwards = self.cursor.get("at"), self.cursor.get("backwards", False)
        found = find(start, backwards, self.size + 1)
        shown = found[: self.size]
        onwards = self._link(shown[-1][0], backwards) if len(found) > self.size else None
        back = self._link(shown[0][0], not backwards) if start and shown else None
        self.next, self.previous = (back, onwards) if backwards else (onwards, back)
        return [row for _, row in (reversed(shown) if backwards else shown) if row is not None]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "previous": self.previous, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": ["string", "null"]}
        properties = {"next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        size = {"type": "integer", "minimum": 1, "default": PAGE_SIZE}
        return [
            {
                "name": "cursor",
                "in": "query",
                "description": "From `next` or `previous`.",
                "schema": {"type": "string"},
            },
            {
                "name": "page_size",
                "in": "query",
                "description": f"A page has at most {LARGEST_PAGE} rows.",
                "schema": size,
            },
        ]

    def _hold_snapshot(self) -> None:
        if not self.cursor:
            self.cursor = {"as_of": take_snapshot(), "began": int(time.time())}
        elif time.time() - self.cursor["began"] > WALK_LIFETIME.total_seconds():
            raise Invalid.at("cursor", "This cursor is more than a day old. Begin again at the first page.")

    def _link(self, position: Position, backwards: bool) -> str:
        at = [value.isoformat() if isinstance(value, datetime) else value for value in position]
        cursor = self.signer.sign_object(self.cursor | {"at": at, "backwards": backwards})
        return replace_query_param(self.url, "cursor", cursor)


def _ordering(rows: QuerySet) -> str:
    return str(next(iter(rows.query.order_by or rows.model._meta.ordering), "-id"))


def _page_size(request: Request) -> int:
    text = request.query_params.get("page_size", str(PAGE_SIZE))
    if not (text.isascii() and text.isdigit() and text.lstrip("0")):
        raise Invalid.at("page_size", f"must be a whole number from 1 to {LARGEST_PAGE}")
    return min(int(text.lstrip("0")[:9]), LARGEST_PAGE)
