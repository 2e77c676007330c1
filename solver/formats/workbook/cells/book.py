"""What the readers of all workbook formats share: a cell's flaws, merged ranges, and the counts that limit a file."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace

from solver.formats.workbook.cells.grid import (
    CHARACTERS,
    ELEMENTS,
    SHEETS,
    Cell,
    Grid,
    refuse,
    refuse_past_cell_limit,
)
from solver.formats.workbook.cells.number_formats import shows_date

# Left, top, right and bottom, counted from 1.
Range = tuple[int, int, int, int]

DATE = Cell(
    "(a date)", flaw="the spreadsheet has made a date or time of this cell; format it as text, and type it again"
)
NOT_CALCULATED = Cell(
    "=…", flaw="this formula has no stored value; open the workbook in a spreadsheet program and save it again"
)
HAS_PASSWORD = "has a password; save it without one"
CONDITIONAL_STRIKE = (
    "The workbook has conditional formatting that strikes cells through. "
    "Which cells it strikes cannot be seen here, so all are read."
)
CONDITIONAL_UNSEEN = "What conditional formatting shows, such as a line through a cell, cannot be seen in this format."
_STRUCK = "is struck through; delete it if it does not count, or else remove the line through it"
_PARTLY_STRUCK = "is partly struck through; delete what does not count, or else remove the line through it"
_LINE_BREAK = re.compile(r"\r+\n?")
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_MOST_STYLES = 200_000


@dataclass(frozen=True, slots=True)
class Style:
    number_format: str = "General"
    is_struck: bool = False


@dataclass(frozen=True, slots=True)
class Text:
    """A cell's text, of which some pieces may have a font of their own."""

    value: str
    is_partly_struck: bool = False


@dataclass
class Book:
    """A reader fills it in sheet by sheet, and is stopped as soon as the file is past a limit."""

    grids: list[Grid] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    _cells: int = 0
    _characters: int = 0
    _elements: int = 0
    _styles: int = 0

    def add_sheet(self, name: str, *, hidden: bool) -> Grid:
        if len(self.grids) == SHEETS:
            refuse(f"has more than the limit of {SHEETS} sheets")
        self.grids.append(Grid(name[:200] or f"Sheet {len(self.grids) + 1}", hidden=hidden))
        return self.grids[-1]

    def put(self, row: int, column: int, cell: Cell | None) -> None:
        """Into the sheet that was added last."""
        if cell:
            self._count_cell(cell)
            self.grids[-1].rows.setdefault(row, {})[column] = cell

    def finish_sheet(self, merged: list[Range], hidden_rows: set[int]) -> None:
        grid = self.grids[-1]
        grid.rows = dict(sorted(grid.rows.items()))
        if merged:
            self._fill_merged(grid, merged)
        for number, cells in grid.rows.items():
            if list(cells) != sorted(cells):
                grid.rows[number] = dict(sorted(cells.items()))
        grid.notes += self.notes
        if hidden := len(hidden_rows & grid.rows.keys()):
            grid.notes.append(f"Hidden or filtered rows are read like the others; this sheet has {hidden}.")

    def count_elements(self, count: int) -> None:
        """Whatever takes time to read, though it may hold nothing."""
        self._elements += count
        if self._elements > ELEMENTS:
            refuse(
                f"holds more than the limit of {ELEMENTS:,} elements, counting empty cells and formats; "
                "copy the table into a new workbook"
            )

    def count_style(self) -> None:
        self._styles += 1
        if self._styles > _MOST_STYLES:
            refuse(
                f"holds more than the limit of {_MOST_STYLES:,} fonts and styles; copy the table into a new workbook"
            )

    def _count_cell(self, cell: Cell) -> None:
        self._cells += 1
        refuse_past_cell_limit(self._cells)
        if isinstance(cell.value, str):
            self._characters += len(cell.value)
            if self._characters > CHARACTERS:
                refuse(f"holds more than the limit of {CHARACTERS:,} characters")

    def _fill_merged(self, grid: Grid, ranges: list[Range]) -> None:
        """Each cell of a range gets the value that is shown. Only rows and columns in use are touched."""
        rows, columns = list(grid.rows), sorted({column for cells in grid.rows.values() for column in cells})
        for left, top, right, bottom in ranges:
            first = grid.rows.get(top, {}).get(left)
            copy = first and replace(first, copied=True)
            covered_rows = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            covered_columns = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            self.count_elements(max(len(covered_rows), 1) * max(len(covered_columns), 1))
            for row in covered_rows:
                for column in covered_columns:
                    if copy is None:
                        grid.rows[row].pop(column, None)
                    elif (row, column) != (top, left):
                        self.put(row, column, copy)
        grid.rows = {row: cells for row, cells in grid.rows.items() if cells}


def text_cell(text: Text, style: Style) -> Cell | None:
    if not text.value or text.value.isspace():
        return None
    value = _LINE_BREAK.sub("\n", text.value) if "\r" in text.value else text.value
    return Cell(value, style.number_format, _STRUCK if style.is_struck else _PARTLY_STRUCK * text.is_partly_struck)


def number_cell(number: float | bool, style: Style) -> Cell:
    if not isinstance(number, bool) and shows_date(style.number_format):
        return DATE
    if isinstance(number, float) and number.is_integer() and abs(number) < 2**53:
        number = int(number)
    return Cell(number, style.number_format, _STRUCK * style.is_struck)


def error_cell(error: str | int) -> Cell:
    """The binary formats give an error by its number."""
    shown = error[:40] if isinstance(error, str) else _ERRORS.get(error, "#N/A")
    return Cell(shown, flaw=f"holds the error {shown}")


def text_of_runs(value: str, runs: list[tuple[int, bool]]) -> Text:
    """Each run of a binary format says where it starts, and whether its font is struck through."""
    ends = [start for start, _ in runs[1:]] + [len(value)]
    pieces = (value[start:end] for (start, is_struck), end in zip(runs, ends, strict=False) if is_struck)
    return Text(value, any(piece.strip() for piece in pieces))
