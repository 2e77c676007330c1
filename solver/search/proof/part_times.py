"""How quick a part can be on a bill. No unit works on two of its sides, so they share the units out among them."""

import math
import operator
from collections import Counter
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.search.kernels import arrays
from solver.search.kernels.arrays import HORIZONTAL, VERTICAL
from solver.search.model.bills import Bill, Sizes
from solver.search.model.instance import Instance
from solver.search.model.turns import batch_of_turns, turns_by_batch
from solver.search.proof.side_times import Effort, SideTimes

Sides = tuple[SideTimes, ...]
Counts = tuple[int, ...]


class Clamping(NamedTuple):
    """How an orientation divides the part's sides."""

    orientation: int
    vertical: SideTimes | None
    horizontal: Sides
    suits_rigid_head: bool


class PartTimes:
    def __init__(self, instance: Instance, part: int, enough: float, longest: float, effort: Effort) -> None:
        self.part, self.enough, self._instance, self._effort = part, enough, instance, effort
        self._tables: dict[tuple[int, ...], SideTimes] = {}
        self._shared_out: dict[tuple[Sides, Sizes], float] = {}
        self._turns = turns_by_batch(instance.turns)
        self.visits = visits_by_batch(instance, part)

        def table(members: list[int], direction: int) -> SideTimes:
            if (key := (direction, *members)) not in self._tables:
                self._tables[key] = SideTimes(instance, members, direction, enough, longest, effort)
            return self._tables[key]

        # A rigid head rests for no part, so under fixed tooling it takes no task that lacks a twin.
        twinless = {need.task for need in instance.tooling.needs if not need.twins}
        clampings = {}
        for orientation, directions in enumerate(instance.tasks.direction[: len(instance.orientations[part])]):
            above = [task for task in instance.tasks_of(part) if directions[task] == VERTICAL]
            beside = ([task for task in side if directions[task] == HORIZONTAL] for side in instance.sides_of(part))
            horizontal = tuple(table(side, HORIZONTAL) for side in sorted(beside, key=len) if side)
            vertical = table(above, VERTICAL) if above else None
            clampings[vertical] = Clamping(orientation, vertical, horizontal, twinless.isdisjoint(above))
        self.clampings = list(clampings.values())

    def forget_undecided(self) -> None:
        self._shared_out.clear()
        for table in self._tables.values():
            table.forget_undecided()

    def batch_floors(self, bill: Bill) -> arrays.Floats | None:
        """What each batch takes at least on the bill, on account of this part. None if the part does not fit."""
        floors = []
        for clamping in self.clampings:
            if (above := self.vertical_floor(clamping, bill)) < math.inf:
                slowest = max(above, self.floor(clamping.horizontal, bill.horizontal))
                floors += [self.batch_times(bill, above, slowest)] if slowest < math.inf else []
        return np.min(floors, axis=0) if floors else None

    def batch_times(self, bill: Bill, above: float, slowest: float) -> arrays.Floats:
        """The slowest unit holds up the turns in which the part stands there, and a rigid head all turns."""
        turns = self._instance.turns
        head = above * turns.loads_part[:, self.part] * self._instance.space.is_rigid(bill.vertical)
        shortest = np.maximum(turns.loading, head)
        return shortest * self._turns + self.visits * np.maximum(0, slowest - shortest)

    def vertical_floor(self, clamping: Clamping, bill: Bill) -> float:
        if clamping.vertical is None:
            return 0
        if self._instance.space.is_rigid(bill.vertical) and not clamping.suits_rigid_head:
            return math.inf
        return clamping.vertical.in_order(bill.vertical).floor

    def floor(self, sides: Sides, sizes: Sizes) -> float:
        """For the slowest unit, however these units are shared out among the sides."""
        if len(sides) > len(sizes):
            return math.inf
        if len(sides) < 2:
            return sides[0].floor(sizes) if sides else 0
        if (sides, sizes) not in self._shared_out:
            self._shared_out[sides, sizes] = self._best_share(sides, sizes)
            self._effort.spend(len(shares(sizes)))
        return self._shared_out[sides, sizes]

    def _best_share(self, sides: Sides, sizes: Sizes) -> float:
        best = math.inf
        sufficient: list[Counts] = []
        for share, rest, counts in shares(sizes):
            if len(rest) < len(sides) - 1 or any(all(map(operator.ge, counts, each)) for each in sufficient):
                continue
            if (own := sides[0].floor(share)) < best:
                others = self.floor(sides[1:], rest)
                best = min(best, max(own, others))
                if others >= own:  # More for this side would leave less for the others, which are the slower already.
                    sufficient.append(counts)
                if best <= self.enough:
                    break
        return best


@lru_cache(maxsize=4096)
def shares(sizes: Sizes) -> list[tuple[Sizes, Sizes, Counts]]:
    """Every way to take some of the units, the fewest modules first: those, the rest, and how many of each size."""
    available = Counter(sizes)
    ways = []
    for counts in product(*(range(count + 1) for count in available.values())):
        taken = Counter(dict(zip(available, counts, strict=True)))
        ways.append((tuple(taken.elements()), tuple((available - taken).elements()), counts))
    return sorted(ways, key=lambda way: sum(way[0]))[1:]


def visits_by_batch(instance: Instance, part: int) -> arrays.Floats:
    """In how many turns the part stands at any one position."""
    turns = instance.turns
    visits = np.bincount(batch_of_turns(turns), turns.weight * (turns.standing[:, 0] == part), len(turns.first_rare))
    return np.asarray(visits, dtype=np.float64)
