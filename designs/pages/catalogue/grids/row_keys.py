"""Which row is which, apart from its code and its place.

Each row that an editor is given has a hidden key, which stays with it when it is renamed or moved. The key follows from
the row's name, unless a save in the editor has recorded another. After a save by other means, and for a row that has
lost its key by being pasted, content decides.
"""

import hashlib
import json
import secrets
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pydantic import BaseModel

from designs.common.merging import pair_by_content
from designs.pages.catalogue.grids.layout import Column, GridDraft, GridLayout, Row, Table, split_ids

KEY = "_key"
# Marks a name that no row has, in the place of a key.
UNKNOWN = "?"
# A hidden cell of a group, with what its rows say.
_MEMBERS = "_members"

# A cell that names other rows holds their keys.
KeyedRow = dict[str, str | tuple[str, ...]]


class RowKeys(BaseModel):
    """By table and by the key that a row's name gives, the key that it has instead.

    Every save after the edition `since`, up to `edition`, was made in the editor.
    """

    keys: dict[str, dict[str, str]] = {}
    since: int = 0
    edition: int = 0

    def hold_between(self, first: int, last: int) -> bool:
        return self.since <= first and self.edition == last

    def after(self, keys: dict[str, dict[str, str]], before: int, edition: int) -> "RowKeys":
        return RowKeys(keys=keys, since=self.since if self.edition == before else before, edition=edition)


@dataclass
class KeyedDraft:
    """By table and key: `rows`, and the same rows as they were `typed`. Groups are a table of their own."""

    rows: dict[str, dict[str, KeyedRow]] = field(default_factory=dict)
    typed: dict[str, dict[str, Row]] = field(default_factory=dict)

    def add_table(self, table: Table, rows: dict[str, Row], tables: list[Table]) -> None:
        self.typed[table.name] = rows
        self.rows[table.name] = dict(zip(rows, self.resolved(table, list(rows.values()), tables), strict=True))

    def resolved(self, table: Table, rows: list[Row], tables: list[Table]) -> list[KeyedRow]:
        """With keys for the names of rows. Cells that name rows of a table that is not yet added are left out."""
        keys = {
            each.name: {name_of(each, row): key for key, row in reversed(self.typed[each.name].items())}
            for each in tables
            if each.name in self.typed and any(column.refers_to == each.name for column in table.columns)
        }
        references = [column for column in table.columns if column.refers_to]
        resolved = []
        for row in rows:
            cells: KeyedRow = {key: text for key, text in row.items() if key != KEY}
            for column in references:
                if cells.pop(column.key, "") and column.refers_to in keys:
                    names = split_ids(row[column.key]) if column.is_list else [row[column.key]]
                    cells[column.key] = tuple(keys[column.refers_to].get(name, UNKNOWN + name) for name in names)
            resolved.append(cells)
        return resolved


def name_of(table: Table, row: Row) -> str:
    return ": ".join(row.get(key, "") for key in table.identity)


def has_names(table: Table) -> bool:
    """Whether a row has a name of its own, rather than being known by what it refers to."""
    return len(table.identity) == 1


def tables_with_groups(layout: GridLayout) -> list[Table]:
    """Each table comes after those that it refers to, and a column that groups refers to a table of the groups."""
    tables = []
    for table in layout.tables:
        if column := _grouping(table):
            named = (Column(column.key, column.title),)
            groups = Table(f"{table.name} groups", table.title, (column.key,), named, namesakes_differ=True)
            columns = tuple(replace(each, refers_to=groups.name) if each.groups else each for each in table.columns)
            tables += [groups, replace(table, columns=columns)]
        else:
            tables.append(table)
    return tables


def with_keys(layout: GridLayout, stored: GridDraft, recorded: RowKeys) -> GridDraft:
    tables = {}
    for table in (table for table in layout.tables if table.name in stored.tables):
        rows, own = stored.tables[table.name], recorded.keys.get(table.name, {})
        elsewhere = set(own.values())
        keys = (own.get(key) or (f"{key}+" if key in elsewhere else key) for key in _keys_by_name(table, rows))
        tables[table.name] = [row | {KEY: key} for row, key in zip(rows, keys, strict=True)]
    return GridDraft(fields=stored.fields, tables=tables)


