"""Find out, inside another job, whether a changed problem has a design."""

import time
from collections.abc import Generator
from random import Random

from solver.problem import Problem
from solver.search.alternatives.sub_search import in_turns, state_for
from solver.search.heuristic.multi_start import multi_start
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import SharedState


def decide(problem: Problem, outer: SharedState, random: Random, seconds: float) -> Generator[Slice, None, SharedState]:
    """The state that comes back has a design, or is settled without one, or is neither because time ran out."""
    shared = state_for(problem, outer)
    if not shared.settled:
        deadline = time.monotonic() + seconds
        slices = in_turns(shared, [multi_start(shared, random), *proof_jobs(Sieve(shared), random, 1)])
        while not (shared.best or shared.settled) and time.monotonic() < deadline:
            yield next(slices)
    return shared


def is_impossible(shared: SharedState) -> bool:
    return shared.settled and not shared.best
