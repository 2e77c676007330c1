"""The styles of an ODS file, with number formats put into Excel's notation."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.formats.workbook.cells.book import CONDITIONAL_STRIKE, Book, Style
from solver.formats.workbook.cells.number_formats import LONGEST_FORMAT
from solver.formats.workbook.cells.package import TEXT, Event

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")
# LibreOffice writes either or both.
_LINE_THROUGH = ("style:text-line-through-style", "style:text-line-through-type")
_LONGEST_ANCESTRY = 20


@dataclass
class _Definition:
    parent: str
    number_style: str
    is_struck: bool | None = None
    is_hidden: bool = False


class Styles:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.definitions: dict[tuple[str, str], _Definition] = {}
        self.codes: dict[str, str] = {}
        self.for_positive: dict[str, str] = {}
        self.resolved: dict[tuple[str, str], Style] = {}

    def take(self, tag: str, attributes: dict[str, str], events: Iterator[Event]) -> None:
        """Read the element that has just started, if it is a style."""
        if tag == "style":
            self._read_style(attributes, events)
        elif tag in _NUMBER_STYLES:
            self._read_number_style(attributes.get("style:name", ""), f"/{tag}", events)

    def get(self, family: str, name: str) -> Style:
        if (family, name) not in self.resolved:
            self.book.count_style()
            ancestry = list(self._ancestry(family, name))
            number_style = next((each.number_style for each in ancestry if each.number_style), "")
            code = self.codes.get(self.for_positive.get(number_style, number_style)) or "General"
            is_struck = next((each.is_struck for each in ancestry if each.is_struck is not None), False)
            self.resolved[family, name] = Style(code, is_struck)
        return self.resolved[family, name]

    def is_hidden_sheet(self, name: str) -> bool:
        return any(each.is_hidden for each in self._ancestry("table", name))

    def _ancestry(self, family: str, name: str) -> Iterator[_Definition]:
        for _ in range(_LONGEST_ANCESTRY):
            if definition := self.definitions.get((family, name)):
                yield definition
                name = definition.parent

    def _read_style(self, attributes: dict[str, str], events: Iterator[Event]) -> None:
        self.book.count_style()
        style = _Definition(attributes.get("style:parent-style-name", ""), attributes.get("style:data-style-name", ""))
        self.definitions[attributes.get("style:family", ""), attributes.get("style:name", "")] = style
        for tag, data in events:
            if tag == "/style":
                break
            if tag == "text-properties" and (lines := [data[name] for name in _LINE_THROUGH if name in data]):
                style.is_struck = "none" not in lines
            elif tag == "table-properties":
                style.is_hidden = data.get("table:display") == "false"
            elif tag == "map" and self.get("table-cell", data.get("style:apply-style-name", "")).is_struck:
                self.book.notes = [CONDITIONAL_STRIKE]

    def _read_number_style(self, name: str, end: str, events: Iterator[Event]) -> None:
        self.book.count_style()
        code, is_literal = "", False
        for tag, data in events:
            if tag == end:
                break
            if tag == TEXT:
                code += "".join(f"\\{sign}" for sign in data[:LONGEST_FORMAT]) if is_literal else ""
            elif tag == "number":
                code += _digits(data)
            elif tag in ("scientific-number", "fraction"):
                code += "# ?/?" if tag == "fraction" else "0.00E+00"
            elif tag == "map":
                self.for_positive.setdefault(name, data.get("style:apply-style-name", ""))
            is_literal = tag in ("text", "currency-symbol") or (is_literal and tag == TEXT)
            code = code[:LONGEST_FORMAT]
        self.codes[name] = code


def _digits(attributes: dict[str, str]) -> str:
    whole = min(int(attributes.get("number:min-integer-digits", 1)), 30)
    if "number:decimal-places" not in attributes and whole <= 1:
        return "General"
    decimals = min(int(attributes.get("number:decimal-places", 0)), 30)
    grouping = "#,##" if attributes.get("number:grouping") == "true" else ""
    return grouping + "0" * max(whole, 1) + ("." + "0" * decimals if decimals else "")
