"""What a column holds, and how one of its cells is read and written."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from solver.formats.validation.raw import suggestion
from solver.formats.workbook import texts
from solver.formats.workbook.cells.grid import Cell
from solver.formats.workbook.numbers import DecimalMark, number_text, read_number, read_whole
from solver.formats.workbook.sheets import Column, Value
from solver.formats.workbook.units import PLAIN, QUANTITIES, Quantity, Unreadable, is_unit
from solver.labels import LabelledField

# A sequence is a list of ids in which a dash keeps its place. A "cell" is handed on as it is.
Kind = Literal["id", "text", "ids", "sequence", "number", "whole", "flag", "choice", "cell"]

_FLAGS = dict.fromkeys(("yes", "y", "true", "on", "1", "x", "ja", "wahr", "oui", "vrai", "да", "истина"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "off", "0", "nein", "falsch", "non", "faux", "нет", "ложь"), False)
_DIGITS_FORMAT = re.compile(r"(?:#,##)?(?P<whole>0+)(?:\.(?P<decimals>0+))?")
_SPREADSHEET_DIGITS = 15


def word_key(text: str) -> str:
    """Titles and keywords match whatever their case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text[:200]).casefold())


@dataclass(frozen=True)
class Field:
    """A `required` field needs its column, and a value in every row."""

    title: str
    kind: Kind = "id"
    required: bool = False
    quantity: Quantity = PLAIN
    aliases: Sequence[str] = ()
    choices: Sequence[str] = ()
    width: float = 16
    hint: str = ""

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
            return read_number(cell.value, self.quantity, unit=_unit_in_format(cell) or unit, decimal=decimal)
        if self.kind == "whole":
            PLAIN.factor(_unit_in_format(cell))
            return read_whole(cell.value, decimal=decimal)
        if self.kind == "flag":
            if word_key(str(cell.value)) not in _FLAGS or str(cell.value).startswith("-"):
                raise Unreadable(f"must be yes or no, not “{str(cell.value)[:60]}”")
            return _FLAGS[word_key(str(cell.value))]
        if self.kind == "choice":
            return self._choice(str(cell.value))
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


def _unit_in_format(cell: Cell) -> str:
    """A number format such as `0.0 "in"` shows a unit that the value does not hold."""
    if isinstance(cell.value, str):
        return ""
    pieces = re.findall(r'"([^"]*)"|\\(.)|(%)', cell.number_format.split(";")[0])
    shown = "".join(map("".join, pieces)).strip()
    return shown if is_unit(shown) or "%" in shown or "/" in shown else ""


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
