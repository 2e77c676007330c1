"""The cells of an ODS file.

The libraries for this format build the whole document before it can be counted, or show no styles.
"""

from bisect import bisect_right
from collections.abc import Iterator

from solver.formats.workbook.cells.book import (
    DATE,
    HAS_PASSWORD,
    NOT_CALCULATED,
    Book,
    Range,
    Style,
    Text,
    error_cell,
    number_cell,
    text_cell,
)
from solver.formats.workbook.cells.grid import Cell, refuse, refuse_past_cell_limit
from solver.formats.workbook.cells.ods_styles import Styles
from solver.formats.workbook.cells.package import TEXT, Event, Package

_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_WHITE_SPACE = {"s": " ", "tab": "\t", "line-break": "\n"}
_MOST_SPACES = 20


def is_open_document(package: Package) -> bool:
    return "content.xml" in package or "encrypted-package" in package


def read_ods(package: Package, book: Book) -> None:
    if _MANIFEST in package and any(tag == "encryption-data" for tag, _ in package.events(_MANIFEST)):
        refuse(HAS_PASSWORD)
    styles, is_spreadsheet = Styles(book), False
    for file in filter(package.__contains__, ("meta.xml", "styles.xml", "content.xml")):
        events = package.events(file)
        for tag, data in events:
            is_spreadsheet |= tag == "spreadsheet"
            if tag == "table" and is_spreadsheet:
                is_hidden = styles.is_hidden_sheet(data.get("table:style-name", ""))
                book.add_sheet(data.get("table:name", ""), hidden=is_hidden)
                _Sheet(book, styles, events).read()
            elif tag == "dde-links":  # They hold tables that are no sheets.
                _skip(events)
            elif tag == "user-defined" and (value := next(events))[0] == TEXT:
                book.count_style()
                book.properties[data.get("meta:name", "")] = value[1]
            else:
                styles.take(tag, data, events)
    if not is_spreadsheet:
        refuse("is an OpenDocument file, but no spreadsheet")


class _Sheet:
    def __init__(self, book: Book, styles: Styles, events: Iterator[Event]) -> None:
        self.book, self.styles, self.events = book, styles, events
        self.merged: list[Range] = []
        self.hidden_rows: set[int] = set()
        # Where each run of like columns starts, and the style of those of its cells that name none.
        self.column_starts, self.column_styles = [1], list[str]()

    def read(self) -> None:
        row = 1
        for tag, data in self.events:
            if tag == "/table":
                break
            if tag == "table-column":
                self.book.count_style()
                self.column_starts.append(self.column_starts[-1] + _count(data, "table:number-columns-repeated"))
                self.column_styles.append(data.get("table:default-cell-style-name", ""))
            elif tag == "table-row":
                rows = range(row, row + _count(data, "table:number-rows-repeated"))
                self._read_row(rows, data)
                row = rows.stop
            elif tag == "shapes":
                _skip(self.events)
        self.book.finish_sheet(self.merged, self.hidden_rows)

    def _read_row(self, rows: range, attributes: dict[str, str]) -> None:
        first, is_filled = 1, False
        for tag, data in self.events:
            if tag == "/table-row":
                break
            if tag not in _CELLS:
                continue
            columns = range(first, first + _count(data, "table:number-columns-repeated"))
            first = columns.stop
            text = self._text(f"/{tag}")
            if not data and not text:
                continue
            self._note_span(rows.start, columns.start, data)
            if text or "office:value-type" in data or "table:formula" in data:
                name = data.get("table:style-name") or attributes.get("table:default-cell-style-name")
                self.book.count_elements(len(rows) * len(columns) - 1)
                for column in columns:
                    cell = _cell(data, text, self.styles.get("table-cell", name or self._column_style(column)))
                    for row in rows:
                        self.book.put(row, column, cell)
                is_filled = True
        if is_filled and attributes.get("table:visibility", "visible") != "visible":
            self.hidden_rows.update(rows)

    def _column_style(self, column: int) -> str:
        index = bisect_right(self.column_starts, column) - 1
        return self.column_styles[index] if index < len(self.column_styles) else ""

    def _note_span(self, row: int, column: int, attributes: dict[str, str]) -> None:
        height, width = (
            _count(attributes, "table:number-rows-spanned"),
            _count(attributes, "table:number-columns-spanned"),
        )
        if height * width > 1:
            self.merged.append((column, row, column + width - 1, row + height - 1))
            refuse_past_cell_limit(len(self.merged))

    def _text(self, end: str) -> Text | None:
        """The cell's own paragraphs, without those of its comment or of a drawing that is anchored to it."""
        lines: list[str] = []
        is_partly_struck = False
        for tag, _ in self.events:
            if tag == end:
                break
            if tag in ("p", "h"):
                paragraph = self._paragraph(f"/{tag}")
                lines.append(paragraph.value)
                is_partly_struck |= paragraph.is_partly_struck
            elif tag != TEXT:
                _skip(self.events)
        return Text("\n".join(lines), is_partly_struck) if lines else None

    def _paragraph(self, end: str) -> Text:
        pieces, struck_spans, is_partly_struck = [], [False], False
        for tag, data in self.events:
            if tag == end:
                break
            if tag == TEXT:
                pieces.append(data)
                is_partly_struck |= struck_spans[-1] and not data.isspace()
            elif tag in _WHITE_SPACE:
                pieces.append(_WHITE_SPACE[tag] * min(_count(data, "text:c"), _MOST_SPACES))
            elif tag == "span":
                struck_spans.append(struck_spans[-1] or self.styles.get("text", data.get("text:style-name")).is_struck)
            elif tag == "/span":
                struck_spans.pop()
            elif tag == "annotation":
                _skip(self.events)
        return Text("".join(pieces), is_partly_struck)


def _cell(attributes: dict[str, str], text: Text | None, style: Style) -> Cell | None:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return error_cell(text.value if text else "#N/A")
    if kind in ("date", "time"):
        return DATE
    if kind == "boolean":
        return number_cell(attributes.get("office:boolean-value") == "true", style)
    if kind in ("float", "percentage", "currency") and "office:value" in attributes:
        if kind == "percentage" and "%" not in style.number_format:
            style = Style("0%", style.is_struck)
        return number_cell(float(attributes["office:value"]), style)
    if stored := attributes.get("office:string-value"):
        return text_cell(Text(stored, bool(text and text.is_partly_struck)), style)
    if text:
        return text_cell(text, style)
    return NOT_CALCULATED if "table:formula" in attributes and kind != "string" else None


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _skip(events: Iterator[Event]) -> None:
    """To the end of the element that has just started."""
    depth = 1
    for tag, _ in events:
        if tag != TEXT:
            depth += -1 if tag[0] == "/" else 1
        if not depth:
            break
