"""Fit all parts to fixed equipment: anneal one part after another, those that break rules or lose time first."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.anneal_state import AnnealState
from solver.search.kernels.annealing import anneal, put, random_slot, time_part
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
    called,
    chance,
    in_window,
    inlined,
    is_rigid,
)
from solver.search.kernels.broken_limits import ANY_MATE, overload, rigid_head, unmet_needs

UNFITTABLE = 10**9
_FRESH_HEAT, _WARM_HEAT = 0.3, 0.1
_MOST_FOLLOWERS = 6
# A rule between two tasks counts at both, so what counts in one place is weighed to match.
_OUTSIDE_WINDOW, _ONE_RULE = 4, 2
# Time gained renews the patience only if it is this share of what is still lacking.
_CLEAR_GAIN = 0.02
# By how much, at most, a slower design is taken: with broken rules, and without.
_WIDE_LEEWAY, _NARROW_LEEWAY = 0.2, 0.02
_FRESH_START_SHARE, _ANY_PART_SHARE = 0.7, 0.125
_TIE_WEIGHT = 2


class Snapshots(NamedTuple):
    """What `fit` keeps beside the design under way: the one to go back to, and the best."""

    kept_place: Ints
    kept_orientation: Ints
    kept_busy: Floats
    kept_strain: Floats
    best_place: Ints
    best_orientation: Ints
    broken: Ints
    followers: Ints


def new_snapshots(state: AnnealState) -> Snapshots:
    return Snapshots(
        kept_place=np.zeros_like(state.place),
        kept_orientation=np.zeros_like(state.orientation),
        kept_busy=np.zeros_like(state.busy),
        kept_strain=np.zeros_like(state.strain),
        best_place=np.zeros_like(state.place),
        best_orientation=np.zeros_like(state.orientation),
        broken=np.zeros_like(state.orientation),
        followers=np.zeros(_MOST_FOLLOWERS + 1, np.int64),
    )


def fit(
    tasks: Tasks,
    links: Links,
    turns: Turns,
    state: AnnealState,
    snapshots: Snapshots,
    goal: float,
    patience: int,
    steps_per_task: int,
) -> tuple[int, float]:
    """Improve the state's design until it is valid within `goal` minutes of cutting, or `patience` rounds gain little.

    Gives the broken rules and the cutting time of the best design, which is left in the snapshots.
    """
    if not _set_up(tasks, state):
        return UNFITTABLE, 0.0
    parts = len(state.orientation)
    for part in range(parts):
        time_part(tasks, turns, state, part)
    broken, best_broken, energy, best_time = UNFITTABLE, UNFITTABLE, 0.0, 0.0
    idle, landmark = 0, 0.0
    while True:
        new_broken, time = _count_broken(tasks, links, turns, state, snapshots), _cutting_time(tasks, turns, state)
        new_energy = time + state.strain.sum()
        idle += 1
        if new_broken < best_broken or (new_broken == best_broken and time < best_time):
            if new_broken < best_broken or landmark - time > _CLEAR_GAIN * (time - goal):
                idle, landmark = 0, time
            best_broken, best_time = new_broken, time
            _copy(state.place, snapshots.best_place)
            _copy(state.orientation, snapshots.best_orientation)
        if (best_broken == 0 and best_time <= goal) or idle >= patience or state.halt[0]:
            return best_broken, best_time
        leeway = (_WIDE_LEEWAY if broken else _NARROW_LEEWAY) * chance(state.random) ** 3 / parts
        if new_broken < broken or (new_broken == broken and new_energy <= energy * (1 + leeway)):
            broken, energy = new_broken, new_energy
            _keep(state, snapshots)
        else:
            _go_back(state, snapshots)
            _count_broken(tasks, links, turns, state, snapshots)
        _replace_part(tasks, links, turns, state, snapshots, _choose_part(state, snapshots), steps_per_task)


@inlined
def _set_up(tasks: Tasks, state: AnnealState) -> bool:
    """List the equipment's places, and give one to every task that has none. False if a part can face none."""
    state.slot_count[0] = state.slot_count[1] = 0
    for unit in range(len(state.modules)):
        for module in range(state.modules[unit]):
            state.slots[unit & 1, state.slot_count[unit & 1]] = (unit << UNIT_SHIFT) + module
            state.slot_count[unit & 1] += 1
    state.is_rigid[0] = is_rigid(tasks, state.modules)
    for place in range(len(state.users)):
        state.users[place] = 0
    for part in range(len(state.orientation)):
        orientation = state.orientation[part] = _next_workable(tasks, state, part, state.orientation[part])
        if orientation < 0:
            return False
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            unit, direction = state.place[task] >> UNIT_SHIFT, tasks.direction[orientation, task]
            if unit < 0 or unit & 1 != direction or state.modules[unit] == 0:
                state.place[task] = random_slot(state, direction)
            elif state.place[task] & MODULE_MASK >= state.modules[unit]:
                state.place[task] = (unit << UNIT_SHIFT) + state.modules[unit] - 1
            state.users[state.place[task]] += 1
    return True


