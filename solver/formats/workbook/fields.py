"""What a column holds, and how one of its cells is read and written."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, Protocol

from solver.formats.validation.raw import suggestion
from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import Cell
from solver.formats.workbook.cells.number_formats import literal_text
from solver.formats.workbook.numbers import (
    DIAMETER_SIGNS,
    DecimalMark,
    number_text,
    read_number,
    read_whole,
    unit_after,
)
from solver.formats.workbook.sheets import Column, Value
from solver.formats.workbook.units import COUNT, PLAIN, QUANTITIES, Quantity, Unreadable, is_unit
from solver.labels import LabelledField
from solver.names import folded

# A sequence is a list of ids in which a dash keeps its place. A "cell" is handed on as it is.
Kind = Literal["id", "text", "ids", "sequence", "number", "whole", "flag", "choice", "cell"]

_YES = ("yes", "y", "true", "on", "1", "x", "ja", "wahr", "oui", "vrai", "si", "vero", "verdadero", "да", "истина")
_NO = ("no", "n", "false", "off", "0", "nein", "falsch", "non", "faux", "falso", "нет", "ложь")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_CURRENCY = re.compile(
    r"[A-Z]{0,2}[$€£¥₽₹₩₺₴]|(?![KMT][A-Z€]{2}$(?<!KRW|MXN|TRY))[A-Z]{3}|(?i:euros?|s?fr|kr|zł|kč|ft|руб|р)\.?"
)
_DIGITS_FORMAT = re.compile(r"(?:#,##)?(?P<whole>0+)(?:\.(?P<decimals>0+))?")
_SPREADSHEET_DIGITS = 15
_NO_LETTERS = re.compile(r"[\W_]+")


@lru_cache(maxsize=1024)
def word_key(text: str) -> str:
    """Titles and keywords match whatever their case, accents, spaces and punctuation."""
    return _NO_LETTERS.sub("", folded(text[:200]).replace("⌀", "ø").replace("∅", "ø"))


class Derivation(Protocol):
    """How a field's value is worked out from other columns, where its own cell is empty or absent."""

    @property
    def sources(self) -> Sequence["Field"]:
        """Every field that may take part."""

    @property
    def stand_ins(self) -> Sequence[str]:
        """The titles of those whose column can take the place of the field's own."""

    def obstacle(self, table: Any) -> tuple[str, str] | None:
        """What keeps the whole table from being read: a column's field, and a message."""

    def value(self, record: Any, title: str) -> float | None:
        """Raises `Unreadable`."""


