"""Write tables as CSV or XLSX, row by row in flat memory. Text stays text: no spreadsheet takes it for a formula."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import IO, Any

from solver.formats.workbook.numbers import number_text
from solver.formats.workbook.sheets import FORMULA_START, Column, Sheet, Value

_CHUNK_CHARACTERS = 64 * 1024


def csv_chunks(columns: Sequence[Column | str], rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """UTF-8 with the byte-order mark that Excel needs. Text that starts like a formula gets an apostrophe first."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    # A spreadsheet set to semicolons would split unquoted text there, and might find a formula behind one.
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_csv_value(column if isinstance(column, str) else column.title) for column in columns)
    for row in rows:
        writer.writerow(map(_csv_value, row))
        if buffer.tell() >= _CHUNK_CHARACTERS:
            yield buffer.getvalue().encode(errors="replace")
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode(errors="replace")


def write_xlsx(sheets: Iterable[Sheet], file: IO[bytes], properties: Mapping[str, str] | None = None) -> None:
    """Times are written in UTC. A table too long for one sheet goes on in the next."""
    from solver.formats.workbook.xlsx_writer import write  # openpyxl takes a while to import

    write(sheets, file, properties or {})


def xlsx_bytes(sheets: Iterable[Sheet], properties: Mapping[str, str] | None = None) -> bytes:
    file = io.BytesIO()
    write_xlsx(sheets, file, properties)
    return file.getvalue()


def _csv_value(value: Value) -> Any:
    if isinstance(value, str):
        return "'" + value if FORMULA_START.match(value) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and math.isfinite(value):
        return Decimal(number_text(value))
    if isinstance(value, datetime) and value.tzinfo:
        value = value.astimezone(UTC)
    return value.isoformat() if isinstance(value, date) else value
