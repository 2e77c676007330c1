"""Find a table's header among the rows of a sheet, and make one title for each column of its rows."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from solver import titles as known_titles
from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import COLUMNS, Cell, Grid, column_letter
from solver.formats.workbook.fields import word_key
from solver.formats.workbook.tables.titles import Vocabulary, end_of_range, unit_named, without_end
from solver.formats.workbook.units import is_unit

_ROWS_SEARCHED = 50
_CELLS_SEARCHED = 400
_MOST_ROWS = 4
_UNIT_TITLES = set(map(word_key, known_titles.UNIT))


@dataclass(frozen=True)
class Header:
    """`row` is the first row of the titles and `last_row` their last: units or subtitles may take further ones."""

    row: int
    last_row: int
    titles: dict[int, str]
    notes: list[str] = field(default_factory=list)


def find_header(grid: Grid, vocabulary: Vocabulary) -> Header | None:
    """The rows with the most known titles or, where hardly any are known, the first with the most text."""
    single = [Header(row, row, _titles(grid.rows[row])) for row in _first_rows(grid)]
    if not single:
        return None
    double = [header for upper in single if (header := _under_group_titles(grid, upper, vocabulary))]
    headers = [_with_details(grid, header, vocabulary) for header in (*single, *double)]
    best = max(headers, key=lambda header: vocabulary.count(header.titles))
    if vocabulary.count(best.titles) < 2:
        best = max(headers[: len(single)], key=lambda header: sum(map(_is_wordy, header.titles.values())))
    return _with_units_above(grid, _with_lone_ends_named(best), vocabulary)


def says_unit(title: str) -> bool:
    return word_key(title) in _UNIT_TITLES


def _first_rows(grid: Grid) -> Iterator[int]:
    cells = 0
    for row in islice(grid.rows, _ROWS_SEARCHED):
        yield row
        cells += sum(not cell.copied for cell in islice(grid.rows[row].values(), COLUMNS))
        if cells > _CELLS_SEARCHED:
            return


def _titles(cells: dict[int, Cell]) -> dict[int, str]:
    return {column: _title(cell) for column, cell in islice(cells.items(), COLUMNS) if not cell.copied}


def _title(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(cell.value)[:200]).split())


def _shown(grid: Grid, row: int) -> dict[int, str]:
    """With a merged cell in each column that it covers, but only in its first row."""
    above = grid.rows.get(row - 1, {})
    return {
        column: _title(cell)
        for column, cell in islice(grid.rows.get(row, {}).items(), COLUMNS)
        if not (cell.copied and column in above and above[column].value == cell.value)
    }


def _is_wordy(title: str) -> bool:
    return title[:1].isalpha()


def _title_over(grid: Grid, header: Header, column: int, below: str) -> str:
    """A title also stands over the "max" to its right, as it does when a merged cell is saved as CSV."""
    if title := header.titles.get(column) or _shown(grid, header.row).get(column):
        return title
    return header.titles.get(column - 1, "") if end_of_range(below.split(" ")[0]) else ""


def _under_group_titles(grid: Grid, upper: Header, vocabulary: Vocabulary) -> Header | None:
    """A header such as "feed" above "min" and "max", where the lower row has whole titles too."""
    lower = _titles(grid.rows.get(upper.row + 1, {}))
    if not lower or not all(_is_wordy(title.lstrip("([")) or is_unit(title) for title in lower.values()):
        return None
    titles = dict(upper.titles)
    for column, below in lower.items():
        above = _title_over(grid, upper, column, below)
        joined = f"{above} {below}".strip()
        if vocabulary.knows(joined) or not vocabulary.knows(below):
            titles[column] = joined
        else:
            titles[column] = _with_unit(below, unit_named(above), vocabulary)
    return Header(upper.row, upper.row + 1, dict(sorted(titles.items())))


def _with_details(grid: Grid, header: Header, vocabulary: Vocabulary) -> Header:
    """Take in rows of units, and of words such as "from" and "to". An unknown unit is refused later, by its name."""
    while header.last_row - header.row < _MOST_ROWS - 1 and (details := _details(grid, header, vocabulary)):
        has_units = any(unit_named(text) for text in details.values())
        titles, notes = dict(header.titles), list(header.notes)
        for column, text in details.items():
            above = _title_over(grid, header, column, text)
            is_part_of_name = end_of_range(text.split(" ")[0]) or text[0] in "([" or unit_named(text) not in ("", text)
            if is_part_of_name or not (has_units or vocabulary.knows(above)) or _is_name(f"{above} {text}", vocabulary):
                titles[column] = f"{above} {text}".strip()
            else:
                titles[column] = above if f"({text})" in above else f"{above} ({text})"
        for column, text in details.items():
            if (unit := unit_named(text)) and column + 1 not in details and _is_upper_end(titles, column + 1):
                titles[column + 1] += f" ({unit})"
                notes.append(f"Column {column_letter(column + 1)} has no unit, and takes “{unit}” from its left.")
        header = Header(header.row, header.last_row + 1, dict(sorted(titles.items())), notes)
    return header


def _details(grid: Grid, header: Header, vocabulary: Vocabulary) -> dict[int, str]:
    """The next row, if it belongs to the header: it has no figures, and nothing where a row of data has its names."""
    shown = _shown(grid, header.last_row + 1)
    details = {column: text for column, text in shown.items() if not (texts.is_nothing(text) or says_unit(text))}
    first = min(header.titles, default=0)
    for column, text in list(details.items()):
        is_enclosed, bare = text.startswith(("(", "[")), text.strip("()[]")
        field = vocabulary.field(header.titles.get(column, ""))
        if field and not field.is_numeric:
            if not is_enclosed:
                return {}
            del details[column]
        elif not (is_unit(bare) or end_of_range(bare) or unit_named(text)):
            may_be_unit = field is not None and "/" in text
            if column == first or (any(map(str.isdigit, text)) and not may_be_unit):
                return {}
    is_told_from_data = first not in details or all(unit_named(text) or end_of_range(text) for text in details.values())
    return details if is_told_from_data else {}


def _is_name(title: str, vocabulary: Vocabulary) -> bool:
    meaning = vocabulary.meaning(title)
    return meaning is not None and not meaning.unit


def _is_upper_end(titles: dict[int, str], column: int) -> bool:
    """Whether it is the "max" of a range and has no unit, beside the "min"."""
    title = titles.get(column, "")
    ends = [{end_of_range(word) for word in each.replace("_", " ").split()} for each in (titles[column - 1], title)]
    return "min" in ends[0] and "max" in ends[1] and not unit_named(title)


def _with_lone_ends_named(header: Header) -> Header:
    """Such as "bis" after "Vorschub von"."""
    titles = dict(header.titles)
    for column, title in header.titles.items():
        left = header.titles.get(column - 1, "")
        if end_of_range(title) == "max" and "min" in map(end_of_range, left.split()) and without_end(left):
            titles[column] = f"{without_end(left)} {title}"
    return replace(header, titles=titles)


def _with_units_above(grid: Grid, header: Header, vocabulary: Vocabulary) -> Header:
    """Such as "Feeds (in/min)" merged over "feed min" and "feed max". A heading of the whole table is left alone."""
    above, titles = _shown(grid, header.row - 1), dict(header.titles)
    heading = above.get(min(titles, default=0))
    is_row_of_units = any(unit_named(text) == text.strip("()[]") for text in above.values())
    for column, text in above.items():
        unit = unit_named(text) or (text.strip("()[]") if is_row_of_units and not texts.is_nothing(text) else "")
        if text != heading and unit and column in titles:
            titles[column] = _with_unit(titles[column], unit, vocabulary)
            if column + 1 not in above and _is_upper_end(titles, column + 1):
                titles[column + 1] = _with_unit(titles[column + 1], unit, vocabulary)
    return header if titles == header.titles else replace(header, row=header.row - 1, titles=titles)


def _with_unit(title: str, unit: str, vocabulary: Vocabulary) -> str:
    meaning = vocabulary.meaning(title)
    takes_unit = not unit_named(title) if meaning is None else meaning.field.is_numeric and not meaning.unit
    return f"{title} ({unit})" if unit and takes_unit else title
