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
from solver.search.model.bills import Bill, Bills
from solver.search.proof.bill_sieve import BillSieve
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.proof.listing import Listing
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

_ROWS_AT_ONCE, _SHORT_LIST = 500, 400_000
_GROWTH, _MOST_EFFORT = 3, 10**12
_VISITS_BEFORE_MORE_ROWS = 2.5
_COST_PREFERENCE = 12
_LATENESS_WEIGHT, _HOPELESSLY_LATE = 30, 0.3


class Sieve:
    """Shared by the jobs that `work` gives."""

    def __init__(self, shared: SharedState, seed: int = 0) -> None:
        self.shared, self.instance = shared, shared.instance
        bills = Bills(self.instance)
        self.bill_sieve = BillSieve(shared, bills, seed)
        self._listing = Listing(self.instance, bills, self.bill_sieve.has_refuted)
        self._short_list_ceiling = self.instance.space.highest_ceiling(_SHORT_LIST)
        self._first_effort = 5 * (len(self.instance.operations) + 50)
        self._proofs: list[tuple[float, int, Bill, EquipmentProof]] = []
        self._open: Counter[tuple[float, Bill]] = Counter()
        """The open proofs, and the rows being screened, by cost and bill."""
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
        weighted_effort = effort * (1 + _LATENESS_WEIGHT * min(lateness, _HOPELESSLY_LATE))
        return math.log(weighted_effort) + _COST_PREFERENCE * math.log(max(cost, 1e-300))

    def _screen(self, runner: KernelRunner) -> bool:
        with self._lock:
            taken = self._listing.take(
                _ROWS_AT_ONCE if is_ready() else 10, self.shared.lower_bound, self.shared.best_cost
            )
            if taken is None:
                return False
            bill, cost, rows = taken
            self._open[cost, bill] += 1
        kept = np.flatnonzero(runner.screen(rows, self.instance.turns, self._first_effort) != REFUTED)
        self._exchange(cost, bill, [EquipmentProof(self.shared, rows[row], cost) for row in kept])
        return True

    def _visit(self, runner: KernelRunner, latest_turn: float) -> bool:
        with self._lock:
            if not self._proofs or self._proofs[0][0] > latest_turn:
                return False
            *_, bill, proof = heapq.heappop(self._proofs)
        is_needed = not (self.bill_sieve.has_refuted(bill) or is_cheaper(proof.cost, self.shared.lower_bound))
        if is_needed and proof.is_open:
            proof.visit(runner, min(_GROWTH * max(proof.effort, self._first_effort), _MOST_EFFORT))
        self._exchange(proof.cost, bill, [proof] if is_needed and proof.is_open else [])
        return True

    def _exchange(self, cost: float, bill: Bill, proofs: list[EquipmentProof]) -> None:
        """Put these in the place of one piece of work that is done. Until then, it holds the bound down."""
        with self._lock:
            for proof in (proof for proof in proofs if not proof.is_too_large):
                turn = self._turn(max(proof.effort, self._first_effort), cost, proof.lateness)
                heapq.heappush(self._proofs, (turn, next(self._order), bill, proof))
            self._open[cost, bill] += len(proofs) - 1
            if not self._open[cost, bill]:
                del self._open[cost, bill]

    def _publish_bound(self) -> None:
        with self._lock:
            open_costs = (cost for cost, bill in self._open if not self.bill_sieve.has_refuted(bill))
            # Equipment that is no cheaper than the best design is dropped unrefuted, so the proof ends at that cost.
            bound = min([self._listing.next_cost, *open_costs, self.shared.best_cost])
        self.shared.raise_bound(bound)
