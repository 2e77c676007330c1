"""A simple assembly line in whole numbers, with the bounds and the dominance that its search uses."""

from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels.arrays import Floats, Ints

Flags = NDArray[np.bool_]
_PACKING_MEASURES = 3
_LARGEST_DIVISOR = 8
_LONG_TASKS_FIRST = 0.02
"""Of two states with as much work left, the one with shorter tasks left is the easier to finish."""


class Line(NamedTuple):
    """Tasks to be shared among stations. None may be at an earlier station than one that `precedes` it."""

    time: Ints
    precedes: Flags
    """Transitive, and without cycles."""
    cycle_time: int
    """At least 1, and at least the time of any task."""
    most_tasks: int
    """Of one station."""

    def reversed(self) -> "Line":
        return self._replace(precedes=self.precedes.T)


class OrderedLine(NamedTuple):
    """A line as the kernel reads it. Each task comes after those that precede or dominate it."""

    time: Ints
    cycle_time: int
    most_tasks: int
    """More than there are tasks, if the cycle time alone keeps the limit."""
    first_follower: Ints
    follower: Ints
    """Each task's direct followers."""
    dominates: Flags
    """Jackson's rule: one task is as long as another, and has all its followers."""
    tail: Ints
    """The least time, idle time included, from a task's end to the end of the line."""
    by_tail: Ints
    """The tasks, longest tail first."""
    size: Ints
    """By measure and task. In each measure, a station's tasks add up to no more than its `capacity`."""
    capacity: Ints
    difficulty: Floats
    key: Ints
    """Random bits. A set of tasks is filed under the exclusive or of theirs."""


def ordered(line: Line) -> tuple[OrderedLine, Ints]:
    """With the number that each of its tasks has in `line`."""
    positional_weight = line.time + line.precedes @ line.time
    order = np.lexsort((-line.precedes.sum(axis=1), -positional_weight))
    time, precedes = line.time[order], line.precedes[np.ix_(order, order)]
    paths = precedes.astype(np.float32)
    first, follower = np.nonzero(precedes & (paths @ paths == 0))
    has_all_followers = (1 - paths) @ paths.T == 0
    size, capacity = _measures(line._replace(time=time))
    tail = _tails(time, precedes, line.cycle_time, size, capacity)
    share = time / line.cycle_time
    limit_can_bind = np.sort(time)[: line.most_tasks + 1].sum() <= line.cycle_time
    return OrderedLine(
        time=time,
        cycle_time=line.cycle_time,
        most_tasks=line.most_tasks if limit_can_bind else len(time) + 1,
        first_follower=np.searchsorted(first, np.arange(len(time) + 1)),
        follower=follower.copy(),
        dominates=np.triu(has_all_followers & (time[:, None] >= time), 1),
        tail=tail,
        by_tail=np.argsort(-tail, kind="stable"),
        size=size,
        capacity=capacity,
        difficulty=share + _LONG_TASKS_FIRST * share**2,
        key=_keys(len(time)),
    ), order


def fewest_stations(line: OrderedLine) -> int:
    """A lower bound that needs no search."""
    by_packing = _rounded_up(line.size.sum(axis=1), line.capacity).max()
    length = (np.cumsum(line.time[line.by_tail]) + line.tail[line.by_tail]).max()
    return int(max(1, by_packing, _rounded_up(length, line.cycle_time)))


def _measures(line: Line) -> tuple[Ints, Ints]:
    """Time, number, and the strongest few of bin packing's dual feasible functions (Fekete and Schepers)."""
    time, cycle = line.time, line.cycle_time
    measures = []
    for k in range(1, _LARGEST_DIVISOR):
        whole, rest = np.divmod(time * (k + 1), cycle)
        measures.append((whole * np.where(rest == 0, k, k + 1), k * (k + 1)))
    # A task that leaves less room than the threshold fills its station, and those shorter than it count for nothing.
    thresholds = np.unique(time[2 * time <= cycle])[:, None]
    if len(thresholds):
        sizes = np.where(time > cycle - thresholds, cycle, np.where(time < thresholds, 0, time))
        measures.append((sizes[np.argmax(sizes.sum(axis=1))], cycle))
    measures.sort(key=lambda measure: -measure[0].sum() / measure[1])
    size, capacity = zip(
        (time, cycle), (np.ones_like(time), line.most_tasks), *measures[:_PACKING_MEASURES], strict=True
    )
    return np.array(size), np.array(capacity)


def _tails(time: Ints, precedes: Flags, cycle: int, size: Ints, capacity: Ints) -> Ints:
    """Johnson's bound: a task's followers are scheduled one at a time, and no task spans two stations."""
    stations = _rounded_up(size + size @ precedes.T, capacity[:, None]).max(axis=0)
    tail = np.zeros_like(time)
    for task in reversed(range(len(time))):
        followers = np.flatnonzero(precedes[task])
        followers = followers[np.argsort(-tail[followers])]
        length = max((np.cumsum(time[followers]) + tail[followers]).max(initial=0), (stations[task] - 1) * cycle)
        spans_two = length % cycle + time[task] > cycle
        tail[task] = _rounded_up(length, cycle) * cycle if spans_two else length
    return tail


def _keys(count: int) -> Ints:
    random = Random(0)
    return np.array([random.getrandbits(62) for _ in range(count)])


def _rounded_up(amount: Any, capacity: Any) -> Any:
    return -(-amount // capacity)
