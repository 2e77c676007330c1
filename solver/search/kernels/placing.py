"""Decide exactly whether parts fit the equipment under test, within caps on their times.

Depth-first search: a task goes into a slot, or else loses that slot. It turns first to the tasks that have failed most.
"""

from solver.search.kernels.arrays import (
    MODULE_MASK,
    NO_LIMIT,
    UNIT_SHIFT,
    Ints,
    Links,
    Tasks,
    called,
    in_window,
    inlined,
)
from solver.search.kernels.narrowing import EVERY_TASK, narrow
from solver.search.kernels.placement_state import PlacementState, bit_count, is_single, lowest_bit
from solver.search.kernels.slot_times import time_placed_tasks, unit_time_with

FITS, MISFITS, UNDECIDED = 0, 1, 2
_NO_TASK = -1
# Old failures fade, so that the search stays with the side that does not fit, and does not place the others again.
_FAILURES_PER_FADE, _FADE = 256, 0.7
_RESTART_GROWTH = 4


@called
def place_parts(tasks: Tasks, links: Links, state: PlacementState, parts: Ints) -> int:
    """Place the parts under the rules among them. If they fit, `state.found` shows how."""
    open_slots = state.open_slots
    if _open_all_slots(tasks, state, parts) >= len(open_slots):
        return UNDECIDED
    depth, changed, failed = 0, EVERY_TASK, _NO_TASK
    failures, restart_at = 0, state.first_restart
    while state.nodes_left[0] > 0 and not state.halt[0]:
        state.nodes_left[0] -= 1
        if narrow(tasks, links, state, open_slots[depth], parts, changed):
            task = _next_task(tasks, state, open_slots[depth], parts, failed)
            if task == _NO_TASK:
                _copy_slots(tasks, parts, open_slots[depth], state.found)
                return FITS
            if len(parts) > 1:  # another part may have been timed last
                time_placed_tasks(tasks, state, open_slots[depth], tasks.part[task])
            slot = _likeliest_slot(tasks, links, state, open_slots[depth], task)
            state.chosen_task[depth], state.chosen_slot[depth] = task, slot
            _copy_slots(tasks, parts, open_slots[depth], open_slots[depth + 1])
            depth += 1
            open_slots[depth, task] = 1 << slot
            changed = task
        elif depth == 0:
            return MISFITS
        else:
            depth -= 1
            changed = failed = state.chosen_task[depth]
            open_slots[depth, changed] &= ~_equivalent_slots(tasks, state, open_slots[depth], state.chosen_slot[depth])
            failures += 1
            if failures % _FAILURES_PER_FADE == 0:
                for each in range(len(state.failures)):
                    state.failures[each] = 1 + _FADE * state.failures[each]
            if failures == restart_at:
                # Depth 0 has lost only slots that are refuted outright, and ever longer runs let one finish.
                depth, changed, restart_at = 0, EVERY_TASK, _RESTART_GROWTH * restart_at
    return UNDECIDED


@inlined
def _open_all_slots(tasks: Tasks, state: PlacementState, parts: Ints) -> int:
    """Gives the number of tasks."""
    for part in range(len(state.in_play)):
        state.in_play[part] = 0
    count = 0
    for part in parts:
        state.in_play[part] = 1
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            slots = 0
            for slot in range(state.slot_count[0]):
                slots |= int(in_window(tasks, task, state.slot_place[slot])) << slot
            state.open_slots[0, task] = slots & state.permitted[task]
            count += 1
    return count


@inlined
def _equivalent_slots(tasks: Tasks, state: PlacementState, open_slots: Ints, slot: int) -> int:
    """Where the units stand in no order, two of one size that are open to the same tasks can change places."""
    slots, unit, module = 1 << slot, state.slot_place[slot] >> UNIT_SHIFT, state.slot_place[slot] & MODULE_MASK
    whole_unit = (1 << state.modules[unit]) - 1
    for other in range(state.slot_count[0] if state.is_unordered else 0):
        other_unit = state.slot_place[other] >> UNIT_SHIFT
        is_alike = other_unit & 1 == unit & 1 and state.modules[other_unit] == state.modules[unit]
        if is_alike and other != slot and state.slot_place[other] & MODULE_MASK == module:
            task = 0
            while task < len(tasks.part) and not (
                (open_slots[task] >> (slot - module) ^ open_slots[task] >> (other - module)) & whole_unit
            ):
                task += 1
            slots |= int(task == len(tasks.part)) << other
    return slots


@inlined
def _copy_slots(tasks: Tasks, parts: Ints, source: Ints, target: Ints) -> None:
    for part in parts:
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            target[task] = source[task]


@inlined
def _next_task(tasks: Tasks, state: PlacementState, open_slots: Ints, parts: Ints, failed: int) -> int:
    """The task that failed last, or else the one with the fewest slots per failure."""
    if failed != _NO_TASK and not is_single(open_slots[failed]):
        return failed
    best, best_score = _NO_TASK, NO_LIMIT
    for part in parts:
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            if not is_single(open_slots[task]):
                score = bit_count(open_slots[task]) / state.failures[task]
                if score < best_score:
                    best, best_score = task, score
    return best


@inlined
def _likeliest_slot(tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, task: int) -> int:
    """Beside a twin, which costs no further module; or else where it adds least to a unit that has time left."""
    slots = open_slots[task]
    for entry in range(links.first_twin[links.first_need[task]], links.first_twin[links.first_need[task + 1]]):
        twin = links.twin[entry]
        if state.in_play[tasks.part[twin]] and is_single(open_slots[twin]) and open_slots[twin] & slots:
            return lowest_bit(open_slots[twin])
    best, best_score = lowest_bit(slots), NO_LIMIT
    while slots:
        slot = lowest_bit(slots)
        slots &= slots - 1
        time = unit_time_with(tasks, state, task, slot, False)
        score = time * (time - state.unit_time[state.slot_place[slot] >> UNIT_SHIFT])
        if score < best_score:
            best, best_score = slot, score
    return best
