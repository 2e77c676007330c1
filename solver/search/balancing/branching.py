"""Branch, bound and remember (Sewell and Jacobson): whether a line fits into so many stations.

A branch gives the next station its load. If a state can be finished in time, it can be with the load that comes first
in the order of the tasks. That load is maximal, and none of its tasks can be swapped for one that dominates it. So
only such loads are listed.
"""

from typing import NamedTuple

import numpy as np

from solver.search.balancing.line import OrderedLine
from solver.search.balancing.states import NONE, States, holds, include, merge_into_queue, slot_of
from solver.search.kernels.arrays import Ints, inlined

PAUSED, EXHAUSTED, OUT_OF_MEMORY = 0, -1, -2
_STEPS_PER_VISIT, _STATES_PER_VISIT = 4000, 100
_DELAY_PER_VISIT = 0.01
"""In stations. A state with very many loads must not keep the others waiting."""


class Loading(NamedTuple):
    """Room to list the loads of one state's next station."""

    next_level: Ints
    """The number of stations whose queue is visited next."""
    waits_for: Ints
    """By task: how many of its direct predecessors are neither done nor loaded."""
    chain: Ints
    """By task: the longest chain of tasks not done that leads up to it."""
    size_left: Ints
    """By measure, of the tasks not done."""
    candidate: Ints
    """The tasks that the station might take. The next two go by the place in this list."""
    time_from: Ints
    next_due: Ints
    """The place of the next task that cannot wait for a later station."""
    chosen: Ints
    """The places of the loaded tasks. The next three go by the number of loaded tasks."""
    most_idle: Ints
    """With more idle time, the rest would not fit, or a loaded task could be swapped for one that dominates it."""
    shortest_passed: Ints
    passed_count: Ints
    passed: Ints
    """The tasks that were ready and had room, but were left out."""


def new_loading(line: OrderedLine) -> Loading:
    return Loading(*(np.zeros(len(line.time) + len(line.capacity), np.int64) for _ in Loading._fields))


def branch(line: OrderedLine, states: States, loading: Loading, most_stations: int, steps: int) -> int:
    """Go on for about so many steps. Gives a state with all tasks in at most so many stations, or why it has none.

    It takes the best state of each number of stations in turn: cyclic best-first search.
    `most_stations` may fall from call to call, but never rise.
    """
    empty_queues = 0
    while steps > 0:
        level = loading.next_level[0] if loading.next_level[0] < most_stations else 0
        loading.next_level[0] = level + 1
        state = states.queue[level]
        if state == NONE:
            empty_queues += 1
            if empty_queues >= most_stations:
                return EXHAUSTED
            continue
        if states.used[0] + _STATES_PER_VISIT > len(states.stations):
            return OUT_OF_MEMORY
        empty_queues = 0
        merge_into_queue(states, level, states.left[state], states.right[state])
        steps -= len(line.time) // 4 + 1
        key, difficulty = _survey(line, states, loading, state)
        known = states.table[slot_of(states, state, key)]
        if known != NONE and states.stations[known] < level:
            continue
        candidates = _list_candidates(line, states, loading, state, most_stations - level)
        if candidates > 0:
            first_new = states.used[0]
            steps -= _list_loads(line, states, loading, state, most_stations - level, candidates, key, difficulty)
            # A load of all the tasks that are left is the only maximal one.
            if states.used[0] > first_new and _count_in(line, states.done, first_new) == len(line.time):
                return first_new
    return PAUSED


@inlined
def _count_in(line: OrderedLine, sets: Ints, state: int) -> int:
    count = 0
    for task in range(len(line.time)):
        count += int(holds(sets, state, task))
    return count


@inlined
def _survey(line: OrderedLine, states: States, loading: Loading, state: int) -> tuple[int, float]:
    """Gives the key of the state, and the difficulty of what is left."""
    key, difficulty = 0, 0.0
    for measure in range(len(line.capacity)):
        loading.size_left[measure] = 0
    for task in range(len(line.time)):
        loading.waits_for[task] = loading.chain[task] = 0
        if holds(states.done, state, task):
            key ^= line.key[task]
        else:
            difficulty += line.difficulty[task]
            for measure in range(len(line.capacity)):
                loading.size_left[measure] += line.size[measure, task]
    return key, difficulty


@inlined
def _list_candidates(line: OrderedLine, states: States, loading: Loading, state: int, stations_left: int) -> int:
    """Gives their number, or 0 if the state cannot be finished in time."""
    for measure in range(len(line.capacity)):
        if loading.size_left[measure] > stations_left * line.capacity[measure]:
            return 0
    work = 0
    for rank in range(len(line.time)):
        task = line.by_tail[rank]
        if not holds(states.done, state, task):
            work += line.time[task]
            if work + line.tail[task] > stations_left * line.cycle_time:
                return 0
    count = 0
    for task in range(len(line.time)):
        if not holds(states.done, state, task):
            chain = loading.chain[task] + line.time[task]
            for link in range(line.first_follower[task], line.first_follower[task + 1]):
                loading.waits_for[line.follower[link]] += 1
                loading.chain[line.follower[link]] = max(loading.chain[line.follower[link]], chain)
            if chain <= line.cycle_time:
                loading.candidate[count] = task
                count += 1
    loading.time_from[count], loading.next_due[count] = 0, count
    for place in range(count - 1, -1, -1):
        task = loading.candidate[place]
        loading.time_from[place] = loading.time_from[place + 1] + line.time[task]
        is_due = line.time[task] + line.tail[task] > (stations_left - 1) * line.cycle_time
        loading.next_due[place] = place if is_due else loading.next_due[place + 1]
    return count


