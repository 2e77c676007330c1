"""The cells of an XLSB file, by the records of Microsoft's [MS-XLSB].

The libraries for this format show neither strike-through nor, most of them, number formats and merged cells.
"""

from collections.abc import Iterator
from struct import iter_unpack, pack, unpack, unpack_from

from solver.formats.workbook.cells.book import (
    CONDITIONAL_UNSEEN,
    Book,
    Range,
    Style,
    Text,
    error_cell,
    number_cell,
    text_cell,
    text_of_runs,
)
from solver.formats.workbook.cells.grid import Cell, refuse_past_cell_limit
from solver.formats.workbook.cells.number_formats import format_code
from solver.formats.workbook.cells.package import Package

_ROW, _BLANK, _RK, _ERROR, _BOOL, _REAL, _STRING, _SHARED_STRING = range(8)
_FORMULA_RESULTS = {8: _STRING, 9: _REAL, 10: _BOOL, 11: _ERROR}
# These leave out the column, which is the one after the last cell's.
_SHORT_CELLS = dict(zip(range(12, 19), range(_BLANK, _SHARED_STRING + 1), strict=True))
_STRING_ITEM, _FONT, _NUMBER_FORMAT, _CELL_FORMAT, _RICH_STRING = 19, 43, 44, 47, 62
_SHEET, _MERGED_RANGE, _BEGIN_CELL_FORMATS, _END_CELL_FORMATS = 156, 176, 617, 618
_CONDITIONAL_FORMAT = 461
_STRUCK_BIT, _HIDDEN_BIT = 0x08, 0x10
_PLAIN = Style()


def read_xlsb(package: Package, workbook: str, book: Book) -> None:
    links = package.links(workbook)
    reader = _Reader(package, book)
    if styles := package.linked(links, "styles", "xl/styles.bin"):
        reader.read_styles(styles)
    if strings := package.linked(links, "sharedStrings", "xl/sharedStrings.bin"):
        reader.read_strings(strings)
    for kind, data in reader.records(workbook):
        if kind == _SHEET:
            link_id, end = _string(data, 8)
            if (link := links.get(link_id)) and link.kind == "worksheet":
                book.add_sheet(_string(data, end)[0], hidden=data[0] != 0)
                reader.read_sheet(link.target)


class _Reader:
    def __init__(self, package: Package, book: Book) -> None:
        self.package, self.book = package, book
        self.struck_fonts: set[int] = set()
        self.styles: dict[int, Style] = {}
        self.strings: list[Text] = []

    def records(self, file: str) -> Iterator[tuple[int, bytes]]:
        content, position = b"".join(self.package.chunks(file)), 0
        while position < len(content):
            self.book.count_elements(1)
            kind, position = _variable_integer(content, position)
            size, position = _variable_integer(content, position)
            if position + size > len(content):
                raise EOFError
            yield kind, content[position : position + size]
            position += size

    def read_styles(self, file: str) -> None:
        codes: dict[int, str] = {}
        fonts, is_for_cells = 0, False
        for kind, data in self.records(file):
            if kind in (_NUMBER_FORMAT, _FONT, _CELL_FORMAT):
                self.book.count_style()
            if kind == _NUMBER_FORMAT:
                codes[unpack_from("<H", data)[0]] = _string(data, 2)[0]
            elif kind == _FONT:
                if data[2] & _STRUCK_BIT:
                    self.struck_fonts.add(fonts)
                fonts += 1
            elif kind in (_BEGIN_CELL_FORMATS, _END_CELL_FORMATS):
                is_for_cells = kind == _BEGIN_CELL_FORMATS
            elif kind == _CELL_FORMAT and is_for_cells:
                code, font = unpack_from("<HH", data, 2)
                self.styles[len(self.styles)] = Style(format_code(code, codes), font in self.struck_fonts)

    def read_strings(self, file: str) -> None:
        for kind, data in self.records(file):
            if kind == _STRING_ITEM:
                self.strings.append(self._rich_text(data))
                refuse_past_cell_limit(len(self.strings))

    def read_sheet(self, file: str) -> None:
        merged: list[Range] = []
        hidden_rows: set[int] = set()
        row = column = 0
        for kind, data in self.records(file):
            if kind == _ROW:
                row, column = unpack_from("<I", data)[0] + 1, 0
                if data[11] & _HIDDEN_BIT:
                    hidden_rows.add(row)
            elif kind in _SHORT_CELLS:
                column += 1
                self.book.put(row, column, self._cell(_SHORT_CELLS[kind], data))
            elif kind <= max(_FORMULA_RESULTS) or kind == _RICH_STRING:
                column = unpack_from("<I", data)[0] + 1
                self.book.put(row, column, self._cell(_FORMULA_RESULTS.get(kind, kind), data[4:]))
            elif kind == _CONDITIONAL_FORMAT:
                self.book.notes = [CONDITIONAL_UNSEEN]
            elif kind == _MERGED_RANGE:
                top, bottom, left, right = unpack_from("<4I", data)
                merged.append((left + 1, top + 1, right + 1, bottom + 1))
                refuse_past_cell_limit(len(merged))
        self.book.finish_sheet(merged, hidden_rows)

    def _cell(self, kind: int, data: bytes) -> Cell | None:
        if kind == _BLANK:
            return None
        style, value = self.styles.get(int.from_bytes(data[:3], "little"), _PLAIN), data[4:]
        if kind == _RK:
            return number_cell(_rk_number(unpack_from("<i", value)[0]), style)
        if kind == _REAL:
            return number_cell(unpack_from("<d", value)[0], style)
        if kind == _BOOL:
            return number_cell(bool(value[0]), style)
        if kind == _ERROR:
            return error_cell(value[0])
        if kind == _SHARED_STRING:
            return text_cell(self.strings[unpack_from("<I", value)[0]], style)
        return text_cell(self._rich_text(value) if kind == _RICH_STRING else Text(_string(value, 0)[0]), style)

    def _rich_text(self, data: bytes) -> Text:
        value, end = _string(data, 1)
        if not data[0] & 1:
            return Text(value)
        [count] = unpack_from("<I", data, end)
        self.book.count_elements(4 * count)
        runs = iter_unpack("<HH", data[end + 4 : end + 4 + 4 * count])
        return text_of_runs(value, [(start, font in self.struck_fonts) for start, font in runs])


def _variable_integer(content: bytes, position: int) -> tuple[int, int]:
    """Seven bits a byte, for as long as the eighth is set. Also gives the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = content[position]
        number, position = number | (byte & 0x7F) << shift, position + 1
        if byte < 0x80:
            break
    return number, position


def _string(data: bytes, start: int) -> tuple[str, int]:
    """The text, and the position after it."""
    [length] = unpack_from("<i", data, start)
    end = start + 4 + 2 * max(length, 0)
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def _rk_number(bits: int) -> float:
    """An integer or the upper 30 bits of a double, either of which may count hundredths."""
    number: float = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number
