"""A problem in the form that all the searches work on."""

import operator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.problem import Problem
from solver.search.kernels import arrays
from solver.search.kernels.arrays import MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT, Ints, Tasks, Turns
from solver.search.model.equipment import Equipment, EquipmentSpace
from solver.search.model.loads import loads_of
from solver.search.model.relations import as_links, contradict_outright, merge_into_tasks, relate
from solver.search.model.turns import count_turns
from solver.search.model.twins import tooling_of
from solver.search.model.windows import DIRECTIONS, direction_of, step_windows, usable_orientations
from solver.solution import Assignment, Design

_MOST_PAIRS = 300_000
_MOST_TERMS = 1_000_000


class Plan(NamedTuple):
    """A design in numbers: each task's place, and each part's orientation."""

    place: Ints
    orientation: Ints

    def copy(self) -> "Plan":
        return Plan(self.place.copy(), self.orientation.copy())


class Instance:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.positions, self.turret_size = problem.machine.positions, problem.machine.max_turret_modules
        merged = merge_into_tasks(problem)
        self.operations = [operations for _, operations in merged]
        self.task_of = {operation.id: task for task, members in enumerate(self.operations) for operation in members}
        loads = loads_of(problem.machine, self.operations)
        self.relations = relate(problem, merged, self.task_of, loads)
        self.tooling = tooling_of(problem, merged)
        self.orientations = usable_orientations(problem, merged)
        earliest, latest = step_windows(problem, self.relations, self.task_of)
        part = np.array([part for part, _ in merged])
        direction = np.zeros((max(1, *map(len, self.orientations)), len(merged)), np.int64)
        for task, (owner, operations) in enumerate(merged):
            for index, orientation in enumerate(self.orientations[owner]):
                direction[index, task] = direction_of(operations[0], orientation)
        self.turns = count_turns(problem)
        first_of_part = np.searchsorted(part, np.arange(len(problem.parts) + 1))
        stroke = np.array([max(op.stroke for op in members) for members in self.operations], np.float64)
        # A part in no batch never passes under the head.
        under_head = (direction == arrays.VERTICAL) & self.turns.loads_part[:, part].any(axis=0)
        starts = first_of_part[:-1]
        self.tasks = Tasks(
            first_of_part=first_of_part,
            part=part,
            stroke=stroke,
            **loads._asdict(),
            earliest=self._place_of_step(earliest),
            latest=self._place_of_step(latest),
            direction=direction,
            orientations=np.array(list(map(len, self.orientations))),
            head_stroke=np.maximum.reduceat(under_head * stroke, starts, axis=1),
            head_pace=np.maximum.reduceat(under_head * loads.pace, starts, axis=1),
            head_slowest=np.minimum.reduceat(np.where(under_head, loads.slowest, arrays.NO_LIMIT), starts, axis=1),
            has_loads=bool(loads.draw.any() or loads.thrust.any()),
            has_rigid_head=problem.machine.rigid_vertical_head,
            advance=float(problem.machine.times.advance),
            turret_index=float(problem.machine.times.turret_index),
        )
        self.links = as_links(self.relations, first_of_part, self.tooling)
        self.space = EquipmentSpace(problem, set().union(*map(self.directions_of, range(len(merged)))))
        self.breaks_a_rule = bool(
            (self.relations.diagonal() & arrays.APART).any()
            or contradict_outright(problem, self.links)
            or (earliest > latest).any()
            or not all(self.orientations)
            or not self.space.verticals
            or any(map(operator.gt, self.space.fewest, self.space.most))
        )
        """True is a proof that no design exists, however much time there is. No search may then be started."""
        self.contradictory = (
            self.breaks_a_rule or self.turns.cutting_budget < self.turns.loading * self.turns.weight.sum()
        )

    @cached_property
    def all_turns(self) -> Turns:
        """The turns with none set aside as rare."""
        return count_turns(self.problem, rare=0)

    @cached_property
    def arcs(self) -> list[tuple[int, int]]:
        """The precedence between tasks."""
        pairs = ((self.task_of[arc.before], self.task_of[arc.after]) for arc in self.problem.precedence)
        return [(before, after) for before, after in pairs if before != after]

    @cached_property
    def foreign_links(self) -> tuple[Ints, Ints, Ints]:
        """The task, the other task and the requirement of every link between two parts."""
        task = np.repeat(np.arange(len(self.operations)), np.diff(self.links.first))
        foreign = self.tasks.part[task] < self.tasks.part[self.links.other]
        return task[foreign], self.links.other[foreign], self.links.requires[foreign]

    @property
    def fits_sub_models(self) -> bool:
        """Whether the pairs of tasks within each part, which the exact models list, are few enough."""
        return int((np.diff(self.tasks.first_of_part) ** 2).sum()) + self._terms_across_parts <= _MOST_PAIRS

    @property
    def fits_one_model(self) -> bool:
        """Whether an exact model of the whole problem can be built in seconds."""
        terms = (
            int((np.diff(self.tasks.first_of_part) ** 2).sum()) // 8
            + 4 * len(self.operations)
            + len(self.problem.rules)
            + self._terms_across_parts
        )
        return terms * sum(self.space.most) + self.turns.standing.size <= _MOST_TERMS

    @property
    def _terms_across_parts(self) -> int:
        """Of fixed tooling and the rigid head, for each module."""
        orientations, tasks = self.turns.loads_part @ self.tasks.orientations, np.diff(self.tasks.first_of_part)
        head_terms = orientations @ (self.turns.loads_part @ tasks) // (2 * self.turret_size)
        return len(self.links.mate) + self.tasks.has_rigid_head * int(head_terms)

    @property
    def longest_stroke_time(self) -> float:
        """No valid module, and no rigid head, cuts for longer."""
        tasks, starts = self.tasks, self.tasks.first_of_part[:-1]
        draws = np.minimum(np.add.reduceat(tasks.draw, starts), np.maximum.reduceat(tasks.slowest, starts))
        paces, strokes = (
            np.maximum(draws, np.maximum.reduceat(tasks.pace, starts)),
            np.maximum.reduceat(tasks.stroke, starts),
        )
        return float((paces * (strokes.max() if tasks.has_rigid_head else strokes)).max()) + tasks.advance

    def _place_of_step(self, steps: Ints) -> Ints:
        return (steps // self.turret_size << POSITION_SHIFT) + steps % self.turret_size

    @property
    def can_shift(self) -> bool:
        """Whether a design may be moved along the table as a whole, which changes neither its cost nor its time."""
        return not (self.problem.pins.operations or self.problem.pins.equipment or self.problem.installed)

    @property
    def can_close_gaps(self) -> bool:
        """Whether moving an empty position to the end never makes a design dearer or slower.

        In a mixed sequence it changes which parts are cut at the same time, so there a gap can save time.
        """
        return self.can_shift and all(len(set(batch.sequence)) == 1 for batch in self.problem.batches)

    @cached_property
    def directions_are_independent(self) -> bool:
        """Whether no rule, pin or price depends on where the vertical equipment stands among the horizontal."""
        _, sides = np.unique([operations[0].side for operations in self.operations], return_inverse=True)
        before, after = np.nonzero(self.relations & arrays.NOT_LATER)
        compares_positions = (self.relations & (arrays.SAME_POSITION | arrays.OTHER_POSITION)).any()
        return self.can_shift and not compares_positions and bool((sides[before] == sides[after]).all())

    @property
    def parts(self) -> range:
        return range(len(self.orientations))

    def tasks_of(self, part: int) -> range:
        return range(self.tasks.first_of_part[part], self.tasks.first_of_part[part + 1])

    def sides_of(self, part: int) -> list[list[int]]:
        """The part's tasks, in groups of which a unit may work on only one."""
        sides: dict[str | bool, list[int]] = {}
        for task in self.tasks_of(part):
            sides.setdefault(self.problem.machine.one_side_per_unit and self.operations[task][0].side, []).append(task)
        return list(sides.values())

    def directions_of(self, task: int) -> set[int]:
        return set(self.tasks.direction[: self.tasks.orientations[self.tasks.part[task]], task].tolist())

    def places_of(self, task: int, capacity: Equipment) -> list[int]:
        """The paper's B(p), within so many modules in each unit."""
        earliest, latest = int(self.tasks.earliest[task]), int(self.tasks.latest[task])
        return [
            ((2 * position + direction) << UNIT_SHIFT) + module
            for direction in sorted(self.directions_of(task))
            for position in range(earliest >> POSITION_SHIFT, (latest >> POSITION_SHIFT) + 1)
            for module in range(capacity[2 * position + direction])
            if earliest <= (position << POSITION_SHIFT) + module <= latest
        ]

    def equipment_of(self, plan: Plan) -> Equipment:
        units = np.unique(plan.place[plan.place >= 0]) >> UNIT_SHIFT
        return self.space.spanned(np.bincount(units, minlength=2 * self.positions).tolist())

    def without_gaps(self, plan: Plan) -> Plan:
        """Drop the modules that no part uses, and number the others anew."""
        used, index = np.unique(plan.place, return_inverse=True)
        starts = used & ~MODULE_MASK
        return Plan((starts + np.arange(len(used)) - np.searchsorted(used, starts))[index], plan.orientation.copy())

    def at_the_start(self, plan: Plan) -> Plan:
        """The plan shifted along the table to begin at the first position, where it can shift."""
        shift = plan.place.min() >> POSITION_SHIFT << POSITION_SHIFT if self.can_shift else 0
        return Plan(plan.place - shift, plan.orientation)

    def design_of(self, plan: Plan) -> Design:
        parts = enumerate(self.problem.parts)
        orientations = {part.id: self.orientations[index][plan.orientation[index]].id for index, part in parts}
        return Design(orientations=orientations, assignments=self.assignments_of(plan.place))

    def assignments_of(self, task_places: Ints) -> tuple[Assignment, ...]:
        places = task_places.tolist()
        return tuple(
            Assignment(
                operation=operation.id,
                position=((place := places[self.task_of[operation.id]]) >> POSITION_SHIFT) + 1,
                direction=DIRECTIONS[place >> UNIT_SHIFT & 1],
                module=(place & MODULE_MASK) + 1,
            )
            for operation in self.problem.operations
        )

    def plan_of(self, design: Design) -> Plan:
        """As much of the design as this problem has room for. Tasks that it does not place get -1."""
        plan = self.empty_plan()
        for row in design.assignments:
            if (
                row.operation in self.task_of
                and 0 < row.position <= self.positions
                and 0 < row.module <= self.turret_size
            ):
                unit = 2 * (row.position - 1) + DIRECTIONS.index(row.direction)
                plan.place[self.task_of[row.operation]] = (unit << UNIT_SHIFT) + row.module - 1
        for index, part in enumerate(self.problem.parts):
            names = [orientation.id for orientation in self.orientations[index]]
            if (name := design.orientations.get(part.id)) in names:
                plan.orientation[index] = names.index(name)
        return plan

    def empty_plan(self) -> Plan:
        return Plan(np.full(len(self.operations), -1), np.zeros(len(self.orientations), np.int64))
