"""The jobs that look for a proof."""

from random import Random

from solver.kernels.compiled import is_ready
from solver.search.board import Board
from solver.search.crew import Job, Slice
from solver.search.proof.sieve import Sieve


def proof_jobs(sieve: Sieve, random: Random, threads: int) -> list[Job]:
    sieves = [sieve.work(Random(random.random())) for _ in range(threads)]
    return [*sieves, _whole_model_where_needed(sieve.board, sieve, random.randrange(2**30))]


def _whole_model_where_needed(board: Board, sieve: Sieve, seed: int) -> Job:
    """CP-SAT takes the whole problem while the sieve cannot finish it."""
    if not board.instance.fits_one_model:
        return
    search = None
    while True:
        if sieve.can_finish and is_ready():
            yield Slice.IDLE
            continue
        if search is None:
            from solver.search.sat.engine import search_whole_problem

            search = search_whole_problem(board, seed)
        if (outcome := next(search, None)) is None:
            return
        yield outcome
