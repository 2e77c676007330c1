"""Read a number as people type it: `12,5`, `1 200`, `1.234,5`, `2 in`. What could mean two things is refused."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from solver.formats.workbook.units import COUNT, PLAIN, TIME, Quantity, Unreadable

# How to take `1,234` and `1.234`, the only forms that can mean two things.
# "point" and "comma" name the decimal mark. "typed" takes 1.234 as a decimal and refuses 1,234, "typed with commas"
# does the opposite, and "unknown" refuses both.
DecimalMark = Literal["point", "comma", "typed", "typed with commas", "unknown"]

DIAMETER_SIGNS = "Ø⌀ø∅ФфΦφ"
RANGE_SIGN = re.compile(r"\s*(?:\.{2,3}|[-–—…÷~])\s*|\s+(?:to|bis|à|a|al|hasta|до)\s+")

_LONGEST = 400
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "，": ",", "．": ".", "٫": ".", "٬": "'", "\u200b": "", "\u200e": "", "\u200f": ""}
)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d(?:(?! 1/)[.,' ]?\d)*[.,]?)(?P<exponent>[eE][-+]?\d{1,3})? ?"
    r"(?P<unit>(?:[^\d.,/:+-]|1?/(?=[^\W\d]))\D*(?:(?<=[^\W\d]-)1)?)?"
)
_SIMPLE = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,2})?")
_TWO_MEANINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")


class Ambiguous(Unreadable):
    """Naming the decimal mark would settle it."""


def read_number(value: object, quantity: Quantity = PLAIN, *, unit: str = "", decimal: DecimalMark = "typed") -> float:
    """The number in the quantity's stored unit. `unit` is the header's; one beside the number wins over it.

    Raises `Unreadable`, also for nothing at all. Ranges, such as "not negative", are left to the caller.
    """
    try:
        if isinstance(value, str) and _SIMPLE.fullmatch(value) and quantity.factor(unit) == 1:
            return float(value)
        return float(_exact(value, quantity, unit, decimal))
    except OverflowError:
        raise Unreadable(f"{_shown(value)} is too large") from None


def read_whole(value: object, *, decimal: DecimalMark = "unknown") -> int:
    """A count. Raises `Unreadable`."""
    number = _exact(value, COUNT, "", decimal)
    if number.denominator != 1:
        raise Unreadable(f"{_shown(value)} is not a whole number")
    return number.numerator


def number_text(number: float) -> str:
    """The shortest text that `read_number` reads back as this very number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def time_text(minutes: float) -> str:
    """As `number_text`, but "5 s" for 0.08333333333333333."""
    plain, in_seconds = number_text(minutes), f"{60 * minutes:.12g} s"
    return in_seconds if len(plain) > len(in_seconds) + 4 and read_number(in_seconds, TIME) == minutes else plain


def decimal_mark_in(text: str) -> str:
    """The decimal mark that this text shows beyond doubt: a point, a comma, or nothing."""
    match = _match(text)
    return _decimal_mark(match["digits"]) if match and not _TWO_MEANINGS.fullmatch(match["digits"]) else ""


def has_two_meanings(text: str, mark: str) -> bool:
    match = _match(text) if mark in text else None
    return bool(match and _TWO_MEANINGS.fullmatch(match["digits"]))


def unit_after(text: str) -> str:
    """The unit beside a number, or beside the upper end of a range."""
    match = _match((split_range(text) or [text])[-1])
    return match["unit"] or "" if match else ""


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of a range such as `60-180 mm/min`, each with the unit."""
    sign = RANGE_SIGN.search(text, 1) if len(text) <= _LONGEST and not _match(text) else None
    if not sign or not (low := _match(text[: sign.start()])) or not (high := _match(text[sign.end() :])):
        return None
    return (
        f"{low[0]} {'' if low['unit'] else high['unit'] or ''}",
        f"{high[0]} {'' if high['unit'] else low['unit'] or ''}",
    )


def _exact(value: object, quantity: Quantity, unit: str, decimal: DecimalMark) -> Fraction:
    if value is None or not str(value).strip():
        raise Unreadable("is empty, but a number is needed")
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < math.inf:
        return Fraction(repr(value)) * quantity.factor(unit)
    match = _match(value) if isinstance(value, str) else None
    digits = _plain_digits(match["digits"], decimal, bool(match["exponent"])) if match else None
    if match is None or digits is None:
        raise Unreadable(f"{_shown(value)} is not a number")
    number = Fraction(Decimal(match["sign"] + digits + (match["exponent"] or "")))
    return number * quantity.factor(match["unit"] or unit)


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    plain = " ".join(text.translate(_PLAIN_SIGNS).split()).lstrip("'").strip(DIAMETER_SIGNS + " ")
    return _NUMBER.fullmatch(plain if plain.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), plain))


def _plain_digits(digits: str, decimal: DecimalMark, has_exponent: bool) -> str | None:
    mark = _decimal_mark(digits)
    if _TWO_MEANINGS.fullmatch(digits) and not has_exponent:
        if decimal == "unknown" or (decimal, mark) in (("typed", ","), ("typed with commas", ".")):
            whole, fraction = digits.replace(mark, ""), digits.replace(",", ".")
            raise Ambiguous(
                f"“{digits}” is ambiguous: “{mark}” may separate thousands or decimals; "
                f"write {whole} for the one, or {fraction}0 for the other"
            )
        mark = "," if decimal in ("comma", "typed with commas") else "."
    whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
    if (whole and not whole.isdigit() and not _GROUPED.fullmatch(whole)) or (fraction and not fraction.isdigit()):
        return None
    return re.sub(r"\D", "", whole) + "." + fraction


def _decimal_mark(digits: str) -> str:
    marks = re.sub(r"[^.,]", "", digits)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else ""


def _shown(value: object) -> str:
    text = str(value).strip()
    return f"“{text}”" if len(text) <= 60 else f"“{text[:59]}…”"
