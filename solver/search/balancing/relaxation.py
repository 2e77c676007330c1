"""The line within any part: tasks that cannot share a module add up their times in a unit.

Every design of the problem shares those tasks among its horizontal units as a balanced line does among its stations.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from solver.problem import Batch, Machine, Problem
from solver.search.balancing.line import Flags, Line
from solver.search.kernels.arrays import APART, NOT_LATER, Floats, Ints
from solver.search.model.instance import Instance
from solver.search.model.turns import cutting_budget, idle_time

_MOST_TICKS_OF_A_TASK, _FINEST_CYCLE = 10**6, 2**40


class Series(NamedTuple):
    """Tasks of a part, no two of which can share a module."""

    tasks: Ints
    """Each comes after those that precede it."""
    time: Floats
    precedes: Flags

    def line(self, machine: Machine, longest_turn: float) -> Line | None:
        """No unit that takes at most so long is lost in rounding. None if a task alone takes longer."""
        if self.time.max() > longest_turn:
            return None
        # A task that has no time for a turret's indexing may still have a spindle head to itself.
        time = self.time + machine.times.turret_index
        cycle = min(longest_turn, time.sum())
        ticks_per_minute = _whole_ticks(time[time <= cycle]) or _FINEST_CYCLE / max(cycle, 1e-200)
        cycle_ticks = max(1, math.floor(cycle * ticks_per_minute * (1 + 1e-11)))
        ticks = np.minimum(time * ticks_per_minute * (1 + 1e-12), cycle_ticks).astype(np.int64)
        return Line(ticks, self.precedes, cycle_ticks, machine.max_turret_modules)


class PartWork:
    def __init__(self, instance: Instance, part: int) -> None:
        self._instance, self._id = instance, instance.problem.parts[part].id
        self._tasks, tasks = instance.tasks_of(part), instance.tasks
        self.time = tasks.stroke[self._tasks] * tasks.pace[self._tasks] + tasks.advance
        """Of each task in a module of its own."""

    def series_among(self, tasks: Ints) -> Series:
        """Chosen greedily, longest task first."""
        precedes, apart = self._order
        members = tasks - self._tasks.start
        free, chosen = np.ones(len(self.time), bool), []
        for task in members[np.argsort(-self.time[members], kind="stable")]:
            if free[task]:
                chosen.append(task)
                free &= apart[task]
        series = np.array(chosen)[np.argsort(-precedes[chosen].sum(axis=1), kind="stable")]
        return Series(series + self._tasks.start, self.time[series], precedes[np.ix_(series, series)])

    def longest_turn(self, spare: float, work: float) -> float:
        """The most that the part can take at one position, if it takes `work` at all positions together.

        `spare` is the time for cutting in its batches.
        """
        problem = self._instance.problem
        loads = sum(batch.repeats * batch.sequence.count(self._id) for batch in problem.batches)
        if not loads:
            return math.inf
        turns = sum(turns_of(problem, batch) for batch in problem.batches if self._id in batch.sequence)
        longest = (spare - (turns - loads) * problem.machine.times.loading) / loads
        # Its first load passes the earlier positions in turns of their own, and its last load the later ones.
        return min(longest, (spare - work) / (loads - 1)) if loads > 1 else longest

    @cached_property
    def _order(self) -> tuple[Flags, Flags]:
        """Which task precedes which, directly or not, and which can never share a module."""
        own = slice(self._tasks.start, self._tasks.stop)
        relations = self._instance.relations[own, own]
        apart, arcs = relations & APART > 0, relations & NOT_LATER > 0
        np.fill_diagonal(arcs, False)
        followers = {task: np.flatnonzero(row).tolist() for task, row in enumerate(arcs)}
        precedes, strictly = np.zeros_like(arcs), np.zeros_like(arcs)
        try:
            last_first = list(TopologicalSorter(followers).static_order())
        except CycleError:  # Merging operations into tasks can close one. Without any order, the bound still holds.
            return precedes, apart
        for task in last_first:
            precedes[task] = arcs[task]
            for follower in followers[task]:
                precedes[task] |= precedes[follower]
                strictly[task] |= (precedes if apart[task, follower] else strictly)[follower]
        return precedes, apart | strictly | strictly.T


def spare_times(problem: Problem, parts: list[PartWork]) -> list[float]:
    """For each part: the most time that can be left for cutting in the batches that load it."""
    slowest = {part.id: float(work.time.max()) for part, work in zip(problem.parts, parts, strict=True)}
    least_of_batches = []
    for batch in problem.batches:
        loads = Counter(filter(None, batch.sequence))
        cutting = max((batch.repeats * count * slowest[part] for part, count in loads.items()), default=0)
        least_of_batches.append((loads, max(cutting, turns_of(problem, batch) * problem.machine.times.loading)))
    budget = cutting_budget(problem, problem.available_time)
    return [
        budget - math.fsum(least for loads, least in least_of_batches if part.id not in loads) for part in problem.parts
    ]


def mean_turn(problem: Problem) -> float:
    """If no turn cuts for longer, the output is met."""
    turns = sum(turns_of(problem, batch) for batch in problem.batches)
    return (problem.available_time - idle_time(problem)) / turns if turns else math.inf


def turns_of(problem: Problem, batch: Batch) -> int:
    return batch.repeats * len(batch.sequence) + problem.machine.positions - 1


def _whole_ticks(times: Floats) -> float | None:
    """Ticks per minute that make the times small whole numbers, if there are such. They sharpen the bounds."""
    longest, ticks = times.max(initial=0), 1
    if longest < 1e-200:
        return None
    for share in set((times / longest).tolist()):
        fraction = Fraction(share).limit_denominator(_MOST_TICKS_OF_A_TASK)
        ticks = math.lcm(ticks, fraction.denominator)
        if ticks > _MOST_TICKS_OF_A_TASK or not math.isclose(fraction, share, rel_tol=1e-13):
            return None
    return float(ticks / longest)
