"""Reading a draft's cells, and putting each fault beside the cell that caused it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from designs.common.errors import Fault
from designs.pages.catalogue.grids.layout import YES, Column, GridDraft, GridLayout, Row, split_ids
from solver.faults import JsonPath
from solver.formats.workbook.numbers import DecimalMark, decimal_mark_in, number_text, read_number
from solver.formats.workbook.units import PLAIN, Unreadable
from solver.labels import LabelledField
from solver.names import composed

YES_WORDS = {YES, "y", "true", "x", "1"}
NO_WORDS = {"", "no", "n", "false", "0"}
# No unit, and no digits that are or may be grouped.
_PLAIN_NUMBER = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)-?\d*[.,]?\d*")


@dataclass(frozen=True)
class Place:
    """A cell; without `row` a whole table; without `table` a field; and with nothing, the whole draft."""

    table: str = ""
    row: int | None = None
    column: str = ""


class Reading:
    """`faults` stop a save. `hints` say how a cell was understood, or hold the value of a computed one."""

    def __init__(self, layout: GridLayout, draft: GridDraft, original: GridDraft) -> None:
        self.layout, self.draft = layout, draft
        self.decimal: DecimalMark = "unknown" if _has_decimal_comma(layout, draft) else "typed"
        self.stored_texts = set(_number_texts(layout, original))
        self._spellings: dict[str, tuple[set[str], dict[str, str]]] = {}
        self.faults: list[tuple[Place, str]] = []
        self.hints: list[tuple[Place, str]] = []
        self.origins: dict[JsonPath, Place] = {(column.key,): Place(column=column.key) for column in layout.fields}
        self.origins |= {(table.name,): Place(table.name) for table in layout.tables}
        self.fields = Cells(self, "", None, layout.fields, draft.fields)

    def rows(self, name: str) -> list["Cells"]:
        """Those that are not empty."""
        [columns] = [table.columns for table in self.layout.tables if table.name == name]
        return [
            Cells(self, name, index, columns, row)
            for index, row in enumerate(self.draft.tables.get(name, ()))
            if any(row.get(column.key, "").strip() for column in columns)
        ]

    def spelling(self, table: str, name: str) -> str:
        """That of the table's row of this name, which may store its accents in another way."""
        if table not in self._spellings:
            keys = [each.columns[0].key for each in self.layout.tables if each.name == table]
            names = [row.get(key, "").strip() for key in keys for row in self.draft.tables.get(table, ())]
            self._spellings[table] = (set(names), {composed(known): known for known in names})
        exact, by_form = self._spellings[table]
        return name if name in exact else by_form.get(composed(name), name)

    def add_faults(self, faults: Iterable[Fault]) -> None:
        """A service's faults. A cell that could not be read has its fault already."""
        unreadable = {place for place, _ in self.faults}
        for fault in faults:
            prefixes = (fault.path[:length] for length in range(len(fault.path), 0, -1))
            place = next((self.origins[prefix] for prefix in prefixes if prefix in self.origins), None)
            if place is None:
                self.faults.append((Place(), str(fault)))
            elif place not in unreadable:
                self.faults.append((place, fault.message))

    def as_json(self) -> dict[str, Any]:
        return {
            kind: [vars(place) | {"message": message} for place, message in dict.fromkeys(notes)]
            for kind, notes in (("faults", self.faults), ("hints", self.hints))
        }


class Cells:
    """One row of a table, or the fields."""

    def __init__(self, reading: Reading, table: str, index: int | None, columns: Sequence[Column], row: Row) -> None:
        self.reading, self.table, self.index, self.row = reading, table, index, row
        self.columns = {column.key: column for column in columns}

    def place(self, key: str) -> Place:
        return Place(self.table, self.index, key)

    def fault(self, key: str, message: str) -> None:
        self.reading.faults.append((self.place(key), message))

    def hint(self, key: str, message: str) -> None:
        self.reading.hints.append((self.place(key), message))

    def becomes(self, path: JsonPath, key: str | None = None) -> None:
        """Say where in the content this cell goes; without a `key`, each cell goes under its own key below `path`."""
        self.reading.origins[path] = self.place(key or next(iter(self.columns)))
        if key is None:
            self.reading.origins |= {(*path, name): self.place(name) for name in self.columns}

    def values(self, fields: Iterable[LabelledField]) -> dict[str, Any]:
        """A flat row of these fields, each read as its kind."""
        return {field.key: self._value(field) for field in fields}

    def _value(self, field: LabelledField) -> Any:
        if field.kind == "flag":
            return self.yes(field.key)
        if field.kind == "ids":
            return self.ids(field.key) or None
        if field.is_numeric:
            return self.number(field.key, needed=field.required)
        return self.text(field.key, needed=field.required) or None

    def text(self, key: str, *, needed: bool = False) -> str:
        text = self.row.get(key, "").strip()
        if needed and not text:
            self.fault(key, "is missing")
        return self._named(key, text)

    def _named(self, key: str, text: str) -> str:
        """A name of another row, spelt as it is there."""
        table = self.columns[key].refers_to if key in self.columns else ""
        return self.reading.spelling(table, text) if table and not text.isascii() else text

    def number(self, key: str, *, needed: bool = False) -> float | None:
        if not (text := self.text(key, needed=needed)):
            return None
        column = self.columns[key]
        # Beside decimal commas, a pasted 1.200 may mean thousands. What the editor itself wrote does not.
        decimal = "typed" if text in self.reading.stored_texts else self.reading.decimal
        try:
            number = read_number(text, column.quantity or PLAIN, decimal=decimal)
        except Unreadable as error:
            self.fault(key, str(error))
            return None
        if not _PLAIN_NUMBER.fullmatch(text) and text != number_text(number):
            self.hint(key, f"= {number:.10g} {column.unit}".strip())
        return int(number) if number.is_integer() and abs(number) < 2**53 else number

    def ids(self, key: str) -> list[str]:
        return list(dict.fromkeys(self._named(key, name) for name in split_ids(self.text(key))))

    def yes(self, key: str) -> bool:
        word = self.text(key).casefold()
        if word not in YES_WORDS | NO_WORDS:
            self.fault(key, "must be yes or no")
        return word in YES_WORDS


def _has_decimal_comma(layout: GridLayout, draft: GridDraft) -> bool:
    return any("," in text and decimal_mark_in(text) == "," for text in _number_texts(layout, draft))


def _number_texts(layout: GridLayout, draft: GridDraft) -> Iterator[str]:
    groups = [(table.columns, draft.tables.get(table.name, [])) for table in layout.tables]
    for columns, rows in [(layout.fields, [draft.fields]), *groups]:
        yield from (row.get(column.key, "") for column in columns if column.quantity for row in rows)
