"""The cells of an XLS file. xlrd reads it, once its records have been counted."""

import io
from struct import unpack_from
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from solver.faults import Fault, InvalidInput
from solver.formats.signatures import COMPOUND_FILE
from solver.formats.workbook.cells.book import (
    CONDITIONAL_UNSEEN,
    HAS_PASSWORD,
    Book,
    Style,
    error_cell,
    number_cell,
    text_cell,
    text_of_runs,
)
from solver.formats.workbook.cells.grid import Cell, refuse, refuse_past_cell_limit
from solver.formats.workbook.cells.number_formats import format_code

_BEGIN, _END, _PASSWORD, _SHEET, _STRINGS, _CONTINUE = 0x809, 0x0A, 0x2F, 0x85, 0xFC, 0x3C
_NUMBER_RUN, _MERGED_RANGES, _RICH_LABEL, _CONDITIONAL_FORMAT = 0xBD, 0xE5, 0xD6, 0x1B1
_STYLES = {0x31, 0x41E, 0xE0}  # font, number format, cell format
_CELLS = {0x06, 0xFD, 0x203, 0x204, 0x205, 0x27E, _RICH_LABEL}
# The code page, a formula's text and what may stand before it, and a row's properties.
_OTHERS_NEEDED = {0x42, 0x207, 0x221, 0x236, 0x4BC, 0x208, _BEGIN, _END, _SHEET, _STRINGS, _CONTINUE}
_NEEDED = _STYLES | _CELLS | _OTHERS_NEEDED | {_NUMBER_RUN, _MERGED_RANGES}
_UNKNOWN_RECORD = b"\xff\x7f"
_MOST_TEXT_BYTES = 8 * 2**20


def read_xls(content: bytes, book: Book) -> None:
    stream = _counted_records(_workbook_stream(content), book)
    with xlrd.open_workbook(
        file_contents=stream, logfile=_Discard(), formatting_info=True, on_demand=True, ragged_rows=True
    ) as source:
        codes = {number: entry.format_str for number, entry in source.format_map.items()}
        struck_fonts = {number for number, font in enumerate(source.font_list) if font.struck_out}
        styles = [Style(format_code(xf.format_key, codes), xf.font_index in struck_fonts) for xf in source.xf_list]
        for index in range(source.nsheets):
            _read_sheet(source.sheet_by_index(index), styles, struck_fonts, book)
            source.unload_sheet(index)


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def _workbook_stream(content: bytes) -> bytearray:
    if not content.startswith(COMPOUND_FILE):
        return bytearray(content)
    document = CompDoc(content, logfile=_Discard(), ignore_workbook_corruption=False)
    if any(entry.name == "EncryptedPackage" for entry in document.dirlist):
        refuse(HAS_PASSWORD)
    for name in ("Workbook", "Book"):
        memory, start, size = document.locate_named_stream(name)
        if memory:
            return bytearray(memory[start : start + size])
    raise InvalidInput([Fault("file", "is an Office file, but no workbook")])


def _counted_records(stream: bytearray, book: Book) -> bytes:
    """xlrd cannot be stopped halfway. So what it will read is counted first, and all else is marked as unknown."""
    position = depth = cells = text_bytes = 0
    starts, sheets = set(), []
    continued = 0
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        if not depth and kind != _BEGIN:
            break
        continued = continued if kind == _CONTINUE else kind
        book.count_elements(1 + (size // 2 if kind in (_MERGED_RANGES, _RICH_LABEL) else 0))
        if kind in _CELLS or kind == _NUMBER_RUN:
            cells += size // 6 - 1 if kind == _NUMBER_RUN and size > 6 else 1
            refuse_past_cell_limit(cells)
        elif kind in _STYLES:
            book.count_style()
        elif continued == _STRINGS:
            if kind == _STRINGS:
                refuse_past_cell_limit(unpack_from("<I", stream, position + 8)[0])
            if (text_bytes := text_bytes + size) > _MOST_TEXT_BYTES:
                refuse(f"holds more than the limit of {_MOST_TEXT_BYTES // 2**20} MB of text; save it as .xlsx")
        elif kind == _SHEET:
            book.count_style()
            sheets.append(unpack_from("<I", stream, position + 4)[0])
        elif kind == _BEGIN:
            if not depth:
                starts.add(position)
            depth += 1
        elif kind == _END:
            depth -= 1
        elif kind == _PASSWORD:
            refuse(HAS_PASSWORD)
        elif kind == _CONDITIONAL_FORMAT:
            book.notes = [CONDITIONAL_UNSEEN]
        if kind not in _NEEDED:
            stream[position : position + 2] = _UNKNOWN_RECORD
        position += 4 + size
    if depth or len(set(sheets) & starts) < len(sheets):
        raise EOFError
    return bytes(stream[:position])


def _read_sheet(sheet: Any, styles: list[Style], struck_fonts: set[int], book: Book) -> None:
    book.add_sheet(sheet.name, hidden=sheet.visibility != 0)
    for row in range(sheet.nrows):
        book.count_elements(1 + sheet.row_len(row) // 4)
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                style = styles[sheet.cell_xf_index(row, column)]
                runs = [(at, font in struck_fonts) for at, font in sheet.rich_text_runlist_map.get((row, column), ())]
                book.count_elements(len(runs))
                book.put(row + 1, column + 1, _cell(kind, sheet.cell_value(row, column), style, runs))
    merged = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in sheet.merged_cells]
    book.finish_sheet(merged, {row + 1 for row, properties in sheet.rowinfo_map.items() if properties.hidden})


def _cell(kind: int, value: Any, style: Style, runs: list[tuple[int, bool]]) -> Cell | None:
    if kind == xlrd.XL_CELL_TEXT:
        return text_cell(text_of_runs(value, runs), style)
    if kind == xlrd.XL_CELL_ERROR:
        return error_cell(value)
    return number_cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value, style)
