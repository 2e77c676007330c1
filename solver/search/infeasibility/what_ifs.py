"""Machines that keep every rule but miss the output."""

import math
from random import Random

from solver.checker import check
from solver.search.alternatives.fastest import seek_fastest
from solver.search.heuristic.local_search import LocalSearch
from solver.search.runtime.kernel_runner import Candidate
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import SharedState
from solver.solution import Solution, is_cheaper

_LEVELS = 3
# Beyond this a percentage tells nobody anything, and it may not even fit a float.
_LARGEST_RATIO = 10_000


def as_what_if(shared: SharedState, candidate: Candidate) -> Solution | None:
    """The plan as a checked what-if. One that turns out to be on time goes to the shared state instead."""
    instance = shared.instance
    if candidate.time <= instance.turns.cutting_budget and shared.offer(candidate.plan):
        return None
    design = instance.design_of(shared.tidied(candidate.plan))
    report = check(instance.problem, design, math.inf)
    if not (report.valid and report.cost is not None and report.total_time):
        return None
    label = f"What-if: needs {more_time(report.total_time, instance.problem.available_time)}"
    marks = {"what_if": True, "available_time": report.total_time, "kind": "what_if", "label": label}
    return Solution.of(design, report.cost, report.total_time, **marks)


def more_time(needed: float, available: float) -> str:
    """In percent, rounded up to a tenth so that it is always enough."""
    if needed > _LARGEST_RATIO * available:
        return f"over {_LARGEST_RATIO:,} times the time"
    percent = max(1, math.ceil(1000 * (needed / available - 1) - 1e-9)) / 10
    return f"{percent:,.1f} % more time"


class WhatIfs:
    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self._found: list[Solution] = []

    def seek(self, random: Random) -> Job:
        """Step down in cost, each time from the fastest machine of the step before."""
        if self.shared.instance.breaks_a_rule:
            return
        local_search, best = LocalSearch(self.shared, random), self.shared.best
        start, ceiling = best.plan if best else None, self.shared.best_cost
        for _ in range(_LEVELS):
            yield from seek_fastest(local_search, start, ceiling, self._keep)
            nearest = next(iter(self._front(ceiling)), None)
            if nearest is None or nearest.design is None:
                return
            start, ceiling = self.shared.instance.plan_of(nearest.design), nearest.cost or 0

    def chosen(self) -> list[Solution]:
        return self._front(self.shared.best_cost)[:_LEVELS]

    def _keep(self, candidate: Candidate) -> None:
        if what_if := as_what_if(self.shared, candidate):
            self._found.append(what_if)

    def _front(self, ceiling: float) -> list[Solution]:
        """Those under the ceiling that no other beats in both cost and time, the nearest miss first."""
        front = []
        for what_if in sorted(self._found, key=lambda each: (each.total_time, each.cost)):
            if is_cheaper(what_if.cost or 0, ceiling):
                front.append(what_if)
                ceiling = what_if.cost or 0
        return front