@inlined
def _list_loads(
    line: OrderedLine,
    states: States,
    loading: Loading,
    state: int,
    stations_left: int,
    candidates: int,
    key: int,
    difficulty: float,
) -> int:
    """Depth first, in the order of the tasks. If there are many, the state is queued again. Gives the steps taken."""
    to_replay = _count_in(line, states.resume_at, state)
    enough_states = states.used[0] + _STATES_PER_VISIT
    loaded, place, idle, steps = 0, 0, line.cycle_time, 0
    loading.most_idle[0] = stations_left * line.cycle_time - loading.size_left[0]
    loading.shortest_passed[0], loading.passed_count[0] = line.cycle_time + 1, 0
    while True:
        steps += 1
        found = _next_to_load(line, loading, loaded, place, idle, candidates)
        if found >= 0:
            task = loading.candidate[found]
            loading.chosen[loaded] = found
            _load(line, loading, loaded, task)
            loaded, place, idle = loaded + 1, found + 1, idle - line.time[task]
            if to_replay == 0:
                if steps > _STEPS_PER_VISIT or states.used[0] >= enough_states:
                    _pause(states, loading, state, loaded)
                    return steps
                continue
            if holds(states.resume_at, state, task):
                to_replay -= 1
                continue
        else:
            to_replay = 0
            is_maximal = loaded == line.most_tasks or idle < loading.shortest_passed[loaded]
            if is_maximal and idle <= loading.most_idle[loaded] and loading.next_due[place] == candidates:
                _remember(line, states, loading, state, stations_left, loaded, key, difficulty)
        # Leave out the last loaded task that can wait.
        while True:
            if loaded == 0:
                return steps
            loaded -= 1
            place = loading.chosen[loaded] + 1
            task = loading.candidate[place - 1]
            idle += line.time[task]
            _pass_over(line, loading, loaded, task)
            if loading.next_due[place - 1] >= place:
                break
            to_replay = 0


@inlined
def _next_to_load(line: OrderedLine, loading: Loading, loaded: int, first: int, idle: int, candidates: int) -> int:
    """The place of the next task that is ready and has room. -1 if there is none, or no load can come of it."""
    most_idle = loading.most_idle[loaded]
    if loaded + candidates - first < line.most_tasks:
        most_idle = min(most_idle, loading.shortest_passed[loaded] - 1)
    if loaded == line.most_tasks or most_idle < 0:
        return -1
    for place in range(first, min(candidates, loading.next_due[first] + 1)):
        if idle - loading.time_from[place] > most_idle:
            break
        task = loading.candidate[place]
        if loading.waits_for[task] == 0 and line.time[task] <= idle:
            return place
    return -1


@inlined
def _load(line: OrderedLine, loading: Loading, loaded: int, task: int) -> None:
    most_idle = loading.most_idle[loaded]
    for index in range(loading.passed_count[loaded]):
        other = loading.passed[index]
        if line.dominates[other, task]:
            most_idle = min(most_idle, line.time[other] - line.time[task] - 1)
    loading.most_idle[loaded + 1] = most_idle
    loading.shortest_passed[loaded + 1] = loading.shortest_passed[loaded]
    loading.passed_count[loaded + 1] = loading.passed_count[loaded]
    for link in range(line.first_follower[task], line.first_follower[task + 1]):
        loading.waits_for[line.follower[link]] -= 1


@inlined
def _pass_over(line: OrderedLine, loading: Loading, loaded: int, task: int) -> None:
    loading.passed[loading.passed_count[loaded]] = task
    loading.passed_count[loaded] += 1
    loading.shortest_passed[loaded] = min(loading.shortest_passed[loaded], line.time[task])
    for link in range(line.first_follower[task], line.first_follower[task + 1]):
        loading.waits_for[line.follower[link]] += 1


@inlined
def _remember(
    line: OrderedLine,
    states: States,
    loading: Loading,
    parent: int,
    stations_left: int,
    loaded: int,
    key: int,
    difficulty: float,
) -> None:
    """Queue the state that the load leads to, unless the rest cannot fit, or it is known with as few stations."""
    for measure in range(len(line.capacity)):
        size_left = loading.size_left[measure]
        for index in range(loaded):
            size_left -= line.size[measure, loading.candidate[loading.chosen[index]]]
        if size_left > (stations_left - 1) * line.capacity[measure]:
            return
    state, stations = states.used[0], states.stations[parent] + 1
    for word in range(states.done.shape[1]):
        states.done[state, word] = states.done[parent, word]
    for index in range(loaded):
        task = loading.candidate[loading.chosen[index]]
        include(states.done, state, task)
        key ^= line.key[task]
        difficulty -= line.difficulty[task]
    slot = slot_of(states, state, key)
    if states.table[slot] == NONE or states.stations[states.table[slot]] > stations:
        states.used[0] += 1
        states.table[slot], states.stations[state], states.parent[state] = state, stations, parent
        states.priority[state] = difficulty
        merge_into_queue(states, stations, states.queue[stations], state)


@inlined
def _pause(states: States, loading: Loading, state: int, loaded: int) -> None:
    for word in range(states.done.shape[1]):
        states.resume_at[state, word] = 0
    for index in range(loaded):
        include(states.resume_at, state, loading.candidate[loading.chosen[index]])
    states.priority[state] += _DELAY_PER_VISIT
    states.left[state] = states.right[state] = NONE
    merge_into_queue(states, states.stations[state], states.queue[states.stations[state]], state)
