"""Seeded synthetic problems. Each is built around a hidden design, so it is known to be feasible."""

import math
from itertools import combinations, pairwise, product
from random import Random
from typing import Any

from solver.checker import check
from solver.formats.validation import parse_problem
from solver.problem import Problem
from solver.solution import Assignment, Design

Place = tuple[int, str, int]
TURRET_MODULES = 4
FEWEST_POSITIONS = 4

# By process: the range of its strokes, the range of its highest feeds, and its lowest feed as a share of that.
_CUTTING = {
    "mill": ((60, 120), (250, 400), 0.5),
    "drill": ((15, 65), (80, 160), 0.4),
    "chamfer": ((4, 9), (70, 130), 0.35),
    "counterbore": ((8, 20), (60, 110), 0.4),
    "tap": ((15, 40), (190, 260), 0.65),
    "ream": ((20, 50), (140, 220), 0.5),
    "bore": ((20, 50), (75, 120), 0.5),
    "finish": ((20, 40), (60, 95), 0.55),
}
_FEATURES = (
    ["mill"],
    ["drill"],
    ["drill", "chamfer"],
    ["drill", "chamfer", "tap"],
    ["drill", "ream"],
    ["drill", "counterbore"],
    ["bore", "finish"],
)
_SIDES = ("top", "front", "left", "right", "back")
# How many pairs of a part's operations are tried for each kind of rule, per operation.
_RULE_ATTEMPTS = {
    "different_module": 0.9,
    "different_unit": 0.15,
    "different_position": 0.12,
    "same_module": 0.3,
    "same_unit": 0.08,
    "same_position": 0.05,
}