@inlined
def _next_workable(tasks: Tasks, state: AnnealState, part: int, start: int) -> int:
    """The first orientation from `start` on whose directions the equipment has, or -1."""
    for offset in range(tasks.orientations[part]):
        orientation = (start + offset) % tasks.orientations[part]
        missing = 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            missing += state.slot_count[tasks.direction[orientation, task]] == 0
        if not missing:
            return orientation
    return -1


@called
def _count_broken(tasks: Tasks, links: Links, turns: Turns, state: AnnealState, snapshots: Snapshots) -> int:
    """Count by part and in all. A rule between two tasks counts at both."""
    total = 0
    for part in range(len(snapshots.broken)):
        count = 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            count += 0 if in_window(tasks, task, state.place[task]) else _OUTSIDE_WINDOW
            for link in range(links.first[task], links.first[task + 1]):
                count += links.requires[link] & broken_by(state.place[task], state.place[links.other[link]]) != 0
        for direction in range(2 if tasks.has_loads or len(links.mate) else 0):
            for place in state.slots[direction, : state.slot_count[direction]]:
                count += _ONE_RULE * overload(tasks, state, part, place)
                count += _ONE_RULE * unmet_needs(tasks, links, state, part, place, ANY_MATE)
        snapshots.broken[part] = count
        total += count
    for batch in range(len(turns.first_rare) if state.is_rigid[0] else 0):
        _, pace = rigid_head(tasks, turns, state, batch)
        for part in range(len(snapshots.broken)):
            if turns.loads_part[batch, part] and pace > tasks.head_slowest[state.orientation[part], part]:
                snapshots.broken[part] += _ONE_RULE
                total += _ONE_RULE
    for unit in range(len(state.required)):
        for module in range(state.required[unit]):
            total += _ONE_RULE * (state.users[(unit << UNIT_SHIFT) + module] == 0)
    return total


@inlined
def _cutting_time(tasks: Tasks, turns: Turns, state: AnnealState) -> float:
    total = 0.0
    for batch in range(len(turns.first_rare)):
        shortest = max(turns.loading, rigid_head(tasks, turns, state, batch)[0])
        for turn in range(turns.first_of_batch[batch], turns.first_of_batch[batch + 1]):
            longest = shortest
            for position in range(turns.standing.shape[1]):
                part = turns.standing[turn, position]
                if part >= 0:
                    longest = max(longest, state.busy[part, 2 * position], state.busy[part, 2 * position + 1])
            total += turns.weight[turn] * longest
    return total


@inlined
def _choose_part(state: AnnealState, snapshots: Snapshots) -> int:
    """A part that breaks rules if there is one; otherwise one drawn by its strain."""
    parts = len(snapshots.broken)
    any_broken = snapshots.broken.sum() > 0
    chosen, total = below(state.random, parts), 0.0
    for part in range(parts):
        weight = float(snapshots.broken[part]) if any_broken else state.strain[part]
        total += weight
        if chance(state.random) * total < weight:
            chosen = part
    return chosen if chance(state.random) > _ANY_PART_SHARE else below(state.random, parts)


@inlined
def _replace_part(
    tasks: Tasks, links: Links, turns: Turns, state: AnnealState, snapshots: Snapshots, part: int, steps: int
) -> None:
    """Anneal the part. Now and then it leads: it ignores its ties to other parts, which then have to follow it."""
    queue, count = snapshots.followers, 1
    queue[0] = part
    leads = below(state.random, 2) == 0
    rank = 0
    while rank < count:
        part = queue[rank]
        first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
        fresh = chance(state.random) < _FRESH_START_SHARE
        if fresh:
            start = below(state.random, tasks.orientations[part]) if below(state.random, 2) else state.orientation[part]
            orientation = state.orientation[part] = _next_workable(tasks, state, part, start)
            for task in range(first, end):
                put(state, task, random_slot(state, tasks.direction[orientation, task]))
        ties = 0 if leads and rank == 0 else _TIE_WEIGHT
        anneal(tasks, links, turns, state, part, steps * (end - first), _FRESH_HEAT if fresh else _WARM_HEAT, ties)
        for entry in range(links.first_mate[part], links.first_mate[part + 1] if rank == 0 and leads else 0):
            if count <= _MOST_FOLLOWERS:
                queue[count] = links.mates[entry]
                count += 1
        rank += 1
        for task in range(first, end):
            for link in range(links.first_foreign[task], links.first[task + 1]):
                other = links.other[link]
                if count <= _MOST_FOLLOWERS and links.requires[link] & broken_by(state.place[task], state.place[other]):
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
def _keep(state: AnnealState, snapshots: Snapshots) -> None:
    _copy(state.place, snapshots.kept_place)
    _copy(state.orientation, snapshots.kept_orientation)
    _copy(state.strain, snapshots.kept_strain)
    for part in range(len(state.busy)):
        _copy(state.busy[part], snapshots.kept_busy[part])


@inlined
def _go_back(state: AnnealState, snapshots: Snapshots) -> None:
    for task in range(len(state.place)):
        put(state, task, snapshots.kept_place[task])
    _copy(snapshots.kept_orientation, state.orientation)
    _copy(snapshots.kept_strain, state.strain)
    for part in range(len(state.busy)):
        _copy(snapshots.kept_busy[part], state.busy[part])