def keys_after_save(layout: GridLayout, original: GridDraft, saved: GridDraft) -> dict[str, dict[str, str]]:
    """For `RowKeys`. A new row gets a key of its own, so that it is never taken for an earlier row of its name."""
    old, [new] = keyed_drafts(layout, original, [(saved, True)])
    recorded = {}
    for table in layout.tables:
        rows = new.typed[table.name]
        pairs = zip(_keys_by_name(table, list(rows.values())), rows, strict=True)
        recorded[table.name] = {
            by_name: key if key in old.typed[table.name] else secrets.token_hex(6)
            for by_name, key in pairs
            if key != by_name
        }
    return recorded


def keyed_drafts(
    layout: GridLayout, original: GridDraft, sides: list[tuple[GridDraft, bool]]
) -> tuple[KeyedDraft, list[KeyedDraft]]:
    """The original, and each draft that came from it with the original's keys. It comes with whether its keys hold.

    Rows that two drafts have both added get one key if they are the same thing.
    """
    if not _has_keys(original):
        original, sides = with_keys(layout, original, RowKeys()), [(draft, False) for draft, _ in sides]
    tables, old_rows = tables_with_groups(layout), _filled_rows(layout, original, original)
    drafts = [(_filled_rows(layout, draft, original), holds and _has_keys(draft)) for draft, holds in sides]
    old, keyed = KeyedDraft(), [KeyedDraft() for _ in sides]
    for table in tables:
        was = {row.get(KEY, str(index)): row for index, row in enumerate(old_rows[table.name])}
        old_contents = dict(zip(was, _contents(table, old, list(was.values()), tables), strict=True))
        old.add_table(table, was, tables)
        added: dict[Hashable, tuple[str, Row]] = {}
        for number, (side, (rows_by_table, holds)) in enumerate(zip(keyed, drafts, strict=True)):
            rows = rows_by_table[table.name]
            contents = _contents(table, side, rows, tables)
            origins = _origins(table, was, old_contents, rows, contents, holds)
            fresh = [index for index in range(len(rows)) if index not in origins]
            labels = dict(zip(fresh, _labels(table, [(rows[n], contents[n]) for n in fresh], exact=True), strict=True))
            twins = {index: added[label] for index, label in labels.items() if label in added}
            if not table.namesakes_differ or all(_shown(rows[n]) == _shown(row) for n, (_, row) in twins.items()):
                origins |= {index: key for index, (key, _) in twins.items()}
            keys = [origins.get(index, f"new {number} {index}") for index in range(len(rows))]
            added = {label: (keys[index], rows[index]) for index, label in labels.items()}
            side.add_table(table, dict(zip(keys, rows, strict=True)), tables)
    return old, keyed


def _origins(
    table: Table,
    old: dict[str, Row],
    old_contents: dict[str, KeyedRow],
    rows: list[Row],
    contents: list[KeyedRow],
    keys_hold: bool,
) -> dict[int, str]:
    """The key in `old` of each row that has one, by the row's index."""
    by_key = {row[KEY]: index for index, row in reversed(list(enumerate(rows))) if keys_hold and row.get(KEY) in old}
    origins = {index: key for key, index in by_key.items()}
    gone, fresh = [key for key in old if key not in by_key], [n for n in range(len(rows)) if n not in origins]
    keys = dict(zip(_labels(table, [(old[key], old_contents[key]) for key in gone]), gone, strict=True))
    indices = dict(zip(_labels(table, [(rows[n], contents[n]) for n in fresh]), fresh, strict=True))
    # With nothing but a name, a row cannot show that it was renamed.
    before = {label: _hashable(old_contents[key]) or label for label, key in keys.items()}
    after = {label: _hashable(contents[index]) or label for label, index in indices.items()}
    pairs = pair_by_content(before, after).items()
    return origins | {indices[new]: keys[was] for new, was in pairs if not keys_hold or before[was] == after[new]}


