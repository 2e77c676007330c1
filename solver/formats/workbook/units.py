"""The units that people write, and what each is in rtm's own."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from solver.names import folded

PER = re.compile(r"\s*/\s*|\s+(?:per|pro|je|par|al|por|в|на|за)\s+", re.IGNORECASE)
_TO_THE_MINUS_ONE = re.compile(r"(?:(.*?)[\s·⋅*.]+)?([^\W\d]+)\.?\^?[-−]1")


class Unreadable(ValueError):
    """A value that cannot be read for certain. The message says why, and is fit to show beside the value."""


@lru_cache(maxsize=4096)
def unit_key(unit: str) -> str:
    """The same for all ways to type one spelling: `mm per min`, `MM/MIN.` and `mm·min⁻¹`."""
    text = PER.sub("/", folded(unit[:80]).strip())
    if inverse := _TO_THE_MINUS_ONE.fullmatch(text):
        text = f"{inverse[1] or 1}/{inverse[2]}"
    return re.sub("′′|''|[”“]", '"', "".join(text.split()).replace(".", ""))


def _named(spellings: dict[str, Fraction | int]) -> dict[str, Fraction]:
    return {unit_key(name): Fraction(size) for names, size in spellings.items() for name in names.split()}


def _metres(prefix: str, russian: str) -> str:
    words = [prefix + word for word in ["metre", "metres", "meter", "meters", "metern", "metro", "metri", "metros"]]
    return " ".join(words + [russian + word for word in ["метр", "метры", "метров", "метрах"]])


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a number measures. `unit` is the one that rtm stores.

    A ratio is written as one of the units `above` a slash and one of those `below` it.
    """

    unit: str
    advice: str
    factors: dict[str, Fraction] = field(repr=False)
    above: dict[str, Fraction] = field(repr=False, default_factory=dict)
    below: dict[str, Fraction] = field(repr=False, default_factory=dict)

    def knows(self, unit: str) -> bool:
        top, _, bottom = unit_key(unit).partition("/")
        return unit_key(unit) in self.factors or (top in self.above and bottom in self.below)

    def factor(self, unit: str) -> Fraction:
        """What to multiply by to turn `unit` into the stored one. No unit means the stored one."""
        if not unit.strip():
            return _ONE
        if not self.knows(unit):
            raise Unreadable(f"the unit “{unit.strip()[:40]}” cannot be used here; {self.advice}")
        top, _, bottom = unit_key(unit).partition("/")
        return self.factors.get(unit_key(unit)) or self.above[top] / self.below[bottom]


_ONE = Fraction(1)
_INCH = Fraction("25.4")
_MILLIMETRES = _named(
    {
        f"mm мм {_metres('milli', 'милли')} milímetro milímetros": 1,
        f"µm um мкм micron microns {_metres('micro', 'микро')} Mikrometer": Fraction(1, 1000),
        f"cm см {_metres('centi', 'санти')} Zentimeter Zentimetern": 10,
        f"m м {_metres('', '')}": 1000,
        'in inch inches " Zoll po pouce pouces pollice pollici pulg pulgada pulgadas': _INCH,
        "дюйм дюймы дюймов дюймах": _INCH,
        "ft foot feet Fuß pied pieds piede piedi pie pies фут футы футов": 12 * _INCH,
    }
)
_METRES = {name: size / 1000 for name, size in _MILLIMETRES.items()}
_MINUTES = _named(
    {
        "min mins mn minute minutes Minuten minuto minuti minutos мин минута минуту минут минуты минутах": 1,
        "s sec secs second seconds Sek Sekunde Sekunden seconde secondes secondo secondi": Fraction(1, 60),
        "seg segundo segundos с сек секунда секунду секунд секунды секундах": Fraction(1, 60),
        "h hr hrs hour hours Std Stunde Stunden heure heures ora ore hora horas ч час часа часы часов часах": 60,
    }
)
_REVOLUTIONS = _named(
    {
        "rev revs r revolution revolutions U Umdr Umdrehung Umdrehungen tr tour tours giro giri": 1,
        "vuelta vueltas revolución revoluciones об оборот обороты оборотов": 1,
    }
)
_KILOWATTS: dict[str, Fraction | int] = {
    "kW кВт kilowatt kilowatts": 1,
    "W Вт watt watts": Fraction(1, 1000),
    "hp": Fraction("0.7457"),
}
_NEWTONS: dict[str, Fraction | int] = {
    "N Н newton newtons": 1,
    "daN": 10,
    "kN кН kilonewton": 1000,
    "lbf": Fraction("4.448222"),
}
# Units that nothing here is measured in, or that mean different things in different places.
_OTHER_UNITS = _named(
    {"mil mils thou dm km yd yard yards kg g lb lbs kgf kp кгс кг Nm % ° deg Grad ms day days Tage": 1}
)

PLAIN = Quantity("", "write the number alone", {})
COUNT = Quantity("", "write the number alone", _named({"pcs pc Stk Stück pz pzas uds шт x ×": 1}))
LENGTH = Quantity("mm", "use mm, cm, m or in", _MILLIMETRES)
TIME = Quantity("min", "use min, s or h", _MINUTES)
FEED = Quantity(
    "mm/min", "use mm/min, m/min, mm/s or in/min", _named({"ipm": _INCH, "mmpm": 1}), _MILLIMETRES, _MINUTES
)
FEED_PER_REVOLUTION = Quantity("mm/rev", "use mm/rev or in/rev", _named({"ipr": _INCH}), _MILLIMETRES, _REVOLUTIONS)
CUTTING_SPEED = Quantity(
    "m/min", "use m/min, m/s or ft/min", _named({"sfm sfpm fpm": _METRES["ft"]}), _METRES, _MINUTES
)
SECONDS = Quantity("s", "use s or min", {unit: 60 * minutes for unit, minutes in _MINUTES.items()})
SPINDLE_SPEED = Quantity(
    "rpm", "use rpm or 1/min", _named({"rpm UpM": 1}), _REVOLUTIONS | {"1": _ONE, "": _ONE}, _MINUTES
)
POWER = Quantity("kW", "use kW, W or hp", _named(_KILOWATTS))
FORCE = Quantity("N", "use N, daN, kN or lbf", _named(_NEWTONS))

# By the unit that a field's label names.
QUANTITIES = {
    quantity.unit: quantity
    for quantity in (PLAIN, LENGTH, TIME, FEED, FEED_PER_REVOLUTION, CUTTING_SPEED, SPINDLE_SPEED, POWER, FORCE)
}


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether this is a unit of any quantity at all."""
    return any(quantity.knows(text) for quantity in QUANTITIES.values())


def is_other_unit(text: str) -> bool:
    return unit_key(text) in _OTHER_UNITS
