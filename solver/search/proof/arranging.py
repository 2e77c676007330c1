"""Make a design for a bill out of its sides' own placements, by finding an order of the units that suits all parts."""

import math
import operator
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import combinations, islice, product
from random import Random
from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import HORIZONTAL, MODULE_MASK, NO_LIMIT, POSITION_SHIFT, UNIT_SHIFT, VERTICAL, Floats
from solver.search.kernels.slowest_unit import JUST_BELOW
from solver.search.model.bills import Bill, Bills, Sizes
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Plan
from solver.search.proof.listing import Orders
from solver.search.proof.part_times import Clamping, Counts, PartTimes, Sides, shares
from solver.search.proof.side_times import in_slices
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

Units = tuple[int, ...]
"""Numbers in a row of horizontal units, rising."""

_ORDERS_PER_UNIT = 6
_ORDERS_TO_CHOOSE_FROM = 50
_MOST_CHOICES = 200
_MOST_FAILURES = 12
"""Where the sides' placements keep failing to make a design, they leave out too much of the problem."""


class _Division(NamedTuple):
    """Which units each side of a part has."""

    batch_times: Floats
    clamping: Clamping
    units: list[Units]


class Arranger:
    def __init__(self, shared: SharedState, bills: Bills, parts: list[PartTimes], random: Random) -> None:
        self._shared, self._instance, self._bills, self._parts = shared, shared.instance, bills, parts
        self._random = random
        self._failures = 0
        self._divisions: dict[tuple[int, Sizes, Sizes], _Division | None] = {}

    def seek_design(self, bill: Bill) -> Job:
        """Swap and move units for as long as that brings the batches nearer to the time allowed."""
        if self._failures >= _MOST_FAILURES:
            return
        orders = Orders(self._instance, self._bills, bill).take(_ORDERS_TO_CHOOSE_FROM)
        self._divisions.clear()
        nearest = (math.inf, math.inf)
        equipment: Equipment = ()
        for _ in range(1 + _ORDERS_PER_UNIT * len(bill.horizontal) if orders else 0):
            other = (
                self._reordered(equipment) if equipment and self._instance.can_shift else self._random.choice(orders)
            )
            divisions = yield from in_slices(partial(self._divide_all, bill, other))
            found = [division for division in divisions if division]
            time = float(np.max([division.batch_times for division in found], axis=0).sum()) if found else math.inf
            if (len(divisions) - len(found), time) <= nearest:
                nearest, equipment = (len(divisions) - len(found), time), other
            if nearest <= (0, self._instance.turns.cutting_budget) and equipment is other:
                self._offer(equipment, self._plan(bill, equipment, found))
                self._failures += is_cheaper(bill.cost, self._shared.best_cost)
                yield Slice.WORKED
                return

    def _reordered(self, equipment: Equipment) -> Equipment:
        units = [unit for unit in range(HORIZONTAL, len(equipment), 2) if equipment[unit]]
        sizes, counts = [equipment[unit] for unit in units], list(equipment)
        for _ in range(self._random.randint(1, 3) if sizes else 0):
            size = sizes.pop(self._random.randrange(len(sizes)))
            sizes.insert(self._random.randint(0, len(sizes)), size)
        for unit, size in zip(units, sizes, strict=True):
            counts[unit] = size
        return tuple(counts)

    def _divide_all(self, bill: Bill, equipment: Equipment) -> list[_Division | None]:
        row = tuple(filter(None, equipment[HORIZONTAL::2]))
        for part_times in self._parts:
            if (key := (part_times.part, bill.vertical, row)) not in self._divisions:
                divisions = filter(None, (_divide(part_times, each, bill, row) for each in part_times.clampings))
                self._divisions[key] = min(divisions, key=lambda division: division.batch_times.sum(), default=None)
        return [self._divisions[part_times.part, bill.vertical, row] for part_times in self._parts]

    def _plan(self, bill: Bill, equipment: Equipment, divisions: list[_Division]) -> Plan:
        plan = self._instance.empty_plan()
        above, beside = (
            [unit for unit in range(way, len(equipment), 2) if equipment[unit]] for way in (VERTICAL, HORIZONTAL)
        )
        for part, (_, clamping, shared_out) in enumerate(divisions):
            plan.orientation[part] = clamping.orientation
            sides = [
                (side, [beside[n] for n in units]) for side, units in zip(clamping.horizontal, shared_out, strict=True)
            ]
            for side, units in sides + ([(clamping.vertical, above)] if clamping.vertical else []):
                place = side.known(tuple(equipment[unit] for unit in units)).place
                assert place is not None
                plan.place[side.members] = (np.array(units)[place >> POSITION_SHIFT] << UNIT_SHIFT) + (
                    place & MODULE_MASK
                )
        return plan

    def _offer(self, equipment: Equipment, plan: Plan) -> None:
        """The sides know nothing of each other, of other parts or of pins. Annealing may mend what that breaks."""
        if not self._shared.offer(plan):
            goal = self._instance.turns.cutting_budget
            if (mended := self._runner.fit(equipment, plan, goal, 6 + 3 * len(self._parts))).meets(goal):
                self._shared.offer(mended.plan)

    @cached_property
    def _runner(self) -> KernelRunner:
        return KernelRunner(self._instance, self._shared.halt, self._random)


