"""Seeded synthetic families of drilled housings, with every physical limit on.

Each is built around a hidden design, so it is known to be feasible. The parts of a batch share most of their holes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import Any

from solver.faults import Fault, InvalidInput
from solver.generator import TURRET_MODULES, Place, design_of, with_time_of
from solver.problem import Problem

Json = dict[str, Any]
Spot = tuple[float, float]

_SIDES = ("top", "front", "left", "right")
_HALF_SIDE = 110
_BATCH_ATTEMPTS = 40
_FEATURE_ATTEMPTS = 60
_SHARED_OPERATIONS = 0.75
_TIMES = {"advance": 0.05, "turret_index": 0.03, "table_index": 0.06}
# By process, for carbide in aluminium: the lowest and highest feed in mm/min, and kW and N for each mm of diameter.
_CUTTING = {
    "drill": (130, 700, 0.2, 170),
    "chamfer": (70, 600, 0.08, 40),
    "counterbore": (80, 450, 0.14, 70),
    "tap": (290, 780, 0.03, 0),
    "ream": (120, 760, 0.01, 8),
    "bore": (80, 520, 0.1, 30),
    "finish bore": (55, 360, 0.012, 2),
}
# Each is the processes of one hole in order, with their diameters.
_ROUTES: tuple[tuple[tuple[str, float], ...], ...] = (
    *((("drill", core), ("chamfer", size + 2), ("tap", size)) for core, size in ((5, 6), (6.8, 8), (8.5, 10))),
    *((("drill", size - 0.2), ("ream", size)) for size in (10, 16)),
    *((("drill", hole), ("counterbore", head)) for hole, head in ((9, 15), (11, 18))),
    *((("bore", size - 0.5), ("finish bore", size)) for size in (32, 40)),
    *((("drill", size),) for size in (6, 13)),
)
_COMBINABLE = {"chamfer", "counterbore"}


def generate_buildable(
    parts: int, operations: int | None = None, positions: int = 6, slack: float = 1.0, seed: int = 0
) -> Problem:
    """Like `generate`. Raises `InvalidInput` if so many operations do not fit on so few positions."""
    random = Random(seed)
    machine: Json = {
        "positions": positions,
        "max_turret_modules": TURRET_MODULES,
        "one_side_per_unit": True,
        "spindle_spacing": random.choice((22, 26, 32)),
        "max_power": random.choice((4, 5.5, 7.5)),
        "max_thrust": random.choice((6000, 9000, 12000)),
        "separate_processes": ["tap"],
        "fixed_tooling": True,
        "rigid_vertical_head": True,
        "times": _TIMES | {"loading": random.choice((0.12, 0.2))},
        "costs": {"turret": 41, "turret_module": 12, "spindle_head": 32, "vertical_span": 5},
    }
    sizes = {f"H{index + 1}": ((operations or 24 * parts) + index) // parts for index in range(parts)}
    vertical_position = random.randint(1, positions)
    families = [_family(random, machine, vertical_position, mix) for mix in _mixes(random, sizes)]
    data = {
        "format": "rtm-problem/1",
        "name": f"Synthetic buildable family: {parts} parts, seed {seed}",
        "machine": machine,
        "parts": [family.part(name) for family in families for name in family.operations],
        "precedence": [pair for family in families for pair in family.precedence],
        "batches": [family.batch(number) for number, family in enumerate(families, 1)],
    }
    places = {name: place for family in families for name, place in family.places.items()}
    return with_time_of(data, design_of(dict.fromkeys(sizes, "top-up"), places), slack)


def _mixes(random: Random, sizes: dict[str, int]) -> Iterator[dict[str, int]]:
    waiting = list(sizes)
    while waiting:
        count = random.choice((1, 2, 2))
        yield {name: sizes[name] for name in waiting[:count]}
        del waiting[:count]


def _family(random: Random, machine: Json, vertical_position: int, sizes: dict[str, int]) -> "_Family":
    """Tools are changed between batches, so each batch fills the hidden machine's modules on its own."""
    for attempt in range(_BATCH_ATTEMPTS):
        family = _Family(random, machine, vertical_position, list(sizes))
        # Holes of one part alone need modules of their own, so later attempts have fewer.
        share = min(1, _SHARED_OPERATIONS + attempt / _BATCH_ATTEMPTS / 2)
        shared = int(share * min(sizes.values()))
        if family.fill(tuple(sizes), shared) and all(family.fill((name,), size) for name, size in sizes.items()):
            return family
    message = f"{max(sizes.values())} for a part do not fit on its sides and on {machine['positions']} positions"
    raise InvalidInput([Fault("operations", f"{message}; ask for fewer, or for more positions")])


