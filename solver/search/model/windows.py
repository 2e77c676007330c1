"""Narrow down where each task can go before any search: the paper's B(p) and K(p)."""

import numpy as np

from solver.fields import Direction
from solver.problem import Operation, Orientation, Problem
from solver.search.kernels import arrays
from solver.search.kernels.arrays import Ints
from solver.search.model.relations import Relations

DIRECTIONS: tuple[Direction, Direction] = ("vertical", "horizontal")


def usable_orientations(problem: Problem, tasks: list[tuple[int, list[Operation]]]) -> list[list[Orientation]]:
    """For each part, the orientations that its operations and pins allow."""
    pinned = {pin.part: pin.orientation for pin in problem.pins.orientations}
    usable = [[o for o in part.orientations if pinned.get(part.id, o.id) == o.id] for part in problem.parts]
    facing = {pin.operation: pin.direction for pin in problem.pins.operations if pin.direction}

    def suits(orientation: Orientation, operations: list[Operation]) -> bool:
        direction = DIRECTIONS[direction_of(operations[0], orientation)]
        return all(
            DIRECTIONS[direction_of(operation, orientation)] == direction == facing.get(operation.id, direction)
            and orientation.id in (operation.orientations or (orientation.id,))
            for operation in operations
        )

    for part, operations in tasks:
        usable[part] = [orientation for orientation in usable[part] if suits(orientation, operations)]
    return usable


def direction_of(operation: Operation, orientation: Orientation) -> int:
    return arrays.VERTICAL if operation.side == orientation.vertical else arrays.HORIZONTAL


def step_windows(problem: Problem, relations: Relations, task_of: dict[str, int]) -> tuple[Ints, Ints]:
    """Each task's first and last possible step, where a step is `position * max_turret_modules + module`."""
    size = problem.machine.max_turret_modules
    last_step = problem.machine.positions * size - 1
    earliest, latest = np.zeros(len(relations), np.int64), np.full(len(relations), last_step)
    for pin in problem.pins.operations:
        task, start = task_of[pin.operation], (pin.position - 1) * size
        earliest[task] = max(earliest[task], start + (pin.module or 1) - 1)
        latest[task] = min(latest[task], start + (pin.module or size) - 1)
    before, after = np.nonzero(relations & (arrays.NOT_LATER | arrays.SAME_MODULE))
    requires = relations[before, after]
    forward = _push(earliest, before, after, requires, size, last_step)
    return forward, last_step - _push(last_step - latest, after, before, requires, size, last_step)


def _push(steps: Ints, before: Ints, after: Ints, requires: Relations, size: int, last_step: int) -> Ints:
    """Longest paths. Merging can close a cycle, in which steps grow until they leave the machine."""
    next_position = requires & (arrays.OTHER_UNIT | arrays.OTHER_POSITION) > 0
    next_module = requires & arrays.OTHER_MODULE > 0
    while steps.max() <= last_step:
        pushed = steps.copy()
        np.maximum.at(
            pushed, after, np.where(next_position, (steps[before] // size + 1) * size, steps[before] + next_module)
        )
        if (pushed == steps).all():
            break
        steps = pushed
    return steps
