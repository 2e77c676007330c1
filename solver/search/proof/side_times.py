"""How quick the slowest unit can be when some of a part's tasks have given units to themselves.

Only the rules among these tasks count, and of those not the ones that tie two to a unit or a position. Pins do not
count either. So no design does better on such units.
"""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

import numpy as np

from solver import limits
from solver.search.kernels import arrays
from solver.search.kernels.arrays import NO_LIMIT, POSITION_SHIFT, VERTICAL, Ints
from solver.search.kernels.compiled import fastest
from solver.search.kernels.placement_state import new_placement_state
from solver.search.kernels.slowest_unit import JUST_BELOW, quicken_slowest_unit
from solver.search.model.bills import Sizes, each_size, every_order
from solver.search.model.instance import Instance
from solver.search.model.relations import as_links
from solver.search.model.symmetry import with_like_holes_in_order
from solver.search.model.twins import Tooling
from solver.search.runtime.scheduler import Slice

Answer = TypeVar("Answer")
_NODES_PER_SLICE, _NODES_PER_CALL = 10_000, 20


class SliceOver(Exception):
    """Time to let other jobs run. All that was worked out is kept, so asking again goes on from here."""

    def __init__(self, outcome: Slice = Slice.WORKED) -> None:
        self.outcome = outcome


def in_slices(question: Callable[[], Answer]) -> Generator[Slice, None, Answer]:
    while True:
        try:
            return question()
        except SliceOver as over:
            yield over.outcome


class Effort:
    def __init__(self, nodes: int, halt: Ints) -> None:
        self.nodes, self.halt = nodes, halt
        """For one order of units."""
        self.was_too_little = False
        self._spent = 0

    def spend(self, nodes: int, outcome: Slice = Slice.WORKED) -> None:
        self._spent += nodes
        if self._spent > _NODES_PER_SLICE or self.halt[0]:
            self._spent = 0
            raise SliceOver(outcome)


class Timing(NamedTuple):
    floor: float
    """No placement is quicker. Infinite if none is within the longest turn."""
    reached: float
    place: Ints | None
    nodes: float
    """The effort that left it undecided, or infinity."""


class SideTimes:
    """`enough` is a time below which nothing is gained, and `longest` one above which the output is missed."""

    def __init__(
        self, instance: Instance, members: list[int], direction: int, enough: float, longest: float, effort: Effort
    ) -> None:
        self.members, self._direction = members, direction
        self._enough, self._longest, self._effort = enough, min(longest, NO_LIMIT), effort
        self._positions = max(2, min(len(members), limits.POSITIONS))
        self._tasks = _tasks_alone(instance, members, direction, self._positions)
        relations = instance.relations[np.ix_(members, members)] & ~np.uint8(arrays.SAME_UNIT | arrays.SAME_POSITION)
        self._links = as_links(
            with_like_holes_in_order(self._tasks, relations, []), self._tasks.first_of_part, Tooling.free(1)
        )
        self._state = new_placement_state(self._tasks, self._links, self._positions, effort.halt)
        self._in_order: dict[Sizes, Timing] = {(): Timing(math.inf, math.inf, None, math.inf)}
        self._in_any_order: dict[Sizes, tuple[float, float]] = {}

    def forget_undecided(self) -> None:
        self._in_any_order.clear()

    def floor(self, sizes: Sizes) -> float:
        """On units of these sizes, largest first, in any order. The part takes `enough` whatever this side does."""
        return max(self._enough, self._any_order(sizes)[0])

    def _any_order(self, sizes: Sizes) -> tuple[float, float]:
        if sizes not in self._in_any_order:
            self._in_any_order[sizes] = self._try_every_order(sizes)
            self._effort.spend(1)
        return self._in_any_order[sizes]

    def _try_every_order(self, sizes: Sizes) -> tuple[float, float]:
        # A unit may stay idle for these tasks.
        fewer = [self._any_order(rest) for _, rest in each_size(sizes)]
        floor, reached = min(fewer, default=(math.inf, 0))[0], min((time for _, time in fewer), default=math.inf)
        if len(sizes) > len(self.members) or reached <= self._enough:
            return floor, reached
        # Heads in the place of a turret's modules keep their order, and are quicker.
        heads = self.in_order((1,) * min(sum(sizes), len(self.members))).floor if sum(sizes) <= limits.POSITIONS else 0
        for order in every_order(sizes) if heads < math.inf else ():
            timing = self.in_order(order, within=reached * JUST_BELOW)
            floor, reached = min(floor, max(heads, timing.floor)), min(reached, timing.reached)
            if reached <= self._enough or reached * JUST_BELOW <= heads:
                return min(floor, heads), reached
        return floor, reached

    def known(self, sizes: Sizes) -> Timing:
        return self._in_order.get(sizes, Timing(0, math.inf, None, 0))

    def in_order(self, sizes: Sizes, within: float = math.inf) -> Timing:
        """It is searched for only as far as it may be `within` this time."""
        known = self.known(sizes)
        is_open = known.floor < within and known.nodes < math.inf
        if is_open and known.nodes < self._effort.nodes:
            known = self._in_order[sizes] = self._search(sizes, known, within)
            self._effort.spend(_NODES_PER_CALL + self._effort.nodes - int(self._state.nodes_left[0]))
        self._effort.was_too_little |= known.floor < within and known.nodes < math.inf
        return known

    def _search(self, sizes: Sizes, known: Timing, within: float) -> Timing:
        modules, place = np.zeros(2 * self._positions, np.int64), np.zeros(len(self.members), np.int64)
        sizes = sizes[: self._positions]  # Only heads come in greater numbers than the tasks can use.
        modules[self._direction : 2 * len(sizes) : 2] = sizes
        cap = min(within, self._longest, known.reached * JUST_BELOW)
        arguments = (
            self._tasks,
            self._links,
            self._state,
            self._state.every_part,
            modules,
            cap,
            self._enough,
            self._effort.nodes,
            place,
        )
        refuted, reached = fastest(quicken_slowest_unit)(*arguments)
        if self._effort.halt[0]:
            raise SliceOver
        if reached < NO_LIMIT:
            known = known._replace(reached=reached, place=place)
        if known.reached <= self._enough:
            return known._replace(nodes=math.inf)
        if refuted < 0:
            return known._replace(nodes=self._effort.nodes)
        if refuted >= self._longest:
            return known._replace(floor=math.inf, nodes=math.inf)
        return known._replace(floor=refuted, nodes=math.inf if known.reached < math.inf else 0)


def _tasks_alone(instance: Instance, members: list[int], direction: int, positions: int) -> arrays.Tasks:
    tasks, count = instance.tasks, len(members)
    own = {name: getattr(tasks, name)[members] for name in ("stroke", "pace", "slowest", "draw", "thrust")}
    is_under_head = direction == VERTICAL and bool(instance.turns.loads_part[:, tasks.part[members[0]]].any())
    return tasks._replace(
        **own,
        first_of_part=np.array([0, count]),
        part=np.zeros(count, np.int64),
        earliest=np.zeros(count, np.int64),
        latest=np.full(count, positions << POSITION_SHIFT),
        direction=np.full((1, count), direction),
        orientations=np.ones(1, np.int64),
        head_stroke=np.array([[own["stroke"].max()]]),
        head_pace=np.array([[own["pace"].max()]]),
        head_slowest=np.array([[own["slowest"].min()]]),
        has_rigid_head=tasks.has_rigid_head and is_under_head,
    )
