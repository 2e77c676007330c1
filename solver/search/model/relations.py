"""Merge operations into tasks, and state every rule as what one task requires of another."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.problem import Operation, Problem
from solver.search.kernels import arrays
from solver.search.kernels.arrays import Links
from solver.search.model.clashes import Clashes, combination_tools, module_clashes
from solver.search.model.groups import connected
from solver.search.model.loads import Loads
from solver.search.model.twins import Tooling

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
    sharing = [rule.operations for rule in problem.rules if REQUIREMENT[rule.kind] == arrays.SAME_MODULE]
    leader = connected((operation.id for operation in problem.operations), sharing)
    tasks: dict[tuple[int, str], list[Operation]] = {}
    for index, part in enumerate(problem.parts):
        for operation in part.operations:
            tasks.setdefault((index, leader[operation.id]), []).append(operation)
    return [(part, operations) for (part, _), operations in tasks.items()]


def relate(
    problem: Problem, tasks: list[tuple[int, list[Operation]]], task_of: dict[str, int], loads: Loads
) -> Relations:
    """What each task requires of each other. A task that must be apart from itself makes the problem infeasible."""
    relations = np.zeros((len(tasks), len(tasks)), np.uint8)
    for arc in problem.precedence:
        before, after = task_of[arc.before], task_of[arc.after]
        strict = 0 if arc.may_share_module else arrays.OTHER_MODULE
        relations[before, after] |= arrays.NOT_LATER | strict
        relations[after, before] |= arrays.NOT_EARLIER | strict
    for rule in problem.rules:
        _relate_all(relations, [task_of[name] for name in rule.operations], REQUIREMENT[rule.kind])
    tool_of = combination_tools(problem)
    for first, end in pairwise(np.searchsorted([part for part, _ in tasks], np.arange(len(problem.parts) + 1))):
        own, members = relations[first:end, first:end], [operations for _, operations in tasks[first:end]]
        own_loads = Loads(*(values[first:end] for values in loads))
        own[module_clashes(problem.machine, members, own_loads, tool_of)] |= arrays.OTHER_MODULE
        if problem.machine.one_side_per_unit:
            own[_side_clashes(members)] |= arrays.OTHER_UNIT
    return relations


def contradict_outright(problem: Problem, links: Links) -> bool:
    """Two tasks must be both together and apart, or a rule needs more positions than there are.

    The searches would find that too, but only after trying every equipment.
    """
    apart_in_unit = arrays.OTHER_UNIT | arrays.OTHER_POSITION
    opposites = [
        (arrays.SAME_MODULE, arrays.OTHER_MODULE | apart_in_unit),
        (arrays.SAME_UNIT, apart_in_unit),
        (arrays.SAME_POSITION, arrays.OTHER_POSITION),
    ]
    spread = (len(set(rule.operations)) for rule in problem.rules if rule.kind == "different_position")
    return max(spread, default=0) > problem.machine.positions or any(
        kind & together and kind & apart for kind in links.kinds.tolist() for together, apart in opposites
    )


def _side_clashes(tasks: list[list[Operation]]) -> Clashes:
    number: dict[str, int] = {}
    sides = [{number.setdefault(operation.side, len(number)) for operation in task} for task in tasks]
    clashes = np.array([min(used) for used in sides])[:, None] != np.array([max(used) for used in sides])
    return clashes | clashes.T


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


def as_links(relations: Relations, first_of_part: arrays.Ints, tooling: Tooling) -> Links:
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
    first_twin, twin = _flattened([need.twins for need in tooling.needs])
    first_mate, mates = _flattened(tooling.mates)
    first_of_family, family_members = _flattened(tooling.families)
    return Links(
        first=starts,
        first_foreign=starts[:-1] + np.concatenate(own_counts),
        other=np.concatenate(others),
        requires=all_requires,
        kinds=kinds,
        first_need=np.searchsorted([need.task for need in tooling.needs], np.arange(len(relations) + 1)),
        mate=np.array([need.mate for need in tooling.needs], np.int64),
        first_twin=first_twin,
        twin=twin,
        first_mate=first_mate,
        mates=mates,
        first_of_family=first_of_family,
        family_members=family_members,
    )


def _flattened(lists: Sequence[Sequence[int]]) -> tuple[arrays.Ints, arrays.Ints]:
    """Where each list begins, and all their items."""
    return np.cumsum([0, *map(len, lists)]), np.array([item for items in lists for item in items], np.int64)
