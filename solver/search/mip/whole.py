"""The `mip` method: the whole problem on CBC."""

import time

import pulp

from solver.search.mip.cbc import run_cbc
from solver.search.mip.model import LARGEST_PRICE, Mip
from solver.search.mip.output import add_output
from solver.search.model.prices import whole_prices
from solver.search.model.refusals import causes_of_refusal
from solver.search.model.requirements import Requirements
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_SECONDS_TO_READ_THE_ANSWER = 0.3
_MOST_LATE_DESIGNS = 30


class WholeMip:
    """CBC counts in floating point: near a limit it can call a dearer design optimal, or a feasible model infeasible.

    So its word raises no bound. When it has finished, the exact engine is asked to confirm it.
    """

    def __init__(self, shared: SharedState) -> None:
        self.shared = shared
        self.finished = False
        self._over = False

    def solve(self, deadline: float, seed: int) -> Job:
        try:
            if self.shared.instance.fits_one_model:
                yield from self._solve(deadline, seed)
        except Exception:
            self.finished = True  # CBC has nothing more to give, so the exact engine takes over.
            raise
        finally:
            self._over = True

    def confirm(self, proof: Job) -> Job:
        while not self._over:
            yield Slice.IDLE
        if self.finished:
            yield from proof

    def _solve(self, deadline: float, seed: int) -> Job:
        shared, instance = self.shared, self.shared.instance
        mip = Mip(instance, Requirements(instance), {})
        yield Slice.WORKED
        add_output(mip)
        mip.model.setObjective(mip.cost(whole_prices(instance.problem.machine.costs, LARGEST_PRICE)))
        if shared.best:
            mip.start_from(shared.best.plan)
        options = ["-randomCbcSeed", str(seed % 2**30 + 1)]
        for _ in range(_MOST_LATE_DESIGNS):
            if (seconds := deadline - time.monotonic() - _SECONDS_TO_READ_THE_ANSWER) <= 0:
                return
            yield Slice.WORKED
            verdict = run_cbc(mip.model, seconds, lambda: shared.halted, options, warm=shared.best is not None)
            is_refused = verdict.has_solution and not shared.offer(mip.plan())
            if not is_refused or (refusal := causes_of_refusal(instance, mip.plan())) is None:
                self.finished = verdict.finished
                return
            placed, existing = refusal
            causes = [mip.at[task][place] for task, place in sorted(placed)]
            causes += [mip.exists[place] for place in sorted(existing)]
            mip.at_most(pulp.lpSum(causes), len(causes) - 1)
        # So many designs lie within CBC's tolerance of the limit that only the exact engine can tell them apart.
        self.finished = True
