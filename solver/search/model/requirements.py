"""The instance's relations, loads and needs as lists, for the exact models. Nothing here reads the problem's rules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels import arrays
from solver.search.kernels.arrays import POSITION_SHIFT, UNIT_SHIFT
from solver.search.model.instance import Instance

MODULE_SHIFT = 0
Weights = dict[int, float]
"""By task. It stands for the sum of the weights of those tasks that are in a given module."""


class Load(NamedTuple):
    """In every module, the shares add up to at most 1. With a `task`, only in the module that holds it."""

    task: int | None
    shares: Weights


class HeadWork(NamedTuple):
    """What a part in one orientation asks of a rigid head."""

    part: int
    orientation: int
    stroke: float
    pace: float
    slowest: float


class Requirements:
    """A rule's scope is given as the shift that turns a place into its module, unit or position."""

    def __init__(self, instance: Instance) -> None:
        self._instance, relations = instance, instance.relations
        self.order = [
            (before, after, bool(relations[before, after] & arrays.APART))
            for before, after in np.argwhere(relations & arrays.NOT_LATER).tolist()
            if before != after
        ]
        """The earlier task, the later one, and whether they must not share a module."""
        scopes = (
            (POSITION_SHIFT, arrays.SAME_POSITION),
            (UNIT_SHIFT, arrays.SAME_UNIT),
            (MODULE_SHIFT, arrays.SAME_MODULE),
        )
        self.together: list[tuple[int, list[int]]] = [
            (shift, pair) for shift, bit in scopes for pair in np.argwhere(np.triu(relations & bit, 1)).tolist()
        ]
        self.sides = [sides for part in instance.parts if len(sides := instance.sides_of(part)) > 1]
        """For each part that may show a unit only one side: its tasks, side by side."""
        self.apart = list(self._exclusions())
        self.rivals: list[list[list[int]]] = [[] for _ in instance.parts]
        """For each part: sets of three or more of its tasks, of which no two can share a module."""
        for shift, members in self.apart:
            if shift == MODULE_SHIFT and len(members) > 2 and len(parts := set(instance.tasks.part[members])) == 1:
                self.rivals[parts.pop()].append(members)
        self.slow_pairs = [list(self._slow_pairs(part)) for part in instance.parts]
        """For each part: the tasks that cut longer in one module than either does alone, with that time."""
        self.draws = [self._weights(instance.tasks.draw, instance.tasks_of(part)) for part in instance.parts]
        self.slow_loads = [list(self._slow_loads(part)) for part in instance.parts]
        """For each part: a task, and the minutes that the power limit makes its stroke take, without the advance."""
        self.loads = [load for part in instance.parts for load in self._loads(part) if sum(load.shares.values()) > 1]
        self.needs = instance.tooling.needs
        self.head_work = [list(self._head_work(batch)) for batch in range(len(instance.turns.first_rare))]
        """For each batch, if the vertical head is rigid."""

    def _exclusions(self) -> Iterator[tuple[int, list[int]]]:
        relations = self._instance.relations
        side_of = np.zeros(len(relations), np.int64)
        for sides in self.sides:
            for side, members in enumerate(sides):
                side_of[members] = side
        part = self._instance.tasks.part
        by_sides = (part[:, None] == part) & (side_of[:, None] != side_of)
        by_position = relations & arrays.OTHER_POSITION > 0
        by_unit = (relations & arrays.OTHER_UNIT > 0) & ~by_sides
        by_module = relations & arrays.OTHER_MODULE > 0
        for shift, pairs, settled in (
            (POSITION_SHIFT, by_position, np.zeros_like(by_sides)),
            (UNIT_SHIFT, by_unit, by_position),
            (MODULE_SHIFT, by_module, by_position | by_unit | by_sides),
        ):
            yield from ((shift, clique) for clique in _covering_cliques(pairs & ~settled))

    def _slow_pairs(self, part: int) -> Iterator[tuple[int, int, float]]:
        tasks, members = self._instance.tasks, np.array(self._instance.tasks_of(part))
        stroke, pace = tasks.stroke[members], tasks.pace[members]
        may_meet = self._instance.relations[np.ix_(members, members)] & arrays.APART == 0
        for long, slow in members[np.argwhere((stroke[:, None] > stroke) & (pace[:, None] < pace) & may_meet)].tolist():
            yield long, slow, float(tasks.stroke[long] * tasks.pace[slow]) + tasks.advance

    def _weights(self, values: arrays.Floats, members: range | list[int]) -> Weights:
        return {task: float(values[task]) for task in members if values[task]}

    def _draws_beside(self, task: int) -> Weights:
        draws, relations = self.draws[self._instance.tasks.part[task]], self._instance.relations[task]
        return {other: draw for other, draw in draws.items() if not relations[other] & arrays.APART}

    def _slow_loads(self, part: int) -> Iterator[tuple[int, Weights]]:
        tasks = self._instance.tasks
        for task in self._instance.tasks_of(part):
            if tasks.stroke[task] and sum((draws := self._draws_beside(task)).values()) > tasks.pace[task]:
                yield task, scaled(draws, tasks.stroke[task])

    def _loads(self, part: int) -> Iterator[Load]:
        tasks = self._instance.tasks
        yield Load(None, self._weights(tasks.thrust, self._instance.tasks_of(part)))
        for task in self._instance.tasks_of(part):
            yield Load(task, scaled(self._draws_beside(task), 1 / tasks.slowest[task]))

    def _head_work(self, batch: int) -> Iterator[HeadWork]:
        tasks = self._instance.tasks
        for part in np.flatnonzero(self._instance.turns.loads_part[batch]).tolist() if tasks.has_rigid_head else ():
            for orientation in range(tasks.orientations[part]):
                asked = (
                    values[orientation, part] for values in (tasks.head_stroke, tasks.head_pace, tasks.head_slowest)
                )
                if (work := HeadWork(part, orientation, *map(float, asked))).pace:
                    yield work


def scaled(weights: Weights, factor: float) -> Weights:
    return {task: weight * float(factor) for task, weight in weights.items()}


def _covering_cliques(pairs: NDArray[np.bool_]) -> Iterator[list[int]]:
    """Sets in which every two are a pair, until all pairs are in one. Such a set says more than its pairs do."""
    neighbours = [int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in pairs]
    uncovered = neighbours.copy()
    for first in range(len(pairs)):
        while uncovered[first]:
            clique, candidates, wanted = [first], neighbours[first], uncovered[first]
            while candidates:
                choices = candidates & wanted or candidates
                clique.append(member := (choices & -choices).bit_length() - 1)
                candidates &= neighbours[member] & ~(1 << member)
            covered = sum(1 << member for member in clique)
            for member in clique:
                uncovered[member] &= ~covered
            yield clique
