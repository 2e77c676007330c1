"""A problem's rules as lists of tasks, for the exact models."""

from collections.abc import Iterator
from itertools import combinations

from solver.search.kernels import arrays
from solver.search.kernels.arrays import POSITION_SHIFT, UNIT_SHIFT
from solver.search.model.instance import Instance

MODULE_SHIFT = 0
_SHIFT = {"position": POSITION_SHIFT, "unit": UNIT_SHIFT, "module": MODULE_SHIFT, "spindle": MODULE_SHIFT}


class Requirements:
    """A rule's scope is given as the shift that turns a place into its module, unit or position."""

    def __init__(self, instance: Instance) -> None:
        problem, task_of = instance.problem, instance.task_of
        self.together: list[tuple[int, list[int]]] = []
        self.apart: list[tuple[int, list[int]]] = []
        for rule in problem.rules:
            relation, scope = rule.kind.split("_")
            members = list(dict.fromkeys(task_of[name] for name in rule.operations))
            (self.together if relation == "same" else self.apart).append((_SHIFT[scope], members))
        self.order = [
            (task_of[arc.before], task_of[arc.after], not arc.may_share_module)
            for arc in problem.precedence
            if task_of[arc.before] != task_of[arc.after]
        ]
        self.sides: list[list[list[int]]] = []
        """For each part that may show a unit only one side: its tasks, side by side."""
        self.slow_pairs: list[list[tuple[int, int, float]]] = []
        """For each part: the tasks that cut longer in one module than either does alone, with that time."""
        for part in instance.parts:
            sides: dict[str, list[int]] = {}
            for task in instance.tasks_of(part):
                sides.setdefault(instance.operations[task][0].side, []).append(task)
            if problem.machine.one_side_per_unit and len(sides) > 1:
                self.sides.append(list(sides.values()))
            self.apart += [(MODULE_SHIFT, pair) for pair in _feed_clashes(instance, part)]
            self.slow_pairs.append(list(_slow_pairs(instance, part)))


def _feed_clashes(instance: Instance, part: int) -> Iterator[list[int]]:
    feeds = {
        task: (max(op.feed[0] for op in instance.operations[task]), min(op.feed[1] for op in instance.operations[task]))
        for task in instance.tasks_of(part)
    }
    for one, other in combinations(feeds, 2):
        clash = feeds[one][0] > feeds[other][1] or feeds[other][0] > feeds[one][1]
        if clash and not instance.relations[one, other] & (arrays.OTHER_UNIT | arrays.OTHER_POSITION):
            yield [one, other]


def _slow_pairs(instance: Instance, part: int) -> Iterator[tuple[int, int, float]]:
    stroke, pace = instance.tasks.stroke.tolist(), instance.tasks.pace.tolist()
    for long in instance.tasks_of(part):
        for slow in instance.tasks_of(part):
            if (
                stroke[long] > stroke[slow]
                and pace[slow] > pace[long]
                and not instance.relations[long, slow] & arrays.APART
            ):
                yield long, slow, stroke[long] * pace[slow] + instance.tasks.advance
