"""Turn values into the rows of a table that `Table` reads back unchanged."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from solver.formats.workbook import texts
from solver.formats.workbook.fields import Field
from solver.formats.workbook.sheets import Sheet, Value

# A cell holds 32,767 UTF-16 units, and a character may take two.
_LIST_CHARACTERS = 15_000


def sheet_of(name: str, fields: Sequence[Field], entries: Iterable[Mapping[str, Any]], note: str = "") -> Sheet:
    """Each entry has its values by field title. With a `note`, the sheet also gets its name as a heading."""
    rows = (row for entry in entries for row in _rows(fields, entry))
    return Sheet(name, [field.column() for field in fields], rows, name if note else "", note)


def _rows(fields: Sequence[Field], entry: Mapping[str, Any]) -> Iterator[list[Value]]:
    cells = [_pieces(field, entry.get(field.title)) for field in fields]
    for line in range(max(map(len, cells))):
        yield [pieces[line] if line < len(pieces) else None for pieces in cells]


def _pieces(field: Field, value: Any) -> list[Value]:
    written = field.write(value)
    if not field.is_list or len(str(written)) <= _LIST_CHARACTERS:
        return [written]
    pieces = [""]
    for item in map(texts.write_item, value):
        if len(pieces[-1]) + len(item) > _LIST_CHARACTERS:
            pieces[-1] += texts.GOES_ON
            pieces.append("")
        pieces[-1] += item + ", "
    return [*pieces[:-1], pieces[-1].removesuffix(", ")]
