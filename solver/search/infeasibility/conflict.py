"""Shrink an infeasible problem to a few demands that cannot all be met."""

from collections.abc import Callable, Generator
from random import Random
from typing import TypeVar

from solver.problem import Problem
from solver.search.infeasibility.deciding import decide, is_impossible
from solver.search.infeasibility.demands import demands_of, keeping
from solver.search.model.subproblems import only_parts
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import Reason

Item = TypeVar("Item")

# Proofs get harder as demands go, so after this many have run out of time, the rest would only keep the user waiting.
_MOST_UNDECIDED = 6


class ConflictSearch:
    """At every moment, `demands` on `parts` are proved to be infeasible."""

    def __init__(self, shared: SharedState, seconds_each: float) -> None:
        self.shared, self.problem, self._seconds_each = shared, shared.instance.problem, seconds_each
        self.parts = [part.id for part in self.problem.parts]
        self.demands = demands_of(self.problem)
        self._undecided = 0

    def shrink(self, random: Random) -> Job:
        pins = self.problem.pins
        # Fewer parts might have too few operations for the pinned modules: a conflict that the user does not have.
        if not any(pin.modules for pin in pins.equipment) and not any(pin.module for pin in pins.operations):
            yield from self._drop(self.parts, lambda parts: only_parts(self.problem, parts) if parts else None, random)
        # Feeds and orientations make for the most puzzling reasons, so they go first if the rest is a conflict too.
        for kind in ("feed", "orientations"):
            rest = [demand for demand in self.demands if demand.path[-1] != kind]
            if len(rest) < len(self.demands) and (yield from self._is_impossible(self._with(rest), random)):
                self.demands[:] = rest
        yield from self._drop(self.demands, self._with, random)

    def _with(self, demands: list[Reason]) -> Problem:
        return keeping(self.problem, {demand.path for demand in demands}, self.parts)

    def _drop(self, items: list[Item], problem_with: Callable[[list[Item]], Problem | None], random: Random) -> Job:
        """Take out ever smaller runs of items, last first, whenever the rest is still proved infeasible."""
        size = len(items)
        while size:
            size = (size + 1) // 2
            for end in range(len(items), 0, -size):
                rest = items[: max(0, end - size)] + items[end:]
                if (yield from self._is_impossible(problem_with(rest), random)):
                    items[:] = rest
            if size == 1:
                return

    def _is_impossible(self, problem: Problem | None, random: Random) -> Generator[Slice, None, bool]:
        yield Slice.WORKED
        if problem is None or self._undecided == _MOST_UNDECIDED:
            return False
        outcome = yield from decide(problem, self.shared, random, self._seconds_each)
        self._undecided += not (outcome.best or outcome.settled)
        return is_impossible(outcome)
