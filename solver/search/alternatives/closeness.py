"""Among designs of the best cost, find the one that moves the fewest of the parent's operations."""

from random import Random
from typing import TYPE_CHECKING

import numpy as np

from solver.search.kernels.arrays import POSITION_SHIFT
from solver.search.model.instance import Plan
from solver.search.model.prices import whole_prices
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

if TYPE_CHECKING:
    from solver.search.sat.placement import Placement

_EXACT_EFFORT = 4.0


def stay_near_parent(shared: SharedState, random: Random) -> Job:
    if not (shared.parent and shared.best and shared.best.moved):
        return
    home = shared.instance.plan_of(shared.parent)
    runner = KernelRunner(shared.instance, shared.halt, random)
    for plan in _shifted(shared, shared.best.plan):
        yield from _move_back(shared, runner, plan, home)
    if shared.best.moved and shared.instance.fits_one_model:
        yield from _move_back_exactly(shared, home)


def _shifted(shared: SharedState, plan: Plan) -> list[Plan]:
    positions = plan.place >> POSITION_SHIFT
    shifts = range(-positions.min(), shared.instance.positions - positions.max()) if shared.instance.can_shift else [0]
    return [Plan(plan.place + (shift << POSITION_SHIFT), plan.orientation) for shift in sorted(shifts, key=abs)]


def _move_back(shared: SharedState, runner: KernelRunner, plan: Plan, home: Plan) -> Job:
    """Put whole parts back, and then single tasks, wherever the design stays valid."""
    instance = shared.instance
    equipment, goal = instance.equipment_of(plan), instance.turns.cutting_budget
    groups = [list(instance.tasks_of(part)) for part in instance.parts] + [[task] for task in range(len(plan.place))]
    away = None
    while away != (away := int(np.sum(plan.place != home.place))):
        for group in groups:
            place = plan.place.copy()
            place[group] = np.where(home.place[group] < 0, place[group], home.place[group])
            if (place != plan.place).any() and not shared.halted:
                candidate = runner.fit(equipment, runner.plan_with(place), goal, patience=0)
                plan = candidate.plan if candidate.meets(goal) and (candidate.plan.place == place).all() else plan
        shared.offer(plan)
        yield Slice.PROGRESSED


def _move_back_exactly(shared: SharedState, home: Plan) -> Job:
    from solver.search.sat.engine import Engine, whole_cost

    instance, best = shared.instance, shared.best
    prices = whole_prices(instance.problem.machine.costs)
    assert best and shared.parent
    known = {row.operation for row in shared.parent.assignments}

    def extend(placement: "Placement") -> None:
        placement.model.add(whole_cost(placement, prices) <= int(best.cost / prices.unit * (1 + 1e-9)))
        stays = [
            sum(operation.id in known for operation in instance.operations[task]) * placement.at[task][place]
            for task, place in enumerate(home.place.tolist())
            if place in placement.at[task]
        ]
        placement.model.maximize(sum(stays))

    # Keeping the equipment is quick, and gives the search over all equipment something to batch_fits_within.
    for capacity in (best.equipment, tuple(instance.space.most)):
        engine = Engine(shared, capacity, extend)
        yield Slice.PROGRESSED
        engine.solve(_EXACT_EFFORT, hint=home)