@dataclass
class _Module:
    """In one batch. Under fixed tooling, each of its tools cuts all of its `parts`."""

    place: Place
    side: str
    parts: tuple[str, ...] = ()
    tools: list[Json] = field(default_factory=list)


class _Family:
    """The parts of one batch, made up together with their places on the hidden machine."""

    def __init__(self, random: Random, machine: Json, vertical_position: int, parts: list[str]) -> None:
        self.random, self.machine = random, machine
        self.sides = _SIDES[: 3 if machine["positions"] < 7 else random.choice((3, 4))]
        positions = random.sample(range(1, machine["positions"] + 1), machine["positions"])
        units = [(vertical_position, "vertical", self.sides[0])]
        units += [(position, "horizontal", self._horizontal_side(turn)) for turn, position in enumerate(positions)]
        self.modules = [
            _Module((position, direction, number), side)
            for position, direction, side in sorted(units)
            for number in range(1, TURRET_MODULES + 1)
        ]
        self.holes: list[tuple[str, Spot, float]] = []
        self.operations: dict[str, list[Json]] = {name: [] for name in parts}
        self.precedence: list[Json] = []
        self.places: dict[str, Place] = {}

    def part(self, name: str) -> Json:
        orientations: list[Json] = [{"id": f"{side}-up", "vertical": side} for side in self.sides[:2]]
        orientations.append({"id": "flat", "vertical": None})
        return {"id": name, "sides": self.sides, "orientations": orientations, "operations": self.operations[name]}

    def batch(self, number: int) -> Json:
        parts = list(self.operations)
        sequence = [parts[fixture % len(parts)] for fixture in range(self.machine["positions"] + 1)]
        return {"id": f"batch-{number}", "sequence": sequence, "repeats": 50 * self.random.randint(5, 30)}

    def fill(self, parts: tuple[str, ...], size: int) -> bool:
        """Give these parts the same features until they have `size` operations. False if no more fit."""
        while (room := size - len(self.operations[parts[0]])) > 0:
            if not any(self._add_feature(parts, room) for _ in range(_FEATURE_ATTEMPTS)):
                return False
        return True

    def _horizontal_side(self, turn: int) -> str:
        return self.sides[1 + turn % (len(self.sides) - 1)]

    def _add_feature(self, parts: tuple[str, ...], room: int) -> bool:
        side = self.random.choice(self.sides)
        route = self.random.choice([route for route in _ROUTES if len(route) <= room])
        widest = max(diameter for _, diameter in route)
        spots = self._pattern(1 if widest > 30 else min(self.random.choice((1, 2, 3, 4, 4, 6)), room // len(route)))
        holes = [(side, spot, widest) for spot in spots]
        if any(_overlap(hole, other) for index, hole in enumerate(holes) for other in self.holes + holes[:index]):
            return False
        depth = round(min(route[0][1], 16) * self.random.uniform(1.5, 3.5))
        chains = [[_operation(side, spot, process, diameter, depth) for process, diameter in route] for spot in spots]
        before = [(module.parts, len(module.tools)) for module in self.modules]
        places = [self._place(chain, parts) for chain in chains]
        if not all(places):
            for module, (owners, count) in zip(self.modules, before, strict=True):
                module.parts, module.tools = owners, module.tools[:count]
            return False
        self.holes += holes
        for part in parts:
            for chain, chain_places in zip(chains, places, strict=True):
                self._record(part, chain, chain_places)
        return True

    def _pattern(self, count: int) -> list[Spot]:
        """A row or a bolt circle."""
        x, y = (self.random.randint(-_HALF_SIDE // 2, _HALF_SIDE // 2) for _ in "xy")
        if count < 3 or self.random.random() < 0.3:
            pitch = self.random.randint(20, 55)
            return [(x + pitch * (index - (count - 1) / 2), y) for index in range(count)]
        radius = self.random.randint(24, _HALF_SIDE // 2)
        angles = [math.tau * (index + 0.5) / count for index in range(count)]
        return [(round(x + radius * math.cos(angle), 2), round(y + radius * math.sin(angle), 2)) for angle in angles]

    def _place(self, chain: list[Json], parts: tuple[str, ...]) -> list[Place]:
        """Put one hole's tools into modules, in order and where they delay least. Empty if one fits nowhere."""
        modules = [module for module in self.modules if module.side == chain[0]["side"] and module.parts in ((), parts)]
        places = []
        for index, tool in enumerate(chain):
            # Early steps take early modules, so that the later ones still find some.
            still_to_place = len(chain) - index
            early = modules[: max(1, math.ceil(len(modules) * (1 if still_to_place == 1 else 1.3 / still_to_place)))]
            delays = [(self._delay(module, tool), number) for number, module in enumerate(early)]
            delay, number = min(delays, default=(math.inf, 0))
            if delay == math.inf:
                return []
            modules[number].parts = parts
            modules[number].tools.append(tool)
            places.append(modules[number].place)
            modules = modules[number + 1 :]
        return places

    def _delay(self, module: _Module, tool: Json) -> float:
        """By how much the square of the unit's time grows, which favours both full modules and idle units."""
        unit = sum(self._time(other.tools) for other in self.modules if other.place[:2] == module.place[:2])
        if any(self._too_close(tool, other) or _taps(tool) != _taps(other) for other in module.tools):
            return math.inf
        return (unit + self._time([*module.tools, tool]) - self._time(module.tools)) ** 2 - unit**2

    def _too_close(self, one: Json, other: Json) -> bool:
        needed = max(self.machine["spindle_spacing"], (one["diameter"] + other["diameter"]) / 2)
        return math.dist(one["at"], other["at"]) < needed

    def _time(self, tools: list[Json]) -> float:
        """Of one stroke for them all. Infinite if the thrust or the power allows none."""
        if not tools:
            return 0
        power_per_feed = sum(tool["power"] / tool["feed"][1] for tool in tools)
        feed = min(self.machine["max_power"] / power_per_feed, *(tool["feed"][1] for tool in tools))
        too_slow = feed < max(tool["feed"][0] for tool in tools)
        if too_slow or sum(tool["thrust"] for tool in tools) > self.machine["max_thrust"]:
            return math.inf
        return max(tool["stroke"] for tool in tools) / feed + _TIMES["advance"] + _TIMES["turret_index"]

    def _record(self, part: str, chain: list[Json], places: list[Place]) -> None:
        first = len(self.operations[part]) + 1
        named = [{"id": f"{part}-{number:02}"} | tool for number, tool in enumerate(chain, first)]
        self.operations[part] += named
        self.places.update((operation["id"], place) for operation, place in zip(named, places, strict=True))
        self.precedence += [
            {"before": one["id"], "after": other["id"]}
            | ({"may_share_module": True} if other["process"] in _COMBINABLE else {})
            for one, other in pairwise(named)
        ]


def _operation(side: str, spot: Spot, process: str, diameter: float, depth: float) -> Json:
    slowest, fastest, power, thrust = _CUTTING[process]
    strokes = {"drill": depth + 3 + 0.3 * diameter, "chamfer": 3.5, "counterbore": 11, "tap": 2 * depth}
    return {
        "side": side,
        "at": spot,
        "process": process,
        "tool": f"{process} {diameter:g}",
        "diameter": diameter,
        "stroke": round(strokes.get(process, depth + 2), 1),
        "feed": [slowest, fastest],
        "power": round(power * diameter, 2),
        "thrust": round(thrust * diameter),
    }


def _overlap(one: tuple[str, Spot, float], other: tuple[str, Spot, float]) -> bool:
    """Whether less than 3 mm of wall would stay between two holes."""
    return one[0] == other[0] and math.dist(one[1], other[1]) < (one[2] + other[2]) / 2 + 3


def _taps(tool: Json) -> bool:
    return tool["process"] == "tap"
