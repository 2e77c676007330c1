"""Rounding lets an exact model accept a design that is late or overloaded by a hair. This finds what to forbid."""

from collections import defaultdict
from typing import NamedTuple

from solver.checker import check
from solver.search.kernels.arrays import MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT, VERTICAL, indexing_time
from solver.search.model.instance import Instance, Plan

_OUTPUT, _RIGID_HEAD = ("available_time",), ("machine", "rigid_vertical_head")
_LOADS = ("machine", "max_thrust"), ("machine", "max_power")


class Causes(NamedTuple):
    """Any design with all of these is refused too."""

    placed: set[tuple[int, int]]
    """Tasks with their places."""
    existing: set[int]
    """Places whose modules exist."""


def causes_of_refusal(instance: Instance, plan: Plan) -> Causes | None:
    """None unless the plan is late, overloads a module, or leaves the rigid head without a feed."""
    report = check(instance.problem, instance.design_of(plan))
    fault = next((fault for fault in report.faults if fault.path in (_OUTPUT, _RIGID_HEAD, *_LOADS)), None)
    if fault is None:
        return None
    if fault.path == _OUTPUT:
        return causes_of_lateness(instance, plan)
    if fault.path == _RIGID_HEAD:
        return Causes(_under_rigid_head(instance, plan), set())
    # More tasks in a module only add to its load.
    tasks = {instance.task_of[step.id] for cut in report.cuts if cut.place == fault.place for step in cut.operations}
    return Causes({(task, int(plan.place[task])) for task in tasks}, set())


def causes_of_lateness(instance: Instance, plan: Plan) -> Causes:
    """Any design with all of these is at least as slow."""
    tasks, equipment = instance.tasks, instance.equipment_of(plan)
    modules = defaultdict(list)
    for task, place in enumerate(plan.place.tolist()):
        modules[int(tasks.part[task]), place].append(task)
    times: dict[tuple[int, int], float] = {}
    deciding: dict[tuple[int, int], set[tuple[int, int]]] = defaultdict(set)
    for (part, place), members in modules.items():
        longest = max(members, key=lambda task: tasks.stroke[task])
        slowing = [max(members, key=lambda task: tasks.pace[task])]
        pace, draw = tasks.pace[slowing[0]], tasks.draw[members].sum()
        if draw > pace:  # The power limit sets the feed, and every task that draws power has a share in that.
            pace, slowing = draw, [task for task in members if tasks.draw[task]]
        key = (part, place >> UNIT_SHIFT)
        times.setdefault(key, indexing_time(tasks, equipment[place >> UNIT_SHIFT]))
        times[key] += tasks.stroke[longest] * pace + tasks.advance
        deciding[key] |= {(task, place) for task in (longest, *slowing)}
    causes = Causes(_under_rigid_head(instance, plan), set())
    for standing in instance.turns.standing.tolist():
        working = [(part, unit) for part, unit in times if standing[unit >> POSITION_SHIFT - UNIT_SHIFT] == part]
        if working:
            part, unit = max(working, key=times.__getitem__)
            causes.placed.update(deciding[part, unit])
            if indexing_time(tasks, equipment[unit]):
                causes.existing.add((unit << UNIT_SHIFT) + equipment[unit] - 1)
    return causes


def _under_rigid_head(instance: Instance, plan: Plan) -> set[tuple[int, int]]:
    """All the vertical tasks, if they make the head rigid. They decide its stroke, its feed, and that it is rigid."""
    vertical = {(task, place) for task, place in enumerate(plan.place.tolist()) if place >> UNIT_SHIFT & 1 == VERTICAL}
    is_rigid = instance.tasks.has_rigid_head and len({place & ~MODULE_MASK for _, place in vertical}) > 1
    return vertical if is_rigid else set()
