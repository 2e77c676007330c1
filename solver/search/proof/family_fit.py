"""Whether a family of parts under fixed tooling can share out a bill's modules at all.

Rules that name or compare positions do not count, so the answer holds wherever the units stand.
"""

import math

import numpy as np

from solver.search.kernels import arrays
from solver.search.kernels.arrays import HORIZONTAL, NO_LIMIT, POSITION_SHIFT, VERTICAL
from solver.search.kernels.compiled import fastest
from solver.search.kernels.placement_state import PlacementState, new_placement_state
from solver.search.kernels.slowest_unit import quicken_slowest_unit
from solver.search.model.bills import Bill, Sizes, every_order
from solver.search.model.instance import Instance
from solver.search.model.relations import Relations, as_links
from solver.search.model.subproblems import only_parts
from solver.search.model.symmetry import with_like_holes_in_order
from solver.search.proof.side_times import Effort, SliceOver
from solver.search.runtime.scheduler import Slice

_NODES_PER_TABLE_NODE = 15


class FamilyFit:
    def __init__(self, whole: Instance, family: list[int], effort: Effort) -> None:
        instance = Instance(only_parts(whole.problem, {whole.problem.parts[part].id for part in family}))
        self.parts, self._positions, self._effort = family, instance.positions, effort
        count = len(instance.operations)
        last = np.full(count, instance.positions << POSITION_SHIFT)
        self._tasks = instance.tasks._replace(earliest=np.zeros(count, np.int64), latest=last)
        relations = with_like_holes_in_order(self._tasks, _without_positions(instance), instance.tooling.needs)
        self._links = as_links(relations, self._tasks.first_of_part, instance.tooling)
        self._ordered, self._unordered = (
            new_placement_state(self._tasks, self._links, self._positions, effort.halt, is_unordered)
            for is_unordered in (False, True)
        )
        self._answers: dict[tuple[bool, Sizes, Sizes], tuple[bool, float]] = {}
        """Whether it may fit, and the effort that left that undecided."""

    def may_fit(self, bill: Bill, longest: float) -> bool:
        """`longest` is a time that no unit of a design on the bill can exceed."""
        if not self._may_fit(self._unordered, bill.vertical, bill.horizontal, longest):
            return False
        return any(
            self._may_fit(self._ordered, bill.vertical, order, longest) for order in every_order(bill.horizontal)
        )

    def _may_fit(self, state: PlacementState, vertical: Sizes, horizontal: Sizes, longest: float) -> bool:
        key, nodes = (state.is_unordered, vertical, horizontal), _NODES_PER_TABLE_NODE * self._effort.nodes
        if self._answers.get(key, (True, 0))[1] < nodes:
            modules, place = np.zeros(2 * self._positions, np.int64), np.zeros(len(self._tasks.part), np.int64)
            modules[VERTICAL : 2 * len(vertical) : 2], modules[HORIZONTAL : 2 * len(horizontal) : 2] = (
                vertical,
                horizontal,
            )
            arguments = (
                self._tasks,
                self._links,
                state,
                state.every_part,
                modules,
                min(longest, NO_LIMIT),
                NO_LIMIT / 2,
                nodes,
                place,
            )
            refuted, reached = fastest(quicken_slowest_unit)(*arguments)
            if self._effort.halt[0]:
                raise SliceOver
            self._answers[key] = refuted < 0, nodes if refuted < 0 and reached == NO_LIMIT else math.inf
            self._effort.spend(nodes - int(state.nodes_left[0]), Slice.WORKED if refuted < 0 else Slice.PROGRESSED)
        may_fit, undecided_with = self._answers[key]
        self._effort.was_too_little |= undecided_with < math.inf
        return may_fit


def _without_positions(instance: Instance) -> Relations:
    """Tasks of one side of one part always have the same direction, so only their order is kept."""
    relations = instance.relations.copy()
    relations[relations & arrays.OTHER_POSITION > 0] |= arrays.OTHER_UNIT
    relations &= ~np.uint8(arrays.OTHER_POSITION | arrays.SAME_POSITION)
    sides = np.unique([operations[0].side for operations in instance.operations], return_inverse=True)[1]
    relations[sides[:, None] != sides] &= ~np.uint8(arrays.NOT_LATER | arrays.NOT_EARLIER)
    return relations
