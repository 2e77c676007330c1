"""Re-place one part on fixed equipment by simulated annealing, while the other parts stay where they are.

The energy is the number of broken rules plus a term for time, scaled so that a rule is worth more than a stroke.
"""

import math

from solver.search.kernels.anneal_state import AnnealState
from solver.search.kernels.arrays import (
    MODULE_MASK,
    TOGETHER,
    UNIT_SHIFT,
    VERTICAL,
    Links,
    Tasks,
    Turns,
    below,
    broken_by,
    called,
    chance,
    in_window,
    indexing_time,
    inlined,
)
from solver.search.kernels.broken_limits import ANY_MATE, overload, unmet_needs

_COLDEST = 0.01
_MOST_TIME_GAINED = 0.6
# A turn takes as long as its slowest position, so most moves leave it unchanged. These two terms give them a slope.
_OWN_TIME_WEIGHT = 0.5
_OVERLOAD_WEIGHT = 1.0
# The kinds of move, by the percentage up to which each is drawn. The rest swap two units.
_MOVE_TASK, _SWAP_TASKS, _SWAP_MODULES, _MERGE_MODULES, _INSERT_MODULE = 65, 73, 84, 88, 96
_HALT_CHECK_MASK = 255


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
        if step & _HALT_CHECK_MASK == 0 and state.halt[0]:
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
            put(state, state.moved_task[entry], state.other_place[entry])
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
        state.module_stroke[module] = state.module_pace[module] = state.module_draw[module] = 0.0
    for task in range(first, end):
        if state.place[task] >> UNIT_SHIFT == unit:
            module = state.place[task] & MODULE_MASK
            state.module_stroke[module] = max(state.module_stroke[module], tasks.stroke[task])
            state.module_draw[module] += tasks.draw[task]
            state.module_pace[module] = max(state.module_pace[module], tasks.pace[task], state.module_draw[module])
    if state.is_rigid[0] and unit & 1 == VERTICAL and state.module_pace[0] > 0:
        part = tasks.part[first]
        state.module_stroke[0] = max(state.module_stroke[0], tasks.head_stroke[state.orientation[part], part])
        state.module_pace[0] = max(state.module_pace[0], tasks.head_pace[state.orientation[part], part])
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
        turn, longest = turns.of_part[entry], turns.loading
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
    """Write a random move between two units (or within one) to the state. Gives its size and the units."""
    task = first + below(state.random, end - first)
    source = state.place[task]
    target = random_slot(state, source >> UNIT_SHIFT & 1)
    one, other = source >> UNIT_SHIFT, target >> UNIT_SHIFT
    if source == target:
        return 0, one, other
    kind = below(state.random, 100)
    state.moved_task[0], state.other_place[0] = task, target
    if kind < _MOVE_TASK:
        return 1, one, other
    size, gap = 1, -1
    if _MERGE_MODULES <= kind < _INSERT_MODULE:
        gap = _nearest_gap(state, first, end, task, target)
    for each in range(first, end):
        place = new_place = state.place[each]
        if each == task:
            continue
        if kind < _SWAP_TASKS:
            new_place = source if place == target and size == 1 and below(state.random, 2) else place
        elif kind < _SWAP_MODULES:
            new_place = source if place == target else target if place == source else place
        elif kind < _MERGE_MODULES:
            new_place = target if place == source else place
        elif kind < _INSERT_MODULE:
            new_place += int(gap > place >= target) - int(0 <= gap < place <= target)
        elif one != other and (place >> UNIT_SHIFT == one or place >> UNIT_SHIFT == other):
            unit = one + other - (place >> UNIT_SHIFT)
            new_place = (unit << UNIT_SHIFT) + min(place & MODULE_MASK, state.modules[unit] - 1)
        if new_place != place:
            state.moved_task[size], state.other_place[size] = each, new_place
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
    task, target = state.moved_task[entry], state.other_place[entry]
    source = state.other_place[entry] = state.place[task]
    change = 2 * (int(in_window(tasks, task, source)) - int(in_window(tasks, task, target)))
    for link in range(links.first[task], links.first[task + 1]):
        requires, place = links.requires[link], state.place[links.other[link]]
        delta = int(requires & broken_by(target, place) != 0) - int(requires & broken_by(source, place) != 0)
        change += delta * ties if link >= links.first_foreign[task] and requires & TOGETHER else delta
    if tasks.has_loads or len(links.mate):
        change -= _broken_limits(tasks, links, state, tasks.part[task], source, target, ties)
        put(state, task, target)
        change += _broken_limits(tasks, links, state, tasks.part[task], source, target, ties)
    else:
        put(state, task, target)
    change += state.users[source] == 0 and source & MODULE_MASK < state.required[source >> UNIT_SHIFT]
    change -= state.users[target] == 1 and target & MODULE_MASK < state.required[target >> UNIT_SHIFT]
    return change


@called
def _broken_limits(tasks: Tasks, links: Links, state: AnnealState, part: int, one: int, other: int, ties: int) -> int:
    """All that depends on which of the part's tasks are in these two places."""
    count = 0
    for place in (one, other):
        count += overload(tasks, state, part, place)
        if len(links.mate) and ties:
            count += unmet_needs(tasks, links, state, part, place, ANY_MATE)
            for entry in range(links.first_mate[part], links.first_mate[part + 1]):
                count += unmet_needs(tasks, links, state, links.mates[entry], place, part)
    return count
