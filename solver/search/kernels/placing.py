"""Decide exactly whether parts fit the equipment under test, under caps on their times.

Depth-first search with arc consistency. It turns first to the tasks that have failed most often.
"""

from solver.search.kernels.arrays import (
    POSITION_SHIFT,
    UNIT_SHIFT,
    Ints,
    Links,
    Tasks,
    in_window,
    indexing_time,
    inlined,
)
from solver.search.kernels.placement_state import NO_CAP, PlacementState, bit_count, lowest_bit

FITS, MISFITS, UNDECIDED = 0, 1, 2
_FIRST_RESTART = 60


@inlined
def place_parts(tasks: Tasks, links: Links, state: PlacementState, first_part: int, end_part: int) -> int:
    """Place a range of parts under the rules among them. If they fit, `state.found` shows how.

    `state.unit_time` then holds the times of the part, when there is only one.
    """
    first, end = tasks.first_of_part[first_part], tasks.first_of_part[end_part]
    open_slots = state.open_slots
    if end - first >= len(open_slots):
        return UNDECIDED
    for task in range(first, end):
        slots = 0
        for slot in range(state.slot_count[0]):
            slots |= int(in_window(tasks, task, state.slot_place[slot])) << slot
        open_slots[0, task] = slots & state.permitted[task]
    depth, changed, failed = 0, -1, -1
    failures, restart_at = 0, _FIRST_RESTART
    while state.nodes_left[0] > 0 and not state.halt[0]:
        state.nodes_left[0] -= 1
        if _propagate(tasks, links, state, open_slots[depth], first_part, end_part, changed):
            task = _next_task(state, open_slots[depth], first, end, failed)
            if task < 0:
                for each in range(first, end):
                    state.found[each] = lowest_bit(open_slots[depth, each])
                return FITS
            if end_part - first_part > 1:
                _time_placed_tasks(tasks, state, open_slots[depth], tasks.part[task])
            slot = _quickest_slot(tasks, state, task, open_slots[depth, task])
            state.choice[depth, 0], state.choice[depth, 1] = task, slot
            for each in range(first, end):
                open_slots[depth + 1, each] = open_slots[depth, each]
            depth += 1
            open_slots[depth, task] = 1 << slot
            changed = task
        elif depth == 0:
            return MISFITS
        else:
            depth -= 1
            changed = failed = state.choice[depth, 0]
            open_slots[depth, changed] &= ~(1 << state.choice[depth, 1])
            failures += 1
            if failures == restart_at:
                depth, changed, restart_at = 0, -1, 2 * restart_at
    return UNDECIDED


@inlined
def _next_task(state: PlacementState, open_slots: Ints, first: int, end: int, failed: int) -> int:
    """The task that failed last, or else the one with the fewest slots per failure; -1 when all are placed."""
    best, best_score = -1, NO_CAP
    for task in range(first, end):
        slots = open_slots[task]
        if slots & (slots - 1):
            if task == failed:
                return task
            score = bit_count(slots) / state.failures[task]
            if score < best_score:
                best, best_score = task, score
    return best


@inlined
def _quickest_slot(tasks: Tasks, state: PlacementState, task: int, slots: int) -> int:
    best, best_score = -1, NO_CAP
    while slots:
        slot = lowest_bit(slots)
        slots &= slots - 1
        time = _unit_time_with(tasks, state, task, slot)
        score = time * (time - state.unit_time[state.slot_place[slot] >> UNIT_SHIFT])
        if score < best_score:
            best, best_score = slot, score
    return best


