"""Wide beams of construction. They win where the difficulty is to pack strokes into the time, not to keep the rules."""

from itertools import count
from random import Random

from solver.search.heuristic.construction import construct
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Board
from solver.solution import is_cheaper

_WIDEST, _WIDTH_TIMES_TASKS = 48, 3000
_COMPETITIVE = 1.15
_MOST_MISSES = 4


def pack(board: Board, random: Random, starts: int | None) -> Job:
    """Widen the beam while construction alone gives competitive designs, and give up when it does not."""
    widest = max(1, min(_WIDEST, _WIDTH_TIMES_TASKS // len(board.instance.operations)))
    width, misses = 1, 0
    for _ in count() if starts is None else range(starts):
        best_cost = board.best_cost
        plan = construct(board.instance, random, width, lambda: board.halted)
        found = board.offer(plan) if plan.place.min() >= 0 else None
        if found and found.cost <= _COMPETITIVE * best_cost:
            width, misses = min(4 * width, widest), 0
        elif (misses := misses + 1) == _MOST_MISSES + width // 4:
            return
        yield Slice.PROGRESSED if is_cheaper(board.best_cost, best_cost) else Slice.WORKED
