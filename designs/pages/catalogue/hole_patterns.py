"""The pattern of holes in the form that adds operations from a library."""

import re

from designs.catalogue.libraries import patterns
from designs.catalogue.libraries.operations import MOST_COPIES
from designs.catalogue.libraries.patterns import Spot
from designs.pages.catalogue.grids.layout import Column
from designs.pages.catalogue.grids.reading import Cells
from solver.formats.workbook.numbers import read_number
from solver.formats.workbook.units import LENGTH, Unreadable

COLUMNS = (
    Column("pattern", "Pattern"),
    Column("spots", "Spots"),
    Column("count", "How many"),
    Column("x", "X", quantity=LENGTH),
    Column("y", "Y", quantity=LENGTH),
    Column("pitch", "Pitch", quantity=LENGTH),
    Column("circle", "Circle diameter", quantity=LENGTH),
    Column("angle", "Angle"),
)
# By pattern: the field that gives its size, and what lays it out.
_REGULAR = {"row": ("pitch", patterns.row), "circle": ("circle", patterns.bolt_circle)}


def read_pattern(fields: Cells) -> tuple[int, list[Spot]]:
    """How many holes, and their spots if they are given. Faults go beside their fields."""
    pattern = fields.text("pattern")
    if pattern == "spots":
        spots = _typed_spots(fields)
        return len(spots) or 1, spots
    count = fields.number("count", needed=True)
    if count is not None and count not in range(1, MOST_COPIES + 1):
        fields.fault("count", f"must be a whole number from 1 to {MOST_COPIES}")
        count = None
    if pattern not in _REGULAR:
        return int(count or 0), []
    key, lay_out = _REGULAR[pattern]
    origin = fields.number("x") or 0, fields.number("y") or 0
    size, angle = fields.number(key, needed=True), fields.number("angle") or 0
    if size is not None and size <= 0:
        fields.fault(key, "must be more than 0")
    return int(count or 0), lay_out(origin, size or 0, angle, int(count or 0))


def _typed_spots(fields: Cells) -> list[Spot]:
    """A comma parts x from y only before a space: in 12,5 it is a decimal mark."""
    spots = []
    for text in filter(None, map(str.strip, fields.text("spots").split(";"))):
        pair = re.split(r",\s|/", text.strip("()"))
        try:
            if len(pair) != 2:
                raise Unreadable(f"“{text[:40]}” is no spot; write x and y as in: 0, 0; 25, -12.5")
            spots.append((read_number(pair[0], LENGTH), read_number(pair[1], LENGTH)))
        except Unreadable as error:
            fields.fault("spots", str(error))
            return []
    return spots
