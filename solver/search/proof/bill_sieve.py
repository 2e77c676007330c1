"""Refute whole bills, whatever the order of their units, from what each side of each part needs alone."""

import math
from functools import cached_property, partial
from random import Random

import numpy as np

from solver.search.kernels.arrays import NO_LIMIT, Floats
from solver.search.kernels.compiled import is_ready
from solver.search.model.bills import Bill, Bills
from solver.search.model.turns import turns_by_batch
from solver.search.proof.arranging import Arranger
from solver.search.proof.family_fit import FamilyFit
from solver.search.proof.part_times import PartTimes, visits_by_batch
from solver.search.proof.side_times import Effort, in_slices
from solver.search.runtime.continued_job import ContinuedJob
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

FIRST_NODES, _GROWTH, _MOST_NODES = 2000, 8, 10**7
_MARGIN = 1e-11  # far more than rounding can add
_LARGEST_SIDE = 100
_BILLS_PER_SLICE = 200
_HEAD_START_SLICES = 60


class BillSieve(ContinuedJob):
    def __init__(self, shared: SharedState, bills: Bills, seed: int) -> None:
        super().__init__(self._refute_bills(Random(seed)), _HEAD_START_SLICES)
        self._shared, self._bills = shared, bills
        self._refuted: set[Bill] = set()
        self._effort = Effort(FIRST_NODES, shared.halt)
        self._parts: list[PartTimes] = []
        self._families: list[FamilyFit] = []

    def has_refuted(self, bill: Bill) -> bool:
        return bill in self._refuted

    def _refute_bills(self, random: Random) -> Job:
        """Go through the bills again with more effort, for as long as a lack of it may have let one through."""
        shared, effort = self._shared, self._effort
        largest_side = max(len(side) for part in shared.instance.parts for side in shared.instance.sides_of(part))
        if not shared.instance.problem.machine.one_side_per_unit or largest_side > _LARGEST_SIDE:
            return
        while not is_ready():
            yield Slice.IDLE
        self._parts = [
            PartTimes(shared.instance, part, *self._useful_times(part), effort) for part in shared.instance.parts
        ]
        for family in (family for family in shared.instance.tooling.families if len(family) > 1):
            self._families.append(FamilyFit(shared.instance, family, effort))
            yield Slice.WORKED
        arranger = Arranger(shared, self._bills, self._parts, random)
        while effort.nodes <= _MOST_NODES:
            effort.was_too_little = False
            yield from self._go_through_bills(arranger)
            if not effort.was_too_little:
                return
            effort.nodes *= _GROWTH
            for part_times in self._parts:
                part_times.forget_undecided()

    def _go_through_bills(self, arranger: Arranger) -> Job:
        shared, index, cheapest_left = self._shared, 0, math.inf
        while bill := self._bills.at(index, shared.best_cost):
            before = shared.lower_bound, shared.best_cost
            if bill not in self._refuted:
                if (yield from in_slices(partial(self._refutes, bill))):
                    self._refuted.add(bill)
                else:
                    cheapest_left = min(cheapest_left, bill.cost)
                    yield from arranger.seek_design(bill)
            index += 1
            shared.raise_bound(min(cheapest_left, self._bills.least_cost_from(index)))
            if before != (shared.lower_bound, shared.best_cost):
                yield Slice.PROGRESSED
            elif index % _BILLS_PER_SLICE == 0:
                yield Slice.WORKED

    def _refutes(self, bill: Bill) -> bool:
        floors = self._least_batch_times
        for part_times in self._parts:
            if (own := part_times.batch_floors(bill)) is None:
                return True
            floors = np.maximum(floors, own)
            if floors.sum() * (1 - _MARGIN) > self._shared.instance.turns.cutting_budget:
                return True
        for rank, family in enumerate(self._families):
            if not family.may_fit(bill, max(self._longest_unit(part, floors) for part in family.parts)):
                self._families.insert(0, self._families.pop(rank))  # It is likely to refute the next bill too.
                return True
        return False

    def _useful_times(self, part: int) -> tuple[float, float]:
        """For the part's slowest unit: below the first nothing is gained, and above the second the output is missed."""
        longest = self._longest_unit(part, self._least_batch_times)
        return self._longest_task(part) if longest < math.inf else NO_LIMIT / 2, longest

    def _longest_unit(self, part: int, batch_floors: Floats) -> float:
        """What the other batches, and the turns without it, leave the part at a position."""
        turns, visits = self._shared.instance.turns, visits_by_batch(self._shared.instance, part)
        is_own = visits > 0
        idle = (turns_by_batch(turns) - visits)[is_own].sum() * turns.loading
        left = turns.cutting_budget * (1 + _MARGIN) - batch_floors[~is_own].sum() - idle
        return float(max(0, left) / visits.sum()) if is_own.any() else math.inf

    def _longest_task(self, part: int) -> float:
        instance = self._shared.instance
        tasks, members = instance.tasks, instance.tasks_of(part)
        return max(instance.turns.loading, float((tasks.stroke[members] * tasks.pace[members]).max()) + tasks.advance)

    @cached_property
    def _least_batch_times(self) -> Floats:
        """On any equipment."""
        instance, loading = self._shared.instance, self._shared.instance.turns.loading
        added = [visits_by_batch(instance, part) * (self._longest_task(part) - loading) for part in instance.parts]
        return loading * turns_by_batch(instance.turns) + np.max(added, axis=0)
