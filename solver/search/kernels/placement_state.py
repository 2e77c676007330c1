"""Equipment under an exact search. Its modules are numbered as slots, so that a set of them is one integer."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import (
    NOT_EARLIER,
    NOT_LATER,
    TOGETHER,
    UNIT_SHIFT,
    Floats,
    Ints,
    Links,
    Tasks,
    broken_by,
    inlined,
    is_rigid,
)

MOST_SLOTS = 62
ALL_SLOTS = -1
MOST_TASKS_AT_ONCE = 1500
"""Placing tasks together takes memory by the square of their number. Past this, only families are placed together."""
FIRST_RESTART = 60


class PlacementState(NamedTuple):
    """The equipment under test, what is asked of it, and room to work."""

    modules: Ints
    slot_count: Ints
    slot_place: Ints
    unit_slots: Ints
    """By slot: all the slots of its unit."""
    facing: Ints
    """The slots in each direction."""
    rigid_slots: Ints
    """The slots of the vertical head if it is rigid, and otherwise none."""
    allowed: Ints
    """By requirement and slot: the slots left to the other task."""
    permitted: Ints
    """By task: the slots that the search may use."""
    turnable: Ints
    """By part and orientation: whether the search may use it."""
    caps: Floats
    """By part and position: the longest time allowed."""
    nodes_left: Ints
    halt: Ints
    first_restart: int
    """The failures after which the search first begins again."""
    is_unordered: bool
    """Whether the units stand in no order, so that any two keep a precedence. Caps must then be the same for all."""
    every_part: Ints
    in_play: Ints
    """By part: whether it is among those being placed."""
    open_slots: Ints
    """By depth and task."""
    chosen_task: Ints
    chosen_slot: Ints
    """Both by depth."""
    queue: Ints
    queued: Ints
    touched: Ints
    fuller_slots: Ints
    """By part: the slots of the units that have gained a task since their times were last checked."""
    used_slots: Ints
    barred_slots: Ints
    """Both by part."""
    failures: Floats
    slot_stroke: Floats
    slot_pace: Floats
    slot_slowest: Floats
    slot_draw: Floats
    slot_thrust: Floats
    slot_time: Floats
    unit_time: Floats
    """These describe the placed tasks of the part that was timed last."""
    found: Ints
    """By task: its slot in the last placement found, as a set of one."""


def new_placement_state(
    tasks: Tasks, links: Links, positions: int, halt: Ints, is_unordered: bool = False
) -> PlacementState:
    count, parts = len(tasks.part), len(tasks.orientations)
    family_sizes = np.add.reduceat(np.diff(tasks.first_of_part)[links.family_members], links.first_of_family[:-1])
    depth = count if count <= MOST_TASKS_AT_ONCE else int(family_sizes.max())
    owner = np.repeat(np.arange(count), np.diff(links.first))
    ties = np.bincount(owner[links.requires & TOGETHER > 0], minlength=count)
    return PlacementState(
        modules=np.zeros(2 * positions, np.int64),
        slot_count=np.zeros(1, np.int64),
        slot_place=np.zeros(MOST_SLOTS, np.int64),
        unit_slots=np.zeros(MOST_SLOTS, np.int64),
        facing=np.zeros(2, np.int64),
        rigid_slots=np.zeros(1, np.int64),
        allowed=np.zeros((256, MOST_SLOTS), np.int64),
        permitted=np.full(count, ALL_SLOTS),
        turnable=np.zeros((parts, len(tasks.direction)), np.int64),
        caps=np.zeros((parts, positions)),
        nodes_left=np.zeros(1, np.int64),
        halt=halt,
        first_restart=FIRST_RESTART,
        is_unordered=is_unordered,
        every_part=np.arange(parts),
        in_play=np.zeros(parts, np.int64),
        open_slots=np.zeros((depth + 1, count), np.int64),
        chosen_task=np.zeros(depth + 1, np.int64),
        chosen_slot=np.zeros(depth + 1, np.int64),
        queue=np.zeros(count, np.int64),
        queued=np.zeros(count, np.int64),
        touched=np.zeros(parts, np.int64),
        fuller_slots=np.zeros(parts, np.int64),
        used_slots=np.zeros(parts, np.int64),
        barred_slots=np.zeros(parts, np.int64),
        failures=(1 + ties).astype(np.float64),
        slot_stroke=np.zeros(MOST_SLOTS),
        slot_pace=np.zeros(MOST_SLOTS),
        slot_slowest=np.zeros(MOST_SLOTS),
        slot_draw=np.zeros(MOST_SLOTS),
        slot_thrust=np.zeros(MOST_SLOTS),
        slot_time=np.zeros(MOST_SLOTS),
        unit_time=np.zeros(2 * positions),
        found=np.zeros(count, np.int64),
    )


@inlined
def set_equipment(tasks: Tasks, links: Links, state: PlacementState, modules: Ints) -> bool:
    """Choose the equipment to test. False if it has too many modules for this search."""
    count = state.facing[0] = state.facing[1] = 0
    for unit in range(len(modules)):
        state.modules[unit] = modules[unit]
        if count + modules[unit] > len(state.slot_place):
            return False
        for module in range(modules[unit]):
            state.unit_slots[count] = (1 << modules[unit]) - 1 << count - module
            state.slot_place[count] = (unit << UNIT_SHIFT) + module
            state.facing[unit & 1] |= 1 << count
            count += 1
    state.slot_count[0] = count
    state.rigid_slots[0] = state.facing[0] if is_rigid(tasks, modules) else 0
    for slot in range(count):
        for kind in links.kinds:
            state.allowed[kind, slot] = 0
        for other in range(count):
            broken = broken_by(state.slot_place[slot], state.slot_place[other])
            if state.is_unordered and state.slot_place[slot] >> UNIT_SHIFT != state.slot_place[other] >> UNIT_SHIFT:
                broken &= ~(NOT_LATER | NOT_EARLIER)
            for kind in links.kinds:
                if not kind & broken:
                    state.allowed[kind, slot] |= 1 << other
    return True


def lowest_bit(bits: int) -> int:
    """The compiler puts one instruction in its place."""
    return int(bits & -bits).bit_length() - 1


@inlined
def is_single(bits: int) -> bool:
    return bits & (bits - 1) == 0


@inlined
def bit_count(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count
