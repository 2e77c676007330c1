"""Close the slots that a task can have in no completion of a partial placement."""

from solver.search.kernels.arrays import NO_LIMIT, OTHER_MODULE, OTHER_UNIT, POSITION_SHIFT, Ints, Links, Tasks, inlined
from solver.search.kernels.placement_state import ALL_SLOTS, PlacementState, is_single, lowest_bit
from solver.search.kernels.slot_times import possible_orientations, time_placed_tasks, unit_time_with

EVERY_TASK = -1
_FAILED = -1
"""In place of the length of the queue: some task has no slot left."""


@inlined
def narrow(tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, parts: Ints, changed: int) -> bool:
    """Close all that follows from the task whose slots have changed. False if a task is left with none."""
    waiting = 0
    for part in parts:
        state.touched[part] = 0
        state.fuller_slots[part] = ALL_SLOTS if changed == EVERY_TASK else 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            state.queued[task] = 0
            if changed == EVERY_TASK:
                waiting = _note_change(tasks, state, open_slots, task, waiting)
    if changed != EVERY_TASK:
        waiting = _note_change(tasks, state, open_slots, changed, waiting)
    while waiting > 0:
        while waiting > 0:
            task = state.queue[waiting - 1]
            state.queued[task] = 0
            waiting = _narrow_by_links(tasks, links, state, open_slots, task, len(parts) > 1, waiting - 1)
            state.failures[task] += waiting == _FAILED
        for part in parts:
            if state.touched[part] and waiting != _FAILED:
                state.touched[part] = 0
                waiting = _narrow_part(tasks, state, open_slots, part, waiting)
        if waiting == 0 and len(links.mate) and (len(parts) > 1 or state.rigid_slots[0]):
            waiting = _narrow_by_twins(tasks, links, state, open_slots, parts)
    return waiting == 0


@inlined
def _close(tasks: Tasks, state: PlacementState, open_slots: Ints, task: int, slots: int, waiting: int) -> int:
    """Take slots from a task. Gives the new length of the queue."""
    if waiting == _FAILED or not open_slots[task] & slots:
        return waiting
    open_slots[task] &= ~slots
    return _note_change(tasks, state, open_slots, task, waiting)


@inlined
def _note_change(tasks: Tasks, state: PlacementState, open_slots: Ints, task: int, waiting: int) -> int:
    if waiting == _FAILED or open_slots[task] == 0:
        state.failures[task] += open_slots[task] == 0
        return _FAILED
    state.touched[tasks.part[task]] = 1
    if is_single(open_slots[task]):
        state.fuller_slots[tasks.part[task]] |= state.unit_slots[lowest_bit(open_slots[task])]
    if state.queued[task]:
        return waiting
    state.queued[task], state.queue[waiting] = 1, task
    return waiting + 1


@inlined
def _narrow_by_links(
    tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, task: int, across_parts: bool, waiting: int
) -> int:
    """Arc consistency: a linked task loses each slot that suits none of this task's."""
    first_foreign = links.first_foreign[task]
    # A task with a choice of modules, or of units, can keep out of any other's.
    avoidable = 0 if is_single(open_slots[task]) else OTHER_MODULE
    avoidable |= OTHER_UNIT if open_slots[task] & ~state.unit_slots[lowest_bit(open_slots[task])] else 0
    for link in range(links.first[task], links.first[task + 1] if across_parts else first_foreign):
        other = links.other[link]
        if not links.requires[link] & ~avoidable or (link >= first_foreign and not state.in_play[tasks.part[other]]):
            continue
        unsupported, slots = open_slots[other], open_slots[task]
        while slots and unsupported:
            unsupported &= ~state.allowed[links.requires[link], lowest_bit(slots)]
            slots &= slots - 1
        if unsupported:
            waiting = _close(tasks, state, open_slots, other, unsupported, waiting)
            if waiting == _FAILED:
                break
    return waiting


@inlined
def _narrow_part(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int, waiting: int) -> int:
    """Close the slots that no orientation still possible would use, and those that would be too slow or too loaded."""
    possible = possible_orientations(tasks, state, open_slots, part)
    if possible == 0:
        return _FAILED
    time_placed_tasks(tasks, state, open_slots, part)
    # A rigid head holds up every turn, so it counts as the part's time at every position.
    head_cap = NO_LIMIT
    for position in range(state.caps.shape[1] if state.rigid_slots[0] else 0):
        head_cap = min(head_cap, state.caps[part, position])
    # Elsewhere nothing has changed since the last check, but for what the orientations left ask of a rigid head.
    to_check, state.fuller_slots[part] = state.fuller_slots[part] | state.rigid_slots[0], 0
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        keep, orientations = 0, possible
        while orientations:
            keep |= state.facing[tasks.direction[lowest_bit(orientations), task]]
            orientations &= orientations - 1
        slots, is_placed = open_slots[task] & keep & to_check, is_single(open_slots[task])
        while slots:
            slot = lowest_bit(slots)
            slots &= slots - 1
            is_on_head = state.rigid_slots[0] >> slot & 1
            cap = head_cap if is_on_head else state.caps[part, state.slot_place[slot] >> POSITION_SHIFT]
            if unit_time_with(tasks, state, task, slot, is_placed) > cap:
                keep &= ~(1 << slot)
        waiting = _close(tasks, state, open_slots, task, ~keep, waiting)
        if waiting == _FAILED:
            break
    return waiting


@inlined
def _narrow_by_twins(tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, parts: Ints) -> int:
    """Fixed tooling. A twin that is not placed yet may still join a module, so it counts wherever it may go."""
    for part in parts:
        # A rigid head rests for no part.
        state.used_slots[part], state.barred_slots[part] = state.rigid_slots[0], 0
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            state.used_slots[part] |= open_slots[task] if is_single(open_slots[task]) else 0
    waiting = 0
    for part in parts:
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            for need in range(links.first_need[task], links.first_need[task + 1]):
                waiting = _meet_need(tasks, links, state, open_slots, task, need, waiting)
    for part in parts:
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            waiting = _close(tasks, state, open_slots, task, state.barred_slots[part], waiting)
    return waiting


@inlined
def _meet_need(
    tasks: Tasks, links: Links, state: PlacementState, open_slots: Ints, task: int, need: int, waiting: int
) -> int:
    mate, first, end = links.mate[need], links.first_twin[need], links.first_twin[need + 1]
    used, with_twin = state.rigid_slots[0], ALL_SLOTS if end > first else 0
    if state.in_play[mate]:
        used, with_twin = state.used_slots[mate], 0
        for entry in range(first, end):
            with_twin |= open_slots[links.twin[entry]]
    waiting = _close(tasks, state, open_slots, task, used & ~with_twin, waiting)
    slot = open_slots[task]
    if state.in_play[mate] and is_single(slot):
        if not slot & with_twin:
            state.barred_slots[mate] |= slot
        elif slot & used and end == first + 1:
            waiting = _close(tasks, state, open_slots, links.twin[first], ~slot, waiting)
    return waiting
