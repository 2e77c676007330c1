"""The cells of a CSV file or of the clipboard, whichever program wrote them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from solver.formats.json_text import refuse_if_oversized
from solver.formats.workbook.cells.encodings import decode_text
from solver.formats.workbook.cells.grid import Cell, Grid, refuse, refuse_past_cell_limit, unify_accents
from solver.formats.workbook.sheets import FORMULA_START

_DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(?P<delimiter>[^"\r\n])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')
# Excel quotes a cell only where it must, and LibreOffice never does. So any other quotation marks belong to the text.
_CLIPBOARD_CELL = re.compile(
    r'(?:"(?=[^"\t\n]++(?:[\t\n]|"")|""|[\d ,.]++")(?P<quoted>(?:[^"]|"")*+)"|(?P<plain>[^\t\n]*+))(?P<end>[\t\n])'
)
_SAMPLE_CHARACTERS = 64 * 1024
_SAMPLE_ROWS = 60


def read_csv(content: bytes, is_header: Callable[[str], bool], encoding: str = "") -> Grid:
    """`is_header` knows the expected column titles, which are the best hint at the delimiter."""
    refuse_if_oversized(len(content))
    text, notes = decode_text(content, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        refuse("holds a NUL character, so it is damaged or is no table; save it again as CSV or XLSX")
    if text.startswith(("%PDF", "{", "<")):
        refuse("is not a table; save it as CSV or XLSX")
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared["delimiter"], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:_SAMPLE_CHARACTERS], candidate, is_header))
    refuse_past_cell_limit(max(text.count(delimiter) // 4, text.count("\n") // 4, text.count("\r") // 4))
    grid, count = Grid(notes=notes, delimiter=delimiter), 0
    for number, fields in _records(text, delimiter):
        if cells := {column: _cell(field) for column, field in enumerate(fields, start=1) if field.strip()}:
            grid.rows[number], grid.widths[number] = cells, len(fields)
            count += len(cells)
            refuse_past_cell_limit(count)
    unify_accents([grid])
    return grid


def read_block(text: str) -> tuple[Grid, int]:
    """The cells that a spreadsheet has put on the clipboard, and the number of their lines."""
    text = re.sub(r"\r\n?", "\n", text).removesuffix("\n") + "\n"
    refuse_past_cell_limit(text.count("\t") + text.count("\n"))
    grid, row, column = Grid(delimiter="\t"), 1, 1
    for found in _CLIPBOARD_CELL.finditer(text):
        field = found["plain"] if found["quoted"] is None else found["quoted"].replace('""', '"')
        if field.strip():
            grid.rows.setdefault(row, {})[column] = _cell(field)
        grid.widths[row] = column
        row, column = (row + 1, 1) if found["end"] == "\n" else (row, column + 1)
    unify_accents([grid])
    return grid, row - 1


def _fit(sample: str, delimiter: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), _SAMPLE_ROWS))
    known_titles = max((sum(map(is_header, row[:100])) for row in rows), default=0)
    rows_by_width = Counter(len(row) for row in rows if len(row) > 1)
    return known_titles if known_titles > 1 else 0, max(rows_by_width.values(), default=0)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Parsing is strict, or one stray quotation mark would swallow the rows after it. Padding is no such fault.
    edge = re.escape(delimiter)
    ends = rf"(?=[{edge}\r\n]|$)"
    # A quotation mark that stands alone, with none to close it, is a ditto mark.
    alone = rf'"{ends}(?![^"]*+(?<![{edge}\r\n])"{ends}|[{edge}\r\n]"{ends})'
    field = rf'(?:^|(?<=[{edge}\r\n]))[ \xa0]*+(?:{alone}|("(?:[^"]++|"")*+"))[ \xa0]*+{ends}'
    text = re.sub(field, lambda found: found[1] or '""""', text)
    number = 0
    try:
        for number, fields in enumerate(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True), 1):
            if any(field.startswith(delimiter) and "\n" in field for field in fields):
                refuse('a quotation mark (") stands alone and takes in the next rows; write its value', f"row {number}")
            yield number, fields
    except csv.Error:
        refuse('a quotation mark (") is not closed, or text follows the closing one', f"row {number + 1}")


def _cell(field: str) -> Cell:
    text = field.strip().replace("\r\n", "\n")
    if as_formula := _TEXT_AS_FORMULA.fullmatch(text):
        return Cell(as_formula[1])
    is_marked_as_text = text.startswith("'") and (FORMULA_START.match(text) or text[1:].isdigit())
    return Cell(text[1:] if is_marked_as_text else text)
