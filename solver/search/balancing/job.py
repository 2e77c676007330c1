"""Bound the cost by the units that each part's lines need. Where the lines are the whole problem, they give designs."""

import math
from collections import defaultdict
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from solver.problem import Problem
from solver.search.balancing.relaxation import PartWork, Series, mean_turn, spare_times
from solver.search.balancing.search import LineSearch
from solver.search.kernels.arrays import HORIZONTAL, UNIT_SHIFT, Ints
from solver.search.model.instance import Instance, Plan
from solver.search.runtime.continued_job import ContinuedJob
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

Group = tuple[int, ...]
"""Horizontal tasks of a part, which share no unit with its other tasks."""

_HEAD_START_SLICES = 40
_TOWARDS_THE_MEAN_TURN = (0.5, 0.8, 1)
"""A balanced line can be late by the turns that fill and empty the table. Shorter turns are then tried."""


class _Clamping(NamedTuple):
    """How an orientation divides a part's tasks."""

    groups: tuple[Group, ...]
    has_vertical_tasks: bool


class LineBalancer(ContinuedJob):
    def __init__(self, shared: SharedState) -> None:
        super().__init__(_balance_all_parts(shared), _HEAD_START_SLICES)


def _balance_all_parts(shared: SharedState) -> Job:
    instance = shared.instance
    parts = [PartWork(instance, part) for part in instance.parts]
    for part, spare in enumerate(spare_times(instance.problem, parts)):
        work, indexing = parts[part], instance.problem.machine.times.turret_index
        if work.time.sum() + indexing * len(work.time) > work.longest_turn(spare, work=0):
            yield from _PartLines(shared, part, work, spare).balance()


class _PartLines:
    def __init__(self, shared: SharedState, part: int, work: PartWork, spare: float) -> None:
        self._shared, self._problem, self._work, self._spare = shared, shared.instance.problem, work, spare
        self._orientation_for = _clampings(shared.instance, part)
        self._price = cache(partial(_least_price, self._problem))
        self._series: dict[Group, Series] = {}
        self._fewest_units: dict[Group, int] = {}
        self._station_of: dict[Group, Ints] = {}
        self._was_refused = False

    def balance(self) -> Job:
        for group in dict.fromkeys(group for clamping in self._orientation_for for group in clamping.groups):
            self._series[group] = self._work.series_among(np.array(group))
            self._fewest_units[group] = 1
            yield Slice.WORKED
        longest = {
            group: self._work.longest_turn(self._spare, math.fsum(series.time))
            for group, series in self._series.items()
        }
        for group, turn in longest.items():
            yield from self._search(group, turn, proves=True)
        for share in _TOWARDS_THE_MEAN_TURN:
            if not self._was_refused:
                return
            self._station_of.clear()
            for group, turn in longest.items():
                if turn < math.inf:
                    yield from self._search(group, turn + share * (mean_turn(self._problem) - turn), proves=False)

    def _search(self, group: Group, longest_turn: float, proves: bool) -> Job:
        shared, machine = self._shared, self._problem.machine
        line = self._series[group].line(machine, longest_turn)
        if line is None:
            if proves:
                self._prove(group, machine.positions + 1)
            return
        search = LineSearch(line, machine.positions)
        for _ in search.steps():
            before = shared.lower_bound, shared.best_cost
            if proves:
                self._prove(group, search.fewest)
            if search.station_of is not None and search.station_of is not self._station_of.get(group):
                self._station_of[group] = search.station_of
                self._offer_designs()
            yield Slice.WORKED if before == (shared.lower_bound, shared.best_cost) else Slice.PROGRESSED

    def _prove(self, group: Group, units: int) -> None:
        self._fewest_units[group] = units
        self._shared.raise_bound(min(map(self._least_cost, self._orientation_for)))

    def _least_cost(self, clamping: _Clamping) -> float:
        units = sum(self._fewest_units[group] for group in clamping.groups)
        modules = sum(len(self._series[group].tasks) for group in clamping.groups)
        return self._price(units, modules, clamping.has_vertical_tasks)

    def _offer_designs(self) -> None:
        plans = [self._plan(clamping.groups, orientation) for clamping, orientation in self._orientation_for.items()]
        verdicts = [self._shared.offer(plan) for plan in plans if plan.place.min() >= 0]
        self._was_refused = not all(verdicts)

    def _plan(self, groups: tuple[Group, ...], orientation: int) -> Plan:
        """The lines one after another, with a module for each task. Tasks that are in none of them get no place."""
        plan, position = self._shared.instance.empty_plan(), 0
        plan.orientation[0] = orientation
        for group in filter(self._station_of.__contains__, groups):
            station_of = self._station_of[group]
            for station in range(station_of.max() + 1):
                tasks = self._series[group].tasks[station_of == station]
                plan.place[tasks] = (2 * position + HORIZONTAL << UNIT_SHIFT) + np.arange(len(tasks))
                position += 1
        return plan if position <= self._problem.machine.positions else self._shared.instance.empty_plan()


def _clampings(instance: Instance, part: int) -> dict[_Clamping, int]:
    """Each with one of the orientations that give it."""
    by_side = instance.problem.machine.one_side_per_unit
    clampings = {}
    for orientation in range(len(instance.orientations[part])):
        groups, direction = defaultdict(list), instance.tasks.direction[orientation].tolist()
        horizontal = [task for task in instance.tasks_of(part) if direction[task] == HORIZONTAL]
        for task in horizontal:
            groups[by_side and instance.operations[task][0].side].append(task)
        has_vertical_tasks = len(horizontal) < len(instance.tasks_of(part))
        clampings[_Clamping(tuple(map(tuple, groups.values())), has_vertical_tasks)] = orientation
    return clampings


def _least_price(problem: Problem, units: int, modules: int, with_vertical_unit: bool) -> float:
    """Of a machine with at least so many horizontal units, and at least so many modules in them."""
    machine, costs = problem.machine, problem.machine.costs
    prices = [
        heads * costs.spindle_head + turrets * costs.turret + max(2 * turrets, modules - heads) * costs.turret_module
        for turrets in range(machine.positions + 1 if machine.max_turret_modules > 1 else 1)
        for heads in range(max(0, units - turrets), machine.positions - turrets + 1)
        if heads + turrets * machine.max_turret_modules >= modules
    ]
    if not prices:
        return math.inf
    if problem.installed:  # What must be bought then depends on the positions, of which a line knows nothing.
        return 0
    return min(prices) + with_vertical_unit * min(costs.spindle_head, costs.turret + 2 * costs.turret_module)
