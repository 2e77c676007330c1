"""The jobs that look for a proof."""

from collections.abc import Callable
from random import Random

from solver.search.kernels.compiled import is_ready
from solver.search.proof.shortfall import prove_shortfall
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Board

_SLICES_BEFORE_DOUBT = 40


def proof_jobs(sieve: Sieve, random: Random, threads: int) -> list[Job]:
    sieves = [sieve.work(Random(random.random())) for _ in range(threads)]
    return [*sieves, _on_cp_sat(sieve, random.randrange(2**30))]


def _on_cp_sat(sieve: Sieve, seed: int) -> Job:
    """CP-SAT takes what the sieve is slow at: problems that seem to have no design, and long lists of equipment."""
    board = sieve.board

    def sieve_suffices() -> bool:
        return sieve.has_short_list and is_ready()

    for _ in range(_SLICES_BEFORE_DOUBT):
        if sieve_suffices():
            yield Slice.IDLE
    if not board.best and len(board.instance.problem.batches) > 1:
        yield from prove_shortfall(board, Random(seed))
    if board.instance.fits_one_model:
        yield from _whole_model(board, seed, is_needless=lambda: bool(board.best) and sieve_suffices())


def _whole_model(board: Board, seed: int, is_needless: Callable[[], bool]) -> Job:
    search = None
    while not board.settled:
        if is_needless():
            yield Slice.IDLE
            continue
        if search is None:
            from solver.search.sat.engine import search_whole_problem

            search = search_whole_problem(board, seed)
        if (outcome := next(search, None)) is None:
            return
        yield outcome
