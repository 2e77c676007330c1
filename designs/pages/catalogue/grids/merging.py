"""When someone else saved first: bring their changes into a draft, cell by cell, without losing any of its own.

Rows go by their keys, and so do the cells that name rows. So a precedence stays with its operations whatever either
side has called them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from designs.catalogue.libraries.operations import next_ids
from designs.catalogue.parts.diff import Change, Things, diff_things, show
from designs.common.merging import Merger
from designs.pages.catalogue.grids.layout import Column, GridDraft, GridLayout, Row, Table, join_ids
from designs.pages.catalogue.grids.row_keys import (
    KEY,
    UNKNOWN,
    KeyedDraft,
    KeyedRow,
    has_names,
    keyed_drafts,
    name_of,
    tables_with_groups,
)
from designs.versions.parts import free_id

# By table and key.
Names = dict[str, dict[str, str]]
Rows = dict[str, KeyedRow]


@dataclass(frozen=True)
class Merge:
    """The draft's rows have the keys that they have in theirs."""

    draft: GridDraft
    their_changes: list[Change]


def merge(
    layout: GridLayout, original: GridDraft, mine: GridDraft, theirs: GridDraft, merger: Merger, keys_hold: bool = True
) -> Merge:
    """`keys_hold` says that the keys in `theirs` tell what became of each row of `original`."""
    old, (other, own) = keyed_drafts(layout, original, [(theirs, keys_hold), (mine, True)])
    tables = _TableMerge(tables_with_groups(layout), old, own, other, merger)
    fields = {}
    for column in layout.fields:
        was, typed, saved = (side.fields.get(column.key, "") for side in (original, mine, theirs))
        fields[column.key] = merger.value(column.title, was, typed, saved, show)
    before, after = ({"": ("Settings", _values(layout.fields, side.fields))} for side in (original, theirs))
    changes = list(diff_things("General", before, after))
    changes += [change for table in layout.tables for change in tables.their_changes(table.name)]
    rows = tables.merged()
    draft = GridDraft(
        fields={key: text for key, text in (mine.fields | fields).items() if text},
        tables={table.name: rows[table.name] for table in layout.tables},
    )
    return Merge(draft, changes)


