"""Find out, inside another job, whether a changed problem has a design."""

import time
from collections.abc import Generator
from random import Random

from solver.problem import Problem
from solver.search.balancing.job import LineBalancer
from solver.search.heuristic.multi_start import multi_start
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import SharedState


def decide(problem: Problem, outer: SharedState, random: Random, seconds: float) -> Generator[Slice, None, SharedState]:
    """The state that comes back has a design, or is settled without one, or is neither because time ran out."""
    shared = SharedState(Instance(problem), halt=outer.halt)
    if not shared.settled:
        shared.raise_bound(workload_bound(shared.instance))
    if shared.settled:
        return shared
    deadline = time.monotonic() + seconds
    jobs = [LineBalancer(shared).work(), multi_start(shared, random), *proof_jobs(Sieve(shared), random, 1)]
    spent = dict.fromkeys(jobs, 0.0)
    while not (shared.best or shared.settled) and (began := time.monotonic()) < deadline:
        job = min(spent, key=spent.__getitem__)
        outcome = next(job, None)
        spent[job] += time.monotonic() - began + 0.002 * (outcome is Slice.IDLE)
        if outcome is None:
            del spent[job]
        yield Slice.WORKED
    return shared


def is_impossible(shared: SharedState) -> bool:
    return shared.settled and not shared.best
