"""Read the rows under a header as typed values, and keep every fault with its sheet, row and column."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from solver.faults import Fault
from solver.formats.validation.raw import suggestion
from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import COLUMNS, Cell, Grid, column_letter
from solver.formats.workbook.fields import Field, word_key
from solver.formats.workbook.numbers import DecimalMark, decimal_mark_in
from solver.formats.workbook.tables.headers import Header, Vocabulary, find_header, unit_in
from solver.formats.workbook.units import Unreadable

_OWN_COLUMNS = {"note", "notes", "comment", "comments", "remark", "remarks"}
_OWN_HINT = "; start its title with # to leave it out"


@dataclass
class Record:
    """One row. `values` has, by field title, what could be read and was not empty."""

    table: "Table"
    row: int
    values: dict[str, Any] = field(default_factory=dict)

    def get(self, title: str) -> Any:
        return self.values.get(title)

    def fault(self, title: str, message: str) -> Fault:
        column = self.table.columns.get(title, 0)
        return self.table.grid.fault(message, self.row, column, title if column else "")


class Table:
    """`mapping` gives a column, named by its title or else its letter, a field's title, or "" to leave it out."""

    def __init__(
        self,
        grid: Grid,
        fields: Sequence[Field],
        mapping: Mapping[str, str] | None = None,
        decimal: DecimalMark | None = None,
    ) -> None:
        self.grid = grid
        self.fields = {field.title: field for field in fields}
        self.header = find_header(grid, Vocabulary(fields)) or Header(0, 0, {})
        self.body = {row: cells for row, cells in grid.rows.items() if self._is_data(row, cells)}
        self.faults: list[Fault] = []
        self.chosen = self._chosen(mapping or {})
        self.columns = self._assign_columns()
        self.missing = [field.title for field in fields if field.required and field.title not in self.columns]
        self.faults += [grid.fault(f"there is no column “{title}”", self.header.row) for title in self.missing]
        self.units = {title: self._header_unit(title) for title in self.columns if self.fields[title].is_numeric}
        self.decimal = decimal or self._decimal_mark()
        self.records: list[Record] = []
        if not self.missing:
            self._check_layout()
            self.records = [self._record(row, cells) for row, cells in self._joined_rows().items()]

    @property
    def used_columns(self) -> list[int]:
        """Those with a title or a value."""
        filled = {column for cells in self.body.values() for column, cell in cells.items() if not cell.copied}
        return sorted({*self.header.titles, *filled})

    @property
    def unread_columns(self) -> dict[int, str]:
        """The titles of the columns that hold values but stand for no field."""
        filled = {column for cells in self.body.values() for column in cells} - set(self.columns.values())
        return {column: title for column, title in self.header.titles.items() if column in filled}

    def unknown_columns(self) -> list[Fault]:
        """For a table that nobody maps by hand: a misspelt title must not drop its column silently."""
        return [
            self.grid.fault(
                f"unknown column “{title}”{suggestion(title, self.fields) or _OWN_HINT}", self.header.row, column
            )
            for column, title in self.unread_columns.items()
            if word_key(title) not in _OWN_COLUMNS and not title.startswith("#")
        ]

    def _is_data(self, row: int, cells: dict[int, Cell]) -> bool:
        is_filled = any(not cell.copied and texts.trimmed(str(cell.value)) for cell in cells.values())
        return row > self.header.last_row and is_filled and cells != self.grid.rows[self.header.row]

    def _chosen(self, mapping: Mapping[str, str]) -> dict[int, str]:
        named = {column_letter(column): column for column in self.used_columns}
        named |= {title: column for column, title in self.header.titles.items()}
        for name, title in mapping.items():
            if title and name not in named:
                self.faults.append(Fault("columns", f"there is no column “{name[:60]}” to read as “{title[:60]}”"))
            elif title and title not in self.fields:
                self.faults.append(Fault("columns", f"“{title[:60]}” is not one of: {', '.join(self.fields)}"))
        return {named[name]: title for name, title in mapping.items() if name in named}

    def _assign_columns(self) -> dict[str, int]:
        vocabulary = Vocabulary(list(self.fields.values()))
        columns: dict[str, int] = {}
        for column in self.used_columns[:COLUMNS]:
            known = vocabulary.field(self.header.titles.get(column, ""))
            title = self.chosen.get(column, known.title if known else "")
            if title in columns:
                message = f"column {column_letter(columns[title])} is “{title}” too; keep one of them"
                self.faults.append(self.grid.fault(message, self.header.row, column))
            elif title in self.fields:
                columns[title] = column
        return columns

    def _header_unit(self, title: str) -> str:
        field, column = self.fields[title], self.columns[title]
        unit = unit_in(self.header.titles.get(column, ""), field)
        try:
            field.quantity.factor(unit)
        except Unreadable as error:
            self.faults.append(self.grid.fault(str(error), self.header.row, column, title))
            return ""
        return unit

    def _decimal_mark(self) -> DecimalMark:
        """`1.234` passes only where the table shows that it uses decimal points. `1,234` never does."""
        columns = [column for title, column in self.columns.items() if self.fields[title].kind in ("number", "cell")]
        values = (cells[column].value for cells in self.body.values() for column in columns if column in cells)
        marks = {decimal_mark_in(value) for value in values if isinstance(value, str)}
        return "typed" if "," not in marks and ("." in marks or self.grid.delimiter == ",") else "unknown"

    def _check_layout(self) -> None:
        """Refuse what would otherwise be skipped or shifted without a word."""
        for row, cells in self.grid.rows.items():
            if row < self.header.row and self._looks_like_data(cells):
                self.faults.append(self.grid.fault(f"this row stands above the header in row {self.header.row}", row))
        if self.chosen and self.units and self._looks_like_data(self.grid.rows[self.header.row]):
            self.faults.append(self.grid.fault("holds values, not titles; put a header row above it", self.header.row))
        if self.units and (last := max(self.body, default=0)) and self._is_total(self.body[last]):
            message = "looks like a row of totals; delete it, or put its first word in double quotes if it is an id"
            self.faults.append(self.grid.fault(message, last))
            del self.body[last]
        hint = "; if a value has a comma, put it in double quotes" if self.grid.delimiter == "," else ""
        for row, cells in self.body.items():
            loose = [
                column
                for column, cell in cells.items()
                if column not in self.header.titles and column not in self.chosen and not cell.copied
            ]
            if loose:
                message = f"“{str(cells[loose[0]].value)[:60]}” stands in a column without a title{hint}"
                self.faults.append(self.grid.fault(message, row, loose[0]))
            elif hint and self.grid.widths[row] > self.grid.widths[self.header.row]:
                self.faults.append(self.grid.fault(f"has more cells than the header{hint}", row))

    def _looks_like_data(self, cells: dict[int, Cell]) -> bool:
        read = []
        for title, column in self.columns.items():
            if (cell := cells.get(column)) and not cell.copied:
                with suppress(Unreadable):
                    self.fields[title].read(cell, decimal="point")
                    read.append(self.fields[title])
        required = [field for field in self.fields.values() if field.required]
        return all(field in read for field in required) and (len(required) > 1 or any(f.is_numeric for f in read))

    def _is_total(self, cells: dict[int, Cell]) -> bool:
        words = [cell.value for cell in cells.values() if isinstance(cell.value, str) and cell.value[:1].isalpha()]
        return len(words) == 1 and texts.says_total(words[0])

    def _joined_rows(self) -> dict[int, dict[int, Cell]]:
        """A list too long for one cell ends in an ellipsis, and goes on in a row that holds nothing else."""
        lists = {column for title, column in self.columns.items() if self.fields[title].is_list}
        pieces: dict[int, dict[int, list[Cell]]] = {}
        last: dict[int, list[Cell]] = {}
        for row, cells in self.body.items():
            unfinished = {
                column for column in lists & last.keys() if str(last[column][-1].value).endswith(texts.GOES_ON)
            }
            if cells.keys() <= unfinished:
                for column, cell in cells.items():
                    last[column].append(cell)
            else:
                last = pieces[row] = {column: [cell] for column, cell in cells.items()}
        return {row: {column: _joined(cells) for column, cells in columns.items()} for row, columns in pieces.items()}

    def _record(self, row: int, cells: dict[int, Cell]) -> Record:
        record = Record(self, row)
        for title, column in self.columns.items():
            field, cell = self.fields[title], cells.get(column)
            try:
                if (
                    cell
                    and self.grid.delimiter
                    and field.kind in ("id", "ids")
                    and texts.looks_mangled(str(cell.value))
                ):
                    raise Unreadable(
                        f"“{cell.value}” looks like an id of which a spreadsheet has made a date or a number; "
                        "type it again in a cell formatted as text, or put it in double quotes if it is right"
                    )
                if (value := field.read(cell, self.units.get(title, ""), self.decimal)) is not None:
                    record.values[title] = value
            except Unreadable as error:
                self.faults.append(record.fault(title, str(error)))
        return record


def _joined(cells: list[Cell]) -> Cell:
    if len(cells) == 1:
        return cells[0]
    text = ",".join(str(cell.value).removesuffix(texts.GOES_ON) for cell in cells)
    return Cell(text, flaw=max(cell.flaw for cell in cells))
