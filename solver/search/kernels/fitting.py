"""Fit all parts to fixed equipment: anneal one part after another, those that break rules or lose time first."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.annealing import Shop, anneal, put, random_slot, time_part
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
    inlined,
)

UNFITTABLE = 10**9
_FRESH_HEAT, _WARM_HEAT = 0.3, 0.1
_MOST_FOLLOWERS = 6


class Notes(NamedTuple):
    """What `fit` keeps beside the design under way: the one to go back to, and the best."""

    kept_place: Ints
    kept_orientation: Ints
    kept_busy: Floats
    kept_strain: Floats
    best_place: Ints
    best_orientation: Ints
    broken: Ints
    followers: Ints


def new_notes(shop: Shop) -> Notes:
    return Notes(
        kept_place=np.zeros_like(shop.place),
        kept_orientation=np.zeros_like(shop.orientation),
        kept_busy=np.zeros_like(shop.busy),
        kept_strain=np.zeros_like(shop.strain),
        best_place=np.zeros_like(shop.place),
        best_orientation=np.zeros_like(shop.orientation),
        broken=np.zeros_like(shop.orientation),
        followers=np.zeros(_MOST_FOLLOWERS + 1, np.int64),
    )


def fit(
    tasks: Tasks, links: Links, turns: Turns, shop: Shop, notes: Notes, goal: float, patience: int, steps_per_task: int
) -> tuple[int, float]:
    """Improve the shop's design until it is valid within `goal` minutes of cutting, or `patience` rounds gain little.

    Gives the broken rules and the cutting time of the best design, which is left in the notes.
    """
    if not _set_up(tasks, shop):
        return UNFITTABLE, 0.0
    parts = len(shop.orientation)
    for part in range(parts):
        time_part(tasks, turns, shop, part)
    broken, best_broken, energy, best_time = UNFITTABLE, UNFITTABLE, 0.0, 0.0
    idle, landmark = 0, 0.0
    while True:
        new_broken, time = _count_broken(tasks, links, shop, notes), cutting_time(turns, shop)
        new_energy = time + shop.strain.sum()
        idle += 1
        if new_broken < best_broken or (new_broken == best_broken and time < best_time):
            if new_broken < best_broken or landmark - time > 0.02 * (time - goal):
                idle, landmark = 0, time
            best_broken, best_time = new_broken, time
            _copy(shop.place, notes.best_place)
            _copy(shop.orientation, notes.best_orientation)
        if (best_broken == 0 and best_time <= goal) or idle >= patience or shop.halt[0]:
            return best_broken, best_time
        leeway = (0.2 if broken else 0.02) * chance(shop.random) ** 3 / parts
        if new_broken < broken or (new_broken == broken and new_energy <= energy * (1 + leeway)):
            broken, energy = new_broken, new_energy
            _keep(shop, notes)
        else:
            _go_back(shop, notes)
            _count_broken(tasks, links, shop, notes)
        _replace_part(tasks, links, turns, shop, notes, _choose_part(shop, notes), steps_per_task)


@inlined
def _set_up(tasks: Tasks, shop: Shop) -> bool:
    """List the equipment's places, and give one to every task that has none. False if a part can face none."""
    shop.slot_count[0] = shop.slot_count[1] = 0
    for unit in range(len(shop.modules)):
        for module in range(shop.modules[unit]):
            shop.slots[unit & 1, shop.slot_count[unit & 1]] = (unit << UNIT_SHIFT) + module
            shop.slot_count[unit & 1] += 1
    for place in range(len(shop.users)):
        shop.users[place] = 0
    for part in range(len(shop.orientation)):
        orientation = shop.orientation[part] = _next_workable(tasks, shop, part, shop.orientation[part])
        if orientation < 0:
            return False
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            unit, direction = shop.place[task] >> UNIT_SHIFT, tasks.direction[orientation, task]
            if unit < 0 or unit & 1 != direction or shop.modules[unit] == 0:
                shop.place[task] = random_slot(shop, direction)
            elif shop.place[task] & MODULE_MASK >= shop.modules[unit]:
                shop.place[task] = (unit << UNIT_SHIFT) + shop.modules[unit] - 1
            shop.users[shop.place[task]] += 1
    return True


