"""Designs worth seeing beside the best one: as cheap but faster, dearer but faster, and really different."""

import threading
import time
from random import Random

from solver.search.alternatives.front import Front
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Found, SharedState
from solver.solution import AlternativeKind, Solution

_DEAREST_DIFFERENT = 1.25


class Alternatives:
    def __init__(self, shared: SharedState, count: int, repeatable: bool) -> None:
        self.shared, self.count = shared, count
        self._front = Front(shared, count, repeatable)
        self._searching = 0
        self._lock = threading.Lock()

    def jobs(self, random: Random, seconds_to_search: float, with_proofs: bool) -> list[Job]:
        """A search for the fastest design under each of several ceilings, and two at the best cost. Then the proofs."""
        best = self.shared.best
        if not (best and self.count):
            return []
        step = max(0.1 * best.cost, min((price for price in self.shared.instance.space.prices if price), default=0))
        searches = [
            self._front.seek_fastest(best, best.cost + level * step, Random(random.random()))
            for level in (0, *range(self.count + 1))
        ]
        self._searching = len(searches)
        deadline = time.monotonic() + seconds_to_search
        jobs = [self._search(search, deadline) for search in searches]
        if with_proofs:
            jobs += map(self._after_the_searches, self._front.proof_jobs(Random(random.random())))
        return jobs

    def chosen(self) -> list[Solution]:
        best = self.shared.best
        if not (best and self.count):
            return []
        designs, faster = self._front.designs(), self._front.faster()
        fastest = designs[0]
        different = _different(best, designs, shown=[best, fastest, *faster])[: self.count]
        return [
            *(
                [_labelled(fastest, "fastest", "Fastest found at the best cost")]
                if fastest.time < best.time * (1 - 1e-9)
                else []
            ),
            *(
                _labelled(
                    found, "different", "Other orientations" if _bill(found) == _bill(best) else "Other equipment"
                )
                for found in sorted(different, key=lambda each: each.rank)
            ),
            *(self._as_faster(found, best) for found in faster),
        ]

    def _as_faster(self, found: Found, best: Found) -> Solution:
        solution = _labelled(found, "faster", f"{100 * (1 - found.time / best.time):.1f} % less time")
        return solution.replace(cheapest_for_its_time=True) if self._front.is_proved(found) else solution

    def _search(self, search: Job, deadline: float) -> Job:
        try:
            for outcome in search:
                if time.monotonic() > deadline:
                    return
                yield outcome
        finally:
            with self._lock:
                self._searching -= 1

    def _after_the_searches(self, job: Job) -> Job:
        while self._searching:
            yield Slice.IDLE
        yield from job


def _different(best: Found, designs: list[Found], shown: list[Found]) -> list[Found]:
    """Other equipment, or the best one's in other orientations. Moving units along the table is no difference."""
    bills = {_bill(found) for found in shown}
    turnings = {found.plan.orientation.tobytes() for found in shown}
    others, turned = [], []
    for found in (found for found in designs if found.cost <= best.cost * _DEAREST_DIFFERENT):
        if _bill(found) not in bills:
            bills.add(_bill(found))
            others.append(found)
        elif _bill(found) == _bill(best) and found.plan.orientation.tobytes() not in turnings:
            turnings.add(found.plan.orientation.tobytes())
            turned.append(found)
    return [*turned[:1], *others, *turned[1:]]


def _bill(found: Found) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(sorted(found.equipment[direction::2])) for direction in (0, 1))


def _labelled(found: Found, kind: AlternativeKind, label: str) -> Solution:
    return found.solution.replace(kind=kind, label=label)
