"""Search a changed problem inside another job."""

import time
from collections.abc import Iterable

from solver.problem import Problem
from solver.search.balancing.job import LineBalancer
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_CHARGE_FOR_IDLING = 0.002


def state_for(problem: Problem, outer: SharedState) -> SharedState:
    """It halts when the outer search does."""
    shared = SharedState(Instance(problem), halt=outer.halt)
    if not shared.settled:
        shared.raise_bound(workload_bound(shared.instance))
    return shared


def in_turns(shared: SharedState, jobs: Iterable[Job], repeatable: bool = False) -> Job:
    """Line balancing and the jobs, as one. They get equal time or, to be `repeatable`, equal numbers of slices."""
    balancer = LineBalancer(shared)
    spent = dict.fromkeys([balancer.work(), *map(balancer.ahead_of, jobs)], 0.0)
    while spent:
        job, began = min(spent, key=spent.__getitem__), time.monotonic()
        outcome = next(job, None)
        spent[job] += 1 if repeatable else time.monotonic() - began + _CHARGE_FOR_IDLING * (outcome is Slice.IDLE)
        if outcome is None:
            del spent[job]
        yield Slice.WORKED