@dataclass(frozen=True)
class Field:
    """A `required` field needs its column, and a value in every row.

    One that `fills_down` may be left empty under the first row of a group. `in_other_unit` is the title of the field
    that its column stands for if it has that field's unit.
    """

    title: str
    kind: Kind = "id"
    required: bool = False
    quantity: Quantity = PLAIN
    aliases: Sequence[str] = ()
    choices: Sequence[str] = ()
    width: float = 16
    hint: str = ""
    fills_down: bool = False
    in_other_unit: str = ""
    derivation: Derivation | None = None

    @property
    def sources(self) -> Sequence["Field"]:
        return self.derivation.sources if self.derivation else ()

    def is_given_by(self, titles: Collection[str]) -> bool:
        """Whether columns for the fields of these titles say what its values are."""
        return any(title in titles for title in (self.title, *(self.derivation.stand_ins if self.derivation else ())))

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole")

    @property
    def is_list(self) -> bool:
        return self.kind in ("ids", "sequence")

    def column(self) -> Column:
        title = f"{self.title} ({self.quantity.unit})" if self.quantity.unit else self.title
        choices = ("yes", "no") if self.kind == "flag" else [choice.replace("_", " ") for choice in self.choices]
        number_format = "" if self.is_numeric or self.kind == "cell" else "@"
        return Column(title, self.width, number_format, self.is_list, self.hint, choices, centred=self.is_numeric)

    def read(self, cell: Cell | None, unit: str = "", decimal: DecimalMark = "unknown") -> Any:
        """The value, or None for an empty cell or a dash. Raises `Unreadable`."""
        if self.kind == "cell":
            return cell
        if cell and cell.flaw:
            raise Unreadable(cell.flaw)
        value = self._value(cell, unit, decimal) if cell and texts.trimmed(str(cell.value)) else None
        if value is None and self.required:
            raise Unreadable("is empty, but every row needs it")
        return value

    def write(self, value: Any) -> Value:
        if value is None:
            return None
        if self.is_numeric:
            # Spreadsheet programs round a number to 15 digits, but leave text alone.
            is_kept = float(f"{value:.{_SPREADSHEET_DIGITS}g}") == value == float(f"{value:.16g}")
            return value if is_kept else number_text(value)
        if self.kind == "flag":
            return "yes" if value else "no"
        if self.kind == "choice":
            return str(value).replace("_", " ")
        return texts.write_list(value) if self.is_list else texts.write_text(value)

    def _value(self, cell: Cell, unit: str, decimal: DecimalMark) -> Any:
        if texts.is_nothing(str(cell.value)) and self.kind not in ("text", "sequence"):
            return None
        if self.kind == "number":
            shown = "" if self.quantity is PLAIN and currency_of(cell) else _unit_in_format(cell)
            return read_number(cell.value, self.quantity, unit=shown or unit, decimal=decimal)
        if self.kind == "whole":
            COUNT.factor(_unit_in_format(cell))
            return read_whole(cell.value, decimal=decimal)
        if self.kind == "flag":
            if word_key(str(cell.value)) not in _FLAGS or str(cell.value).startswith("-"):
                raise Unreadable(f"must be yes or no, not “{str(cell.value)[:60]}”")
            return _FLAGS[word_key(str(cell.value))]
        if self.kind == "choice":
            return self._choice(str(cell.value))
        if self.kind == "sequence" and texts.has_gap(_as_shown(cell)):
            raise Unreadable("has a gap; is an empty fixture meant? Then write - there, or else take out the separator")
        if self.is_list:
            items = texts.read_list(_as_shown(cell))
            return [item for item in items if item is not None or self.kind == "sequence"] or None
        return texts.read_text(_as_shown(cell))

    def _choice(self, written: str) -> str:
        for choice in self.choices:
            if word_key(choice) == word_key(written):
                return choice
        known = [choice.replace("_", " ") for choice in self.choices]
        raise Unreadable(f"“{written[:60]}” is not one of: {', '.join(known)}{suggestion(written, known)}")


def sheet_field(field: LabelledField) -> Field:
    """A field of the problem as a column, or as a setting. It is known by its title on pages too."""
    label = field.label
    hint = label.help if field.required else f"Optional. {label.help}".strip()
    aliases = (label.title, *label.other_titles)
    return Field(field.header, field.kind, field.required, QUANTITIES[label.unit], aliases, (), label.width + 2, hint)


def currency_of(cell: Cell) -> str:
    """That which its number format shows. Thousands of one, such as k€, are none."""
    shown = _unit_in_format(cell)
    return shown if _CURRENCY.fullmatch(shown) else ""


def unit_beside(cell: Cell) -> str:
    """The unit that a cell shows by itself, typed or in its number format."""
    return (unit_after(cell.value) if isinstance(cell.value, str) else "") or _unit_in_format(cell)


def _unit_in_format(cell: Cell) -> str:
    """Any word in a number format counts as a unit, so that one that we do not know is refused."""
    if cell.number_format == "General":
        return ""
    shown = literal_text(cell.number_format).strip(DIAMETER_SIGNS + " ()[]+'’=~≈")
    return shown if not isinstance(cell.value, str) or is_unit(shown) else ""


def _as_shown(cell: Cell) -> str:
    """The text of a cell that may hold a number: 10 in the format `000` is the id 010."""
    value, code = cell.value, cell.number_format
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        raise Unreadable("the spreadsheet has made TRUE or FALSE of this cell; format it as text, and type it again")
    digits = _DIGITS_FORMAT.fullmatch(code)
    if abs(value) < 10**_SPREADSHEET_DIGITS and not ("," in code and abs(value) >= 1000):
        if code.casefold() in ("general", "@"):
            return f"{value:.{_SPREADSHEET_DIGITS}g}"
        if digits and round(value, decimals := len(digits["decimals"] or "")) == value:
            return f"{value:0{len(digits['whole']) + (decimals and decimals + 1)}.{decimals}f}"
    raise Unreadable(
        f"the spreadsheet has made the number {value} of this cell, which may not be what was typed; "
        "format it as text, and type it again"
    )
