"""Start, repair, and then make the machine cheaper for as long as that works; and start again."""

import math
from itertools import count
from random import Random

from solver.search.heuristic.local_search import LocalSearch
from solver.search.model.instance import Plan
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

_PATIENCE = 15


def multi_start(shared: SharedState, random: Random, starts: int | None = None, idle_starts: int | None = None) -> Job:
    """Stop after `starts`, or once there is a design and `idle_starts` in a row have not bettered it."""
    local_search = LocalSearch(shared, random)
    goal = shared.instance.turns.cutting_budget
    idle = 0
    for start in count() if starts is None else range(starts):
        cost_before = shared.best_cost
        # Later starts work harder, in cycles, since it is not known how hard the problem is.
        effort = (start + 1) & -(start + 1)
        local_search.care = min(effort, 32)
        candidate, ceiling = local_search.adopt(_first_plan(shared, start, local_search), goal), math.inf
        yield Slice.WORKED
        while True:
            candidate = yield from local_search.seek(candidate, ceiling, goal, _PATIENCE * (2 if start else 1))
            best_cost = shared.best_cost
            found = shared.offer(candidate.plan) if candidate.meets(goal) else None
            if not found or not is_cheaper(found.cost, ceiling):
                break
            ceiling = found.cost
            candidate = candidate._replace(equipment=local_search.editor.mended(list(found.equipment)), plan=found.plan)
            yield Slice.PROGRESSED if is_cheaper(ceiling, best_cost) else Slice.WORKED
        idle = 0 if is_cheaper(shared.best_cost, cost_before) else idle + 1
        if shared.best and idle_starts is not None and idle >= idle_starts:
            return


def _first_plan(shared: SharedState, start: int, local_search: LocalSearch) -> Plan:
    random = local_search.random
    if start == 0 and shared.parent and not shared.best:
        return shared.instance.plan_of(shared.parent)
    if shared.best and (start == 0 or random.random() < 0.5):
        return random.choice(shared.designs()[:5]).plan
    return local_search.construct()
