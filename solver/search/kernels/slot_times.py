"""What one part's placed tasks make of each slot, and what one more task would. A placed task has one slot left.

Placing more tasks never shortens a time or lightens a load, so whatever is too much here stays so in every completion.
"""

from solver.search.kernels.arrays import NO_LIMIT, UNIT_SHIFT, Ints, Tasks, indexing_time, inlined
from solver.search.kernels.placement_state import PlacementState, is_single, lowest_bit


@inlined
def possible_orientations(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int) -> int:
    """As bits: those in which every task still has a slot in its direction."""
    first, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
    possible = 0
    for orientation in range(tasks.orientations[part]):
        if state.turnable[part, orientation]:
            task = first
            while task < end and open_slots[task] & state.facing[tasks.direction[orientation, task]]:
                task += 1
            possible |= int(task == end) << orientation
    return possible


@inlined
def time_placed_tasks(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int) -> None:
    for slot in range(state.slot_count[0]):
        state.slot_stroke[slot] = state.slot_pace[slot] = state.slot_time[slot] = 0.0
    for slot in range(state.slot_count[0] if tasks.has_loads or state.rigid_slots[0] else 0):
        state.slot_draw[slot], state.slot_thrust[slot], state.slot_slowest[slot] = 0.0, 0.0, NO_LIMIT
    for unit in range(len(state.unit_time)):
        state.unit_time[unit] = 0.0
    if state.rigid_slots[0]:
        _ask_of_rigid_head(tasks, state, open_slots, part)
    used = 0
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        if is_single(open_slots[task]):
            used |= open_slots[task]
            slot = lowest_bit(open_slots[task])
            state.slot_stroke[slot] = max(state.slot_stroke[slot], tasks.stroke[task])
            state.slot_pace[slot] = max(state.slot_pace[slot], tasks.pace[task])
            if tasks.has_loads:
                state.slot_draw[slot] += tasks.draw[task]
                state.slot_thrust[slot] += tasks.thrust[task]
                state.slot_pace[slot] = max(state.slot_pace[slot], state.slot_draw[slot])
                state.slot_slowest[slot] = min(state.slot_slowest[slot], tasks.slowest[task])
    while used:
        slot = lowest_bit(used)
        used &= used - 1
        unit = state.slot_place[slot] >> UNIT_SHIFT
        state.slot_time[slot] = state.slot_stroke[slot] * state.slot_pace[slot] + tasks.advance
        base = max(state.unit_time[unit], indexing_time(tasks, state.modules[unit]))
        state.unit_time[unit] = base + state.slot_time[slot]


@inlined
def _ask_of_rigid_head(tasks: Tasks, state: PlacementState, open_slots: Ints, part: int) -> None:
    """Every module of the slide makes the stroke of all the part's vertical tasks, at a feed that suits them all.

    While several orientations are possible, only what they all ask is certain.
    """
    stroke, pace, slowest = NO_LIMIT, NO_LIMIT, 0.0
    possible = possible_orientations(tasks, state, open_slots, part)
    while possible:
        orientation = lowest_bit(possible)
        possible &= possible - 1
        stroke = min(stroke, tasks.head_stroke[orientation, part])
        pace = min(pace, tasks.head_pace[orientation, part])
        slowest = max(slowest, tasks.head_slowest[orientation, part])
    slots = state.rigid_slots[0]
    while slots:
        slot = lowest_bit(slots)
        slots &= slots - 1
        state.slot_stroke[slot], state.slot_pace[slot], state.slot_slowest[slot] = stroke, pace, slowest


@inlined
def unit_time_with(tasks: Tasks, state: PlacementState, task: int, slot: int, is_placed: bool) -> float:
    """The time of the slot's unit with the task in the slot. `NO_LIMIT` times two if the module cannot carry it."""
    pace = max(state.slot_pace[slot], tasks.pace[task])
    if tasks.has_loads:
        # A placed task is in the sums already.
        pace = max(pace, state.slot_draw[slot] + (0.0 if is_placed else tasks.draw[task]))
        if state.slot_thrust[slot] + (0.0 if is_placed else tasks.thrust[task]) > 1:
            return 2 * NO_LIMIT
    # Without loads or a rigid head, feeds clash in pairs alone, and the links keep those apart.
    if (tasks.has_loads or state.rigid_slots[0]) and pace > min(state.slot_slowest[slot], tasks.slowest[task]):
        return 2 * NO_LIMIT
    unit = state.slot_place[slot] >> UNIT_SHIFT
    cut = max(state.slot_stroke[slot], tasks.stroke[task]) * pace + tasks.advance
    base = max(state.unit_time[unit], indexing_time(tasks, state.modules[unit]))
    return base + (cut - state.slot_time[slot])


@inlined
def rigid_head_time(state: PlacementState) -> float:
    """No turn cuts for less while the part is in the batch."""
    longest, slots = 0.0, state.rigid_slots[0]
    while slots:
        longest = max(longest, state.slot_time[lowest_bit(slots)])
        slots &= slots - 1
    return longest
