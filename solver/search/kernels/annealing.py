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
    in_reach,
    indexing_time,
    inlined,
)

_COLDEST = 0.01
_MOST_TIME_GAINED = 0.6
# A turn takes as long as its slowest position, so most moves leave it unchanged. These two terms give them a slope.
_OWN_TIME_WEIGHT = 0.5
_OVERLOAD_WEIGHT = 1.0


class Shop(NamedTuple):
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


def new_shop(tasks: Tasks, turns: Turns, halt: Ints, seed: int) -> Shop:
    count, parts, units = len(tasks.part), len(tasks.orientations), 2 * turns.standing.shape[1]
    strokes = tasks.stroke * tasks.pace + tasks.advance
    mean_stroke = np.bincount(tasks.part, strokes) / np.bincount(tasks.part)
    return Shop(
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
def anneal(tasks: Tasks, links: Links, turns: Turns, shop: Shop, part: int, steps: int, heat: float, ties: int) -> None:
    """Leave the part in the best placement met. A broken tie to another part's task counts `ties` times."""
    first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
    busy = shop.busy[part]
    turn_count = _note_other_parts(turns, shop, part)
    scale = shop.time_scale[part] / max(turn_count, 1.0)
    time = scale * time_part(tasks, turns, shop, part)
    broken, best_broken, best_time = 0, 0, time
    for task in range(first, end):
        shop.best_place[task] = shop.place[task]
    cooling = (_COLDEST / heat) ** (1 / max(steps, 1))
    for step in range(steps):
        heat *= cooling
        if step & 255 == 0 and shop.halt[0]:
            break
        size, one, other = _propose(tasks, shop, first, end)
        if size == 0:
            continue
        change = 0
        for entry in range(size):
            change += _relocate(tasks, links, shop, entry, ties)
        tolerance = -heat * math.log(chance(shop.random))
        if change <= tolerance + _MOST_TIME_GAINED:
            before_one, before_other = busy[one], busy[other]
            busy[one], busy[other] = unit_time(tasks, shop, first, end, one), unit_time(tasks, shop, first, end, other)
            unchanged = busy[one] == before_one and busy[other] == before_other
            new_time = time if unchanged else scale * _time_term(turns, shop, part, turn_count)
            if change + new_time - time <= tolerance:
                broken, time = broken + change, new_time
                if broken < best_broken or (broken == best_broken and time < best_time):
                    best_broken, best_time = broken, time
                    for task in range(first, end):
                        shop.best_place[task] = shop.place[task]
                continue
            busy[other], busy[one] = before_other, before_one
        for entry in range(size):
            put(shop, shop.move[entry, 0], shop.move[entry, 1])
    for task in range(first, end):
        put(shop, task, shop.best_place[task])
    time_part(tasks, turns, shop, part)


@inlined
def time_part(tasks: Tasks, turns: Turns, shop: Shop, part: int) -> float:
    """Bring the part's times and strain up to date. Gives its term for time, in minutes."""
    for unit in range(len(shop.modules)):
        shop.busy[part, unit] = unit_time(tasks, shop, tasks.first_of_part[part], tasks.first_of_part[part + 1], unit)
    return _time_term(turns, shop, part, _note_other_parts(turns, shop, part))


@inlined
def put(shop: Shop, task: int, place: int) -> None:
    shop.users[shop.place[task]] -= 1
    shop.users[place] += 1
    shop.place[task] = place


@inlined
def random_slot(shop: Shop, direction: int) -> int:
    return shop.slots[direction, below(shop.random, shop.slot_count[direction])]


@inlined
def unit_time(tasks: Tasks, shop: Shop, first: int, end: int, unit: int) -> float:
    modules = shop.modules[unit]
    if modules == 0:
        return 0.0
    for module in range(modules):
        shop.module_stroke[module] = shop.module_pace[module] = 0.0
    for task in range(first, end):
        if shop.place[task] >> UNIT_SHIFT == unit:
            module = shop.place[task] & MODULE_MASK
            shop.module_stroke[module] = max(shop.module_stroke[module], tasks.stroke[task])
            shop.module_pace[module] = max(shop.module_pace[module], tasks.pace[task])
    time, used = indexing_time(tasks, modules), False
    for module in range(modules):
        if shop.module_pace[module] > 0:
            time, used = time + shop.module_stroke[module] * shop.module_pace[module] + tasks.advance, True
    return time if used else 0.0


@inlined
def _note_other_parts(turns: Turns, shop: Shop, part: int) -> float:
    """Record how long each of the part's turns takes without it, and count those turns."""
    count = 0.0
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        turn, longest = turns.of_part[entry], 0.0
        for position in range(turns.standing.shape[1]):
            other = turns.standing[turn, position]
            if other >= 0 and other != part:
                longest = max(longest, shop.busy[other, 2 * position], shop.busy[other, 2 * position + 1])
        shop.others[turn] = longest
        count += turns.weight[turn]
    return count


@inlined
def _time_term(turns: Turns, shop: Shop, part: int, turn_count: float) -> float:
    busy, positions = shop.busy[part], turns.standing.shape[1]
    together, strain = 0.0, 0.0
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        turn, longest = turns.of_part[entry], 0.0
        for position in range(positions):
            if turns.standing[turn, position] == part:
                longest = max(longest, busy[2 * position], busy[2 * position + 1])
        together += turns.weight[turn] * max(longest, shop.others[turn])
        strain += turns.weight[turn] * longest * _OWN_TIME_WEIGHT
    for unit in range(2 * positions):
        strain += turn_count * max(0.0, busy[unit] - shop.mean_turn[0]) * _OVERLOAD_WEIGHT
    shop.strain[part] = strain
    return together + strain


@inlined
def _propose(tasks: Tasks, shop: Shop, first: int, end: int) -> tuple[int, int, int]:
    """Write a random move between two units (or within one) to `shop.move`. Gives its size and the units."""
    task = first + below(shop.random, end - first)
    source = shop.place[task]
    target = random_slot(shop, source >> UNIT_SHIFT & 1)
    one, other = source >> UNIT_SHIFT, target >> UNIT_SHIFT
    if source == target:
        return 0, one, other
    move, kind = shop.move, below(shop.random, 100)
    move[0, 0], move[0, 1] = task, target
    if kind < 65:
        return 1, one, other
    size, gap = 1, -1
    if kind >= 88 and kind < 96:
        gap = _nearest_gap(shop, first, end, task, target)
    for each in range(first, end):
        place = new_place = shop.place[each]
        if each == task:
            continue
        if kind < 73:  # change places with one task
            new_place = source if place == target and size == 1 and below(shop.random, 2) else place
        elif kind < 84:  # swap two modules
            new_place = source if place == target else target if place == source else place
        elif kind < 88:  # empty one module into another
            new_place = target if place == source else place
        elif kind < 96:  # make room in a turret
            new_place += int(gap > place >= target) - int(0 <= gap < place <= target)
        elif one != other and (place >> UNIT_SHIFT == one or place >> UNIT_SHIFT == other):  # swap two units
            unit = one + other - (place >> UNIT_SHIFT)
            new_place = (unit << UNIT_SHIFT) + min(place & MODULE_MASK, shop.modules[unit] - 1)
        if new_place != place:
            move[size, 0], move[size, 1] = each, new_place
            size += 1
    return size, one, other


@inlined
def _nearest_gap(shop: Shop, first: int, end: int, leaving: int, target: int) -> int:
    """The place nearest to the target in its unit that the part leaves free, or -1."""
    taken, unit = 0, target >> UNIT_SHIFT
    for task in range(first, end):
        if shop.place[task] >> UNIT_SHIFT == unit and task != leaving:
            taken |= 1 << (shop.place[task] & MODULE_MASK)
    gap = -1
    for module in range(shop.modules[unit]):
        place = (unit << UNIT_SHIFT) + module
        if not taken >> module & 1 and (gap < 0 or abs(place - target) < abs(gap - target)):
            gap = place
    return gap


@inlined
def _relocate(tasks: Tasks, links: Links, shop: Shop, entry: int, ties: int) -> int:
    """Carry out one entry of the move, leaving its undoing in its stead. Gives the change in broken rules."""
    task, target = shop.move[entry, 0], shop.move[entry, 1]
    source = shop.move[entry, 1] = shop.place[task]
    change = 2 * (int(in_reach(tasks, task, source)) - int(in_reach(tasks, task, target)))
    for link in range(links.first[task], links.first[task + 1]):
        requires, place = links.requires[link], shop.place[links.other[link]]
        delta = int(requires & broken_by(target, place) != 0) - int(requires & broken_by(source, place) != 0)
        change += delta * ties if link >= links.first_foreign[task] and requires & TOGETHER else delta
    put(shop, task, target)
    change += shop.users[source] == 0 and source & MODULE_MASK < shop.required[source >> UNIT_SHIFT]
    change -= shop.users[target] == 1 and target & MODULE_MASK < shop.required[target >> UNIT_SHIFT]
    return change
