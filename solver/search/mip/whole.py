"""The `mip` method: the whole problem on CBC."""

import math
import time

import pulp

from solver.search.board import Board
from solver.search.crew import Job, Slice
from solver.search.lateness import causes_of_lateness, is_only_late
from solver.search.mip.cbc import run_cbc
from solver.search.mip.model import Mip
from solver.search.mip.output import add_output
from solver.search.prices import whole_prices
from solver.search.requirements import Requirements

LARGEST_PRICE = 10**6
"""CBC counts in floating point, with tolerances that larger whole prices would not survive."""


def solve_whole_mip(board: Board, deadline: float, seed: int) -> Job:
    instance = board.instance
    prices = whole_prices(instance.problem.machine.costs, LARGEST_PRICE)
    mip = Mip(instance, Requirements(instance), {})
    yield Slice.WORKED
    add_output(mip)
    cost = mip.cost(prices)
    mip.model.setObjective(cost - cost.constant)
    if board.best:
        mip.start_from(board.best.plan)
    options = ["-randomCbcSeed", str(seed % 2**30 + 1), "-preprocess", "off"]
    while (seconds := deadline - time.monotonic() - 0.3) > 0:
        yield Slice.WORKED
        verdict = run_cbc(mip.model, seconds, lambda: board.halted, options, warm=board.best is not None)
        late = verdict.has_solution and not board.offer(plan := mip.plan())
        if verdict.bound is not None:
            whole = verdict.bound + cost.constant
            board.raise_bound(whole if whole == math.inf else math.ceil(whole - 1e-2 - 1e-7 * abs(whole)) * prices.unit)
        if not late or not is_only_late(instance, plan):
            return
        placed, existing = causes_of_lateness(instance, plan)
        causes = [mip.at[task][place] for task, place in sorted(placed)] + [
            mip.exists[place] for place in sorted(existing)
        ]
        mip.at_most(pulp.lpSum(causes), len(causes) - 1)
