"""Start, repair, and then make the machine cheaper for as long as that works; and start again."""

import math
from itertools import count
from random import Random

from solver.search.heuristic.explorer import Explorer
from solver.search.model.instance import Plan
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Board
from solver.solution import is_cheaper

_PATIENCE = 15


def multi_start(board: Board, random: Random, starts: int | None = None, idle_starts: int | None = None) -> Job:
    """Stop after `starts`, or once there is a design and `idle_starts` in a row have not bettered it."""
    explorer = Explorer(board, random)
    goal = board.instance.turns.cutting_budget
    idle = 0
    for start in count() if starts is None else range(starts):
        cost_before = board.best_cost
        # Later starts work harder, in cycles, since it is not known how hard the problem is.
        effort = (start + 1) & -(start + 1)
        explorer.care = min(effort, 32)
        trial, ceiling = explorer.adopt(_first_plan(board, start, explorer), goal), math.inf
        yield Slice.WORKED
        while True:
            trial = yield from explorer.seek(trial, ceiling, goal, _PATIENCE * (2 if start else 1))
            best_cost = board.best_cost
            found = board.offer(trial.plan) if trial.meets(goal) else None
            if not found or not is_cheaper(found.cost, ceiling):
                break
            ceiling = found.cost
            trial = trial._replace(equipment=explorer.editor.mended(list(found.equipment)), plan=found.plan)
            yield Slice.PROGRESSED if is_cheaper(ceiling, best_cost) else Slice.WORKED
        idle = 0 if is_cheaper(board.best_cost, cost_before) else idle + 1
        if board.best and idle_starts is not None and idle >= idle_starts:
            return


def _first_plan(board: Board, start: int, explorer: Explorer) -> Plan:
    random = explorer.random
    if start == 0 and board.parent and not board.best:
        return board.instance.plan_of(board.parent)
    if board.best and (start == 0 or random.random() < 0.5):
        return random.choice(board.designs()[:5]).plan
    return explorer.construct()
