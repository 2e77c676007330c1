"""A lower bound that needs no search: the units and modules that the hardest part needs on its own."""

import math
from collections import defaultdict
from functools import cache, partial

import numpy as np

from solver.search.kernels.arrays import APART, HORIZONTAL, VERTICAL, Ints
from solver.search.model.floors import own_times, rules_out_output
from solver.search.model.instance import Instance


def workload_bound(instance: Instance) -> float:
    """Infinite if some part needs more than the machine can hold, or the slowest operations take too long."""
    if rules_out_output(instance.problem, own_times(instance.problem)):
        return math.inf
    price, bound, turns = cache(partial(_price, instance)), 0.0, instance.turns
    for part in instance.parts:
        visits = (turns.weight @ (turns.standing == part)).min()
        longest = turns.cutting_budget / visits if visits else math.inf
        members = np.array(instance.tasks_of(part))
        splits = {row.tobytes(): row for row in instance.tasks.direction[: len(instance.orientations[part]), members]}
        costs = (
            sum(price(way, *_needs(instance, members[directions == way], longest)) for way in (VERTICAL, HORIZONTAL))
            for directions in splits.values()
        )
        bound = max(bound, min(costs))
    return bound


def _needs(instance: Instance, facing: Ints, longest: float) -> tuple[int, int]:
    """The fewest units and modules for a part's tasks in one direction, if no unit may take longer than `longest`."""
    tasks = instance.tasks
    sides = defaultdict(list)
    for task in facing:
        sides[instance.problem.machine.one_side_per_unit and instance.operations[task][0].side].append(task)
    units = modules = 0
    for members in sides.values():
        times = tasks.stroke[members] * tasks.pace[members] + tasks.advance
        # Tasks that cannot share a module add up their times.
        free, clique = np.ones(len(members), bool), []
        for index in np.argsort(-times, kind="stable"):
            if free[index]:
                clique.append(times[index])
                free &= instance.relations[members[index], members] & APART > 0
        if clique[0] > longest:
            return instance.positions + 1, 0
        units += max(1, math.ceil(sum(clique) / longest - 1e-9)) if longest else 1
        modules += len(clique)
    return units, modules


def _price(instance: Instance, direction: int, units: int, modules: int) -> float:
    """The least that at least so many units, with at least so many modules in all, can cost."""
    # With installed equipment any unit may be free, and only whether the machine can hold them is left to say.
    is_priced = not instance.problem.installed
    prices = [price * is_priced for price in instance.space.prices]
    if units == 0:
        return 0.0
    if direction == VERTICAL:
        spanned = max(units, modules)
        head = prices[1] + is_priced * instance.problem.machine.costs.vertical_span * (spanned - 1)
        turrets = prices[max(2, modules) :] if units == 1 else []
        return min([head if spanned <= instance.positions else math.inf, *turrets])
    # By number of units, then by modules: the cheapest way to have at least that many.
    cheapest = np.array([0.0] + [math.inf] * modules)
    best = math.inf
    for count in range(1, instance.positions + 1):
        wanted = np.arange(modules + 1)
        cheapest = np.min(
            [cheapest[np.maximum(wanted - size, 0)] + prices[size] for size in range(1, len(prices))], axis=0
        )
        if count >= units:
            best = min(best, float(cheapest[modules]))
    return best
