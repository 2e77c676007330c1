"""The states that a search remembers: the sets of tasks that its first stations hold."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import Floats, Ints, inlined

NONE = 0
"""No state has this number, so that untouched memory is empty."""
START = 1
_WORD = 63


class States(NamedTuple):
    used: Ints
    done: Ints
    """By state: its tasks, as bits."""
    stations: Ints
    parent: Ints
    """The state before the last of those stations."""
    resume_at: Ints
    """By state: the load, as bits, at which the listing of its next station's loads paused."""
    priority: Floats
    table: Ints
    """A hash table: for each set of tasks, the state that holds it in the fewest stations."""
    queue: Ints
    """By number of stations: the root of a skew heap of the states whose loads are not all listed."""
    left: Ints
    right: Ints


def new_states(tasks: int, most_stations: int, room: int) -> States:
    """With the start queued. `room` is a power of two."""
    states = States(
        used=np.array([START + 1]),
        done=np.zeros((room, words_for(tasks)), np.int64),
        stations=np.zeros(room, np.int64),
        parent=np.zeros(room, np.int64),
        resume_at=np.zeros((room, words_for(tasks)), np.int64),
        priority=np.zeros(room),
        table=np.zeros(2 * room, np.int64),
        queue=np.zeros(most_stations + 1, np.int64),
        left=np.zeros(room, np.int64),
        right=np.zeros(room, np.int64),
    )
    states.queue[0] = START
    return states


def words_for(tasks: int) -> int:
    return tasks // _WORD + 1


def bytes_per_state(tasks: int) -> int:
    return 8 * (2 * words_for(tasks) + 7)


@inlined
def holds(sets: Ints, state: int, task: int) -> bool:
    return sets[state, task // _WORD] >> task % _WORD & 1 == 1


@inlined
def include(sets: Ints, state: int, task: int) -> None:
    sets[state, task // _WORD] |= 1 << task % _WORD


@inlined
def slot_of(states: States, state: int, key: int) -> int:
    """Where the table has a state with the same tasks, or else room for one."""
    last = len(states.table) - 1
    slot = key & last
    while states.table[slot] != NONE:
        differences = 0
        for word in range(states.done.shape[1]):
            differences |= states.done[state, word] ^ states.done[states.table[slot], word]
        if differences == 0:
            break
        slot = (slot + 1) & last
    return slot


@inlined
def merge_into_queue(states: States, stations: int, one: int, other: int) -> None:
    """Make the queue for so many stations out of two heaps."""
    above = NONE
    while one != NONE and other != NONE:
        if states.priority[other] < states.priority[one]:
            one, other = other, one
        states.left[above] = one
        above, one = one, states.right[one]
        states.right[above] = states.left[above]
    states.left[above] = max(one, other)
    states.queue[stations] = states.left[NONE]
