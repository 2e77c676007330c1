"""Wide beams of construction. They win where the difficulty is to pack strokes into the time, not to keep the rules."""

from itertools import count
from random import Random

from solver.search.heuristic.construction import construct
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

_WIDEST, _WIDTH_TIMES_TASKS = 48, 3000
_COMPETITIVE = 1.15
_MOST_MISSES = 4


def pack(shared: SharedState, random: Random, starts: int | None) -> Job:
    """Widen the beam while construction alone gives competitive designs, and give up when it does not."""
    widest = max(1, min(_WIDEST, _WIDTH_TIMES_TASKS // len(shared.instance.operations)))
    width, misses = 1, 0
    for _ in count() if starts is None else range(starts):
        best_cost = shared.best_cost
        plan = construct(shared.instance, random, width, lambda: shared.halted)
        found = shared.offer(plan) if plan.place.min() >= 0 else None
        if found and found.cost <= _COMPETITIVE * best_cost:
            width, misses = min(4 * width, widest), 0
        elif (misses := misses + 1) == _MOST_MISSES + width // 4:
            return
        yield Slice.PROGRESSED if is_cheaper(shared.best_cost, best_cost) else Slice.WORKED
