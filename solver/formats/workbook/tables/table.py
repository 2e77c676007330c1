"""Read the rows under a header as typed values, and keep every fault with its sheet, row and column."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from solver import limits
from solver.faults import Fault
from solver.formats.validation.raw import suggestion
from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import COLUMNS, Cell, Grid, column_letter, refuse_past_cell_limit
from solver.formats.workbook.fields import Field, unit_beside, word_key
from solver.formats.workbook.numbers import DecimalMark, decimal_mark_in, has_two_meanings
from solver.formats.workbook.tables import habits
from solver.formats.workbook.tables.headers import Header, find_header
from solver.formats.workbook.tables.titles import Meaning, Vocabulary
from solver.formats.workbook.units import Unreadable

_OWN_COLUMNS = {"note", "notes", "comment", "comments", "remark", "remarks"}
_OWN_HINT = "; start its title with # to leave it out"
_ROWS_NAMED = 8


class SourceUnreadable(Exception):
    """A cell that a value is worked out from has a fault, which the table already holds."""


@dataclass
class SheetRow:
    """One row. `values` has, by field title, what could be read and was not empty.

    `sources` gives, for a value that is worked out, the title of the column that stands for it.
    """

    table: "Table"
    row: int
    values: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)

    def get(self, title: str) -> Any:
        return self.values.get(title)

    def fault(self, title: str, message: str) -> Fault:
        title = self.sources.get(title, title)
        return self.table.grid.fault(message, self.row, self.table.columns.get(title, 0), title)

    def note(self, text: str) -> None:
        self.table.note(text, self.row)

    def has(self, title: str) -> bool:
        """Whether its cell holds anything but a dash."""
        cell = self.cell(title)
        return cell is not None and not texts.is_nothing(str(cell.value))

    def cell(self, title: str) -> Cell | None:
        return self.table.body[self.row].get(self.table.columns.get(title, 0))


class Table:
    """`mapping` gives a column, named by its title or else its letter, a field's title, or "" to leave it out.

    The header is searched for, unless it is given.
    """

    def __init__(
        self,
        grid: Grid,
        fields: Sequence[Field],
        mapping: Mapping[str, str] | None = None,
        decimal: DecimalMark | None = None,
        *,
        header: Header | None = None,
    ) -> None:
        self.grid = grid
        self.vocabulary = Vocabulary(fields)
        self.fields = self.vocabulary.fields
        self.wanted = list(fields)
        self.header = header or find_header(grid, self.vocabulary) or Header(0, 0, {})
        self.faults: list[Fault] = []
        self._noted: dict[str, dict[int, None]] = {}
        self.body = self._rows_of_data()
        if self.header.row:
            self.body = habits.without_column_numbers(self.body, self.header.titles, self.note)
        self.chosen = self._chosen(mapping or {})
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self._assign_columns()
        self._read_columns: set[str] = set()
        self._with_bad_unit: set[str] = set()
        self.missing = [field.title for field in fields if self._lacks(field)]
        for wanted in fields:
            self._start_reading(wanted.title)
        self.decimal = decimal or self._decimal_mark()
        self.records: list[SheetRow] = []
        if not self.missing:
            self._check_layout()
            self._follow_habits()
            self.records = list(self._records())

    @cached_property
    def used_columns(self) -> list[int]:
        """Those with a title or a value."""
        filled = {column for cells in self.body.values() for column, cell in cells.items() if not cell.copied}
        return sorted({*self.header.titles, *filled})

    @property
    def unread_columns(self) -> dict[int, str]:
        """The titles of the columns that hold values but stand for no field."""
        filled = {column for cells in self.body.values() for column in cells} - set(self.columns.values())
        return {column: title for column, title in self.header.titles.items() if column in filled}

    @property
    def notes(self) -> list[str]:
        """What was understood without being written out, and what takes no part."""
        notes = [*self.grid.notes, *self.header.notes, *self._notes_on_units()]
        notes += [f"{text} ({_rows_text(list(rows))})." for text, rows in self._noted.items()]
        spare = [self.title_of(title) for title in self.columns if title not in self._read_columns]
        if spare and self.records:
            notes.append(f"Columns that are not needed, and not read: {texts.listed(spare)}.")
        return notes

    def note(self, text: str, row: int) -> None:
        self._noted.setdefault(text, {})[row] = None

    def title_of(self, title: str) -> str:
        """What the file calls a field's column."""
        return self.header.titles.get(self.columns[title]) or column_letter(self.columns[title])

    def says(self, title: str) -> bool:
        """Whether the field has a column, or one that it is worked out from."""
        return title in self.fields and self.fields[title].is_given_by(self.columns)

    def unknown_columns(self) -> list[Fault]:
        """For a table that nobody maps by hand: a misspelt title must not drop its column silently."""
        return [
            self.grid.fault(
                f"unknown column “{title}”{suggestion(title, self.fields) or _OWN_HINT}", self.header.row, column
            )
            for column, title in self.unread_columns.items()
            if word_key(title) not in _OWN_COLUMNS and not title.startswith("#")
        ]

    def read_source(self, record: SheetRow, title: str, cell: Cell | None = None) -> Any:
        """A value to work another out from, or that of a piece of its `cell`. Raises `SourceUnreadable`."""
        self._start_reading(title)
        try:
            value = self._value(title, cell or record.cell(title))
        except Unreadable as error:
            self.faults.append(record.fault(title, str(error)))
            raise SourceUnreadable(title) from None
        if title in self._with_bad_unit:
            raise SourceUnreadable(title)
        return value

    def _rows_of_data(self) -> habits.Rows:
        """Without those that repeat the header, as on each printed page."""
        rows = self.grid.rows
        header = [rows[row] for row in range(self.header.row, self.header.last_row + 1) if row in rows]
        return {
            row: cells
            for row, cells in rows.items()
            if row > self.header.last_row
            and any(not cell.copied and texts.trimmed(str(cell.value)) for cell in cells.values())
            and not any(habits.same_values(cells, titles) for titles in header)
        }

    def _chosen(self, mapping: Mapping[str, str]) -> dict[int, str]:
        named = {column_letter(column): column for column in self.used_columns[:COLUMNS]}
        named |= {title: column for column, title in self.header.titles.items()}
        for name, title in mapping.items():
            if title and name not in named:
                self.faults.append(Fault("columns", f"there is no column “{name[:60]}” to read as “{title[:60]}”"))
            elif title and title not in self.fields:
                self.faults.append(Fault("columns", f"“{title[:60]}” is not one of: {', '.join(self.fields)}"))
        return {named[name]: title for name, title in mapping.items() if name in named}

    def _assign_columns(self) -> None:
        for column in self.used_columns[:COLUMNS]:
            if (meaning := self._meaning(column)) is None:
                continue
            title = meaning.field.title
            if title in self.columns:
                message = f"column {column_letter(self.columns[title])} is “{title}” too; keep one of them"
                self.faults.append(self.grid.fault(message, self.header.row, column))
                continue
            self.columns[title] = column
            if meaning.field.is_numeric:
                self.units[title] = meaning.unit
            if flaw := self._flaw_of_title(column):
                self.faults.append(self.grid.fault(f"the title {flaw}", self.header.row, column, title))

    def _meaning(self, column: int) -> Meaning | None:
        written = self.header.titles.get(column, "")
        if column not in self.chosen:
            meaning = self.vocabulary.meaning(written)
        elif chosen := self.fields.get(self.chosen[column]):
            meaning = self.vocabulary.chosen_meaning(written, chosen)
        else:
            return None
        if meaning and meaning.field.in_other_unit and not meaning.unit:
            first = next((cells[column] for cells in self.body.values() if column in cells), None)
            other = self.vocabulary.with_unit(meaning.field, unit_beside(first) if first else "")
            return meaning if other.field is meaning.field else other
        return meaning

    def _flaw_of_title(self, column: int) -> str:
        cells = (self.grid.rows.get(row, {}).get(column) for row in range(self.header.row, self.header.last_row + 1))
        return next((cell.flaw for cell in cells if cell and "struck" in cell.flaw), "")

    def _lacks(self, field: Field) -> bool:
        """Adds the fault."""
        if field.required and not self.says(field.title):
            self.faults.append(self.grid.fault(f"there is no column “{field.title}”", self.header.row))
            return True
        if field.derivation and (obstacle := field.derivation.obstacle(self)):
            title, message = obstacle
            if (fault := self.grid.fault(message, self.header.row, self.columns[title], title)) not in self.faults:
                self.faults.append(fault)
            return True
        return False

    def _start_reading(self, title: str) -> None:
        """A column's unit is checked when its first value is needed."""
        if title in self._read_columns or title not in self.columns:
            return
        self._read_columns.add(title)
        try:
            self.fields[title].quantity.factor(self.units.get(title, ""))
        except Unreadable as error:
            self.faults.append(self.grid.fault(str(error), self.header.row, self.columns[title], title))
            self._with_bad_unit.add(title)
            self.units[title] = ""

    def _notes_on_units(self) -> Iterator[str]:
        for title, unit in self.units.items():
            other = title.replace(" min", " max") if " min" in title else title.replace(" max", " min")
            quantity = self.fields[title].quantity
            if not unit and quantity.knows(beside := self.units.get(other, "")) and quantity.factor(beside) != 1:
                yield f"“{title}” names no unit and is read in {quantity.unit}, though “{other}” is in {beside}."

    def _decimal_mark(self) -> DecimalMark:
        """`1.234` and `1,234` pass only where the table's other numbers show that this is its decimal mark."""
        columns = [column for title, column in self.columns.items() if self.fields[title].kind in ("number", "cell")]
        values = {cells[column].value for cells in self.body.values() for column in columns if column in cells}
        marks = {decimal_mark_in(value) for value in values if isinstance(value, str)} - {""}
        if marks != {","}:
            return "typed" if "," not in marks and (marks or self.grid.delimiter == ",") else "unknown"
        for row, cells in self.body.items():
            if any(has_two_meanings(str(cells[column].value), ",") for column in columns if column in cells):
                self.note("A comma before three digits is read as a decimal mark, like the table's other commas", row)
        return "typed with commas"

    def _check_layout(self) -> None:
        """Refuse what would otherwise be skipped or shifted without a word."""
        for row, cells in self.grid.rows.items():
            if row < self.header.row and self._looks_like_data(cells):
                self.faults.append(self.grid.fault(f"this row stands above the header in row {self.header.row}", row))
        if self.chosen and self.units and self._looks_like_data(self.grid.rows.get(self.header.row, {})):
            self.faults.append(self.grid.fault("holds values, not titles; put a header row above it", self.header.row))
        if self.units and (last := max(self.body, default=0)) and self._is_total(self.body[last]):
            message = "looks like a row of totals; delete it, or put its first word in double quotes if it is an id"
            self.faults.append(self.grid.fault(message, last))
            del self.body[last]
        hint = "; if a value has a comma, put it in double quotes" if self.grid.delimiter == "," else ""
        width = max(self.grid.widths.get(row, 0) for row in range(self.header.row, self.header.last_row + 1))
        for row, cells in self.body.items():
            loose = [
                column
                for column, cell in cells.items()
                if column not in self.header.titles and column not in self.chosen and not cell.copied
            ]
            if loose:
                message = f"“{str(cells[loose[0]].value)[:60]}” stands in a column without a title{hint}"
                self.faults.append(self.grid.fault(message, row, loose[0]))
            elif hint and self.grid.widths[row] > width:
                self.faults.append(self.grid.fault(f"has more cells than the header{hint}", row))

    def _looks_like_data(self, cells: dict[int, Cell]) -> bool:
        read = set()
        for title, column in self.columns.items():
            if (cell := cells.get(column)) and not cell.copied:
                with suppress(Unreadable):
                    self.fields[title].read(cell, decimal="point")
                    read.add(title)
        required = [field for field in self.wanted if field.required]
        has_number = any(self.fields[title].is_numeric for title in read)
        return all(field.is_given_by(read) for field in required) and (len(required) > 1 or has_number)

    def _is_total(self, cells: dict[int, Cell]) -> bool:
        words = [cell.value for cell in cells.values() if isinstance(cell.value, str) and cell.value[:1].isalpha()]
        return len(words) == 1 and texts.says_total(words[0])

    def _follow_habits(self) -> None:
        lists = {column for title, column in self.columns.items() if self.fields[title].is_list}
        self.body = habits.with_long_lists_joined(self.body, lists)
        written = (str(cells[column].value) for cells in self.body.values() for column in lists & cells.keys())
        refuse_past_cell_limit(sum(text.count(mark) for text in written for mark in ",;\n"))
        for title, column in self.columns.items():
            if self.fields[title].fills_down:
                self.body = habits.filled_down(self.body, title, column, self.note)
        self.body = habits.with_ditto_marks_resolved(self.body, self.columns, self.note)

    def _records(self) -> Iterator[SheetRow]:
        fields = [field for field in self.wanted if self.says(field.title)]
        for row in self.body:
            if len(self.faults) > limits.FAULTS_LISTED:
                self.faults.append(self.grid.fault("from here on nothing is read, as there are so many faults", row))
                return
            record = SheetRow(self, row)
            for wanted in fields:
                self._fill(record, wanted)
            yield record

    def _fill(self, record: SheetRow, field: Field) -> None:
        try:
            value = None
            if field.derivation and not record.has(field.title):
                value = field.derivation.value(record, field.title)
            if value is None:
                value = self._value(field.title, record.cell(field.title))
        except Unreadable as error:
            self.faults.append(record.fault(field.title, str(error)))
        except SourceUnreadable as error:
            record.sources[field.title] = str(error)
        else:
            if value is not None:
                record.values[field.title] = value

    def _value(self, title: str, cell: Cell | None) -> Any:
        field = self.fields[title]
        if cell and self.grid.delimiter and field.kind in ("id", "ids") and texts.looks_mangled(str(cell.value)):
            raise Unreadable(
                f"“{cell.value}” looks like an id of which a spreadsheet has made a date or a number; "
                "type it again in a cell formatted as text, or put it in double quotes if it is right"
            )
        return field.read(cell, self.units.get(title, ""), self.decimal)


def _rows_text(rows: list[int]) -> str:
    named = ", ".join(map(str, rows[:_ROWS_NAMED]))
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    return f"row{'s' * (len(rows) > 1)} {named}{more}"
