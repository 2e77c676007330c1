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


def inlined(function: _Helper) -> _Helper:
    """Lets kernels call the function: the compiler builds it into them."""
    INLINED.append(function)
    return function


VERTICAL, HORIZONTAL = 0, 1
UNIT_SHIFT, POSITION_SHIFT, MODULE_MASK = 5, 6, 31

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
    """Minutes per millimetre at the highest feed."""
    earliest: Ints
    latest: Ints
    """Bounds on the place, whatever its direction: both are given as vertical places."""
    direction: Ints
    """By orientation and task."""
    orientations: Ints
    """How many each part has."""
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
def draw(state: Ints) -> int:
    """The next 32 random bits (xorshift). It never overflows, so it gives the same numbers compiled or not."""
    bits = state[0]
    bits ^= (bits << 13) & 0xFFFFFFFF
    bits ^= bits >> 17
    bits ^= (bits << 5) & 0xFFFFFFFF
    state[0] = bits
    return bits


@inlined
def below(state: Ints, count: int) -> int:
    return (draw(state) * count) >> 32


@inlined
def chance(state: Ints) -> float:
    return draw(state) / 4294967296.0
