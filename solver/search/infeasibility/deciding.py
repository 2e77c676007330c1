"""Find out, inside another job, whether a changed problem has a design."""

import time
from collections.abc import Callable, Generator
from random import Random

from solver.problem import Problem
from solver.search.alternatives.sub_search import in_turns, state_for
from solver.search.heuristic.multi_start import multi_start
from solver.search.heuristic.packing import pack
from solver.search.heuristic.sampling import sample_equipment
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import Design

# CP-SAT may work in threads of its own, whose time only the wall clock shows.
_LEAST_SHARE_OF_WALL_TIME = 0.2
# In seconds. The heuristics mostly have a design before the exact engines have built their models.
_HEAD_START_PER_TASK = 0.01
_OVERTIME_PER_TASK, _CHEAPENING_PER_TASK = 0.08, 0.005


def decide(problem: Problem, outer: SharedState, random: Random, seconds: float) -> Generator[Slice, None, SharedState]:
    """The state that comes back has a design, or is settled without one, or is neither because time ran out."""
    shared = state_for(problem, outer)
    if not shared.settled:
        yield from _for_at_most(seconds, _all_engines(shared, random), _is_decided(shared))
    return shared


def find_design(
    problem: Problem,
    start: Design | None,
    outer: SharedState,
    random: Random,
    seconds: float,
    go_on: Callable[[], bool],
) -> Generator[Slice, None, SharedState]:
    """Like `decide`, where a design is hoped for. It works on beyond the seconds while it is told to `go_on`."""
    shared = state_for(problem, outer)
    shared.parent = start
    if not shared.settled:
        heuristics, is_decided = in_turns(shared, _heuristics(shared, random)), _is_decided(shared)
        tasks = len(shared.instance.operations)
        head_start = min(seconds, _HEAD_START_PER_TASK * tasks)
        yield from _for_at_most(head_start, heuristics, is_decided)
        jobs = _all_engines(shared, random)
        yield from _for_at_most(seconds - head_start, jobs, is_decided)
        yield from _for_at_most(_OVERTIME_PER_TASK * tasks, jobs, lambda: is_decided() or not go_on())
    return shared


def cheapened(
    problem: Problem, design: Design, outer: SharedState, random: Random, seconds: float
) -> Generator[Slice, None, SharedState]:
    """The first design found can be far dearer than need be, and users compare remedies by their cost."""
    shared = state_for(problem, outer)
    shared.offer(shared.instance.plan_of(design))
    seconds = min(seconds, _CHEAPENING_PER_TASK * len(shared.instance.operations))
    yield from _for_at_most(seconds, multi_start(shared, random, starts=1), lambda: shared.settled)
    return shared


def is_impossible(shared: SharedState) -> bool:
    return shared.settled and not shared.best


def _is_decided(shared: SharedState) -> Callable[[], bool]:
    return lambda: bool(shared.best) or shared.settled


def _heuristics(shared: SharedState, random: Random) -> list[Job]:
    return [multi_start(shared, random), pack(shared, random, None), sample_equipment(shared, random)]


def _all_engines(shared: SharedState, random: Random) -> Job:
    yield from in_turns(shared, [*_heuristics(shared, random), *proof_jobs(Sieve(shared), random, 1)])


def _for_at_most(seconds: float, job: Job, is_done: Callable[[], bool]) -> Job:
    """Only the job's own time counts, so that it does not matter how many others take turns with it."""
    while seconds > 0 and not is_done():
        began, began_on_wall = time.thread_time(), time.monotonic()
        if next(job, None) is None:
            return
        seconds -= max(time.thread_time() - began, _LEAST_SHARE_OF_WALL_TIME * (time.monotonic() - began_on_wall))
        yield Slice.WORKED
