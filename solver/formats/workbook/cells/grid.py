"""A sheet or a CSV file as bare cells, before any meaning is given to them."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NoReturn

from solver.faults import Fault, InvalidInput
from solver.names import composed

UNPACKED_BYTES = 64 * 2**20
CELLS = 500_000
ELEMENTS = 1_500_000
CHARACTERS = 32_000_000
SHEETS = 200
COLUMNS = 256

_WORD = re.compile(r"[^\s,;]+")


@dataclass(frozen=True, slots=True)
class Cell:
    """`flaw` says why the cell cannot be trusted. `copied` marks all but the first cell of a merged range."""

    value: str | int | float | bool
    number_format: str = "General"
    flaw: str = ""
    copied: bool = False


@dataclass
class Grid:
    """Rows and columns count from 1, and empty ones are left out. A CSV file has a `delimiter` but no `name`."""

    name: str = ""
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    hidden: bool = False
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""
    widths: dict[int, int] = field(default_factory=dict)

    def fault(self, message: str, row: int = 0, column: int = 0, title: str = "") -> Fault:
        """Its path is the sheet, the row and the column's letter, as far as they are known."""
        letter = column_letter(column)
        words = [
            f"sheet “{self.name}”" if self.name else "",
            f"row {row}" if row else "",
            f"column {letter}" if column else "",
        ]
        place = (", ".join(filter(None, words)) or "file") + (f" ({title})" if title else "")
        return Fault(place, message, (self.name, row, letter)[: 3 if column else 2 if row else 1])


def unify_accents(grids: list[Grid]) -> None:
    """Where a file stores a word's accents in two ways, make one of them. Elsewhere its text stays as it is."""
    accented = [
        (cells, column, cell.value)
        for grid in grids
        for cells in grid.rows.values()
        for column, cell in cells.items()
        if isinstance(cell.value, str) and not cell.value.isascii()
    ]
    if all(unicodedata.is_normalized("NFC", text) for _, _, text in accented):
        return
    words: set[str] = set()
    count = 0
    for text in {text for _, _, text in accented}:
        found = _WORD.findall(text)
        refuse_past_cell_limit((count := count + len(found)) // 4)
        words.update(found)
    twofold = {word: composed(word) for word in words if composed(word) != word and composed(word) in words}
    unified = lru_cache(maxsize=None)(lambda text: _WORD.sub(lambda word: twofold.get(word[0], word[0]), text))
    for cells, column, text in accented if twofold else ():
        cells[column] = replace(cells[column], value=unified(text))


def column_letter(number: int) -> str:
    letters = ""
    while number:
        number, last = divmod(number - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def refuse(message: str, place: str = "file") -> NoReturn:
    raise InvalidInput([Fault(place, message)]) from None


def refuse_past_cell_limit(count: int) -> None:
    if count > CELLS:
        refuse(f"holds more than the limit of {CELLS:,} cells")
