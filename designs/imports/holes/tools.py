"""The tool for a cut: the library's type of that size, or one derived from the library's data for the material."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.loads import process_of
from designs.common.errors import Invalid
from designs.models import Library, OperationType
from solver.holes.features import Step, Thread, short

SAME_SIZE = 0.005
# Toolmakers' tables raise a drill's feed per revolution with about this power of its diameter.
FEED_EXPONENT = 0.7
# A countersink of 90° that widens a hole by no more than this, in mm, is a chamfer, which any larger tool can cut.
WIDEST_CHAMFER = 3

# Whose cutting data a process can borrow, best first.
_DATA_FOR = {
    "counterbore": ("counterbore", "face", "bore", "drill"),
    "countersink": ("countersink", "chamfer", "counterbore", "drill"),
}
_TOOL_NAMES = {"ream": "Reamer", "bore": "Boring head"}
_CUTTING_DATA = ("speed_min", "speed_max", "feed_per_rev_min", "feed_per_rev_max")


@dataclass(frozen=True)
class Tool:
    """A derived tool has no `type`. `usual_depth` stands in where a table gives none."""

    name: str
    supplies: dict[str, Any]
    usual_depth: float | None
    type: OperationType | None = None

    @classmethod
    def of(cls, row: OperationType) -> "Tool":
        return cls(row.name or row.code, row.supplies, row.depth, row)


class Toolbox:
    """The library's types for one material. A type that names no material suits any."""

    def __init__(self, library: Library, material: str = "") -> None:
        self.library = library
        types = [row for row in library.types.filter(removed=False) if row.diameter]
        self.materials = [name for name, _ in Counter(row.material for row in types if row.material).most_common()]
        self.material = next((name for name in self.materials if name.casefold() == material.casefold()), "")
        self.material = self.material or next(iter(self.materials), "")
        self._types: dict[str, list[OperationType]] = {}
        for row in sorted(types, key=_diameter):
            if row.material.casefold() in ("", self.material.casefold()):
                self._types.setdefault(process_of(row.as_data()), []).append(row)

    def has(self, process: str) -> bool:
        return process in self._types

    def sizes(self, process: str) -> list[float]:
        return [_diameter(row) for row in self._types.get(process, ())]

    def tool(self, process: str, diameter: float, starting_hole: float | None = None) -> Tool:
        """Raises `Invalid` if the library has nothing to derive it from, as do the other methods."""
        for row in self._types.get(process, ()):
            takes_as_much = (starting_hole or 0) >= (row.starting_hole or 0) - SAME_SIZE
            if abs(_diameter(row) - diameter) <= SAME_SIZE and takes_as_much:
                return Tool.of(row)
        title = f"{_TOOL_NAMES.get(process, process.capitalize())} Ø{short(diameter)}"
        return self._derived(process, diameter, title, starting_hole=starting_hole)

    def countersink(self, step: Step, hole: float) -> Tool:
        if step.angle == 90:
            is_chamfer = step.diameter - hole <= WIDEST_CHAMFER
            for row in self._types.get("chamfer" if is_chamfer else "countersink", ()):
                if -SAME_SIZE <= _diameter(row) - step.diameter <= (step.diameter if is_chamfer else SAME_SIZE):
                    return Tool.of(row)
        title = f"Countersink Ø{short(step.diameter)} × {step.angle:g}°"
        return self._derived("countersink", step.diameter, title, starting_hole=hole)

    def tap(self, thread: Thread) -> Tool:
        for row in self._types.get("tap", ()):
            if abs(_diameter(row) - thread.diameter) < 0.05 and abs((row.feed_per_rev_max or 0) - thread.pitch) < 0.01:
                return Tool.of(row)
        pitch = dict.fromkeys(("feed_per_rev_min", "feed_per_rev_max"), thread.pitch)
        return self._derived("tap", thread.diameter, f"Tap {thread.name}", **pitch)

    def _derived(self, process: str, diameter: float, title: str, **fixed: float | None) -> Tool:
        known = next(filter(None, (self._types.get(name) for name in _DATA_FOR.get(process, (process,)))), None)
        if not known:
            material = f" for {self.material}" if self.material else ""
            message = f"has no type of the process “{process}” with a diameter{material}, to derive {title} from"
            raise Invalid.at("library", f"“{self.library}” {message}")
        data: dict[str, Any] = _scaled(known, diameter) | {"process": process, "tool": f"{title} (derived)"} | fixed
        data["material"] = data["material"] or self.material
        if process == "tap" and data["speed_min"] and data["speed_max"]:
            data |= {"feed_min": None, "feed_max": None}
        return Tool(title, cutting.supplies(data, self.library.materials), data["depth"])


def _diameter(row: OperationType) -> float:
    return row.diameter or 0


def _scaled(known: Sequence[OperationType], diameter: float) -> dict[str, Any]:
    """The nearest type at the same cutting speed. Between two types, the cutting data lies between theirs."""
    nearest = min(known, key=lambda row: max(_diameter(row) / diameter, diameter / _diameter(row))).as_data()
    growth = diameter / nearest["diameter"]
    per_revolution = growth**FEED_EXPONENT if growth < 1 or process_of(nearest) == "drill" else 1
    factors = {
        **dict.fromkeys(("feed_per_rev_min", "feed_per_rev_max"), per_revolution),
        **dict.fromkeys(("feed_min", "feed_max"), per_revolution / growth),
        **dict.fromkeys(("power", "thrust"), per_revolution * growth),
        "allowance": max(1, growth),
        "depth": growth,
    }
    data = nearest | {key: float(f"{nearest[key] * factor:.4g}") for key, factor in factors.items() if nearest[key]}
    complete = [row for row in known if all(getattr(row, key) for key in _CUTTING_DATA)]
    if complete and _diameter(complete[0]) <= diameter <= _diameter(complete[-1]):
        sizes = list(map(_diameter, complete))
        data |= {
            key: float(np.interp(diameter, sizes, [getattr(row, key) for row in complete])) for key in _CUTTING_DATA
        }
    return data | {"diameter": diameter, "starting_hole": None}
