"""The column `after`, in which people also write ranges such as 10-30."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from solver import limits
from solver.formats.workbook.cells.grid import refuse
from solver.formats.workbook.numbers import RANGE_SIGN
from solver.formats.workbook.tables.table import SheetRow
from solver.formats.workbook.units import Unreadable

_OTHER_SEPARATORS = re.compile(r"\s*[+&/]\s*|\s+(?:and|und|et|e|y|и)\s+|\s+")
_MOST_SIGNS = 8


def spell_out_predecessors(records: Sequence[SheetRow], others: Iterable[str] = (), title: str = "after") -> None:
    """Put its operations in the place of each range. The records are one part's, which may have `others` already."""
    ids = list(dict.fromkeys([*others, *(record.get("operation") for record in records if record.get("operation"))]))
    places, total = {name: place for place, name in enumerate(ids)}, 0
    for record in records:
        listed: list[str] = []
        for item in record.get(title) or ():
            try:
                meant = [item] if item in places else _meant(item, ids, places)
            except Unreadable as error:
                record.table.faults.append(record.fault(title, str(error)))
                continue
            if meant != [item]:
                shown = ", ".join(meant) if len(meant) <= 12 else f"the {len(meant)} from {meant[0]} to {meant[-1]}"
                record.note(f"After “{item}” is read as after {shown}")
            listed += meant
            if (total := total + len(meant)) > limits.PRECEDENCE:
                refuse(f"has more than the limit of {limits.PRECEDENCE:,} precedence pairs in one part")
        if listed:
            record.values[title] = listed


def _meant(item: str, ids: list[str], places: dict[str, int]) -> list[str]:
    if len(item) > 2 * limits.ID_LENGTH:
        return [item]
    for sign in list(RANGE_SIGN.finditer(item))[:_MOST_SIGNS]:
        first, last = item[: sign.start()], item[sign.end() :]
        if first in places and last in places:
            return _range(item, first, last, ids, places)
    pieces = _OTHER_SEPARATORS.split(item)
    if all(piece in places for piece in pieces):
        return pieces
    if re.fullmatch(rf"(\D*)\d+(?:{RANGE_SIGN.pattern})\1\d+", item):
        raise Unreadable(f"“{item}” is no operation, and is a range only if the part has both its ends")
    return [item]


def _range(item: str, first: str, last: str, ids: list[str], places: dict[str, int]) -> list[str]:
    """By the order of the rows, unless their numbers say otherwise."""
    by_rows = ids[places[first] : places[last] + 1]
    low, high = _numbered(first), _numbered(last)
    if low and high and low[0] == high[0]:
        by_numbers = {name for name in ids if (numbered := _numbered(name)) and low <= numbered <= high}
        if by_numbers != set(by_rows):
            by_rows = []
    if not by_rows:
        raise Unreadable(f"the range “{item}” is not clear, as its rows are not in this order; list its operations")
    return by_rows


@lru_cache(maxsize=2 * limits.OPERATIONS)
def _numbered(name: str) -> tuple[str, int, str] | None:
    found = re.fullmatch(r"(\D*)(\d{1,18})(.*)", name)
    return (found[1], int(found[2]), found[3]) if found else None
