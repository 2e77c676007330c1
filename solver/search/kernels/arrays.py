"""The arrays that the kernels read, and how a place is packed into one number.

Everything counts from 0 here. A unit is `2 * position + direction`, and a place is `32 * unit + module`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_Helper = TypeVar("_Helper", bound=Callable[..., Any])
INLINED: list[Callable[..., Any]] = []
CALLED: list[Callable[..., Any]] = []


def inlined(function: _Helper) -> _Helper:
    """Lets kernels call the function: the compiler builds it into them."""
    INLINED.append(function)
    return function


def called(function: _Helper) -> _Helper:
    """Like `inlined`, for a long function with several callers: the kernel gets one copy of it."""
    CALLED.append(function)
    return function


VERTICAL, HORIZONTAL = 0, 1
UNIT_SHIFT, POSITION_SHIFT, MODULE_MASK = 5, 6, 31
NO_LIMIT = 1e300

# What one task requires of another. NOT_LATER with OTHER_MODULE is a strict precedence.
NOT_LATER, NOT_EARLIER = 1, 2
OTHER_MODULE, OTHER_UNIT, OTHER_POSITION = 4, 8, 16
SAME_POSITION, SAME_UNIT, SAME_MODULE = 32, 64, 128
APART = OTHER_MODULE | OTHER_UNIT | OTHER_POSITION
TOGETHER = SAME_POSITION | SAME_UNIT | SAME_MODULE


class Tasks(NamedTuple):
    """A task is one or more operations of a part that must share a module. A part's tasks are consecutive."""

    first_of_part: Ints
    part: Ints
    stroke: Floats
    pace: Floats
    """Minutes per millimetre at the highest feed that the task can have alone."""
    slowest: Floats
    """The highest pace that its feed range allows."""
    draw: Floats
    """The pace at which it draws all the power allowed. A module's pace is at least the sum of its tasks' draws."""
    thrust: Floats
    """Its share of the thrust allowed. A module's shares add up to at most 1."""
    earliest: Ints
    latest: Ints
    """Bounds on the place, whatever its direction: both are given as vertical places."""
    direction: Ints
    """By orientation and task."""
    orientations: Ints
    """How many each part has."""
    head_stroke: Floats
    head_pace: Floats
    head_slowest: Floats
    """By orientation and part: what the part's vertical tasks ask of a rigid head. A pace of 0 asks nothing."""
    has_loads: bool
    """Whether any task has a draw or a thrust."""
    has_rigid_head: bool
    advance: float
    turret_index: float


class Links(NamedTuple):
    """Each task's requirements on others: those within its part from `first`, the rest from `first_foreign`."""

    first: Ints
    first_foreign: Ints
    other: Ints
    requires: Ints
    kinds: Ints
    """The distinct values of `requires`."""
    first_need: Ints
    """By task. Under fixed tooling, a task *needs* a twin in its module from each *mate* that uses that module."""
    mate: Ints
    first_twin: Ints
    """Both by need: the other part, and where its tasks that meet the need begin in `twin`."""
    twin: Ints
    first_mate: Ints
    mates: Ints
    """Each part's mates: the parts with which it shares a batch under fixed tooling."""
    first_of_family: Ints
    family_members: Ints
    """A *family* is a set of parts joined by being mates. Without fixed tooling, each part is one."""


class Turns(NamedTuple):
    """The distinct turns of the table. Within a batch, those before `first_rare` make up nearly all its time."""

    first_of_batch: Ints
    first_rare: Ints
    weight: Floats
    standing: Ints
    """By turn and position: the part, or -1."""
    first_of_part: Ints
    of_part: Ints
    """The frequent turns in which each part stands on the table."""
    loads_part: Ints
    """By batch and part: whether the part is in the batch."""
    loading: float
    """No turn cuts for less."""
    cutting_budget: float
    """The available time, less setups and table indexing."""


@inlined
def broken_by(place: int, other: int) -> int:
    """The requirements that a task in `place` cannot have of a task in `other`."""
    if place == other:
        return APART
    order = NOT_LATER if place > other else NOT_EARLIER
    if place >> UNIT_SHIFT == other >> UNIT_SHIFT:
        return order | OTHER_UNIT | OTHER_POSITION | SAME_MODULE
    if place >> POSITION_SHIFT == other >> POSITION_SHIFT:
        return NOT_LATER | NOT_EARLIER | OTHER_POSITION | SAME_UNIT | SAME_MODULE
    return order | TOGETHER


@inlined
def in_window(tasks: Tasks, task: int, place: int) -> bool:
    return tasks.earliest[task] <= place & ~(1 << UNIT_SHIFT) <= tasks.latest[task]


@inlined
def indexing_time(tasks: Tasks, modules: int) -> float:
    return tasks.turret_index * modules if modules > 1 else 0.0


@inlined
def is_rigid(tasks: Tasks, modules: Ints) -> bool:
    """Whether this equipment's vertical head is one slide."""
    heads = 0
    for unit in range(VERTICAL, len(modules), 2):
        heads += modules[unit] > 0
    return tasks.has_rigid_head and heads > 1


@inlined
def random_bits(state: Ints) -> int:
    """The next 32 random bits (xorshift). It never overflows, so it gives the same numbers compiled or not."""
    bits = state[0]
    bits ^= (bits << 13) & 0xFFFFFFFF
    bits ^= bits >> 17
    bits ^= (bits << 5) & 0xFFFFFFFF
    state[0] = bits
    return bits


@inlined
def below(state: Ints, count: int) -> int:
    return (random_bits(state) * count) >> 32


@inlined
def chance(state: Ints) -> float:
    return random_bits(state) / 4294967296.0
