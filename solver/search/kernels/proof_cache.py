"""What the exact search has learnt about the equipment under test."""

from typing import NamedTuple

import numpy as np

from solver.search.kernels.arrays import Floats, Ints, Links, Tasks, Turns, called, inlined
from solver.search.kernels.placement_state import PlacementState, lowest_bit
from solver.search.kernels.placing import FITS, MISFITS, place_parts
from solver.search.kernels.slot_times import rigid_head_time, time_placed_tasks

REMEMBERED = 256
DEEPEST = 512
NO_SLOT = -1


class ProofCache(NamedTuple):
    """A profile is a part's time at each position. The members of a family get theirs together, in equal rows."""

    hardest_first: Ints
    """The families."""
    usable: Ints
    """By part and orientation: cleared once it is known not to fit."""
    profiles: Floats
    placements: Ints
    """By profile and task: the slots that give it."""
    profile_count: Ints
    hopeless_caps: Floats
    hopeless_count: Ints
    """When the rows are full, the oldest is overwritten. What is forgotten is searched for again."""
    chosen: Ints
    floor: Floats
    ceiling: Floats
    """By part and position: the bounds that the open branches put on its time."""
    turn_floor: Floats
    branch_part: Ints
    branch_position: Ints
    branch_is_upper: Ints
    """By depth: whether the lower half is done, and the search is in the half above the split."""
    floor_before: Floats
    ceiling_before: Floats
    too_deep: Ints
    """Set when the branches have run out of depth, which more effort would not mend."""
    batch_floor: Floats
    batch_best: Floats
    stuck: Ints
    """By batch: the effort with which its last target was left undecided."""
    proposal: Ints
    """By task: the slots that give the batches their best times."""
    witness: Ints
    """By task: places that keep every rule but the output."""


def new_proof_cache(tasks: Tasks, links: Links, turns: Turns) -> ProofCache:
    parts, batches, positions = len(tasks.orientations), len(turns.first_rare), turns.standing.shape[1]
    family_sizes = np.add.reduceat(np.diff(tasks.first_of_part)[links.family_members], links.first_of_family[:-1])
    return ProofCache(
        hardest_first=np.argsort(-family_sizes, kind="stable"),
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
        branch_part=np.zeros(DEEPEST, np.int64),
        branch_position=np.zeros(DEEPEST, np.int64),
        branch_is_upper=np.zeros(DEEPEST, np.int64),
        floor_before=np.zeros(DEEPEST),
        ceiling_before=np.zeros(DEEPEST),
        too_deep=np.zeros(1, np.int64),
        batch_floor=np.zeros(batches),
        batch_best=np.zeros(batches),
        stuck=np.zeros(batches, np.int64),
        proposal=np.full(len(tasks.part), NO_SLOT),
        witness=np.full(len(tasks.part), NO_SLOT),
    )


@called
def find_profiles(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache, family: Ints) -> int:
    """Place a family under its caps, and note the answer. The first call on new equipment must be without caps."""
    if len(family) == 1:
        verdict = place_alone(tasks, links, state, cache, family)
    else:
        allow_usable_orientations(tasks, state, cache, family)
        verdict = place_parts(tasks, links, state, family)
    rows = len(cache.placements)
    for part in family:
        if verdict == FITS:
            cache.chosen[part] = cache.profile_count[part] % rows
            cache.profile_count[part] += 1
            _note_profile(tasks, state, cache, part)
        elif verdict == MISFITS:
            for position in range(state.caps.shape[1]):
                cache.hopeless_caps[part, cache.hopeless_count[part] % rows, position] = state.caps[part, position]
            cache.hopeless_count[part] += 1
    return verdict


@called
def place_alone(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache, one_part: Ints) -> int:
    part = one_part[0]
    for orientation in range(tasks.orientations[part]):
        if cache.usable[part, orientation]:
            for each in range(tasks.orientations[part]):
                state.turnable[part, each] = each == orientation
            verdict = place_parts(tasks, links, state, one_part)
            if verdict != MISFITS:
                return verdict
            # Only before the first profile are there no caps, and only then is the orientation to blame.
            cache.usable[part, orientation] = cache.profile_count[part] > 0
    return MISFITS


@inlined
def allow_usable_orientations(tasks: Tasks, state: PlacementState, cache: ProofCache, parts: Ints) -> None:
    for part in parts:
        for orientation in range(tasks.orientations[part]):
            state.turnable[part, orientation] = cache.usable[part, orientation]


@inlined
def _note_profile(tasks: Tasks, state: PlacementState, cache: ProofCache, part: int) -> None:
    row = cache.chosen[part]
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        cache.placements[row, task] = lowest_bit(state.found[task])
    time_placed_tasks(tasks, state, state.found, part)
    head = rigid_head_time(state)
    for position in range(state.caps.shape[1]):
        cache.profiles[part, row, position] = max(
            head, state.unit_time[2 * position], state.unit_time[2 * position + 1]
        )
