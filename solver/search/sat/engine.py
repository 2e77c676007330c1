"""Solve the CP-SAT model in slices, with every design put to the checker."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from solver.search.kernels.arrays import HORIZONTAL, MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Plan
from solver.search.model.prices import PriceList, WholePrices, whole_prices
from solver.search.model.refusals import causes_of_refusal
from solver.search.model.requirements import Requirements
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.output import COARSE, FINE, add_output
from solver.search.sat.placement import Placement


class Outcome(NamedTuple):
    bound: float
    """No valid design of the model has a lower objective. Infinite if it has none."""
    finished: bool


class Engine:
    """`extend` adds the objective and any further rules. It is called again whenever the model is rebuilt."""

    def __init__(self, shared: SharedState, capacity: Equipment, extend: Callable[[Placement], None]) -> None:
        self.shared, self.capacity, self.extend = shared, capacity, extend
        self.requirements = Requirements(shared.instance)
        self._build(COARSE)

    def solve(self, effort: float, seed: int = 0, hint: Plan | None = None) -> Outcome:
        """`effort` is in CP-SAT's deterministic seconds."""
        while not self.shared.halted:
            if hint:
                self.placement.hint(hint)
            solver, collector = cp_model.CpSolver(), _Collector(self)
            parameters = solver.parameters
            parameters.num_workers, parameters.random_seed, parameters.max_deterministic_time = 1, seed, effort
            parameters.linearization_level = parameters.symmetry_level = parameters.cp_model_probing_level = 0
            # With the large numbers of a fine clock, presolve has called models infeasible that have a design.
            parameters.cp_model_presolve = parameters.catch_sigint_signal = False
            status = self._solve_until_halted(solver, collector)
            if status == cp_model.MODEL_INVALID:
                raise AssertionError(f"CP-SAT refused the model: {self.placement.model.validate()}")
            if status == cp_model.INFEASIBLE:
                return Outcome(math.inf, True)
            if not collector.refused:
                bound = solver.best_objective_bound
                return Outcome(bound if math.isfinite(bound) else -math.inf, status == cp_model.OPTIMAL)
            self._rule_out(collector.refused)
        return Outcome(-math.inf, False)

    def _solve_until_halted(self, solver: cp_model.CpSolver, collector: "_Collector") -> cp_model.CpSolverStatus:
        done = threading.Event()

        def watch() -> None:
            while not done.wait(0.01):
                if self.shared.halted:
                    solver.stop_search()

        threading.Thread(target=watch, daemon=True).start()
        try:
            return solver.solve(self.placement.model, collector)
        finally:
            done.set()

    def _build(self, resolution: int) -> None:
        self.resolution = resolution
        self.placement = Placement(self.shared.instance, self.requirements, self.capacity)
        add_output(self.placement, resolution)
        self.extend(self.placement)

    def _rule_out(self, plan: Plan) -> None:
        """A finer clock first, and forbid just what has this design refused."""
        if (refusal := causes_of_refusal(self.shared.instance, plan)) is None:
            raise AssertionError("the CP-SAT model gave a design that breaks a rule")
        if self.resolution == COARSE:
            self._build(FINE)
        placed, existing = refusal
        causes = [self.placement.at[task][place] for task, place in sorted(placed)]
        causes += [self.placement.exists[place] for place in sorted(existing)]
        self.placement.model.add_bool_or([~cause for cause in causes])


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine = engine
        self.refused: Plan | None = None

    def on_solution_callback(self) -> None:
        plan = self.engine.placement.plan(self)
        if not self.engine.shared.offer(plan):
            self.refused = plan
            self.stop_search()


def whole_cost(placement: Placement, prices: WholePrices) -> LinearExpr:
    price_list = PriceList(placement.instance.problem, prices)
    terms = [int(price_list.vertical(option)) * chosen for option, chosen in placement.verticals.items()]
    for place, exists in placement.exists.items():
        if place >> UNIT_SHIFT & 1 == HORIZONTAL:
            terms.append(int(price_list.added_by(place >> POSITION_SHIFT, place & MODULE_MASK)) * exists)
    return LinearExpr.sum(terms)


def search_whole_problem(shared: SharedState, seed: int) -> Job:
    """Minimise the cost over all equipment, in slices of growing length."""
    prices = whole_prices(shared.instance.problem.machine.costs)

    def extend(placement: Placement) -> None:
        cost = whole_cost(placement, prices)
        placement.model.minimize(cost)
        if known_cost < math.inf:
            placement.model.add(cost <= prices.most_below(known_cost))
        if shared.instance.can_close_gaps:
            placement.forbid_gaps()

    effort, known_cost = 0.5, shared.best_cost
    engine = Engine(shared, tuple(shared.instance.space.most), extend)
    while True:
        yield Slice.WORKED
        if shared.best_cost < known_cost:
            known_cost = shared.best_cost
            extend(engine.placement)
        before = (shared.lower_bound, shared.best_cost)
        outcome = engine.solve(effort, seed=(seed + int(effort)) % 2**31)
        # The model holds only the designs that are cheaper than the known one.
        shared.raise_bound(min(outcome.bound * prices.unit, known_cost))
        if outcome.finished and prices.exact:
            return
        if (shared.lower_bound, shared.best_cost) != before:
            yield Slice.PROGRESSED
        elif outcome.finished:
            return
        effort *= 2


def settle_equipment(shared: SharedState, equipment: Equipment, effort: float) -> bool:
    """Whether it is proved that no design has exactly this equipment. One that is found goes to the shared state."""
    vertical = [unit for unit in range(0, len(equipment), 2) if equipment[unit]]

    def extend(placement: Placement) -> None:
        for place, exists in placement.exists.items():
            if place >> UNIT_SHIFT not in vertical[1:-1]:
                placement.model.add_bool_or([exists])

    return Engine(shared, equipment, extend).solve(effort).bound == math.inf
