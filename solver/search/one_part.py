"""Places for the operations of one part, on given equipment, while all other operations stay where they are.

The search is bounded by steps and not by the clock, so the same question always gets the same answer. It only
proposes: the checker judges what comes of it.
"""

import numpy as np

from solver.fields import Direction
from solver.problem import OrientationPin, Problem
from solver.search.kernels.arrays import MODULE_MASK, NO_LIMIT, UNIT_SHIFT, Ints
from solver.search.kernels.compiled import fastest
from solver.search.kernels.placement_state import ALL_SLOTS, MOST_SLOTS, new_placement_state
from solver.search.kernels.slowest_unit import quicken_slowest_unit
from solver.search.model.instance import Instance
from solver.search.model.windows import DIRECTIONS
from solver.solution import Design

Units = dict[tuple[int, Direction], int]
"""The modules, by position and direction."""

_NODES = 1000
_NODES_IN_ALL = 30_000


class PartPlacer:
    def __init__(self, problem: Problem, design: Design, part_id: str, orientation: str) -> None:
        others = [pin for pin in problem.pins.orientations if pin.part != part_id]
        pins = problem.pins.replace(orientations=(*others, OrientationPin(part=part_id, orientation=orientation)))
        self._instance = instance = Instance(problem.replace(pins=pins))
        self._part = [part.id for part in problem.parts].index(part_id)
        self._design, self._before = design, instance.plan_of(design)
        self._state = new_placement_state(instance.tasks, instance.links, instance.positions, np.zeros(1, np.int64))
        self._nodes_left = _NODES_IN_ALL
        self._is_own = instance.tasks.part == self._part
        self._names = {operation.id for operation in problem.parts[self._part].operations}
        linked = instance.tasks.part[instance.relations[self._is_own].any(axis=0)]
        self._tied = sorted({*linked.tolist(), *instance.tooling.mates[self._part]} - {self._part})
        """The parts whose places decide what this one may have."""

    def drop_ties(self) -> bool:
        """From now on, ignore the other parts' rules and tools. False if there were none."""
        had_ties, self._tied, self._nodes_left = bool(self._tied), [], _NODES_IN_ALL
        return had_ties

    def search(self, units: Units, quickest: bool) -> Design | None:
        """None proves nothing."""
        instance = self._instance
        modules = np.zeros(2 * instance.positions, np.int64)
        for (position, direction), count in units.items():
            modules[2 * (position - 1) + DIRECTIONS.index(direction)] = count
        if not instance.orientations[self._part] or modules.sum() > MOST_SLOTS or self._nodes_left <= 0:
            return None
        if ((self._before.place & MODULE_MASK) >= modules[self._before.place >> UNIT_SHIFT])[~self._is_own].any():
            return None
        slots = (np.cumsum(modules) - modules)[self._before.place >> UNIT_SHIFT] + (self._before.place & MODULE_MASK)
        state = self._state._replace(every_part=np.array([self._part, *self._tied]))
        state.permitted[:] = np.where(self._is_own, ALL_SLOTS, 1 << slots)
        place, nodes = self._before.place.copy(), _NODES + len(self._names)
        _, reached = fastest(quicken_slowest_unit)(
            *(instance.tasks, instance.links, state, np.array([self._part]), modules),
            *(NO_LIMIT, 0.0 if quickest else NO_LIMIT / 2, nodes, place),
        )
        self._nodes_left -= nodes - int(state.nodes_left[0])
        return None if reached == NO_LIMIT else self._with_places(place)

    def _with_places(self, place: Ints) -> Design:
        rows = self._instance.assignments_of(place)
        own = {row.operation: row for row in rows if row.operation in self._names}
        return self._design.replace(assignments=tuple(own.get(row.operation, row) for row in self._design.assignments))
