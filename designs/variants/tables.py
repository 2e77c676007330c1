"""Tables that are defined once, as a workbook's sheets, and shown in pages and drawings too."""

from dataclasses import dataclass

from designs.common.numbers import figure
from solver.formats.workbook.sheets import Column, Sheet, Value


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool


def words(title: str, width: int = 20) -> Column:
    return Column(title, width, wrap=True)


def number(title: str, decimals: int = 2) -> Column:
    return Column(title, 10, f"0.{'0' * decimals}".rstrip("."))


def in_words(sheet: Sheet) -> list[list[Cell]]:
    """The header, and then the rows. Columns in which no row has a value are left out."""
    columns = [Column(column) if isinstance(column, str) else column for column in sheet.columns]
    rows = [[*row, *[None] * (len(columns) - len(row))] for row in sheet.rows]
    shown = [index for index in range(len(columns)) if any(row[index] is not None for row in rows)]
    header = [Cell(columns[index].title, bool(columns[index].format)) for index in shown]
    return [header, *([_cell(row[index], columns[index]) for index in shown] for row in rows)]


def _cell(value: Value, column: Column) -> Cell:
    if isinstance(value, int | float):
        decimals = len(column.format.partition(".")[2]) if column.format else 6
        return Cell(figure(value, decimals), bool(column.format))
    return Cell("" if value is None else str(value), bool(column.format))
