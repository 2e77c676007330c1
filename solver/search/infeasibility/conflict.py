"""Shrink an infeasible problem to a few demands that cannot all be met."""

from collections.abc import Callable, Generator
from random import Random
from typing import TypeVar

from solver.problem import Problem
from solver.search.infeasibility.deciding import decide, is_impossible
from solver.search.infeasibility.demands import LOADING, OUTPUT, POWER, demands_of, keeping
from solver.search.model.floors import own_times, rules_out_output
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
        self._demands = demands_of(self.problem)
        self._undecided = 0
        self.is_minimal = False
        """Whether a design was found without each of the demands."""

    @property
    def demands(self) -> list[Reason]:
        kept = {demand.path for demand in self._demands}
        return [demand for demand in demands_of(self.problem, self.parts) if demand.path in kept]

    def shrink(self, random: Random) -> Job:
        if not self.shared.instance.breaks_a_rule and self._take_slowest_operations():
            self.is_minimal = True
            return
        # Rules that contradict each other must be mended whatever the output, and are quicker to prove without it.
        yield from self._drop_kind(OUTPUT[-1], random)
        pins = self.problem.pins
        # Fewer parts might have too few operations for the pinned modules: a conflict that the user does not have.
        if not any(pin.modules for pin in pins.equipment) and not any(pin.module for pin in pins.operations):
            yield from self._drop(self.parts, lambda parts: self._with(self._demands, parts) if parts else None, random)
        self._demands = self.demands
        # Feeds and orientations make for the most puzzling reasons, so they go first if the rest is a conflict too.
        for kind in ("feed", "orientations"):
            yield from self._drop_kind(kind, random)
        self.is_minimal = yield from self._drop(self._demands, lambda rest: self._with(rest, self.parts), random)

    def _take_slowest_operations(self) -> bool:
        """Whether they alone miss the output, which needs no search. Only the power and the loading bear on that."""
        for paths in ({OUTPUT}, {OUTPUT, LOADING}, {OUTPUT, POWER}, {OUTPUT, LOADING, POWER}):
            fewer = keeping(self.problem, paths)
            if rules_out_output(fewer, own_times(fewer)):
                self._demands = [demand for demand in self._demands if demand.path in paths]
                return True
        return False

    def _with(self, demands: list[Reason], parts: list[str]) -> Problem:
        return keeping(self.problem, {demand.path for demand in demands}, parts)

    def _drop_kind(self, kind: str, random: Random) -> Job:
        rest = [demand for demand in self._demands if demand.path[-1] != kind]
        if len(rest) < len(self._demands) and (yield from self._is_impossible(self._with(rest, self.parts), random)):
            self._demands = rest

    def _drop(
        self, items: list[Item], problem_with: Callable[[list[Item]], Problem | None], random: Random
    ) -> Generator[Slice, None, bool]:
        """Take out ever smaller runs of items, last first, whenever the rest is still proved infeasible.

        Tells whether each that is left is known to be needed.
        """
        size = len(items)
        while size and self._undecided < _MOST_UNDECIDED:
            size, undecided_before = (size + 1) // 2, self._undecided
            for end in range(len(items), 0, -size):
                rest = items[: max(0, end - size)] + items[end:]
                if self._undecided < _MOST_UNDECIDED and (yield from self._is_impossible(problem_with(rest), random)):
                    items[:] = rest
            if size == 1:
                return self._undecided == undecided_before
        return not items

    def _is_impossible(self, problem: Problem | None, random: Random) -> Generator[Slice, None, bool]:
        yield Slice.WORKED
        if problem is None or self._undecided >= _MOST_UNDECIDED:
            return False
        outcome = yield from decide(problem, self.shared, random, self._seconds_each)
        self._undecided += not (outcome.best or outcome.settled)
        return is_impossible(outcome)
