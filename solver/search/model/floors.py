"""The least time that any machine needs, since no turn is shorter than the slowest operation in it."""

import math
from collections.abc import Mapping

from solver.appraisal.pace import quantities
from solver.problem import Problem
from solver.search.model.turns import idle_time

_MARGIN = 1e-6  # far more than the model's tolerance and all rounding


def own_times(problem: Problem) -> dict[str, float]:
    """By operation: its stroke and advance in a module of its own, at the highest feed that the power allows."""
    limit, advance = problem.machine.max_power or math.inf, problem.machine.times.advance
    return {
        operation.id: operation.stroke / operation.feed[1] * max(1, (operation.power or 0) / limit) + advance
        for operation in problem.operations
    }


def least_time(problem: Problem, times: Mapping[str, float]) -> float:
    """With operations that take these times, and others that take none.

    Each load of a part meets its slowest operation in a turn of its own. At best, a batch's parts do so together.
    """
    slowest = {part.id: max(times.get(step.id, 0) for step in part.operations) for part in problem.parts}
    loading, total = problem.machine.times.loading, idle_time(problem)
    for batch in problem.batches:
        counted = 0
        for time, turns in sorted(((slowest[part], made) for part, made in quantities(batch).items()), reverse=True):
            if time > loading and turns > counted:
                total, counted = total + time * (turns - counted), turns
        total += loading * (batch.repeats * len(batch.sequence) + problem.machine.positions - 1 - counted)
    return total


def rules_out_output(problem: Problem, times: Mapping[str, float]) -> bool:
    return least_time(problem, times) > problem.available_time * (1 + _MARGIN)
