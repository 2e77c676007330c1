"""Re-place one part on fixed equipment by simulated annealing, while the other parts stay where they are.

The energy is the number of broken rules plus a term for time, scaled so that a rule is worth more than a stroke.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import (
    MODULE_MASK,
    TOGETHER,
    UNIT_SHIFT,
    Floats,
    Ints,
    Links,
    Tasks,
    Turns,
    below,
    broken_by,
    chance,
    in_window,
    indexing_time,
    inlined,
)

_COLDEST = 0.01
_MOST_TIME_GAINED = 0.6
# A turn takes as long as its slowest position, so most moves leave it unchanged. These two terms give them a slope.
_OWN_TIME_WEIGHT = 0.5
_OVERLOAD_WEIGHT = 1.0


class AnnealState(NamedTuple):
    """The equipment, the design on it, and room to work."""

    modules: Ints
    required: Ints
    """How many of each unit's modules must be in use."""
    slots: Ints
    """By direction: the places that the equipment offers."""
    slot_count: Ints
    place: Ints
    orientation: Ints
    users: Ints
    busy: Floats
    """By part and unit."""
    strain: Floats
    """By part: its two sloping terms, in minutes over all its turns."""
    time_scale: Floats
    mean_turn: Floats
    """The cutting time that an average turn may take."""
    others: Floats
    module_stroke: Floats
    module_pace: Floats
    move: Ints
    """For each task of the move under way: the task, and its other place."""
    best_place: Ints
    random: Ints
    halt: Ints


def new_anneal_state(tasks: Tasks, turns: Turns, halt: Ints, seed: int) -> AnnealState:
    count, parts, units = len(tasks.part), len(tasks.orientations), 2 * turns.standing.shape[1]
    strokes = tasks.stroke * tasks.pace + tasks.advance
    mean_stroke = np.bincount(tasks.part, strokes) / np.bincount(tasks.part)
    return AnnealState(
        modules=np.zeros(units, np.int64),
        required=np.zeros(units, np.int64),
        slots=np.zeros((2, units << UNIT_SHIFT), np.int64),
        slot_count=np.zeros(2, np.int64),
        place=np.zeros(count, np.int64),
        orientation=np.zeros(parts, np.int64),
        users=np.zeros(units << UNIT_SHIFT, np.int64),
        busy=np.zeros((parts, units)),
        strain=np.zeros(parts),
        time_scale=0.5 / np.maximum(mean_stroke, 1e-12),
        mean_turn=np.array([turns.cutting_budget / max(1, turns.weight.sum())]),
        others=np.zeros(len(turns.weight)),
        module_stroke=np.zeros(MODULE_MASK + 1),
        module_pace=np.zeros(MODULE_MASK + 1),
        move=np.zeros((count + 1, 2), np.int64),
        best_place=np.zeros(count, np.int64),
        random=np.array([seed], np.int64),
        halt=halt,
    )


@inlined
def anneal(
    tasks: Tasks, links: Links, turns: Turns, state: AnnealState, part: int, steps: int, heat: float, ties: int
) -> None:
    """Leave the part in the best placement met. A broken tie to another part's task counts `ties` times."""
    first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
    busy = state.busy[part]
    turn_count = _note_other_parts(turns, state, part)
    scale = state.time_scale[part] / max(turn_count, 1.0)
    time = scale * time_part(tasks, turns, state, part)
    broken, best_broken, best_time = 0, 0, time
    for task in range(first, end):
        state.best_place[task] = state.place[task]
    cooling = (_COLDEST / heat) ** (1 / max(steps, 1))
    for step in range(steps):
        heat *= cooling
        if step & 255 == 0 and state.halt[0]:
            break
        size, one, other = _propose(tasks, state, first, end)
        if size == 0:
            continue
        change = 0
        for entry in range(size):
            change += _relocate(tasks, links, state, entry, ties)
        tolerance = -heat * math.log(chance(state.random))
        if change <= tolerance + _MOST_TIME_GAINED:
            before_one, before_other = busy[one], busy[other]
            busy[one], busy[other] = (
                unit_time(tasks, state, first, end, one),
                unit_time(tasks, state, first, end, other),
            )
            unchanged = busy[one] == before_one and busy[other] == before_other
            new_time = time if unchanged else scale * _time_term(turns, state, part, turn_count)
            if change + new_time - time <= tolerance:
                broken, time = broken + change, new_time
                if broken < best_broken or (broken == best_broken and time < best_time):
                    best_broken, best_time = broken, time
                    for task in range(first, end):
                        state.best_place[task] = state.place[task]
                continue
            busy[other], busy[one] = before_other, before_one
        for entry in range(size):
            put(state, state.move[entry, 0], state.move[entry, 1])
    for task in range(first, end):
        put(state, task, state.best_place[task])
    time_part(tasks, turns, state, part)


@inlined
def time_part(tasks: Tasks, turns: Turns, state: AnnealState, part: int) -> float:
    """Bring the part's times and strain up to date. Gives its term for time, in minutes."""
    for unit in range(len(state.modules)):
        state.busy[part, unit] = unit_time(tasks, state, tasks.first_of_part[part], tasks.first_of_part[part + 1], unit)
    return _time_term(turns, state, part, _note_other_parts(turns, state, part))


@inlined
def put(state: AnnealState, task: int, place: int) -> None:
    state.users[state.place[task]] -= 1
    state.users[place] += 1
    state.place[task] = place


@inlined
def random_slot(state: AnnealState, direction: int) -> int:
    return state.slots[direction, below(state.random, state.slot_count[direction])]