def _contents(table: Table, draft: KeyedDraft, rows: list[Row], tables: list[Table]) -> list[KeyedRow]:
    """What renaming a row, or renumbering its table, leaves as it is."""
    keys = {column.key for column in table.columns} - (set(table.identity) if has_names(table) else set()) | {_MEMBERS}
    return [{key: cell for key, cell in row.items() if key in keys} for row in draft.resolved(table, rows, tables)]


def _labels(table: Table, rows: list[tuple[Row, KeyedRow]], exact: bool = False) -> list[Hashable]:
    """Each row's name, or else what it refers to, and how many rows before it have the same."""
    seen: Counter[Hashable] = Counter()
    labels: list[Hashable] = []
    for row, content in rows:
        about = content if exact else {key: content.get(key, "") for key in table.identity}
        label = name_of(table, row) if has_names(table) else _hashable(about)
        labels.append((label, seen[label]))
        seen[label] += 1
    return labels


def _hashable(content: KeyedRow) -> Hashable:
    return frozenset((key, frozenset(cell) if isinstance(cell, tuple) else cell) for key, cell in content.items())


def _shown(row: Row) -> Row:
    return {key: text for key, text in row.items() if key == _MEMBERS or not key.startswith("_")}


def _has_keys(draft: GridDraft) -> bool:
    return any(KEY in row for rows in draft.tables.values() for row in rows)


def _grouping(table: Table) -> Column | None:
    return next((column for column in table.columns if column.groups), None)


def _keys_by_name(table: Table, rows: list[Row]) -> list[str]:
    """The same for a row as it was typed and as it comes back from the database."""
    columns = [column for column in table.columns if column.key in table.identity]
    seen: Counter[str] = Counter()
    keys = []
    for row in rows:
        name = json.dumps([_plain(column, row.get(column.key, "")) for column in columns])
        keys.append(hashlib.sha256(f"{name}{seen[name]}".encode()).hexdigest()[:12])
        seen[name] += 1
    return keys


def _plain(column: Column, text: str) -> str | list[str]:
    if column.is_list:
        return sorted(set(split_ids(text)))
    return text.strip().casefold() if column.choices else text.strip()


def _filled_rows(layout: GridLayout, draft: GridDraft, original: GridDraft) -> dict[str, list[Row]]:
    """Without empty cells and rows, with each row's group spelled out, and with the tables of groups."""
    tables = {}
    for table in layout.tables:
        typed = draft.tables.get(table.name, ())
        rows = [{key: text.strip() for key, text in row.items() if text.strip()} for row in typed]
        tables[table.name] = rows = [row for row in rows if any(column.key in row for column in table.columns)]
        if column := _grouping(table):
            for above, row in pairwise(rows):
                row.setdefault(column.key, above.get(column.key, ""))
            tables[f"{table.name} groups"] = _groups(table, column.key, rows, original.tables.get(table.name, []))
    return tables


def _groups(table: Table, column: str, rows: list[Row], old_rows: list[Row]) -> list[Row]:
    """A group's key is its original name. It was renamed if its rows were in a group that is gone."""
    old_group = {row.get(KEY): row.get(column, "") for row in old_rows}
    members: dict[str, list[Row]] = {}
    for row in rows:
        members.setdefault(row.get(column, ""), []).append(row)
    old_names, groups = set(old_group.values()), []
    for name, own in members.items():
        earlier = (old_group[row[KEY]] for row in own if row.get(KEY, "") in old_group)
        key = name if name in old_names else next((each for each in earlier if each not in members), "")
        said = [[row.get(each.key) for each in table.columns if each.key != column] for row in own]
        groups.append({column: name, KEY: key, _MEMBERS: json.dumps(said)})
    return groups
