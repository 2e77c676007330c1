"""What people leave out of a table, or put into it, because a human reader would understand."""

from collections.abc import Callable, Collection
from dataclasses import replace

from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import Cell

Rows = dict[int, dict[int, Cell]]
# Takes what was done, in words that may be followed by the numbers of rows, and a row in which it was done.
Note = Callable[[str, int], None]

_FEWEST_NUMBERED_COLUMNS = 4


def without_column_numbers(rows: Rows, titled: Collection[int], note: Note) -> Rows:
    """Forms number their columns in a row under the titles, and again on each page."""
    first = next(iter(rows.values()), {})
    shown = [str(cell.value).strip("() .") for cell in first.values() if not cell.copied]
    starts = (1, min(first, default=1))
    is_numbering = any(shown == [str(start + offset) for offset in range(len(shown))] for start in starts)
    if not is_numbering or len(shown) < max(_FEWEST_NUMBERED_COLUMNS, len(titled)):
        return rows
    numbering = [row for row, cells in rows.items() if same_values(cells, first)]
    for row in numbering:
        note("The numbers of the columns are skipped", row)
    return {row: rows[row] for row in sorted(rows.keys() - set(numbering))}


def with_ditto_marks_resolved(rows: Rows, columns: dict[str, int], note: Note) -> Rows:
    resolved: Rows = {}
    above: dict[int, Cell] = {}
    for row, cells in rows.items():
        for title, column in columns.items():
            cell = cells.get(column)
            if cell and isinstance(cell.value, str) and not cell.flaw and texts.is_ditto(cell.value):
                orphan = replace(cell, flaw=f"“{cell.value}” means the same as above, but the cell above is empty")
                cells = cells | {column: replace(above[column], copied=False) if column in above else orphan}
                note(f"A ditto mark under “{title}” is read as the value above it", row)
        above = resolved[row] = cells
    return resolved


def filled_down(rows: Rows, title: str, column: int, note: Note) -> Rows:
    """A group is named once: in its first row, or in a row of its own above it."""
    filled: Rows = {}
    name, heading = None, 0
    for row, cells in rows.items():
        if column in cells and texts.trimmed(str(cells[column].value)):
            name = cells[column]
            heading = row if all(cell.copied for other, cell in cells.items() if other != column) else 0
        elif name:
            filled.pop(heading, None)
            cells = cells | {column: name}
            note(f"An empty cell under “{title}” takes the {title} above it", row)
        filled[row] = cells
    return filled


def with_long_lists_joined(rows: Rows, lists: set[int]) -> Rows:
    """A list too long for one cell ends in an ellipsis, and goes on in a row that holds nothing else."""
    joined: Rows = {}
    pieces: dict[tuple[int, int], list[Cell]] = {}
    first, unfinished = 0, set[int]()
    for row, cells in rows.items():
        if cells.keys() <= unfinished:
            for column, cell in cells.items():
                pieces.setdefault((first, column), [joined[first][column]]).append(cell)
            unfinished -= cells.keys()
        else:
            first, unfinished, joined[row] = row, set(), cells
        unfinished |= {column for column in lists & cells.keys() if str(cells[column].value).endswith(texts.GOES_ON)}
    for (row, column), cells_of_list in pieces.items():
        text = ",".join(str(cell.value).removesuffix(texts.GOES_ON).rstrip(", ") for cell in cells_of_list)
        joined[row] = joined[row] | {column: Cell(text, flaw=max(cell.flaw for cell in cells_of_list))}
    return joined


def same_values(cells: dict[int, Cell], others: dict[int, Cell]) -> bool:
    return cells.keys() == others.keys() and all(cell.value == others[column].value for column, cell in cells.items())
