"""Refute the equipment that is cheaper than the best design, cheapest first.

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

from solver.search.kernels.compiled import is_ready
from solver.search.kernels.refuting import REFUTED
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.proof.listing import Listing
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_ROWS_AT_ONCE, _SHORT_LIST = 500, 400_000
_GROWTH, _MOST_EFFORT = 3, 10**12
_VISITS_BEFORE_MORE_ROWS = 2.5
_COST_PREFERENCE = 12


class Sieve:
    """Shared by the jobs that `work` gives."""

    def __init__(self, shared: SharedState) -> None:
        self.shared, self.instance = shared, shared.instance
        self._listing = Listing(self.instance, shared.lower_bound)
        self._short_list_ceiling = self.instance.space.highest_ceiling(_SHORT_LIST)
        self._first_effort = 5 * (len(self.instance.operations) + 50)
        self._cases: list[tuple[float, int, EquipmentProof]] = []
        self._open_costs: Counter[float] = Counter()
        """Of the cases, and of the rows being screened."""
        self._order = count()
        self._lock = threading.Lock()

    @property
    def has_short_list(self) -> bool:
        """Whether there is so little equipment up to the best cost that the sieve needs no help with it."""
        return self.shared.best_cost <= self._short_list_ceiling

    def work(self, random: Random) -> Job:
        runner = KernelRunner(self.instance, self.shared.halt, random)
        while True:
            before = (self.shared.lower_bound, self.shared.best_cost)
            more_rows_at = self._turn(self._first_effort * _GROWTH**_VISITS_BEFORE_MORE_ROWS, self._listing.next_cost)
            worked = self._visit(runner, more_rows_at) or self._screen(runner) or self._visit(runner, math.inf)
            self._publish_bound()
            progressed = before != (self.shared.lower_bound, self.shared.best_cost)
            yield Slice.PROGRESSED if progressed else Slice.WORKED if worked else Slice.IDLE

    def _turn(self, effort: float, cost: float, lateness: float = 0) -> float:
        """Low comes first: what has had little effort, is cheap, and is nearly on time."""
        return math.log(effort * (1 + 30 * min(lateness, 0.3))) + _COST_PREFERENCE * math.log(max(cost, 1e-300))

    def _screen(self, runner: KernelRunner) -> bool:
        with self._lock:
            rows, costs = self._listing.take(_ROWS_AT_ONCE if is_ready() else 10, self.shared.best_cost)
            self._open_costs.update(costs[:1])
        if costs:
            kept = np.flatnonzero(runner.screen(rows, self.instance.turns, self._first_effort) != REFUTED)
            self._exchange(
                costs[0], [EquipmentProof(self.shared, tuple(rows[row].tolist()), costs[row]) for row in kept]
            )
        return bool(costs)

    def _visit(self, runner: KernelRunner, latest_turn: float) -> bool:
        with self._lock:
            if not self._cases or self._cases[0][0] > latest_turn:
                return False
            case = heapq.heappop(self._cases)[-1]
        if case.is_open:
            case.visit(runner, min(_GROWTH * max(case.effort, self._first_effort), _MOST_EFFORT))
        self._exchange(case.cost, [case] if case.is_open else [])
        return True

    def _exchange(self, settled_cost: float, cases: list[EquipmentProof]) -> None:
        with self._lock:
            for case in cases:
                turn = self._turn(max(case.effort, self._first_effort), case.cost, case.lateness)
                if not case.is_too_large:
                    heapq.heappush(self._cases, (turn, next(self._order), case))
                self._open_costs[case.cost] += 1
            self._open_costs -= Counter([settled_cost])

    def _publish_bound(self) -> None:
        with self._lock:
            to_come = math.inf if self._listing.is_complete_below(self.shared.best_cost) else self._listing.next_cost
            # Equipment that is no cheaper than the best design is dropped unrefuted, so the proof ends at that cost.
            bound = min([to_come, *self._open_costs, self.shared.best_cost])
        self.shared.raise_bound(bound)