@inlined
def _next_workable(tasks: Tasks, shop: Shop, part: int, start: int) -> int:
    """The first orientation from `start` on whose directions the equipment has, or -1."""
    for offset in range(tasks.orientations[part]):
        orientation = (start + offset) % tasks.orientations[part]
        missing = 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            missing += shop.slot_count[tasks.direction[orientation, task]] == 0
        if not missing:
            return orientation
    return -1


@inlined
def _count_broken(tasks: Tasks, links: Links, shop: Shop, notes: Notes) -> int:
    """Count by part and in all. A rule between two tasks counts at both."""
    total = 0
    for part in range(len(notes.broken)):
        count = 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            count += 0 if in_reach(tasks, task, shop.place[task]) else 4
            for link in range(links.first[task], links.first[task + 1]):
                count += links.requires[link] & broken_by(shop.place[task], shop.place[links.other[link]]) != 0
        notes.broken[part] = count
        total += count
    for unit in range(len(shop.required)):
        for module in range(shop.required[unit]):
            total += 2 * (shop.users[(unit << UNIT_SHIFT) + module] == 0)
    return total


@inlined
def cutting_time(turns: Turns, shop: Shop) -> float:
    total = 0.0
    for turn in range(len(turns.weight)):
        longest = 0.0
        for position in range(turns.standing.shape[1]):
            part = turns.standing[turn, position]
            if part >= 0:
                longest = max(longest, shop.busy[part, 2 * position], shop.busy[part, 2 * position + 1])
        total += turns.weight[turn] * longest
    return total


@inlined
def _choose_part(shop: Shop, notes: Notes) -> int:
    """A part that breaks rules if there is one; otherwise one drawn by its strain."""
    parts = len(notes.broken)
    any_broken = notes.broken.sum() > 0
    chosen, total = below(shop.random, parts), 0.0
    for part in range(parts):
        weight = float(notes.broken[part]) if any_broken else shop.strain[part]
        total += weight
        if chance(shop.random) * total < weight:
            chosen = part
    return chosen if below(shop.random, 8) else below(shop.random, parts)


@inlined
def _replace_part(tasks: Tasks, links: Links, turns: Turns, shop: Shop, notes: Notes, part: int, steps: int) -> None:
    """Anneal the part. Now and then it leads: it ignores its ties to other parts, which then have to follow it."""
    queue, count = notes.followers, 1
    queue[0] = part
    leads = below(shop.random, 2) == 0
    rank = 0
    while rank < count:
        part = queue[rank]
        first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
        fresh = below(shop.random, 10) < 7
        if fresh:
            start = below(shop.random, tasks.orientations[part]) if below(shop.random, 2) else shop.orientation[part]
            orientation = shop.orientation[part] = _next_workable(tasks, shop, part, start)
            for task in range(first, end):
                put(shop, task, random_slot(shop, tasks.direction[orientation, task]))
        ties = 0 if leads and rank == 0 else 2
        anneal(tasks, links, turns, shop, part, steps * (end - first), _FRESH_HEAT if fresh else _WARM_HEAT, ties)
        rank += 1
        for task in range(first, end):
            for link in range(links.first_foreign[task], links.first[task + 1]):
                other = links.other[link]
                if count <= _MOST_FOLLOWERS and links.requires[link] & broken_by(shop.place[task], shop.place[other]):
                    queue[count] = tasks.part[other]
                    known = 0
                    while queue[known] != queue[count]:
                        known += 1
                    count += known == count and (rank == 1 or links.requires[link] & TOGETHER != 0)


@inlined
def _copy(source: Ints | Floats, target: Ints | Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _keep(shop: Shop, notes: Notes) -> None:
    _copy(shop.place, notes.kept_place)
    _copy(shop.orientation, notes.kept_orientation)
    _copy(shop.strain, notes.kept_strain)
    for part in range(len(shop.busy)):
        _copy(shop.busy[part], notes.kept_busy[part])


@inlined
def _go_back(shop: Shop, notes: Notes) -> None:
    for task in range(len(shop.place)):
        put(shop, task, notes.kept_place[task])
    _copy(notes.kept_orientation, shop.orientation)
    _copy(notes.kept_strain, shop.strain)
    for part in range(len(shop.busy)):
        _copy(notes.kept_busy[part], shop.busy[part])
