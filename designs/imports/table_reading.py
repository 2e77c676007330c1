"""Open an uploaded table, and say how it was understood, so that the user can correct that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from solver.faults import Fault
from solver.formats.workbook.cells.grid import COLUMNS, Grid, column_letter, refuse
from solver.formats.workbook.fields import Field
from solver.formats.workbook.tables.headers import find_header, says_unit
from solver.formats.workbook.tables.sources import fitting_grids
from solver.formats.workbook.tables.table import Table
from solver.formats.workbook.tables.titles import Vocabulary
from solver.formats.workbook.texts import listed

MOST_ROWS = 20_000


@dataclass(frozen=True)
class TableOptions:
    """What is left empty is found out from the file.

    `columns` gives a column, named by its title or else its letter, the field that it holds, or "" to leave it out.
    `part` is the code of the part in a table of operations that has no column for it.
    """

    sheet: str = ""
    encoding: str = ""
    decimal: Literal["point", "comma", ""] = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    part: str = ""


@dataclass(frozen=True)
class ColumnReading:
    letter: str
    title: str
    field: str
    unit: str
    examples: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    """`sheets` is empty for a CSV file."""

    sheets: tuple[str, ...]
    sheet: str
    header_row: int
    columns: tuple[ColumnReading, ...]
    fields: tuple[str, ...]


def open_table(grids: Sequence[Grid], fields: Sequence[Field], options: TableOptions) -> Table:
    """Raises `InvalidInput` if the table is too long. Any other fault is in the table's `faults`."""
    vocabulary = Vocabulary(fields)

    def known_titles(grid: Grid) -> tuple[bool, int]:
        header = find_header(grid, vocabulary)
        return not grid.hidden, vocabulary.count(header.titles) if header else 0

    named = [grid for grid in grids if options.sheet and grid.name == options.sheet]
    fitting = fitting_grids(grids, fields)
    grid = (named or fitting or [max(grids, key=known_titles) if len(grids) > 1 else grids[0]])[0]
    refuse_past_row_limit(len(grid.rows))
    table = Table(grid, fields, options.columns, options.decimal or None)
    if options.sheet and not named:
        table.faults.append(Fault("sheet", f"the file has no sheet “{options.sheet[:60]}”; choose one"))
    elif not named and len(fitting) > 1:
        names = ", ".join(f"“{grid.name}”" for grid in fitting)
        table.faults.append(Fault("sheet", f"several sheets hold such a table ({names}); choose one"))
    if not table.body and not table.missing:
        table.faults.append(grid.fault("there is no row under the header", table.header.row))
    table.faults += unread_units(table)
    return table


def unread_units(table: Table) -> list[Fault]:
    message = "a column of units is not read; put each unit in its title or beside its number, or leave it out"
    return [
        table.grid.fault(message, table.header.row, column)
        for column, title in table.unread_columns.items()
        if says_unit(title) and column not in table.chosen
    ]


def refuse_past_row_limit(rows: int) -> None:
    if rows > MOST_ROWS:
        refuse(f"has more than the limit of {MOST_ROWS:,} rows; import it in pieces")


def reading_of(table: Table, grids: Sequence[Grid]) -> Reading:
    fields = {column: title for title, column in table.columns.items()}
    columns = tuple(
        ColumnReading(
            column_letter(column),
            table.header.titles.get(column, ""),
            fields.get(column, ""),
            table.units.get(fields[column], "") or table.fields[fields[column]].quantity.unit
            if column in fields
            else "",
            tuple(islice((str(cells[column].value)[:30] for cells in table.body.values() if column in cells), 3)),
        )
        for column in table.used_columns[:COLUMNS]
    )
    sheets = tuple(grid.name for grid in grids if grid.name)
    return Reading(sheets, table.grid.name, table.header.row, columns, tuple(table.fields))


def notes_on(tables: Sequence[Table], unread_sheets: Sequence[Grid]) -> list[str]:
    """Whatever is in the file but takes no part in the import, and what was understood without being written out."""
    notes = [f"Sheets that are not read: {listed([grid.name for grid in unread_sheets])}."] if unread_sheets else []
    for table in tables:
        place = f"Sheet “{table.grid.name}”: " if len(tables) > 1 else ""
        notes += [place + note for note in (*table.notes, *skipped_text(table))]
    return notes


def skipped_text(table: Table) -> list[str]:
    above = [cells for row, cells in table.grid.rows.items() if row < table.header.row]
    skipped = {
        "Text above the header is not read": [
            str(cell.value) for row in above for cell in row.values() if not cell.copied
        ],
        "Columns that are not read": list(table.unread_columns.values()),
    }
    return [f"{what}: {listed(texts)}." for what, texts in skipped.items() if texts]