@inlined
def _propagate(
    tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, first_part: int, end_part: int, changed: int
) -> bool:
    """Close the slots that the rules or the caps rule out. False if a task is left with none."""
    first, end = tasks.first_of_part[first_part], tasks.first_of_part[end_part]
    queue, queued = state.queue, state.queued
    waiting = 0
    for task in range(first, end):
        queued[task] = changed < 0 or task == changed
        if queued[task]:
            queue[waiting] = task
            waiting += 1
    for part in range(first_part, end_part):
        state.touched[part] = changed < 0 or part == tasks.part[changed]
    while True:
        for part in range(first_part, end_part):
            if state.touched[part]:
                state.touched[part] = 0
                waiting = _narrow_part(tasks, state, open_slots, part, waiting)
                if waiting < 0:
                    return False
        if waiting == 0:
            return True
        while waiting:
            waiting -= 1
            task = queue[waiting]
            queued[task] = 0
            last_link = links.first[task + 1] if end_part - first_part > 1 else links.first_foreign[task]
            for link in range(links.first[task], last_link):
                other = links.other[link]
                unsupported, slots = open_slots[other], open_slots[task]
                while slots and unsupported:
                    unsupported &= ~state.allowed[links.requires[link], lowest_bit(slots)]
                    slots &= slots - 1
                if unsupported:
                    waiting = _close(tasks, state, open_slots, other, unsupported, waiting)
                    if waiting < 0:
                        state.failures[task] += 1
                        return False


@inlined
def _close(tasks: Tasks, state: PlacementState, open_slots: Ints, task: int, slots: int, waiting: int) -> int:
    """Take slots from a task. Gives the new length of the queue, or -1 if the task has no slot left."""
    open_slots[task] &= ~slots
    if open_slots[task] == 0:
        state.failures[task] += 1
        return -1
    state.touched[tasks.part[task]] = 1
    if state.queued[task]:
        return waiting
    state.queued[task], state.queue[waiting] = 1, task
    return waiting + 1


@inlined
def _narrow_part(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int, waiting: int) -> int:
    """Close the slots that no orientation still possible would use, and those that are too slow."""
    first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
    possible = 0
    for orientation in range(tasks.orientations[part]):
        if state.turnable[part, orientation]:
            task = first
            while task < end and open_slots[task] & state.facing[tasks.direction[orientation, task]]:
                task += 1
            possible |= int(task == end) << orientation
    if possible == 0:
        return -1
    _time_placed_tasks(tasks, state, open_slots, part)
    for task in range(first, end):
        keep, orientations = 0, possible
        while orientations:
            keep |= state.facing[tasks.direction[lowest_bit(orientations), task]]
            orientations &= orientations - 1
        slots = open_slots[task] & keep
        while slots:
            slot = lowest_bit(slots)
            slots &= slots - 1
            if _unit_time_with(tasks, state, task, slot) > state.caps[part, state.slot_place[slot] >> POSITION_SHIFT]:
                keep &= ~(1 << slot)
        if open_slots[task] & ~keep:
            waiting = _close(tasks, state, open_slots, task, ~keep, waiting)
            if waiting < 0:
                break
    return waiting


@inlined
def _unit_time_with(tasks: Tasks, state: PlacementState, task: int, slot: int) -> float:
    unit = state.slot_place[slot] >> UNIT_SHIFT
    cut = max(state.slot_stroke[slot], tasks.stroke[task]) * max(state.slot_pace[slot], tasks.pace[task])
    base = max(state.unit_time[unit], indexing_time(tasks, state.modules[unit]))
    return base + (cut + tasks.advance - state.slot_time[slot])


@inlined
def _time_placed_tasks(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int) -> None:
    for slot in range(state.slot_count[0]):
        state.slot_stroke[slot] = state.slot_pace[slot] = state.slot_time[slot] = 0.0
    for unit in range(len(state.unit_time)):
        state.unit_time[unit] = 0.0
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        slots = open_slots[task]
        if slots & (slots - 1) == 0:
            slot = lowest_bit(slots)
            state.slot_stroke[slot] = max(state.slot_stroke[slot], tasks.stroke[task])
            state.slot_pace[slot] = max(state.slot_pace[slot], tasks.pace[task])
    for slot in range(state.slot_count[0]):
        if state.slot_pace[slot] > 0:
            unit = state.slot_place[slot] >> UNIT_SHIFT
            state.slot_time[slot] = state.slot_stroke[slot] * state.slot_pace[slot] + tasks.advance
            base = max(state.unit_time[unit], indexing_time(tasks, state.modules[unit]))
            state.unit_time[unit] = base + state.slot_time[slot]
