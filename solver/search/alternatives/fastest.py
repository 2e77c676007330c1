"""Search for the fastest plan under a ceiling on the cost."""

import math
from collections.abc import Callable

from solver.search.heuristic.local_search import LocalSearch
from solver.search.model.instance import Plan
from solver.search.runtime.kernel_runner import Candidate
from solver.search.runtime.scheduler import Job, Slice
from solver.solution import is_cheaper

_PATIENCE = 12
_FRUITLESS_ROUNDS = 3


def seek_fastest(
    local_search: LocalSearch, start: Plan | None, ceiling: float, keep: Callable[[Candidate], object]
) -> Job:
    """Give `keep` ever faster plans that are cheaper than the ceiling and break no rule, the output aside."""
    instance = local_search.instance
    best, fruitless = None, 0
    while fruitless < _FRUITLESS_ROUNDS:
        goal = best.time * (1 - 1e-6) if best else math.inf
        candidate = best or local_search.adopt(start or local_search.construct(), goal)
        candidate = yield from local_search.seek(candidate, ceiling, goal, _PATIENCE)
        if not (candidate.meets(goal) and is_cheaper(instance.space.cost(candidate.equipment), ceiling)):
            fruitless += 1
            continue
        best = local_search.runner.fit(
            candidate.equipment, candidate.plan, 0.85 * candidate.time, 6 + 4 * len(instance.parts)
        )
        keep(best)
        fruitless = _FRUITLESS_ROUNDS if best.time == 0 else fruitless
        yield Slice.WORKED
