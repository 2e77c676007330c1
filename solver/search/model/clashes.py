"""Which tasks of a part the feeds and the physical limits keep out of one module, whatever else is there."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.problem import Machine, Operation, Problem
from solver.search.model.groups import connected
from solver.search.model.loads import TOLERANCE, Loads

Clashes = NDArray[np.bool_]
SAME_AXIS = 0.01


def combination_tools(problem: Problem) -> dict[str, str]:
    """Operations with the same value may be steps of one tool."""
    links = [(arc.before, arc.after) for arc in problem.precedence if arc.may_share_module]
    spindles = [rule.operations for rule in problem.rules if rule.kind == "same_spindle"]
    return connected((operation.id for operation in problem.operations), [*links, *spindles])


def module_clashes(machine: Machine, tasks: list[list[Operation]], loads: Loads, tool_of: dict[str, str]) -> Clashes:
    """For the tasks of one part. A task that clashes with itself has no module at all."""
    operations = [operation for task in tasks for operation in task]
    clashes = _feeds(operations) | _separate_processes(machine, operations) | _spacing(machine, operations, tool_of)
    if len(operations) > len(tasks):
        starts = np.cumsum([0, *map(len, tasks[:-1])])
        clashes = np.logical_or.reduceat(np.logical_or.reduceat(clashes, starts, axis=0), starts, axis=1)
    if loads.draw.any() or loads.thrust.any():
        clashes |= _overloads(loads)
    return clashes | clashes.T


def _feeds(operations: list[Operation]) -> Clashes:
    """Feed ranges are intervals: if they overlap in pairs, they have a feed in common."""
    lowest, highest = np.array([operation.feed for operation in operations], np.float64).T
    return lowest[:, None] * (1 - TOLERANCE) > highest


def _overloads(loads: Loads) -> Clashes:
    """Larger sets can overload a module too, so every engine also adds the loads up."""
    is_other = ~np.eye(len(loads.draw), dtype=bool)
    pace = np.maximum(loads.pace, loads.draw[:, None] + loads.draw * is_other)
    return (pace > loads.slowest[:, None]) | (loads.thrust[:, None] + loads.thrust * is_other > 1)


def _separate_processes(machine: Machine, operations: list[Operation]) -> Clashes:
    number = {name.casefold(): index for index, name in enumerate(machine.separate_processes)}
    kinds = np.array([number.get((operation.process or "").casefold(), -1) for operation in operations])
    return kinds[:, None] != kinds


def _spacing(machine: Machine, operations: list[Operation], tool_of: dict[str, str]) -> Clashes:
    clashes = np.zeros((len(operations), len(operations)), bool)
    if machine.spindle_spacing is None:
        return clashes
    spots = np.array([operation.at or (math.nan, math.nan) for operation in operations], np.float64)
    diameters = np.array([operation.diameter or 0 for operation in operations], np.float64)
    sides = np.unique([operation.side for operation in operations], return_inverse=True)[1]
    tools = np.unique([tool_of[operation.id] for operation in operations], return_inverse=True)[1]
    for index, spot in enumerate(spots):
        distances = np.hypot(*(spots - spot).T)
        # At the very edge of one axis, the last digit decides, and it must be the checker's.
        for other in np.flatnonzero(abs(distances - SAME_AXIS) < TOLERANCE):
            distances[other] = math.dist(spot, spots[other])
        needed = np.maximum(machine.spindle_spacing, (diameters + diameters[index]) / 2) * (1 - TOLERANCE)
        too_close = np.where(distances <= SAME_AXIS, tools != tools[index], distances < needed)
        clashes[index] = too_close & (sides == sides[index])
    return clashes
