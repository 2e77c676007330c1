"""Find the rows of each part in a file: by a column, by the names of its sheets, or as the user says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from designs.common.validation import text_faults
from designs.imports.table_reading import TableOptions, notes_on, open_table, refuse_past_row_limit
from solver import Fault
from solver.formats.workbook.cells.grid import Grid
from solver.formats.workbook.operations import OPERATION_COLUMNS, PART
from solver.formats.workbook.tables.table import SheetRow, Table
from solver.formats.workbook.texts import listed, trimmed

_PART_IS_OPTIONAL = [replace(each, required=False) if each.title == PART.title else each for each in OPERATION_COLUMNS]
_UNNAMED_SHEET = re.compile(r"(?i)(?:sheet|tabelle|blatt|feuil(?:le)?|foglio|hoja|лист) ?\d*")
# A sheet with this many known columns is meant as a table of operations, even if one is missing.
_FEWEST_COLUMNS = 3


@dataclass
class PartSheets:
    tables: list[Table]
    rows: dict[str, list[SheetRow]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def open_part_sheets(grids: Sequence[Grid], options: TableOptions) -> PartSheets:
    """Raises `InvalidInput` if they are too long. Any other fault is in its table's `faults`."""
    table = open_table(grids, _PART_IS_OPTIONAL if options.part else OPERATION_COLUMNS, options)
    by_name = _sheet_for_each_part(grids, options) if PART.title in table.missing else []
    if options.part and PART.title in table.columns:
        table.faults.append(Fault("part", "the table has a column for the part, so give no code for all its rows"))
    sheets = PartSheets(by_name or [table])
    for each in sheets.tables:
        for record in each.records:
            code = record.get(PART.title) or (trimmed(each.grid.name) if by_name else options.part)
            if unstorable := next(text_faults(code), None):
                each.faults.append(record.fault(PART.title, unstorable.message))
            elif code:
                sheets.rows.setdefault(code, []).append(record)
    if by_name:
        sheets.notes.append(f"Each sheet is read as the part that it is named after: {listed(list(sheets.rows))}.")
    return sheets


def notes_on_sheets(sheets: PartSheets, grids: Sequence[Grid]) -> list[str]:
    read = {id(table.grid) for table in sheets.tables}
    return sheets.notes + notes_on(sheets.tables, [grid for grid in grids if id(grid) not in read])


def _sheet_for_each_part(grids: Sequence[Grid], options: TableOptions) -> list[Table]:
    """Empty unless several sheets hold a table without a column for the part, and people have named them."""
    shown = [grid for grid in grids if not (grid.hidden or grid.name.startswith("#")) or grid.name == options.sheet]
    if len(shown) < 2:
        return []
    tables, rows = [], 0
    for grid in shown:
        table = open_table([grid], _PART_IS_OPTIONAL, replace(options, sheet=""))
        if len(table.columns) >= _FEWEST_COLUMNS and "operation" in table.columns:
            tables.append(table)
            refuse_past_row_limit(rows := rows + len(table.body))
    if len(tables) < 2 or any(_UNNAMED_SHEET.fullmatch(table.grid.name) for table in tables):
        return []
    return [table for table in tables if options.sheet in ("", table.grid.name)]
