"""Merge operations into tasks, and state every rule as what one task requires of another."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.problem import Operation, Problem
from solver.search.kernels import arrays
from solver.search.kernels.arrays import Links

Relations = NDArray[np.uint8]

REQUIREMENT = {
    "same_position": arrays.SAME_POSITION,
    "same_unit": arrays.SAME_UNIT,
    "same_module": arrays.SAME_MODULE,
    "same_spindle": arrays.SAME_MODULE,
    "different_position": arrays.OTHER_POSITION,
    "different_unit": arrays.OTHER_UNIT,
    "different_module": arrays.OTHER_MODULE,
}


def merge_into_tasks(problem: Problem) -> list[tuple[int, list[Operation]]]:
    """Each task's part and operations, part by part."""
    leader = {operation.id: operation.id for operation in problem.operations}

    def find(name: str) -> str:
        while leader[name] != name:
            leader[name] = leader[leader[name]]
            name = leader[name]
        return name

    for rule in problem.rules:
        if REQUIREMENT[rule.kind] == arrays.SAME_MODULE:
            for name in rule.operations[1:]:
                leader[find(name)] = find(rule.operations[0])
    tasks: dict[tuple[int, str], list[Operation]] = {}
    for index, part in enumerate(problem.parts):
        for operation in part.operations:
            tasks.setdefault((index, find(operation.id)), []).append(operation)
    return [(part, operations) for (part, _), operations in tasks.items()]


def relate(problem: Problem, tasks: list[tuple[int, list[Operation]]], task_of: dict[str, int]) -> Relations:
    """What each task requires of each other. A task that must be apart from itself makes the problem infeasible."""
    relations = np.zeros((len(tasks), len(tasks)), np.uint8)
    for arc in problem.precedence:
        before, after = task_of[arc.before], task_of[arc.after]
        strict = 0 if arc.may_share_module else arrays.OTHER_MODULE
        relations[before, after] |= arrays.NOT_LATER | strict
        relations[after, before] |= arrays.NOT_EARLIER | strict
    for rule in problem.rules:
        _relate_all(relations, [task_of[name] for name in rule.operations], REQUIREMENT[rule.kind])
    part = np.array([part for part, _ in tasks])
    one_part = part[:, None] == part
    # Feed ranges are intervals: if they overlap in pairs, they have a feed in common.
    lowest = np.array([max(operation.feed[0] for operation in operations) for _, operations in tasks])
    highest = np.array([min(operation.feed[1] for operation in operations) for _, operations in tasks])
    clash = one_part & (lowest[:, None] > highest)
    relations[clash | clash.T] |= arrays.OTHER_MODULE
    if problem.machine.one_side_per_unit:
        sides = [{problem.parts[part].sides.index(op.side) for op in operations} for part, operations in tasks]
        clash = one_part & (np.array([min(used) for used in sides])[:, None] != np.array([max(used) for used in sides]))
        relations[clash | clash.T] |= arrays.OTHER_UNIT
    return relations


def _relate_all(relations: Relations, members: list[int], requirement: int) -> None:
    # Being together is transitive, so a long list needs only links to its first member.
    if len(members) == 2 or (requirement & arrays.TOGETHER and len(members) > 8):
        for other in members[1:]:
            relations[members[0], other] |= requirement
            relations[other, members[0]] |= requirement
        return
    distinct, counts = np.unique(members, return_counts=True)
    single = distinct[counts == 1]
    own = relations[single, single]
    relations[np.ix_(distinct, distinct)] |= requirement
    relations[single, single] = own


def as_links(relations: Relations, first_of_part: arrays.Ints) -> Links:
    others, requires, own_counts, counts = [], [], [], []
    for first, end in pairwise(first_of_part):
        # Rolled so that the part's own tasks come first.
        rows = np.roll(relations[first:end], -first, axis=1)
        np.fill_diagonal(rows, 0)
        linked = rows > 0
        others.append(np.broadcast_to(np.roll(np.arange(len(relations)), -first), rows.shape)[linked])
        requires.append(rows[linked])
        own_counts.append(linked[:, : end - first].sum(axis=1))
        counts.append(linked.sum(axis=1))
    starts, all_requires = np.cumsum([0, *np.concatenate(counts)]), np.concatenate(requires).astype(np.int64)
    kinds = np.flatnonzero(np.bincount(all_requires, minlength=1))
    return Links(starts, starts[:-1] + np.concatenate(own_counts), np.concatenate(others), all_requires, kinds)
