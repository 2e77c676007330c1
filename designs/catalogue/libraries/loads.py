"""The power and thrust of a cut, estimated from its material and cutting data for a sharp tool.

Millimetres, mm/rev, rev/min, N/mm², kW and N. `docs/catalogue.md` gives the formulas and their sources.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

# Tungaloy's factor K for drilling is close to kc1 / 750 for aluminium, cast iron and steel alike.
FORCE_OF_DRILLING_FACTOR_1 = 750
# The chip for which a material's cutting force is taken in tapping.
TAP_CHIP = 0.1
# The feed force as a share of the cutting force.
FEED_FORCE_SHARE = 0.7

_OTHER_NAMES = {
    "drilling": "drill",
    "tapping": "tap",
    "reaming": "ream",
    "boring": "bore",
    "counterboring": "counterbore",
    "countersinking": "countersink",
    "chamfering": "chamfer",
    "facing": "face",
    "spot face": "face",
    "spot facing": "face",
}


@dataclass(frozen=True)
class Loads:
    power: float
    thrust: float


@dataclass(frozen=True)
class Enlarging:
    """A process that widens a hole: its tool's cutting edges, and the hole that a tool of some diameter starts from."""

    edges: int
    usual_starting_hole: Callable[[float], float]


_ENLARGING = {
    "ream": Enlarging(6, lambda diameter: diameter - 0.3),
    "bore": Enlarging(2, lambda diameter: diameter - 4),
    "counterbore": Enlarging(3, lambda diameter: 0.6 * diameter),
    "countersink": Enlarging(3, lambda diameter: 0.5 * diameter),
    "chamfer": Enlarging(3, lambda diameter: diameter - 2),
    "face": Enlarging(3, lambda diameter: 0.5 * diameter),
}


def process_of(data: Mapping[str, Any]) -> str:
    """A type's process under the one name by which the formulas know it."""
    process = (data.get("process") or "").casefold()
    return _OTHER_NAMES.get(process, process)


def material_of(data: Mapping[str, Any], materials: Iterable[Mapping[str, Any]]) -> Mapping[str, Any] | None:
    name = (data.get("material") or "").casefold()
    return next((material for material in materials if material["name"].casefold() == name), None)


def starting_hole(data: Mapping[str, Any]) -> float | None:
    """The diameter of the hole that the tool widens: as given, or as is usual for its process."""
    if data.get("starting_hole") is not None:
        return data["starting_hole"]
    process = _ENLARGING.get(process_of(data))
    return round(max(0, process.usual_starting_hole(data["diameter"])), 6) if process and data.get("diameter") else None


def loads_at(feed: float, data: Mapping[str, Any], material: Mapping[str, Any]) -> Loads | None:
    """Of a type at this feed in mm/min, and at its highest feed per revolution. None where no formula fits."""
    diameter, per_revolution, process = data.get("diameter"), data.get("feed_per_rev_max"), process_of(data)
    if not diameter or not per_revolution:
        return None
    revolutions, hole = feed / per_revolution, starting_hole(data)
    if process == "tap":
        torque = _specific_force(material, TAP_CHIP) * per_revolution**2 * diameter / 8000
        # A tap draws itself in.
        return Loads(torque * revolutions / 9550, 0)
    if process == "drill" and not hole:
        factor = material["cutting_force"] / FORCE_OF_DRILLING_FACTOR_1
        power = factor * diameter**2 * revolutions * (0.647 + 17.29 * per_revolution) / 1e6
        return Loads(power, 570 * factor * diameter * per_revolution**0.85)
    if hole is None:
        return None
    edges = _ENLARGING[process].edges if process in _ENLARGING else 2
    force = _specific_force(material, per_revolution / edges)
    removed_per_minute = math.pi / 4 * (diameter**2 - hole**2) * feed
    return Loads(force * removed_per_minute / 60e6, FEED_FORCE_SHARE * force * (diameter - hole) / 2 * per_revolution)


def _specific_force(material: Mapping[str, Any], chip: float) -> float:
    """Kienzle's law: a thin chip takes more force for its area. It does not hold below a micrometre."""
    return material["cutting_force"] * max(chip, 0.001) ** -material["exponent"]
