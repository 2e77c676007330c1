"""How ids, names and lists of ids are written in a cell, so that any text comes back as it was.

Spaces around a cell's text are dropped, and commas part a list. Text that would suffer from this, or from a
spreadsheet program, stands in double quotes with the escapes of JSON: `" A"`, `"M8, fine"`, `"two\\nlines"`.
"""

import json
import re
from collections.abc import Iterable, Sequence

from solver.formats.workbook.units import Unreadable
from solver.names import appearance

NOTHING = "-"
GOES_ON = "…"

_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_DASHES = {NOTHING, "–", "—"}
_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "somme", "totale", "somma", "suma", "итого", "всего"}
_DITTO = re.compile(
    r"""[-–—_ ]*(?:["“”„«»〃″]|''|,,|//|\|\||↑)[-–—_ ]*"""
    r"|(?:dto|dito|ditto|[ií]dem|dgl|desgl|wie oben|(?:same )?as above|то ?же)\.?|do\.|[ií]d\.|s\. ?o\.",
    re.IGNORECASE,
)
_GAP = re.compile(r"(?:^|[,;])\s*+(?:[,;]|$)|\n[^\S\n]*+\n")
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_LIST_ITEM = re.compile(rf"[^\S\r\n]*+({_QUOTED}(?=[^\S\r\n]*+(?:[,;\r\n]|$))|[^,;\r\n]+)")
# Excel and openpyxl both rewrite text that looks like their escape `_x000D_`.
_NEEDS_ESCAPE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u0300-\u036f\u2028\u2029\ud800-\udfff\ufffd-\uffff]|(?<=x[0-9A-Fa-f]{4})_|(?<=_)x(?=[0-9A-Fa-f]{1,3}_)"
)
_MONTH = (
    "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]|янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек"
)
_MANGLED = re.compile(
    rf"\d\d?[-. ] ?(?:{_MONTH})(?:[-. ]\d\d(?:\d\d)?)?|(?:{_MONTH})[-. ]\d\d|\d[.,]\d+E\+\d\d|\d\d+\.0"
    r"|[0-3]?\d([./])[0-3]?\d\1(?:19|20)\d\d|(?:19|20)\d\d-[01]\d-[0-3]\d(?: 00:00:00)?",
    re.IGNORECASE,
)
_ERROR_VALUE = re.compile(r"#(?:N/A|NV|Н/Д|NAME\?|ИМЯ\?|DIV/0!|[A-ZА-Я]{3,6}!|#{3,})")


def trimmed(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


def is_nothing(text: str) -> bool:
    return trimmed(text) in _DASHES


def looks_mangled(text: str) -> bool:
    """Whether this is what a spreadsheet writes into a CSV file after it took an id for a date or a number."""
    return bool(_MANGLED.fullmatch(trimmed(text)))


def says_total(text: str) -> bool:
    return trimmed(text).rstrip(":").casefold() in _TOTALS


def is_ditto(text: str) -> bool:
    return len(text) < 20 and bool(_DITTO.fullmatch(trimmed(text)))


def has_gap(written: str) -> bool:
    """Whether a list has a separator with no item before or after it."""
    return bool(_GAP.search(re.sub(_QUOTED, "x", trimmed(written))))


def listed(texts: Sequence[str]) -> str:
    return ", ".join(f"“{text[:120]}”" for text in texts[:20]) + (", …" if len(texts) > 20 else "")


def plain_spelling(text: str) -> str:
    """The same for texts that people would take for one word."""
    return appearance(text).rstrip(".")


def read_text(written: str) -> str:
    text = trimmed(written)
    if re.fullmatch(_QUOTED, text):
        try:
            return str(json.loads(text, strict=False))
        except ValueError:
            raise Unreadable(r"inside double quotes, a backslash must be written as \\") from None
    if "\ufffd" in text:
        raise Unreadable("holds “\ufffd”, the trace of a letter lost in an earlier conversion; type the text again")
    if _ERROR_VALUE.fullmatch(text):
        raise Unreadable(f"holds the error {text}")
    return text


def read_list(written: str) -> list[str | None]:
    """A dash gives None."""
    return [None if is_nothing(item) else read_text(item) for item in _LIST_ITEM.findall(written) if trimmed(item)]


def write_text(text: str) -> str:
    is_plain = (
        text == trimmed(text)
        and text not in {"", *_DASHES}
        and not text.startswith(('"', "'", '="'))
        and not (_NEEDS_ESCAPE.search(text) or _ERROR_VALUE.fullmatch(text) or looks_mangled(text) or says_total(text))
        and not is_ditto(text)
    )
    return text if is_plain else _quoted(text)


def write_list(items: Iterable[str | None]) -> str:
    return ", ".join(map(write_item, items))


def write_item(item: str | None) -> str:
    if item is None:
        return NOTHING
    return _quoted(item) if re.search(f"[,;{GOES_ON}]", item) else write_text(item)


def _quoted(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))
