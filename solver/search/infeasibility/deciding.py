"""Find out, inside another job, whether a changed problem has a design."""

import time
from collections.abc import Generator
from random import Random

from solver.problem import Problem
from solver.search.heuristic.multi_start import multi_start
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import Board


def decide(problem: Problem, outer: Board, random: Random, seconds: float) -> Generator[Slice, None, Board]:
    """The board that comes back has a design, or is settled without one, or is neither because time ran out."""
    board = Board(Instance(problem), halt=outer.halt)
    if not board.settled:
        board.raise_bound(workload_bound(board.instance))
    if board.settled:
        return board
    deadline = time.monotonic() + seconds
    spent = dict.fromkeys([multi_start(board, random), *proof_jobs(Sieve(board), random, 1)], 0.0)
    while not (board.best or board.settled) and (began := time.monotonic()) < deadline:
        job = min(spent, key=spent.__getitem__)
        outcome = next(job, None)
        spent[job] += time.monotonic() - began + 0.002 * (outcome is Slice.IDLE)
        if outcome is None:
            del spent[job]
        yield Slice.WORKED
    return board


def is_impossible(board: Board) -> bool:
    return board.settled and not board.best
