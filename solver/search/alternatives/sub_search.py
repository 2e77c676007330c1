"""Search a changed problem inside another job."""

import time
from collections.abc import Iterable
from random import Random

from solver.problem import Problem
from solver.search.balancing.job import LineBalancer
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_CHARGE_FOR_IDLING = 0.002


def state_for(problem: Problem, outer: SharedState) -> SharedState:
    """It halts when the outer search does."""
    shared = SharedState(Instance(problem), halt=outer.halt)
    if not shared.settled:
        shared.raise_bound(workload_bound(shared.instance))
    return shared


def exact_jobs(sieve: Sieve, random: Random) -> list[Job]:
    return [LineBalancer(sieve.shared).work(), *proof_jobs(sieve, random, 1)]


def in_turns(jobs: Iterable[Job], repeatable: bool = False) -> Job:
    """One job made of several, which get equal time. If it must be `repeatable`, they get equal numbers of slices."""
    spent = dict.fromkeys(jobs, 0.0)
    while spent:
        job, began = min(spent, key=spent.__getitem__), time.monotonic()
        outcome = next(job, None)
        spent[job] += 1 if repeatable else time.monotonic() - began + _CHARGE_FOR_IDLING * (outcome is Slice.IDLE)
        if outcome is None:
            del spent[job]
        yield Slice.WORKED
