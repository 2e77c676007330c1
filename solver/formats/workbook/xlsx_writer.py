"""The openpyxl side of `writing.write_xlsx`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from datetime import UTC, datetime
from functools import cache
from itertools import zip_longest
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from solver.formats.workbook.sheets import FORMULA_START, Column, Sheet, Value

SHEET_ROWS = 1_048_576
CELL_CHARACTERS = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]'\s]+")


def write(sheets: Iterable[Sheet], file: IO[bytes], properties: Mapping[str, str]) -> None:
    book = Workbook(write_only=True)
    book.properties.creator = "rtm"
    for name, value in properties.items():
        book.custom_doc_props.append(StringProperty(name=name, value=value))
    for sheet in sheets:
        columns = [Column(column) if isinstance(column, str) else column for column in sheet.columns]
        page, used = _start_page(book, sheet, columns)
        styles = [_style_of(page, column) for column in columns]
        for row in sheet.rows:
            if used == SHEET_ROWS:
                page, used = _start_page(book, sheet, columns)
            page.append([_cell(page, value, style) for value, style in zip_longest(row, styles[: len(row)])])
            used += 1
        if sheet.finish:
            sheet.finish(page)
    book.save(file)


def _style_of(page: Any, column: Column) -> Any:
    """Looked up once for the column, since openpyxl takes longer to style a cell than to write it."""
    if not (column.format or column.wrap or column.centred):
        return None
    sample = WriteOnlyCell(page)
    if column.format:
        sample.number_format = column.format
    if column.wrap or column.centred:
        sample.alignment = _alignment(column.wrap, column.centred)
    return sample._style


def _start_page(book: Any, sheet: Sheet, columns: Sequence[Column]) -> tuple[Any, int]:
    """The new worksheet, and how many of its rows are used."""
    page = book.create_sheet(_free_name(sheet.name, book.sheetnames))
    lines = [(sheet.heading, Font(name="Calibri", bold=True, size=14)), (sheet.note, Font(name="Calibri", size=11))]
    above = [[_styled(page, text, font)] for text, font in lines if text]
    above += [[]] if above else []
    header_row = len(above) + 1
    page.freeze_panes = f"A{header_row + 1}"
    page.print_title_rows = f"{header_row}:{header_row}"
    page.page_setup.orientation, page.page_setup.paperSize, page.page_setup.fitToHeight = "landscape", 9, 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    for number, column in enumerate(columns, start=1):
        _set_up_column(page, get_column_letter(number), column, header_row)
    header = [_styled(page, column.title, Font(name="Calibri", bold=True, size=11)) for column in columns]
    for cell, column in zip(header, columns, strict=True):
        cell.alignment = _alignment(False, column.centred)
        cell.fill = PatternFill("solid", fgColor="DCE6F1")
    for row in [*above, header]:
        page.append(row)
    return page, header_row


def _set_up_column(page: Any, letter: str, column: Column, header_row: int) -> None:
    page.column_dimensions[letter].width = max(column.width, len(column.title) + 3)
    if column.format:
        page.column_dimensions[letter].number_format = column.format
    if column.centred:
        page.column_dimensions[letter].alignment = _alignment(False, True)
    if column.hint or column.choices:
        validation = DataValidation(allow_blank=True, showInputMessage=True, prompt=column.hint[:255] or None)
        if column.choices:
            validation.type, validation.formula1 = "list", '"' + ",".join(column.choices) + '"'
        validation.add(f"{letter}{header_row + 1}:{letter}{SHEET_ROWS}")
        page.data_validations.append(validation)


def _free_name(name: str, taken: list[str]) -> str:
    stem = _NOT_IN_SHEET_NAME.sub(" ", _NOT_IN_XML.sub(" ", name)).strip() or "Sheet"
    used = {other.casefold() for other in taken} | {"history"}  # Excel keeps that name for itself
    free, number = stem[:31], 1
    while free.casefold() in used:
        number += 1
        free = f"{stem[:24]} ({number})"
    return free


def _styled(page: Any, text: str, font: Any) -> Any:
    cell = _text_cell(page, text)
    cell.font = font
    return cell


def _text_cell(page: Any, text: str, style: Any = None) -> Any:
    text = _NOT_IN_XML.sub("\ufffd", text)
    cell = WriteOnlyCell(page, text if len(text) <= CELL_CHARACTERS else text[: CELL_CHARACTERS - 1] + "…")
    cell.data_type = "s"
    if style is not None:
        cell._style = copy(style)
    if FORMULA_START.match(text):
        cell.quotePrefix = True  # or editing the cell would turn it into a formula
    return cell


def _cell(page: Any, value: Value, style: Any) -> Any:
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(UTC).replace(tzinfo=None)
    if isinstance(value, float) and not math.isfinite(value):
        value = str(value)
    if isinstance(value, str):
        return _text_cell(page, value, style)
    if style is None:
        return value
    cell = WriteOnlyCell(page)
    cell._style = copy(style)
    cell.value = value  # last, as a date picks its own format where the column has none
    return cell


@cache
def _alignment(wrap: bool, centred: bool) -> Any:
    return Alignment(wrap_text=wrap, horizontal="center" if centred else None, vertical="top" if wrap else None)
