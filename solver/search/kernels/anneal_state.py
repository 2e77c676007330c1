"""A design that is being annealed, with its equipment."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import MODULE_MASK, UNIT_SHIFT, Floats, Ints, Tasks, Turns

# A stroke of the mean length weighs this much of a broken rule.
_STROKE_WEIGHT = 0.5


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
    """By place: how many tasks are there."""
    is_rigid: Ints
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
    module_draw: Floats
    moved_task: Ints
    other_place: Ints
    """For each task of the move under way: where it goes, and once it has gone, where it came from."""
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
        is_rigid=np.zeros(1, np.int64),
        busy=np.zeros((parts, units)),
        strain=np.zeros(parts),
        time_scale=_STROKE_WEIGHT / np.maximum(mean_stroke, 1e-12),
        mean_turn=np.array([turns.cutting_budget / max(1, turns.weight.sum())]),
        others=np.zeros(len(turns.weight)),
        module_stroke=np.zeros(MODULE_MASK + 1),
        module_pace=np.zeros(MODULE_MASK + 1),
        module_draw=np.zeros(MODULE_MASK + 1),
        moved_task=np.zeros(count + 1, np.int64),
        other_place=np.zeros(count + 1, np.int64),
        best_place=np.zeros(count, np.int64),
        random=np.array([seed], np.int64),
        halt=halt,
    )
