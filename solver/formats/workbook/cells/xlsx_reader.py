"""The cells of an XLSX file.

openpyxl's own loaders will not do: one loses merged cells, the other spends memory on every cell of a merged range,
and neither tells an empty cell from a formula that was never calculated. So this drives its parsers directly.
"""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.functions import iterparse

from solver.faults import InvalidInput
from solver.formats.json_text import refuse_if_oversized
from solver.formats.workbook.cells.grid import CELLS, SHEETS, UNPACKED_BYTES, Cell, Grid, refuse, refuse_past_cell_limit

_MOST_FILES = 5_000
_MOST_TAGS = 8 * CELLS
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# Built-in date formats of East Asian versions of Excel, which openpyxl does not list.
_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_DATE = "the spreadsheet has made a date or time of this cell; format it as text, and type it again"
_NOT_CALCULATED = "this formula has no stored value; open the workbook in a spreadsheet program and save it again"
_STRUCK = "is struck through; delete it if it does not count, or else remove the line through it"


@dataclass(frozen=True)
class Book:
    grids: list[Grid]
    properties: dict[str, str]


@dataclass(frozen=True)
class _Style:
    number_format: str = "General"
    is_date: bool = False
    is_struck: bool = False


def read_book(content: bytes) -> Book:
    """Raises `InvalidInput` for what is no workbook, is damaged, or is past a limit."""
    refuse_if_oversized(len(content))
    if content.startswith(_OLD_OFFICE):
        refuse("is an old .xls workbook or has a password; save it as .xlsx without a password")
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return _Reader(_unpacked(content)).book()
    except InvalidInput:
        raise
    except Exception:  # A damaged file makes zipfile, the XML parser and openpyxl fail in any number of ways.
        refuse("is damaged, or is not an XLSX workbook; open it in a spreadsheet program and save it as .xlsx")


def _unpacked(content: bytes) -> IO[bytes]:
    """The workbook's XML files in an archive without compression, so that no later read can outgrow the limit."""
    unpacked, tags = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(unpacked, "w") as target:
        members = source.infolist()
        if "content.xml" in source.namelist():
            refuse("is an OpenDocument file; save it as .xlsx")
        if len(members) > _MOST_FILES or sum(member.file_size for member in members) > UNPACKED_BYTES:
            refuse(f"unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB or {_MOST_FILES:,} files")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            if member.filename.endswith((".xml", ".rels")):
                with source.open(member) as file:
                    xml = file.read(member.file_size)
                tags += xml.count(b"<")
                target.writestr(member.filename, xml)
    if tags > _MOST_TAGS:
        refuse(f"holds more than the limit of {CELLS:,} cells, counting empty ones that are formatted")
    return unpacked


class _Reader:
    def __init__(self, archive: IO[bytes]) -> None:
        self.package = ExcelReader(archive, read_only=True, data_only=True, keep_links=False)
        self.package.read_manifest()
        self.package.read_strings()
        self.package.read_workbook()
        self.package.read_custom()
        apply_stylesheet(self.package.archive, self.package.wb)
        self.styles = {number: self._style(style) for number, style in enumerate(self.package.wb._cell_styles)}
        self.cell_count = 0
        # Libraries that write formulas without calculating them store 0, and ask for a calculation on opening.
        self.is_uncalculated = b'fullCalcOnLoad="1"' in self.package.archive.read(
            self.package.parser.workbook_part_name
        )

    def book(self) -> Book:
        sheets = {link.target: sheet for sheet, link in self.package.parser.find_sheets() if "worksheet" in link.Type}
        if len(sheets) > SHEETS:
            refuse(f"has more than the limit of {SHEETS} sheets")
        grids = [self._grid(sheet, path) for path, sheet in sheets.items()]
        return Book(grids, {entry.name: str(entry.value) for entry in self.package.wb.custom_doc_props})

    def _style(self, style: Any) -> _Style:
        book, number = self.package.wb, style.numFmtId
        if number < BUILTIN_FORMATS_MAX_SIZE:
            code = BUILTIN_FORMATS.get(number, "General")
        else:
            code = book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE]
        is_struck = style.fontId < len(book._fonts) and bool(book._fonts[style.fontId].strike)
        return _Style(code, number in _LOCAL_DATE_FORMATS or is_date_format(code), is_struck)

    def _grid(self, sheet: Any, path: str) -> Grid:
        grid = Grid(sheet.name, hidden=sheet.state != "visible")
        parser = WorkSheetParser(None, self.package.shared_strings, data_only=True)
        merged, hidden_rows = [], 0
        with self.package.archive.open(path) as xml:
            for _, element in iterparse(xml):
                if element.tag == ROW_TAG:
                    number, parsed = parser.parse_row(element)
                    found = zip(parsed, map(self._cell, parsed, element), strict=True)
                    if cells := {entry["column"]: cell for entry, cell in found if cell}:
                        grid.rows[number] = cells
                        hidden_rows += element.get("hidden") in ("1", "true")
                        self._count(len(cells))
                    element.clear()
                elif element.tag.endswith("}mergeCell"):
                    merged.append(range_boundaries(element.get("ref")))
        grid.rows = dict(sorted(grid.rows.items()))
        self._fill_merged(grid, merged)
        if hidden_rows:
            grid.notes.append(f"Hidden or filtered rows are read like the others; this sheet has {hidden_rows}.")
        return grid

    def _cell(self, parsed: dict[str, Any], element: Any) -> Cell | None:
        value, style = parsed["value"], self.styles.get(parsed["style_id"] or 0, _Style())
        is_formula = element.find(FORMULA_TAG) is not None
        if value is None or (value == 0 and is_formula and self.is_uncalculated):
            gave_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            return Cell("=…", flaw=_NOT_CALCULATED) if is_formula and not gave_empty_text else None
        if parsed["data_type"] == "e":
            return Cell(value, flaw=f"holds the error {value}")
        if parsed["data_type"] == "d" or (parsed["data_type"] == "n" and style.is_date):
            return Cell("(a date)", flaw=_DATE)
        if isinstance(value, str) and not value.strip():
            return None
        return Cell(value, style.number_format, _STRUCK if style.is_struck else "")

    def _fill_merged(self, grid: Grid, ranges: list[tuple[int, int, int, int]]) -> None:
        """Each cell of a range gets the value that is shown. Only rows and columns in use are touched."""
        rows, columns = list(grid.rows), sorted({column for cells in grid.rows.values() for column in cells})
        for left, top, right, bottom in ranges:
            first = grid.rows.get(top, {}).get(left)
            covered_rows = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
            covered_columns = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            self._count(len(covered_rows) * len(covered_columns))
            for row in covered_rows:
                for column in covered_columns:
                    if first is None:
                        grid.rows[row].pop(column, None)
                    elif (row, column) != (top, left):
                        grid.rows[row][column] = replace(first, copied=True)

    def _count(self, cells: int) -> None:
        self.cell_count += cells
        refuse_past_cell_limit(self.cell_count)
