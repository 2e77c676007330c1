"""Find one table in a CSV file or a workbook."""

from collections.abc import Sequence

from solver.formats.signatures import is_workbook
from solver.formats.workbook.cells.book_reader import read_book
from solver.formats.workbook.cells.csv_reader import read_csv
from solver.formats.workbook.cells.grid import Grid, refuse
from solver.formats.workbook.fields import Field
from solver.formats.workbook.tables.headers import find_header
from solver.formats.workbook.tables.titles import Vocabulary


def read_grids(content: bytes, fields: Sequence[Field], encoding: str = "") -> list[Grid]:
    """The sheets that hold anything: at least one, and for CSV just one. Raises `InvalidInput`."""
    is_header = Vocabulary(fields).knows
    grids = read_book(content).grids if is_workbook(content) else [read_csv(content, is_header, encoding)]
    return [grid for grid in grids if grid.rows] or refuse("is empty")


def fitting_grids(grids: Sequence[Grid], fields: Sequence[Field]) -> list[Grid]:
    """The sheets whose header has every required field, visible ones first."""
    vocabulary = Vocabulary(fields)

    def fits(grid: Grid) -> bool:
        header = find_header(grid, vocabulary)
        known = (
            [field.title for title in header.titles.values() if (field := vocabulary.field(title))] if header else []
        )
        return len(known) > 1 and all(field.is_given_by(known) for field in fields if field.required)

    return sorted(filter(fits, grids), key=lambda grid: grid.hidden)
