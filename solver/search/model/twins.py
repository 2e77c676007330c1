"""Fixed tooling: which tasks of another part may stand in for a task in a module that both parts use."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.problem import Operation, Problem
from solver.search.model.clashes import SAME_AXIS
from solver.search.model.groups import connected
from solver.search.model.turns import loads_part


class Need(NamedTuple):
    """If the mate uses the task's module, one of the twins must be there. They need not be together otherwise."""

    task: int
    mate: int
    twins: tuple[int, ...]


class Tooling(NamedTuple):
    needs: list[Need]
    """In the order of the tasks."""
    mates: list[list[int]]
    families: list[list[int]]

    @classmethod
    def free(cls, parts: int) -> "Tooling":
        return cls([], [[] for _ in range(parts)], [[part] for part in range(parts)])


def tooling_of(problem: Problem, tasks: list[tuple[int, list[Operation]]]) -> Tooling:
    if not problem.machine.fixed_tooling:
        return Tooling.free(len(problem.parts))
    loaded = loads_part(problem)
    meet = (loaded.T @ loaded > 0) & ~np.eye(len(problem.parts), dtype=bool)
    mates = [np.flatnonzero(row).tolist() for row in meet]
    families = defaultdict(list)
    for part, leader in connected(range(len(mates)), [[part, *others] for part, others in enumerate(mates)]).items():
        families[leader].append(part)
    finder = _TwinFinder(problem, tasks)
    needs = [
        Need(task, mate, twins)
        for task, (part, operations) in enumerate(tasks)
        for mate in mates[part]
        for twins in dict.fromkeys(finder.twins(operation, mate) for operation in operations)
    ]
    return Tooling(needs, mates, list(families.values()))


class _TwinFinder:
    def __init__(self, problem: Problem, tasks: list[tuple[int, list[Operation]]]) -> None:
        self._rules: dict[str, list[int]] = defaultdict(list)
        for index, rule in enumerate(problem.rules):
            for name in rule.operations if rule.kind == "same_spindle" else ():
                self._rules[name].append(index)
        # A rule's operations of one part are one task.
        self._task_in_rule: dict[tuple[int, int], int] = {}
        self._by_tool: dict[tuple[int, str, str], list[tuple[tuple[float, float], int]]] = defaultdict(list)
        for task, (part, operations) in enumerate(tasks):
            for operation in operations:
                self._task_in_rule |= {(part, rule): task for rule in self._rules.get(operation.id, ())}
                if operation.tool and operation.at:
                    self._by_tool[part, operation.tool, operation.side].append((operation.at, task))

    def twins(self, operation: Operation, mate: int) -> tuple[int, ...]:
        keys = [(mate, rule) for rule in self._rules.get(operation.id, ())]
        twins = {self._task_in_rule[key] for key in keys if key in self._task_in_rule}
        if operation.tool and operation.at:
            alike = self._by_tool.get((mate, operation.tool, operation.side), ())
            twins |= {task for at, task in alike if math.dist(at, operation.at) <= SAME_AXIS}
        return tuple(sorted(twins))