def generate(
    parts: int, operations: int | None = None, positions: int = 6, slack: float = 1.0, seed: int = 0
) -> Problem:
    """The available time is the hidden design's, times `slack`. Any slack from 1 up gives a feasible problem."""
    random = Random(seed)
    turrets = random.sample(range(1, positions + 1), 3)
    hidden = _Hidden(random, {k: TURRET_MODULES if k in turrets else 1 for k in range(1, positions + 1)})
    for index in range(parts):
        hidden.add_part(f"P{index + 1}", ((operations or 24 * parts) + index) // parts)
    hidden.add_rules_across_parts()
    data = {
        "format": "rtm-problem/1",
        "name": f"Synthetic: {parts} parts, seed {seed}",
        "machine": {
            "positions": positions,
            "max_turret_modules": TURRET_MODULES,
            "one_side_per_unit": True,
            "times": {"advance": 0.1, "turret_index": 0.1, "table_index": 0.1},
            "costs": {"turret": 5, "turret_module": 2, "spindle_head": 3, "vertical_span": 1},
        },
        "parts": hidden.parts,
        "precedence": hidden.precedence,
        "rules": hidden.rules,
        "batches": _batches(random, [part["id"] for part in hidden.parts], positions + 1),
    }
    return with_time_of(data, design_of(hidden.orientations, hidden.places), slack)


def with_time_of(data: dict[str, Any], design: Design, slack: float) -> Problem:
    """The problem whose available time is that of `design`, times `slack`."""
    report = check(parse_problem(data | {"available_time": 1}), design, math.inf)
    assert report.valid and report.total_time, report.faults
    return parse_problem(data | {"available_time": math.ceil(report.total_time * slack)})


def design_of(orientations: dict[str, str], places: dict[str, Place]) -> Design:
    """With each unit's modules numbered without gaps."""
    used = sorted(set(places.values()))
    number = {place: sum(other[:2] == place[:2] and other <= place for other in used) for place in used}
    rows = [
        {"operation": name, "position": place[0], "direction": place[1], "module": number[place]}
        for name, place in places.items()
    ]
    return Design(orientations=orientations, assignments=tuple(map(Assignment.from_json, rows)))


def _batches(random: Random, parts: list[str], fixtures: int) -> list[dict[str, Any]]:
    batches: list[dict[str, Any]] = []
    while parts:
        size = random.choice((2, 2, 3))
        mix, parts = parts[:size], parts[size:]
        sequence = [mix[index % len(mix)] for index in range(fixtures)]
        if random.random() < 0.3:
            random.shuffle(sequence)
        batches.append({"id": f"batch-{len(batches) + 1}", "sequence": sequence, "repeats": 50 * random.randint(5, 30)})
    return batches


class _Hidden:
    """Parts that are made up together with their places on one machine: a common vertical head, and these units."""

    def __init__(self, random: Random, horizontal: dict[int, int]) -> None:
        self.random, self.horizontal = random, horizontal
        self.parts: list[dict[str, Any]] = []
        self.precedence: list[dict[str, Any]] = []
        self.rules: list[dict[str, Any]] = []
        self.places: dict[str, Place] = {}
        self.orientations: dict[str, str] = {}

    def add_part(self, name: str, size: int) -> None:
        random = self.random
        sides = random.sample(_SIDES, random.randint(2, 3))
        slots: dict[str, list[Place]] = {side: [] for side in sides}
        slots[sides[0]] = [(position, "vertical", 1) for position in self.horizontal]
        for index, position in enumerate(sorted(self.horizontal, key=lambda k: (-self.horizontal[k], random.random()))):
            side = sides[1 + index % (len(sides) - 1)]
            slots[side] += [(position, "horizontal", module + 1) for module in range(self.horizontal[position])]
        operations: list[dict[str, Any]] = []
        while len(operations) < size:
            side = random.choice(sides)
            self._add_feature(
                name, operations, side, sorted(slots[side]), random.choice(_FEATURES)[: size - len(operations)]
            )
        upright = sorted({sides[0], *random.sample(sides, 2)})
        orientations = [{"id": f"{side}-up", "vertical": side} for side in upright]
        self.orientations[name] = f"{sides[0]}-up"
        self.parts.append({"id": name, "sides": sorted(sides), "orientations": orientations, "operations": operations})
        for kind, share in _RULE_ATTEMPTS.items() if size > 1 else ():
            for _ in range(round(share * size)):
                self._add_rule_if_kept(kind, *random.sample(operations, 2))

    def add_rules_across_parts(self) -> None:
        for _ in range(len(self.parts) // 2):
            ones, others = (part["operations"] for part in self.random.sample(self.parts, 2))
            alike = [pair for pair in product(ones, others) if pair[0]["name"] == pair[1]["name"]]
            self.random.shuffle(alike)
            any(self._add_rule_if_kept("same_spindle", *pair) for pair in alike)
            for pair in list(product(ones, others))[:: 1 + len(ones) * len(others) // 4]:
                self._add_rule_if_kept("different_module", *pair)

    def _add_feature(
        self, part: str, operations: list[dict[str, Any]], side: str, slots: list[Place], processes: list[str]
    ) -> None:
        """Add the feature's operations in order, where they add least time, unless their feeds fit nowhere."""
        new: list[dict[str, Any]] = []
        for number, process in enumerate(processes, len(operations) + 1):
            strokes, feeds, lowest = _CUTTING[process]
            feed = self.random.randint(*feeds)
            stroke, feed_range = self.random.randint(*strokes), [round(lowest * feed), feed]
            new.append(
                {"id": f"{part}-{number:02}", "name": process, "side": side, "stroke": stroke, "feed": feed_range}
            )
        there = {slot: [each for each in operations if self.places[each["id"]] == slot] for slot in slots}
        added = [{slot: _time([*there[slot], operation]) - _time(there[slot]) for slot in slots} for operation in new]
        options = list(combinations(slots, len(new)))
        extra, chosen = min((sum(map(dict.__getitem__, added, option)), option) for option in options)
        if extra < math.inf:
            operations += new
            self.places.update((operation["id"], slot) for operation, slot in zip(new, chosen, strict=True))
            self.precedence += [{"before": one["id"], "after": other["id"]} for one, other in pairwise(new)]

    def _add_rule_if_kept(self, kind: str, one: dict[str, Any], other: dict[str, Any]) -> bool:
        relation, scope = kind.split("_")
        depth = {"position": 1, "unit": 2}.get(scope, 3)
        kept = (self.places[one["id"]][:depth] == self.places[other["id"]][:depth]) == (relation == "same")
        if kept:
            self.rules.append({"kind": kind, "operations": [one["id"], other["id"]]})
        return kept


def _time(operations: list[dict[str, Any]]) -> float:
    """Of one stroke for them all. Infinite if they have no feed in common."""
    if not operations:
        return 0
    feed = min(operation["feed"][1] for operation in operations)
    if feed < max(operation["feed"][0] for operation in operations):
        return math.inf
    return max(operation["stroke"] for operation in operations) / feed + 0.1
