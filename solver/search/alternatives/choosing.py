"""Designs worth seeing beside the best one: as cheap but faster, dearer but faster, and really different."""

import math
from random import Random

from solver.search.alternatives.fastest import seek_fastest
from solver.search.heuristic.local_search import LocalSearch
from solver.search.runtime.kernel_runner import Candidate
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import Found, SharedState
from solver.solution import AlternativeKind, Solution

_WORTH_SHOWING = 0.995
"""A dearer design must be faster by at least this factor."""
_DEAREST_DIFFERENT = 1.25


class Alternatives:
    def __init__(self, shared: SharedState, count: int) -> None:
        self.shared, self.count = shared, count
        self._found: list[Found] = []

    def jobs(self, random: Random) -> list[Job]:
        """A search for the fastest design under each of several ceilings, and two at the best cost."""
        best = self.shared.best
        if not (best and self.count):
            return []
        step = max(0.1 * best.cost, min((price for price in self.shared.instance.space.prices if price), default=0))
        ceilings = [(best.cost + level * step) * (1 + 1e-9) + 1e-300 for level in (0, *range(self.count + 1))]
        return [self._seek_fastest(best, ceiling, Random(random.random())) for ceiling in ceilings]

    def chosen(self) -> list[Solution]:
        best = self.shared.best
        if not (best and self.count):
            return []
        designs = sorted([*self.shared.designs(), *self._found], key=lambda found: (found.rank[0], found.time))
        fastest, *dearer = _front(designs)
        # Spread over the front, ending with its fastest design.
        picks = {math.ceil(len(dearer) * (n + 1) / self.count) - 1 for n in range(self.count)}
        faster = [found for index, found in enumerate(dearer) if index in picks]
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
            *(_labelled(found, "faster", f"{100 * (1 - found.time / best.time):.1f} % less time") for found in faster),
        ]

    def _seek_fastest(self, start: Found, ceiling: float, random: Random) -> Job:
        yield from seek_fastest(LocalSearch(self.shared, random), start.plan, ceiling, self._keep)

    def _keep(self, candidate: Candidate) -> None:
        if found := self.shared.offer(candidate.plan):
            self._found.append(found)


def _front(designs: list[Found]) -> list[Found]:
    front = designs[:1]
    for found in designs:
        if found.time < front[-1].time * _WORTH_SHOWING:
            front.append(found)
    return front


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