@inlined
def unit_time(tasks: Tasks, state: AnnealState, first: int, end: int, unit: int) -> float:
    modules = state.modules[unit]
    if modules == 0:
        return 0.0
    for module in range(modules):
        state.module_stroke[module] = state.module_pace[module] = 0.0
    for task in range(first, end):
        if state.place[task] >> UNIT_SHIFT == unit:
            module = state.place[task] & MODULE_MASK
            state.module_stroke[module] = max(state.module_stroke[module], tasks.stroke[task])
            state.module_pace[module] = max(state.module_pace[module], tasks.pace[task])
    time, used = indexing_time(tasks, modules), False
    for module in range(modules):
        if state.module_pace[module] > 0:
            time, used = time + state.module_stroke[module] * state.module_pace[module] + tasks.advance, True
    return time if used else 0.0


@inlined
def _note_other_parts(turns: Turns, state: AnnealState, part: int) -> float:
    """Record how long each of the part's turns takes without it, and count those turns."""
    count = 0.0
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        turn, longest = turns.of_part[entry], 0.0
        for position in range(turns.standing.shape[1]):
            other = turns.standing[turn, position]
            if other >= 0 and other != part:
                longest = max(longest, state.busy[other, 2 * position], state.busy[other, 2 * position + 1])
        state.others[turn] = longest
        count += turns.weight[turn]
    return count


@inlined
def _time_term(turns: Turns, state: AnnealState, part: int, turn_count: float) -> float:
    busy, positions = state.busy[part], turns.standing.shape[1]
    together, strain = 0.0, 0.0
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        turn, longest = turns.of_part[entry], 0.0
        for position in range(positions):
            if turns.standing[turn, position] == part:
                longest = max(longest, busy[2 * position], busy[2 * position + 1])
        together += turns.weight[turn] * max(longest, state.others[turn])
        strain += turns.weight[turn] * longest * _OWN_TIME_WEIGHT
    for unit in range(2 * positions):
        strain += turn_count * max(0.0, busy[unit] - state.mean_turn[0]) * _OVERLOAD_WEIGHT
    state.strain[part] = strain
    return together + strain


@inlined
def _propose(tasks: Tasks, state: AnnealState, first: int, end: int) -> tuple[int, int, int]:
    """Write a random move between two units (or within one) to `state.move`. Gives its size and the units."""
    task = first + below(state.random, end - first)
    source = state.place[task]
    target = random_slot(state, source >> UNIT_SHIFT & 1)
    one, other = source >> UNIT_SHIFT, target >> UNIT_SHIFT
    if source == target:
        return 0, one, other
    move, kind = state.move, below(state.random, 100)
    move[0, 0], move[0, 1] = task, target
    if kind < 65:
        return 1, one, other
    size, gap = 1, -1
    if kind >= 88 and kind < 96:
        gap = _nearest_gap(state, first, end, task, target)
    for each in range(first, end):
        place = new_place = state.place[each]
        if each == task:
            continue
        if kind < 73:  # change places with one task
            new_place = source if place == target and size == 1 and below(state.random, 2) else place
        elif kind < 84:  # swap two modules
            new_place = source if place == target else target if place == source else place
        elif kind < 88:  # empty one module into another
            new_place = target if place == source else place
        elif kind < 96:  # make room in a turret
            new_place += int(gap > place >= target) - int(0 <= gap < place <= target)
        elif one != other and (place >> UNIT_SHIFT == one or place >> UNIT_SHIFT == other):  # swap two units
            unit = one + other - (place >> UNIT_SHIFT)
            new_place = (unit << UNIT_SHIFT) + min(place & MODULE_MASK, state.modules[unit] - 1)
        if new_place != place:
            move[size, 0], move[size, 1] = each, new_place
            size += 1
    return size, one, other


@inlined
def _nearest_gap(state: AnnealState, first: int, end: int, leaving: int, target: int) -> int:
    """The place nearest to the target in its unit that the part leaves free, or -1."""
    taken, unit = 0, target >> UNIT_SHIFT
    for task in range(first, end):
        if state.place[task] >> UNIT_SHIFT == unit and task != leaving:
            taken |= 1 << (state.place[task] & MODULE_MASK)
    gap = -1
    for module in range(state.modules[unit]):
        place = (unit << UNIT_SHIFT) + module
        if not taken >> module & 1 and (gap < 0 or abs(place - target) < abs(gap - target)):
            gap = place
    return gap


@inlined
def _relocate(tasks: Tasks, links: Links, state: AnnealState, entry: int, ties: int) -> int:
    """Carry out one entry of the move, leaving its undoing in its stead. Gives the change in broken rules."""
    task, target = state.move[entry, 0], state.move[entry, 1]
    source = state.move[entry, 1] = state.place[task]
    change = 2 * (int(in_window(tasks, task, source)) - int(in_window(tasks, task, target)))
    for link in range(links.first[task], links.first[task + 1]):
        requires, place = links.requires[link], state.place[links.other[link]]
        delta = int(requires & broken_by(target, place) != 0) - int(requires & broken_by(source, place) != 0)
        change += delta * ties if link >= links.first_foreign[task] and requires & TOGETHER else delta
    put(state, task, target)
    change += state.users[source] == 0 and source & MODULE_MASK < state.required[source >> UNIT_SHIFT]
    change -= state.users[target] == 1 and target & MODULE_MASK < state.required[target >> UNIT_SHIFT]
    return change
