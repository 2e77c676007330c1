"""The cells of an XLSX file.

openpyxl will not do for reading: it builds every font and cell before it can be stopped, fails on styles and packaging
that Excel accepts, and does not tell an empty cell from a formula that was never calculated.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from solver.formats.workbook.cells.book import (
    CONDITIONAL_STRIKE,
    DATE,
    NOT_CALCULATED,
    Book,
    Range,
    Style,
    Text,
    error_cell,
    number_cell,
    text_cell,
)
from solver.formats.workbook.cells.grid import Cell, refuse_past_cell_limit
from solver.formats.workbook.cells.number_formats import format_code
from solver.formats.workbook.cells.package import TEXT, Event, Package

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true", "on")
_PLAIN = Style()


def read_xlsx(package: Package, workbook: str, book: Book) -> None:
    links = package.links(workbook)
    reader = _Reader(package, book)
    if styles := package.linked(links, "styles", "xl/styles.xml"):
        reader.read_styles(styles)
    if strings := package.linked(links, "sharedStrings", "xl/sharedStrings.xml"):
        reader.read_strings(strings)
    sheets = []
    for tag, data in package.events(workbook):
        if tag == "sheet":
            book.count_style()
            sheets.append(data)
        elif tag == "calcPr":
            # Libraries that write formulas without calculating them store 0, and ask for a calculation on opening.
            reader.is_uncalculated = data.get("fullCalcOnLoad") in _TRUE
    for sheet in sheets:
        link = links.get(next((value for name, value in sheet.items() if name.endswith(":id")), ""))
        if link and link.kind == "worksheet":
            book.add_sheet(_unescaped(sheet.get("name", "")), hidden=sheet.get("state", "visible") != "visible")
            reader.read_sheet(link.target)


def read_properties(package: Package, book: Book) -> None:
    """The custom properties of an XLSX or XLSB file."""
    file, name = package.linked(package.links(""), "custom-properties", "docProps/custom.xml"), ""
    for tag, data in package.events(file) if file else ():
        if tag in ("property", "/property"):
            book.count_style()
            name = data.get("name", "") if data else ""
        elif tag == TEXT and name and data.strip():
            book.properties[name] = data


class _Reader:
    def __init__(self, package: Package, book: Book) -> None:
        self.package, self.book = package, book
        self.styles: dict[str, Style] = {}
        self.strings: list[Text] = []
        self.is_uncalculated = False

    def read_styles(self, file: str) -> None:
        """Only number formats and strike-through are looked at, so no other style can be at fault."""
        codes: dict[int, str] = {}
        struck_fonts: list[bool] = []
        formats: list[tuple[int, int]] = []
        section = ""
        for tag, data in self.package.events(file):
            if tag in ("numFmts", "fonts", "cellXfs", "dxfs"):
                section = tag
            elif tag == f"/{section}":
                section = ""
            elif (section, tag) == ("numFmts", "numFmt"):
                self.book.count_style()
                codes[_index(data.get("numFmtId"))] = data.get("formatCode", "")
            elif (section, tag) == ("fonts", "font"):
                self.book.count_style()
                struck_fonts.append(False)
            elif (section, tag) == ("cellXfs", "xf"):
                self.book.count_style()
                formats.append((_index(data.get("numFmtId")), _index(data.get("fontId"))))
            elif tag == "strike" and data.get("val", "1") in _TRUE:
                if section == "fonts" and struck_fonts:
                    struck_fonts[-1] = True
                elif section == "dxfs":
                    self.book.notes = [CONDITIONAL_STRIKE]
        self.styles = {
            str(number): Style(format_code(code, codes), font < len(struck_fonts) and struck_fonts[font])
            for number, (code, font) in enumerate(formats)
        }

    def read_strings(self, file: str) -> None:
        events = self.package.events(file)
        for tag, _ in events:
            if tag == "si":
                self.strings.append(_rich_text(events, "/si"))
                refuse_past_cell_limit(len(self.strings))

    def read_sheet(self, file: str) -> None:
        merged: list[Range] = []
        hidden_rows: set[int] = set()
        row = column = 0
        events = self.package.events(file)
        for tag, data in events:
            if tag == "c":
                row, column = _place(data["r"]) if data.get("r") else (row, column + 1)
                self.book.put(row, column, self._cell(data, events))
            elif tag == "row":
                row, column = int(float(data.get("r") or row + 1)), 0
                if data.get("hidden") in _TRUE:
                    hidden_rows.add(row)
            elif tag == "mergeCell" and ":" in data.get("ref", ""):
                (top, left), (bottom, right) = map(_place, data["ref"].split(":"))
                merged.append((left, top, right, bottom))
                refuse_past_cell_limit(len(merged))
        self.book.finish_sheet(merged, hidden_rows)

    def _cell(self, attributes: dict[str, str], events: Iterator[Event]) -> Cell | None:
        stored: str | None = None
        inline: Text | None = None
        is_formula = False
        for tag, _ in events:
            if tag == "/c":
                break
            if tag == "v":
                stored = _plain_text(events)
            elif tag == "is":
                inline = _rich_text(events, "/is")
            elif tag == "f":
                is_formula = True
        kind, style = attributes.get("t"), self.styles.get(attributes.get("s", "0"), _PLAIN)
        if inline:
            return text_cell(inline, style)
        if kind in ("str", "inlineStr") and stored is not None:
            return text_cell(Text(_unescaped(stored)), style)
        if not stored or stored.isspace():
            return NOT_CALCULATED if is_formula else None
        if kind == "s":
            return text_cell(self.strings[abs(int(stored))], style)
        if kind == "e":
            return error_cell(stored)
        if kind == "d":
            return DATE
        if kind == "b":
            return number_cell(stored.strip() in _TRUE, style)
        try:
            number = float(stored)
        except ValueError:  # Some exporters leave out the type of a text.
            return text_cell(Text(stored), style)
        return NOT_CALCULATED if is_formula and self.is_uncalculated and not number else number_cell(number, style)


def _plain_text(events: Iterator[Event]) -> str:
    """The text of the element that has just started."""
    pieces = []
    for tag, data in events:
        if tag != TEXT:
            break
        pieces.append(data)
    return "".join(pieces)


def _rich_text(events: Iterator[Event], end: str) -> Text:
    pieces = []
    is_run_struck = is_partly_struck = is_phonetic = False
    for tag, data in events:
        if tag == end:
            break
        if tag == "t" and not is_phonetic:
            pieces.append(_unescaped(_plain_text(events)))
            is_partly_struck |= is_run_struck and bool(pieces[-1].strip())
        elif tag == "strike":
            is_run_struck = data.get("val", "1") in _TRUE
        elif tag == "/r":
            is_run_struck = False
        elif tag in ("rPh", "/rPh"):
            is_phonetic = tag == "rPh"
    return Text("".join(pieces), is_partly_struck)


def _unescaped(text: str) -> str:
    """Excel writes a character that XML cannot hold as `_x000D_`, and one past U+FFFF as two such escapes."""
    if "_x" not in text:
        return text
    refuse_past_cell_limit(text.count("_x"))
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _index(text: str | None) -> int:
    return int(text) if text and text.isdecimal() else 0


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as B7."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column_number(letters)


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.replace("$", "").upper()[:3]:
        number = number * 26 + max(ord(letter) - ord("A"), 0) + 1
    return number
