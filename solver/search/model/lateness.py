"""Rounding lets an exact model accept a design that is late by a hair. This finds what to forbid, and no more."""

from collections import defaultdict

from solver.checker import check
from solver.search.kernels.arrays import POSITION_SHIFT, UNIT_SHIFT, indexing_time
from solver.search.model.instance import Instance, Plan


def is_only_late(instance: Instance, plan: Plan) -> bool:
    faults = check(instance.problem, instance.design_of(plan)).faults
    return [fault.place for fault in faults] == ["output"]


def causes_of_lateness(instance: Instance, plan: Plan) -> tuple[set[tuple[int, int]], set[int]]:
    """Tasks with their places, and modules that exist: any design with all of these is at least as slow."""
    tasks, equipment = instance.tasks, instance.equipment_of(plan)
    modules = defaultdict(list)
    for task, place in enumerate(plan.place.tolist()):
        modules[int(tasks.part[task]), place].append(task)
    times: dict[tuple[int, int], float] = {}
    deciding: dict[tuple[int, int], set[tuple[int, int]]] = defaultdict(set)
    for (part, place), members in modules.items():
        longest, slowest = (
            max(members, key=lambda task: tasks.stroke[task]),
            max(members, key=lambda task: tasks.pace[task]),
        )
        key = (part, place >> UNIT_SHIFT)
        times.setdefault(key, indexing_time(tasks, equipment[place >> UNIT_SHIFT]))
        times[key] += tasks.stroke[longest] * tasks.pace[slowest] + tasks.advance
        deciding[key] |= {(longest, place), (slowest, place)}
    placed: set[tuple[int, int]] = set()
    existing = set()
    for standing in instance.turns.standing.tolist():
        working = [(part, unit) for part, unit in times if standing[unit >> POSITION_SHIFT - UNIT_SHIFT] == part]
        if working:
            part, unit = max(working, key=times.__getitem__)
            placed |= deciding[part, unit]
            if indexing_time(tasks, equipment[unit]):
                existing.add((unit << UNIT_SHIFT) + equipment[unit] - 1)
    return placed, existing