class _TableMerge:
    def __init__(self, tables: list[Table], old: KeyedDraft, mine: KeyedDraft, theirs: KeyedDraft, merger: Merger):
        self.tables = {table.name: table for table in tables}
        self.old, self.mine, self.theirs, self.merger = old, mine, theirs, merger
        self.my_names, self.their_names = self.names(old, theirs, mine), self.names(old, mine, theirs)
        # The rows that one side removed and that were chosen to stay, by table and key.
        self.rescued: set[tuple[str, str]] = set()

    def names(self, *sides: KeyedDraft) -> Names:
        """Each row as the last of these sides that has it calls it."""
        return {
            name: {key: name_of(table, row) for side in sides for key, row in side.typed[name].items()}
            for name, table in self.tables.items()
        }

    def their_changes(self, name: str) -> Iterator[Change]:
        table = self.tables[name]

        def things(side: KeyedDraft) -> Things:
            rows = ((key, _spelled(table, row, self.their_names)) for key, row in side.rows[name].items())
            return {key: (name_of(table, row), _values(table.columns, row)) for key, row in rows}

        # The name of a row that came or went is its title already.
        titles = {column.title for column in table.columns if column.key in table.identity}
        for change in diff_things(table.title, things(self.old), things(self.theirs)):
            details = tuple(each for each in change.details if change.kind == "changed" or each.label not in titles)
            yield replace(change, details=details)

    def merged(self) -> dict[str, list[Row]]:
        staying = {name: self.staying_keys(table) for name, table in self.tables.items()}
        rows = {name: {key: self.row(table, key) for key in staying[name]} for name, table in self.tables.items()}
        # What still names a removed row must show as a fault, and not fall to another row of that name.
        names = {table: {key: f"{name} (removed)" for key, name in own.items()} for table, own in self.my_names.items()}
        for name, table in self.tables.items():
            if has_names(table):
                self.part_namesakes(table, rows[name])
                names[name] |= {key: str(row.get(table.identity[0], "")) for key, row in rows[name].items()}
        return {name: self.as_text(table, rows[name], names) for name, table in self.tables.items()}

    def staying_keys(self, table: Table) -> list[str]:
        old, mine, theirs = (side.rows[table.name] for side in (self.old, self.mine, self.theirs))
        name = self.my_names[table.name].__getitem__
        order = self.merger.order(f"{table.title}, order of the rows", list(old), list(mine), list(theirs), name)
        my_uses, their_uses = self.new_uses(self.mine, table), self.new_uses(self.theirs, table)
        removed = set()
        for key in old:
            if (key in mine) == (key in theirs):
                continue
            is_mine = key in mine
            edits = self.edits(table, key, self.mine if is_mine else self.theirs)
            if key in (uses := my_uses if is_mine else their_uses):
                edits.append(f"now named in {uses[key]}")
            words = ("; ".join(edits), "removed") if is_mine else ("removed", "; ".join(edits))
            if edits and self.merger.prefers_theirs(f"{table.title}, {name(key)}", *words) != is_mine:
                self.rescued.add((table.name, key))
            else:
                removed.add(key)
        return [key for key in order if key not in removed]

    def edits(self, table: Table, key: str, side: KeyedDraft) -> list[str]:
        was, now = self.old.rows[table.name][key], side.rows[table.name][key]
        text = _spelled(table, now, self.my_names if side is self.mine else self.their_names)
        changed = [column for column in table.columns if was.get(column.key) != now.get(column.key)]
        return [f"{title} {value}" for title, value in _values(changed, text).items()]

    def new_uses(self, side: KeyedDraft, target: Table) -> dict[str, str]:
        """For each row of `target` that `side` has begun to name somewhere, one such place."""
        uses = {}
        for name, table in self.tables.items():
            for column in (column for column in table.columns if column.refers_to == target.name):
                for key, row in side.rows[name].items():
                    earlier = self.old.rows[name].get(key, {}).get(column.key, ())
                    for named in set(row.get(column.key, ())) - set(earlier):
                        uses[named] = f"{table.title.lower()}, {name_of(table, side.typed[name][key])}"
        return uses

    def row(self, table: Table, key: str) -> KeyedRow:
        was, own, other = (side.rows[table.name].get(key, {}) for side in (self.old, self.mine, self.theirs))
        if not own or not other or own == other:
            return dict(own or other)
        columns, merged = {column.key: column for column in table.columns}, {}
        for cell in own | other:
            sides: list[Any] = [row.get(cell, "") for row in (was, own, other)]
            if (column := columns.get(cell)) is None:
                merged[cell] = sides[2] if sides[1] == sides[0] else sides[1]
            elif column.is_list and column.refers_to:
                merged[cell] = self.listed(column, *map(set, sides), order=(*sides[1], *sides[2]))
            else:
                place = f"{table.title}, {self.my_names[table.name][key]}, {column.title}"
                words = partial(_in_words, column, self.my_names)
                merged[cell] = self.merger.value(place, sides[0], sides[1], sides[2], words)
        return {cell: value for cell, value in merged.items() if value}

    def listed(self, column: Column, *sides: set[str], order: Sequence[str]) -> tuple[str, ...]:
        """Each side's additions and removals hold, except that a rescued row is named again where it was."""
        was, own, other = sides
        dropped = {key for key in was - (own & other) if (column.refers_to, key) not in self.rescued}
        return tuple(key for key in dict.fromkeys(order) if key not in dropped)

    def part_namesakes(self, table: Table, rows: Rows) -> None:
        """Where two rows have come to share a name, theirs keeps it, since it is saved."""
        [column], theirs = table.identity, self.theirs.rows[table.name]
        names = {key: str(row.get(column, "")) for key, row in rows.items()}
        saved = {key for key, name in names.items() if theirs.get(key, {}).get(column) == name}
        taken = {names[key] for key in saved}
        moving: list[str] = []
        for key in (key for key in rows if key not in saved):
            # New rows after one that gets another number get one too, so that they stay in order.
            follows = moving and key not in self.old.rows[table.name] and _is_numbered(table, names[key])
            if names[key] in taken or follows:
                moving.append(key)
            else:
                taken.add(names[key])
        numbers = next_ids([name for name in names.values() if name in taken])
        for key in moving:
            rows[key][column] = name = next(numbers) if _is_numbered(table, names[key]) else free_id(names[key], taken)
            taken.add(name)
        if moving:
            moved = ", ".join(f"{names[key]} is now {rows[key][column]}" for key in moving)
            self.merger.notes.append(f"{table.title}: you both used the same name, so your {moved}.")
        added = self.mine.rows[table.name].keys() - self.old.rows[table.name].keys()
        if both := [names[key] for key in saved & added]:
            self.merger.notes.append(f"{table.title}: you both added {', '.join(sorted(both))}, which is kept once.")

    def as_text(self, table: Table, rows: Rows, names: Names) -> list[Row]:
        theirs, keys = self.theirs.typed[table.name], list(rows)
        for column in (column for column in table.columns if column.groups):
            first = {rows[key].get(column.key): place for place, key in reversed(list(enumerate(keys)))}
            places = {key: first[row.get(column.key)] for key, row in rows.items()}
            keys.sort(key=places.__getitem__)
        return [
            _spelled(table, rows[key], names) | ({KEY: theirs[key][KEY]} if KEY in theirs.get(key, ()) else {})
            for key in keys
        ]


def _is_numbered(table: Table, name: str) -> bool:
    """A group, which has only its name, is not numbered even if that ends in a digit."""
    return table.namesakes_differ and len(table.columns) > 1 and name[-1:].isdecimal()


def _spelled(table: Table, row: KeyedRow, names: Names) -> Row:
    columns = {column.key: column for column in table.columns}
    return {key: cell if isinstance(cell, str) else _text(columns[key], names, cell) for key, cell in row.items()}


def _text(column: Column, names: Names, keys: tuple[str, ...]) -> str:
    named = [names[column.refers_to].get(key, key.removeprefix(UNKNOWN)) for key in keys]
    return join_ids(named) if column.is_list else named[0]


def _in_words(column: Column, names: Names, cell: str | tuple[str, ...]) -> str:
    return show(cell if isinstance(cell, str) else _text(column, names, cell))


def _values(columns: Sequence[Column], row: Row) -> dict[str, str]:
    return {column.title: show(row.get(column.key)) for column in columns}
