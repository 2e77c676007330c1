"""Find a table's header among the rows of a sheet, and tell which field and unit each title stands for."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from solver.formats.workbook.cells.grid import COLUMNS, Cell, Grid
from solver.formats.workbook.fields import Field, word_key
from solver.formats.workbook.units import TIME, is_unit

_ROWS_SEARCHED = 50
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REMARKS = {"", "min", "max", "optional", "required"}


@dataclass(frozen=True)
class Header:
    """`row` is the first row of the titles and `last_row` their last: units or subtitles may take a second one."""

    row: int
    last_row: int
    titles: dict[int, str]


class Vocabulary:
    """The titles by which a table's fields are known."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.by_key = {word_key(title): field for field in fields for title in (*field.aliases, field.title)}

    def field(self, title: str) -> Field | None:
        """The field of this title, which may be followed by a unit."""
        title = title[:200]
        if field := self.by_key.get(word_key(title)):
            return field
        for gap in reversed(list(re.finditer(r"[\s_,/(\[]+", title))):
            field, rest = self.by_key.get(word_key(title[: gap.start()])), title[gap.start() :].strip(" \n_,/")
            if field and _is_unit_phrase(rest) and (field.is_numeric or word_key(rest) in _REMARKS):
                return field
        return None

    def knows(self, title: str) -> bool:
        return self.field(title) is not None

    def count(self, titles: dict[int, str]) -> int:
        return len({field.title for title in titles.values() if (field := self.field(title))})


def find_header(grid: Grid, vocabulary: Vocabulary) -> Header | None:
    """The row with the most known titles or, where hardly any are known, the first with the most text."""
    rows = list(islice(grid.rows, _ROWS_SEARCHED))
    headers = [Header(row, row, _titles(grid.rows[row])) for row in rows]
    headers += [header for row in rows if (header := _two_rows(grid, row, vocabulary))]
    if not headers:
        return None
    best = max(headers, key=lambda header: vocabulary.count(header.titles))
    if vocabulary.count(best.titles) < 2:
        best = max(headers[: len(rows)], key=lambda header: sum(map(_is_wordy, header.titles.values())))
    return _with_units(grid, best, vocabulary)


def unit_in(title: str, field: Field) -> str:
    """The unit that a title names, whether or not it suits the field."""
    remarks = _REMARKS - {"min"} if field.quantity is TIME else _REMARKS
    if bracketed := [text for text in _BRACKETS.findall(title) if text.strip(". ").casefold() not in remarks]:
        return " and ".join(text.strip().removeprefix("in ") for text in bracketed)
    plain = re.sub(r"(?i)[\s_]per[\s_]", "/", _BRACKETS.sub(" ", title))
    plain = re.sub(r"(?i)(?<![^\W_])(mm|cm|m|in)[_ ](min|s|rev)$", r"\1/\2", plain)
    words = re.split(r"[\s_,]+", plain)[1:] or plain.split("/", 1)[1:]
    units = [
        word
        for word in words
        if (is_unit(word) or "/" in word.strip("/")) and word.strip(".").casefold() not in remarks
    ]
    return str(units[-1]) if units else ""


def _is_unit_phrase(text: str) -> bool:
    bare = re.sub(r"(?i)[\s_]per[\s_]|(?<=\w)_", "/", text.removeprefix("in "))
    return not _BRACKETS.sub("", text).strip() or is_unit(bare) or bool(re.fullmatch(r"\w+/\w+", bare))


def _titles(cells: dict[int, Cell]) -> dict[int, str]:
    return {column: _title(cell) for column, cell in islice(cells.items(), COLUMNS) if not cell.copied}


def _title(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(cell.value)[:200]).split())


def _is_wordy(title: str) -> bool:
    return title[:1].isalpha()


def _two_rows(grid: Grid, row: int, vocabulary: Vocabulary) -> Header | None:
    """A header such as "feed" above "min" and "max"."""
    upper, lower = grid.rows[row], _titles(grid.rows.get(row + 1, {}))
    if not lower or not all(_is_wordy(title.lstrip("([")) for title in lower.values()):
        return None
    titles = _titles(upper)
    for column, below in lower.items():
        above = _title(cell) if (cell := upper.get(column) or upper.get(column - 1)) else ""
        name, unit = _BRACKETS.sub("", above).strip(), "".join(found[0] for found in _BRACKETS.finditer(above))
        joined = f"{name} {below} {unit}".strip()
        titles[column] = joined if vocabulary.knows(joined) or not vocabulary.knows(below) else below
    return Header(row, row + 1, dict(sorted(titles.items())))


def _with_units(grid: Grid, header: Header, vocabulary: Vocabulary) -> Header:
    """Take in a row of units under the titles. A unit that is not known is refused later, by its name."""
    below = {column: title.strip("()[]") for column, title in _titles(grid.rows.get(header.last_row + 1, {})).items()}
    units = {column: unit for column, unit in below.items() if unit != "-"}
    known = [unit for unit in units.values() if is_unit(unit) and len(unit) > 1]
    has_data = min(header.titles, default=0) in units or any(sign.isdigit() for sign in "".join(units.values()))
    fields = [field for column in units if (field := vocabulary.field(header.titles.get(column, "")))]
    if not known or (has_data and len(known) < len(units)) or not all(field.is_numeric for field in fields):
        return header
    titles = {
        column: f"{title} ({units[column]})" if column in units and f"({units[column]})" not in title else title
        for column, title in header.titles.items()
    }
    return Header(header.row, header.last_row + 1, titles)
