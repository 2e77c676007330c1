"""Holes that can change places, as those of a bolt circle often can. A search need try them in only one order."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from solver.search.kernels import arrays
from solver.search.kernels.arrays import Tasks
from solver.search.model.groups import connected
from solver.search.model.relations import Relations
from solver.search.model.twins import Need

Hole = list[int]
"""Tasks that are joined by precedence, by rules that keep them together, or as twins."""


def with_like_holes_in_order(tasks: Tasks, relations: Relations, needs: list[Need]) -> Relations:
    """Of two like holes, the first begins no later. Swapping them turns any placement into such a one, as good."""
    joined = [
        *np.argwhere(relations & (arrays.NOT_LATER | arrays.TOGETHER)).tolist(),
        *([n.task, *n.twins] for n in needs),
    ]
    holes: dict[int, Hole] = defaultdict(list)
    for task, leader in connected(range(len(relations)), joined).items():
        holes[leader].append(task)
    columns = (
        tasks.part,
        tasks.stroke,
        tasks.pace,
        tasks.slowest,
        tasks.draw,
        tasks.thrust,
        tasks.earliest,
        tasks.latest,
    )
    data = np.vstack([*columns, tasks.direction]).T
    kinds: dict[bytes, list[list[Hole]]] = defaultdict(list)
    for hole in holes.values():
        similar = kinds[data[hole].tobytes()]
        if alike := next((alike for alike in similar if _can_swap(alike[0], hole, relations, needs)), None):
            alike.append(hole)
        else:
            similar.append([hole])
    ordered = relations.copy()
    for alike in (alike for similar in kinds.values() for alike in similar):
        for (first, *_), (second, *_) in pairwise(alike):
            ordered[first, second] |= arrays.NOT_LATER
            ordered[second, first] |= arrays.NOT_EARLIER
    return ordered


def _can_swap(one: Hole, other: Hole, relations: Relations, needs: list[Need]) -> bool:
    swap = np.arange(len(relations))
    swap[one], swap[other] = other, one
    if not (relations[np.ix_(swap[one + other], swap)] == relations[one + other]).all():
        return False
    own = {(task, mate, frozenset(twins)) for task, mate, twins in needs if swap[task] != task}
    return own == {(swap[task], mate, frozenset(swap[list(twins)])) for task, mate, twins in own}
