"""List the equipment that is cheaper than the best design, and refute it, cheapest first.

Every design has exactly one equipment, with exactly its cost. So the cheapest equipment not yet refuted is a lower
bound for the whole problem, whatever the order of the prices.
"""

import heapq
import math
import threading
from collections import Counter
from itertools import count
from random import Random

import numpy as np

from solver.kernels.compiled import is_ready
from solver.kernels.refuting import REFUTED
from solver.search.board import Board
from solver.search.crew import Job, Slice
from solver.search.prices import whole_prices
from solver.search.proof.case import Case
from solver.search.workshop import Workshop
from solver.solution import COST_TOLERANCE, is_cheaper

_FIRST_ROWS, _MOST_ROWS = 150_000, 4_000_000
_ROWS_AT_ONCE = 200
_MOST_WAITING_CASES = 2_000
_GROWTH = 3


class Sieve:
    """Shared by the jobs that `work` gives."""

    def __init__(self, board: Board) -> None:
        self.board, self.instance = board, board.instance
        self.can_finish = True
        """False once the equipment below the best design has proved too much to list."""
        self._prices = whole_prices(self.instance.problem.machine.costs)
        self._first_effort = 10 * (len(self.instance.operations) + 50)
        self._rows, self._costs = np.zeros((0, 0), np.int8), np.zeros(0)
        self._listed_to = board.lower_bound * (1 - COST_TOLERANCE) - 1e-300
        """Everything up to this cost is refuted, or in the rows, or in a case."""
        self._row_limit = _FIRST_ROWS
        self._failed_below = math.inf
        self._cases: list[tuple[int, float, int, Case]] = []
        self._open_costs: Counter[float] = Counter()
        self._order = count()
        self._lock = threading.Lock()

    def work(self, random: Random) -> Job:
        workshop = Workshop(self.instance, self.board.halt, random)
        for turn in count():
            bound = self.board.lower_bound
            # Cases that have had their first visits wait until the list is done, or take every other turn if many.
            urgent = self._cases and (self._cases[0][0] <= self._first_effort or len(self._cases) > _MOST_WAITING_CASES)
            worked = (urgent or turn % 8 == 7) and self._visit(workshop)
            if not (worked or self._screen(workshop) or self._visit(workshop) or self._list_more()):
                yield Slice.IDLE
            self._publish_bound()
            yield Slice.PROGRESSED if self.board.lower_bound > bound else Slice.WORKED

    def _screen(self, workshop: Workshop) -> bool:
        with self._lock:
            size = _ROWS_AT_ONCE if is_ready() else _ROWS_AT_ONCE // 20
            rows, costs = self._rows[:size], self._costs[:size].tolist()
            if not costs or not is_cheaper(costs[0], self.board.best_cost):
                return False
            self._rows, self._costs = self._rows[size:], self._costs[size:]
            self._open_costs[costs[0]] += 1
        verdicts = workshop.screen(rows, self.instance.turns, self._first_effort)
        survivors = [
            Case(self.board, tuple(rows[row].tolist()), costs[row]) for row in np.flatnonzero(verdicts != REFUTED)
        ]
        self._exchange(costs[0], survivors)
        return True

    def _visit(self, workshop: Workshop) -> bool:
        with self._lock:
            if not self._cases:
                return False
            case = heapq.heappop(self._cases)[-1]
        if case.is_open:
            case.visit(workshop, _GROWTH * max(case.effort, self._first_effort))
        self._exchange(case.cost, [case] if case.is_open else [])
        return True

    def _exchange(self, settled_cost: float, cases: list[Case]) -> None:
        with self._lock:
            for case in cases:
                heapq.heappush(self._cases, (case.effort, case.cost, next(self._order), case))
                self._open_costs[case.cost] += 1
            self._open_costs -= Counter([settled_cost])

    def _list_more(self) -> bool:
        """List the next band of costs: up to the best design, or as far as the limit on rows allows."""
        with self._lock:
            wanted = self.board.best_cost * (1 - COST_TOLERANCE)
            if self._listed_to >= wanted or wanted >= self._failed_below < math.inf or not self._row_limit:
                return False
            catalogue, ceiling = self.instance.catalogue, wanted
            listed = catalogue.up_to(ceiling, self._row_limit)
            self.can_finish = listed is not None or (wanted < math.inf and self._row_limit < _MOST_ROWS)
            ceiling = ceiling if listed else min(wanted, max(catalogue.prices) * (self.instance.positions + 1))
            while (
                listed is None
                and self._prices.rounded_up(self._just_above_listed()) < ceiling
                and not self.board.halted
            ):
                ceiling = 0.7 * ceiling + 0.3 * max(0, self._listed_to) - 1e-3 * ceiling
                listed = catalogue.up_to(ceiling, self._row_limit)
            if listed and ceiling > self._listed_to:
                rows, costs = listed
                keep = (costs > self._listed_to) & (rows[:, :2].any(axis=1) | (not self.instance.can_shift))
                self._rows, self._costs, self._listed_to = rows[keep], costs[keep], ceiling
            if ceiling < wanted and self._row_limit >= _MOST_ROWS:
                self._failed_below, self._row_limit = wanted, self._row_limit * (wanted < math.inf)
            self._row_limit = min(_MOST_ROWS, 6 * self._row_limit)
            return True

    def _just_above_listed(self) -> float:
        return max(0, self._listed_to) * (1 + 2 * COST_TOLERANCE)

    def _publish_bound(self) -> None:
        with self._lock:
            complete = self._listed_to >= self.board.best_cost * (1 - COST_TOLERANCE)
            unlisted = math.inf if complete else self._prices.rounded_up(max(0, self._listed_to))
            bound = min(unlisted, *self._costs[:1].tolist(), *self._open_costs, math.inf)
        self.board.raise_bound(bound)
