"""Search for the fastest plan under a ceiling on the cost."""

import math
from collections.abc import Callable

from solver.search.heuristic.explorer import Explorer
from solver.search.model.instance import Plan
from solver.search.runtime.kernel_runner import Trial
from solver.search.runtime.scheduler import Job, Slice
from solver.solution import is_cheaper

_PATIENCE = 12
_FRUITLESS_ROUNDS = 3


def hasten(explorer: Explorer, start: Plan | None, ceiling: float, keep: Callable[[Trial], object]) -> Job:
    """Give `keep` ever faster plans that are cheaper than the ceiling and break no rule, the output aside."""
    instance = explorer.instance
    best, fruitless = None, 0
    while fruitless < _FRUITLESS_ROUNDS:
        goal = best.time * (1 - 1e-6) if best else math.inf
        trial = best or explorer.adopt(start or explorer.construct(), goal)
        trial = yield from explorer.seek(trial, ceiling, goal, _PATIENCE)
        if not (trial.meets(goal) and is_cheaper(instance.catalogue.cost(trial.equipment), ceiling)):
            fruitless += 1
            continue
        best = explorer.workshop.fit(trial.equipment, trial.plan, 0.85 * trial.time, 6 + 4 * len(instance.parts))
        keep(best)
        fruitless = _FRUITLESS_ROUNDS if best.time == 0 else fruitless
        yield Slice.WORKED
