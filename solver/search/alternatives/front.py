"""The front of cost against time: for each of a few goals for the time, the cheapest machine that meets it."""

import math
from collections.abc import Generator, Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from solver.checker.report import TOLERANCE
from solver.search.alternatives.fastest import seek_fastest
from solver.search.alternatives.sub_search import in_turns, state_for
from solver.search.heuristic.local_search import LocalSearch
from solver.search.model.instance import Plan
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Found, SharedState
from solver.solution import is_cheaper

_WORTH_SHOWING = 0.995
"""A dearer design must be faster by at least this factor."""
_SLICES_TO_SPEED_UP = 20
_SLICES_OF_A_REPEATABLE_PROOF = 150


class _Point(NamedTuple):
    goal: float
    found: Found
    """The cheapest known that meets the goal, and of those the fastest."""


class Front:
    def __init__(self, shared: SharedState, count: int, repeatable: bool) -> None:
        self._shared, self._count, self._repeatable = shared, count, repeatable
        self._found: list[Found] = []
        self._bounds: dict[float, float] = {}
        """By time: no machine that takes at most so long costs less."""
        self._last_goal: float | None = None
        """Fixed once the proofs begin, since they are for goals that lead up to it."""
        self._sieve: Sieve | None = None
        self._proofs_are_over = False

    def designs(self) -> list[Found]:
        """The cheapest first, and then the fastest."""
        return sorted([*self._shared.designs(), *self._found], key=lambda found: (found.rank[0], found.time))

    def faster(self) -> list[Found]:
        """Each is dearer and faster than the one before. A guess is not mixed in with proved ones."""
        designs = [point.found for point in self._points()]
        return [found for found in designs if self.is_proved(found)] or designs

    def is_proved(self, found: Found) -> bool:
        """Whether no cheaper machine is as fast."""
        return not is_cheaper(self._bound_at(found.time), found.cost)

    def seek_fastest(self, start: Found, most_cost: float, random: Random) -> Job:
        ceiling = most_cost * (1 + 1e-9) + 1e-300
        local_search = LocalSearch(self._shared, random)
        yield from seek_fastest(local_search, start.plan, ceiling, lambda candidate: self._keep(candidate.plan))

    def proof_jobs(self, random: Random) -> list[Job]:
        if self._repeatable:
            return [self._prove(random)]
        return [self._prove(random), self._assist(Random(random.random()))]

    def _assist(self, random: Random) -> Job:
        """A second thread for the sieve of the goal in hand."""
        while not self._proofs_are_over:
            if sieve := self._sieve:
                work = sieve.work(random)
                while self._sieve is sieve:
                    yield next(work)
            yield Slice.IDLE

    def _prove(self, random: Random) -> Job:
        """Solve the problem with each goal as its available time. Each bound holds for the later goals too."""
        self._last_goal = min(found.time for found in self.designs())
        try:
            while point := next((point for point in self._points() if not self.is_proved(point.found)), None):
                if point.goal in self._bounds or not (yield from self._settle(point, random)):
                    return
                self._sieve = None
                cheapest = next(found for found in self.designs() if _meets(found.time, point.goal))
                yield from islice(self.seek_fastest(cheapest, cheapest.cost, random), _SLICES_TO_SPEED_UP)
        finally:
            self._sieve, self._proofs_are_over = None, True

    def _points(self) -> Iterator[_Point]:
        """The goals divide evenly what time is still to be gained."""
        designs = self.designs()
        last_goal = min(found.time for found in designs) if self._last_goal is None else self._last_goal
        time = designs[0].time
        for left in range(self._count, 0, -1):
            goal = min(last_goal + (time - last_goal) * (left - 1) / left, time * _WORTH_SHOWING)
            found = next((found for found in designs if _meets(found.time, goal)), None)
            if found is None or not found.time < time or goal < last_goal:
                return
            time = found.time
            yield _Point(goal, found)

    def _settle(self, point: _Point, random: Random) -> Generator[Slice, None, bool]:
        """Whether the cheapest machine for the point's goal is now known."""
        problem = self._shared.instance.problem
        inner = state_for(problem.replace(available_time=max(point.goal, math.ulp(0))), self._shared)
        inner.offer(point.found.plan)
        inner.raise_bound(self._bound_at(point.goal))
        kept = inner.best
        self._sieve = Sieve(inner)
        # Without CP-SAT on the whole problem, which would take most of the time only to start.
        slices = in_turns(inner, [self._sieve.work(random)], self._repeatable)
        for outcome in islice(slices, _SLICES_OF_A_REPEATABLE_PROOF if self._repeatable else None):
            is_settled = inner.settled  # Read first: the other thread may yet find the design that settles it.
            if (best := inner.best) and best is not kept:
                kept = best
                self._keep(best.plan)
            self._bounds = self._bounds | {point.goal: inner.lower_bound}  # A copy, as the main thread reads it.
            if is_settled:
                return True
            yield outcome
        return False

    def _bound_at(self, time: float) -> float:
        bounds = [bound for goal, bound in self._bounds.items() if _meets(time, goal)]
        return max([self._shared.lower_bound, *bounds])

    def _keep(self, plan: Plan) -> None:
        if found := self._shared.offer(plan):
            self._found.append(found)


def _meets(time: float, goal: float) -> bool:
    """As the checker judges an output."""
    return time <= goal * (1 + TOLERANCE)
