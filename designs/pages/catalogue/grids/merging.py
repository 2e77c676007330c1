"""When someone else saved first: bring their changes into a draft, cell by cell, without losing any of its own."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from designs.catalogue.parts.diff import Change, Things, diff_things, show
from designs.pages.catalogue.grids.layout import Column, GridDraft, GridLayout, Row, Table

# A row's identity, and how many rows before it have the same.
Key = tuple[tuple[str, ...], int]


@dataclass(frozen=True)
class Merge:
    """`clashes` tell where both changed one thing, in which case the draft's own change stands."""

    draft: GridDraft
    their_changes: list[Change]
    clashes: list[str]


def merge(layout: GridLayout, original: GridDraft, mine: GridDraft, theirs: GridDraft) -> Merge:
    clashes: list[str] = []
    fields = _merge_cells(layout.fields, original.fields, mine.fields, theirs.fields, "", clashes)
    before, after = ({"": ("Settings", _values(layout.fields, draft.fields))} for draft in (original, theirs))
    changes = list(diff_things("General", before, after))
    tables = {}
    for table in layout.tables:
        old, own, other = (_keyed(table, draft) for draft in (original, mine, theirs))
        tables[table.name] = _merge_rows(table, old, own, other, clashes)
        changes += diff_things(table.title, _things(table, old), _things(table, other))
    return Merge(GridDraft(fields=fields, tables=tables), changes, clashes)


def _merge_rows(
    table: Table, old: dict[Key, Row], mine: dict[Key, Row], theirs: dict[Key, Row], clashes: list[str]
) -> list[Row]:
    merged: dict[Key, Row] = {}
    for key, row in mine.items():
        place = f"{table.title}, {_title(key)}"
        if key in theirs:
            merged[key] = _merge_cells(table.columns, old.get(key, {}), row, theirs[key], f"{place}, ", clashes)
        elif row != old.get(key):
            merged[key] = row
            if key in old:
                clashes.append(f"{place}: they removed it and you changed it, so it stays.")
    order = list(merged)
    previous = None
    for key, row in theirs.items():
        if key not in old and key not in mine:
            merged[key] = row
            order.insert(order.index(previous) + 1 if previous else 0, key)
        elif key not in mine and row != old[key]:
            clashes.append(f"{table.title}, {_title(key)}: they changed it, but you removed or renamed it.")
        previous = key if key in merged else previous
    return [merged[key] for key in order]


def _merge_cells(columns: Sequence[Column], old: Row, mine: Row, theirs: Row, place: str, clashes: list[str]) -> Row:
    merged = theirs | mine
    for column in columns:
        was, own, other = (row.get(column.key, "") for row in (old, mine, theirs))
        merged[column.key] = other if own == was else own
        if len({was, own, other}) == 3:
            clashes.append(f"{place}{column.title}: your {show(own)} replaces their {show(other)}.")
    return {key: text for key, text in merged.items() if text}


def _keyed(table: Table, draft: GridDraft) -> dict[Key, Row]:
    seen: Counter[tuple[str, ...]] = Counter()
    keyed = {}
    for row in draft.tables.get(table.name, ()):
        if filled := {key: text for key, text in row.items() if text}:
            identity = tuple(row.get(key, "").strip() for key in table.identity)
            keyed[identity, seen[identity]] = filled
            seen[identity] += 1
    return keyed


def _things(table: Table, rows: dict[Key, Row]) -> Things:
    columns = [column for column in table.columns if column.key not in table.identity]
    return {key: (_title(key), _values(columns, row)) for key, row in rows.items()}


def _values(columns: Sequence[Column], row: Row) -> dict[str, str]:
    return {column.title: show(row.get(column.key)) for column in columns}


def _title(key: Key) -> str:
    return ": ".join(key[0])
