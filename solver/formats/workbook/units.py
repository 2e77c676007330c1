"""The units that people write, and what each is in rtm's own."""

import unicodedata
from dataclasses import dataclass, field
from fractions import Fraction


class Unreadable(ValueError):
    """A value that cannot be read for certain. The message says why, and is fit to show beside the value."""


def _spelling(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().replace(" per ", "/")
    return "".join(text.split()).replace(".", "").replace("′′", '"').replace("”", '"')


def _named(spellings: dict[str, Fraction | int]) -> dict[str, Fraction]:
    return {_spelling(name): Fraction(size) for names, size in spellings.items() for name in names.split()}


def _ratios(above: dict[str, Fraction], below: dict[str, Fraction], scale: int = 1) -> dict[str, Fraction]:
    return {f"{top}/{bottom}": above[top] / below[bottom] / scale for top in above for bottom in below}


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a number measures. `unit` is the one that rtm stores."""

    unit: str
    advice: str
    factors: dict[str, Fraction] = field(repr=False)

    def factor(self, unit: str) -> Fraction:
        """What to multiply by to turn `unit` into the stored one. No unit means the stored one."""
        if not unit.strip():
            return Fraction(1)
        if _spelling(unit) not in self.factors:
            raise Unreadable(f"the unit “{unit.strip()[:40]}” cannot be used here; {self.advice}")
        return self.factors[_spelling(unit)]


_INCH = Fraction("25.4")
_HORSEPOWER = Fraction("0.7457")
_POUND_FORCE = Fraction("4.448222")
_MILLIMETRES = _named(
    {
        "mm мм millimetre millimetres millimeter millimeters": 1,
        "µm um мкм": Fraction(1, 1000),
        "cm см": 10,
        "m м": 1000,
        'in inch inches zoll дюйм "': _INCH,
        "ft": 12 * _INCH,
    }
)
_MINUTES = _named(
    {"min mins minute minutes мин": 1, "s sec secs second seconds с сек": Fraction(1, 60), "h hr hrs hour hours ч": 60}
)
_REVOLUTIONS = _named({"rev r u tr об": 1})

PLAIN = Quantity("", "write the number alone", {})
COUNT = Quantity("", "write the number alone", _named({"pcs pc шт x ×": 1}))
LENGTH = Quantity("mm", "use mm, cm, m or in", _MILLIMETRES)
TIME = Quantity("min", "use min, s or h", _MINUTES)
FEED = Quantity("mm/min", "use mm/min, m/min, mm/s or in/min", _ratios(_MILLIMETRES, _MINUTES) | {"ipm": _INCH})
FEED_PER_REVOLUTION = Quantity("mm/rev", "use mm/rev or in/rev", _ratios(_MILLIMETRES, _REVOLUTIONS) | {"ipr": _INCH})
CUTTING_SPEED = Quantity(
    "m/min", "use m/min, m/s or ft/min", _ratios(_MILLIMETRES, _MINUTES, 1000) | {"sfm": 12 * _INCH / 1000}
)
SECONDS = Quantity("s", "use s or min", {unit: 60 * minutes for unit, minutes in _MINUTES.items()})
POWER = Quantity("kW", "use kW, W or hp", _named({"kw квт": 1, "w вт": Fraction(1, 1000), "hp": _HORSEPOWER}))
FORCE = Quantity("N", "use N, daN, kN or lbf", _named({"n н": 1, "dan": 10, "kn кн": 1000, "lbf": _POUND_FORCE}))

# By the unit that a field's label names.
QUANTITIES = {
    quantity.unit: quantity
    for quantity in (PLAIN, LENGTH, TIME, FEED, FEED_PER_REVOLUTION, CUTTING_SPEED, POWER, FORCE)
}


def is_unit(text: str) -> bool:
    """Whether this is a unit of any quantity at all."""
    return any(_spelling(text) in quantity.factors for quantity in QUANTITIES.values())
