"""Cursor paging over an ordering of several columns.

DRF's own cursor holds the first column and an offset, so it skips or repeats rows when others add one with the same
value there. This cursor holds every column of the last row seen.
"""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from rest_framework.pagination import CursorPagination
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from designs.errors import Invalid
from designs.services.validation import text_faults


class KeysetPagination(CursorPagination):
    """Pages in the queryset's own order, by default newest first. Order by the row's own columns, none nullable."""

    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        self.url = request.build_absolute_uri()
        self.columns = [str(column) for column in queryset.query.order_by or queryset.model._meta.ordering]
        if not {"id", "-id"} & set(self.columns):
            self.columns.append("id" if self.columns and not self.columns[-1].startswith("-") else "-id")
        size = self.get_page_size(request) or self.max_page_size
        cursor = request.query_params.get("cursor")
        rows, backwards = self._seek(queryset, cursor) if cursor else (queryset.order_by(*self.columns), False)
        found = list(rows[: size + 1])
        more = len(found) > size
        self.rows = found[:size][::-1] if backwards else found[:size]
        self.has_next, self.has_previous = (True, more) if backwards else (more, bool(cursor))
        return self.rows

    def get_next_link(self) -> str | None:
        return self._link(self.rows[-1], backwards=False) if self.rows and self.has_next else None

    def get_previous_link(self) -> str | None:
        return self._link(self.rows[0], backwards=True) if self.rows and self.has_previous else None

    def _link(self, row: Any, *, backwards: bool) -> str:
        names = [column.lstrip("-") for column in self.columns]
        values = [str(row[name] if isinstance(row, dict) else getattr(row, name)) for name in names]
        return replace_query_param(self.url, "cursor", urlsafe_b64encode(json.dumps([backwards, values]).encode()))

    def _seek(self, queryset: QuerySet, cursor: str) -> tuple[QuerySet, bool]:
        try:
            backwards, values = json.loads(urlsafe_b64decode(cursor))
            if any(text_faults(values)) or not all(isinstance(value, str) for value in values):
                raise ValueError(cursor)
            columns = [_reversed(column) for column in self.columns] if backwards else self.columns
            return queryset.filter(_after(columns, values)).order_by(*columns), bool(backwards)
        except (ValueError, TypeError, RecursionError, ValidationError) as error:
            raise Invalid.at("cursor", "This is not a cursor of this list. Follow `next` or `previous`.") from error


def _reversed(column: str) -> str:
    return column[1:] if column.startswith("-") else f"-{column}"


def _after(columns: list[str], values: list[str]) -> Q:
    """Rows that sort after `values`. Each column is bounded on its own first, which lets an index seek to the spot."""
    condition = Q()
    for column, value in reversed(list(zip(columns, values, strict=True))):
        beyond = f"{column.lstrip('-')}__{'lt' if column.startswith('-') else 'gt'}"
        strictly = Q((beyond, value))
        condition = Q((f"{beyond}e", value)) & (strictly | condition) if condition else strictly
    return condition
