"""The jobs that look for a proof."""

from collections.abc import Callable
from random import Random

from solver.search.kernels.compiled import is_ready
from solver.search.proof.shortfall import prove_shortfall
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_SLICES_BEFORE_DOUBT = 40


def proof_jobs(sieve: Sieve, random: Random, threads: int) -> list[Job]:
    sieves = [sieve.work(Random(random.random())) for _ in range(threads)]
    return [sieve.bill_sieve.work(), *sieves, sieve.bill_sieve.ahead_of(_on_cp_sat(sieve, random.randrange(2**30)))]


def _on_cp_sat(sieve: Sieve, seed: int) -> Job:
    """CP-SAT takes what the sieve is slow at: problems that seem to have no design, and long lists of equipment."""
    shared = sieve.shared

    def sieve_suffices() -> bool:
        return sieve.has_short_list and is_ready()

    for _ in range(_SLICES_BEFORE_DOUBT):
        if sieve_suffices():
            yield Slice.IDLE
    if not shared.best and len(shared.instance.problem.batches) > 1:
        yield from prove_shortfall(shared, Random(seed))
    if shared.instance.fits_one_model:
        yield from _whole_model(shared, seed, is_needless=lambda: bool(shared.best) and sieve_suffices())


def _whole_model(shared: SharedState, seed: int, is_needless: Callable[[], bool]) -> Job:
    search = None
    while not shared.settled:
        if is_needless():
            yield Slice.IDLE
            continue
        if search is None:
            from solver.search.sat.engine import search_whole_problem

            search = search_whole_problem(shared, seed)
        if (outcome := next(search, None)) is None:
            return
        yield outcome
