"""What the exact search has learnt about the equipment under test."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import Floats, Ints, Links, Tasks, Turns, inlined
from solver.search.kernels.placement_state import PlacementState
from solver.search.kernels.placing import FITS, MISFITS, place_parts

REMEMBERED = 256
DEEPEST = 512


class ProofCache(NamedTuple):
    """A profile is a part's time at each position."""

    hardest_first: Ints
    usable: Ints
    """By part and orientation: cleared once it is known not to fit."""
    profiles: Floats
    placements: Ints
    """By profile and task: the slots that give it."""
    profile_count: Ints
    hopeless_caps: Floats
    hopeless_count: Ints
    chosen: Ints
    floor: Floats
    ceiling: Floats
    turn_floor: Floats
    branch: Ints
    branch_values: Floats
    batch_floor: Floats
    batch_best: Floats
    stuck: Ints
    """By batch: the effort with which its last target was left undecided."""
    proposal: Ints
    """By task: the slots that give the batches their best times."""
    witness: Ints
    """By task: places that keep every rule but the output, or -1."""


def new_proof_cache(tasks: Tasks, turns: Turns) -> ProofCache:
    parts, batches, positions = len(tasks.orientations), len(turns.first_rare), turns.standing.shape[1]
    return ProofCache(
        hardest_first=np.argsort(-np.diff(tasks.first_of_part), kind="stable"),
        usable=np.zeros((parts, len(tasks.direction)), np.int64),
        profiles=np.zeros((parts, REMEMBERED, positions)),
        placements=np.zeros((REMEMBERED, len(tasks.part)), np.int64),
        profile_count=np.zeros(parts, np.int64),
        hopeless_caps=np.zeros((parts, REMEMBERED, positions)),
        hopeless_count=np.zeros(parts, np.int64),
        chosen=np.zeros(parts, np.int64),
        floor=np.zeros((parts, positions)),
        ceiling=np.zeros((parts, positions)),
        turn_floor=np.zeros(len(turns.weight)),
        branch=np.zeros((DEEPEST, 3), np.int64),
        branch_values=np.zeros((DEEPEST, 2)),
        batch_floor=np.zeros(batches),
        batch_best=np.zeros(batches),
        stuck=np.zeros(batches, np.int64),
        proposal=np.full(len(tasks.part), -1),
        witness=np.full(len(tasks.part), -1),
    )


@inlined
def find_profile(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache, part: int) -> int:
    """Place the part under its caps, and note the answer. The first call on new equipment must be without caps."""
    for orientation in range(tasks.orientations[part]):
        if cache.usable[part, orientation]:
            for each in range(tasks.orientations[part]):
                state.turnable[part, each] = each == orientation
            verdict = place_parts(tasks, links, state, part, part + 1)
            if verdict == FITS:
                row = cache.chosen[part] = cache.profile_count[part] % REMEMBERED
                cache.profile_count[part] += 1
                for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
                    cache.placements[row, task] = state.found[task]
                for position in range(state.caps.shape[1]):
                    time = max(state.unit_time[2 * position], state.unit_time[2 * position + 1])
                    cache.profiles[part, row, position] = time
            if verdict != MISFITS:
                return verdict
            cache.usable[part, orientation] = cache.profile_count[part] > 0
    for position in range(state.caps.shape[1]):
        cache.hopeless_caps[part, cache.hopeless_count[part] % REMEMBERED, position] = state.caps[part, position]
    cache.hopeless_count[part] += 1
    return MISFITS