def _divide(part_times: PartTimes, clamping: Clamping, bill: Bill, row: Sizes) -> _Division | None:
    """The quickest way to share out a row of units in this order."""
    if part_times.vertical_floor(clamping, bill) == math.inf:
        return None
    above = clamping.vertical.in_order(bill.vertical).reached if clamping.vertical else 0
    good_enough = max(above, part_times.enough, part_times.floor(clamping.horizontal, bill.horizontal) / JUST_BELOW**2)
    if good_enough == math.inf:
        return None
    best, slowest, every_unit = None, math.inf, tuple(range(len(row)))
    units = _RowDivider(part_times, row, good_enough).divide(clamping.horizontal, every_unit)
    if units is None:
        units = _RowDivider(part_times, row, NO_LIMIT).divide(clamping.horizontal, every_unit)
    while units is not None:
        times = (
            side.known(tuple(row[n] for n in own)).reached for side, own in zip(clamping.horizontal, units, strict=True)
        )
        best, slowest = units, max(times, default=0)
        if slowest <= good_enough:
            break
        units = _RowDivider(part_times, row, slowest * JUST_BELOW**3).divide(clamping.horizontal, every_unit)
    return None if best is None else _Division(part_times.batch_times(bill, above, max(above, slowest)), clamping, best)


class _RowDivider:
    def __init__(self, part_times: PartTimes, row: Sizes, cap: float) -> None:
        self._part_times, self._row, self._cap = part_times, row, cap
        self._hopeless: set[tuple[int, Sizes]] = set()

    def divide(self, sides: Sides, free: Units) -> list[Units] | None:
        """Units for each side, on which it is within the cap."""
        if not sides:
            return []
        sizes = tuple(self._row[unit] for unit in free)
        if (len(sides), sizes) in self._hopeless:
            return None
        side, others = sides[0], sides[1:]
        sufficient: list[Counts] = []
        for share, rest, counts in shares(tuple(sorted(sizes, reverse=True))):
            if len(rest) < len(others) or any(all(map(operator.ge, counts, each)) for each in sufficient):
                continue
            if side.floor(share) > self._cap:
                continue
            if self._part_times.floor(others, rest) > self._cap:
                sufficient.append(counts)
                continue
            for own in self._choices(free, share):
                if side.in_order(tuple(self._row[unit] for unit in own), self._cap).reached <= self._cap:
                    left = tuple(unit for unit in free if unit not in own)
                    if (divided := self.divide(others, left)) is not None:
                        return [own, *divided]
        self._hopeless.add((len(sides), sizes))
        return None

    def _choices(self, free: Units, share: Sizes) -> Iterator[Units]:
        by_size = [
            combinations([unit for unit in free if self._row[unit] == size], share.count(size)) for size in set(share)
        ]
        return (tuple(sorted(sum(choice, ()))) for choice in islice(product(*by_size), _MOST_CHOICES))
