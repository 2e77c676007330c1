"""What is to be written: sheets, their columns, and the values of their cells."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

Value = str | int | float | Decimal | bool | date | None


# Apostrophes count too, so that taking one off again always gives back the text.
FORMULA_START = re.compile(r"'*(?:\s*[-=+@＝＋－＠]|[\t\r\n])")


@dataclass(frozen=True)
class Column:
    """All but the title are for XLSX. `format` is a number format such as "0.00"; "@" keeps typed ids as text."""

    title: str
    width: float = 16
    format: str = ""
    wrap: bool = False
    hint: str = ""
    choices: Sequence[str] = ()
    centred: bool = False


@dataclass(frozen=True)
class Sheet:
    """`heading` and `note` stand above the header. `rows` is read once, so it may be a generator.

    `finish` is called with openpyxl's write-only worksheet after the last row, to add a picture, say.
    """

    name: str
    columns: Sequence[Column | str]
    rows: Iterable[Sequence[Value]]
    heading: str = ""
    note: str = ""
    finish: Callable[[Any], None] | None = None
