"""Decide exactly whether one batch can be made within a target time on the equipment under test.

The search branches on a part's time at a position: at most this, or at least this. Under such caps the families are
independent, so each is placed on its own. "At least" only raises the floor of the batch's time. A placement that is
quicker than its branch says belongs to the other half too, so nothing is lost or wrongly refuted.
"""

from solver.search.kernels.arrays import NO_LIMIT, Floats, Ints, Links, Tasks, Turns, inlined
from solver.search.kernels.placement_state import PlacementState
from solver.search.kernels.placing import FITS, MISFITS, UNDECIDED
from solver.search.kernels.proof_cache import ProofCache, find_profiles

# Every comparison gives the equipment this much benefit of the doubt: far more than rounding can take away.
_MARGIN = 1e-11
# Just under a profile's time, so that the lower half no longer holds that profile.
_SPLIT = 1 - 1e-7
# A time this far above the one that costs nothing is split lower, by this share of the distance.
_FAR_ABOVE, _LONG_STEP = 0.7, 0.25
_NEWTON_STEPS = 3
_NO_PART = -1


@inlined
def batch_fits_within(
    tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache, batch: int, target: float
) -> int:
    for part in range(len(tasks.orientations)):
        for position in range(state.caps.shape[1]):
            cache.floor[part, position], cache.ceiling[part, position] = 0.0, NO_LIMIT
    depth = 0
    while state.nodes_left[0] > 0 and not state.halt[0]:
        state.nodes_left[0] -= 1
        verdict = _choose_profiles(tasks, links, turns, state, cache, batch, target)
        if verdict == UNDECIDED:
            break
        if verdict == FITS:
            propose_chosen(tasks, links, turns, cache, batch)
            part, position = _worst_excess(tasks, turns, cache, batch)
            if part == _NO_PART or cache.batch_best[batch] <= target:
                return FITS
            if depth == len(cache.branch_part):
                cache.too_deep[0] = 1
                break
            _enter_lower_half(turns, cache, batch, depth, part, position)
            depth += 1
            continue
        while depth > 0 and cache.branch_is_upper[depth - 1]:
            depth -= 1
            cache.floor[cache.branch_part[depth], cache.branch_position[depth]] = cache.floor_before[depth]
        if depth == 0:
            return MISFITS
        _enter_upper_half(cache, depth - 1)
    return UNDECIDED


@inlined
def _enter_lower_half(turns: Turns, cache: ProofCache, batch: int, depth: int, part: int, position: int) -> None:
    split = cache.profiles[part, cache.chosen[part], position] * _SPLIT
    free = _affordable(turns, cache, batch, part, position, 0.0)
    if free < _FAR_ABOVE * split:
        split -= _LONG_STEP * (split - free)
    cache.branch_part[depth], cache.branch_position[depth], cache.branch_is_upper[depth] = part, position, 0
    cache.floor_before[depth], cache.ceiling_before[depth] = cache.floor[part, position], cache.ceiling[part, position]
    cache.ceiling[part, position] = split


@inlined
def _enter_upper_half(cache: ProofCache, depth: int) -> None:
    part, position = cache.branch_part[depth], cache.branch_position[depth]
    cache.branch_is_upper[depth] = 1
    cache.floor[part, position] = cache.ceiling[part, position]
    cache.ceiling[part, position] = cache.ceiling_before[depth]


@inlined
def _choose_profiles(
    tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache, batch: int, target: float
) -> int:
    """Give each part of the batch a profile that this branch and the target allow."""
    slack = target * (1 + _MARGIN)
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = turns.loading
        for position in range(state.caps.shape[1]):
            if turns.standing[turn, position] != _NO_PART:
                longest = max(longest, cache.floor[turns.standing[turn, position], position])
        cache.turn_floor[turn] = longest
        slack -= turns.weight[turn] * longest
    if slack < 0:
        return MISFITS
    for index in range(len(links.first_of_family) - 1):
        family = links.family_members[links.first_of_family[index] : links.first_of_family[index + 1]]
        if is_loaded(turns, batch, family):
            for part in family:
                _set_caps(turns, state, cache, batch, part, slack)
            verdict = _recall_profiles(turns, state, cache, batch, family)
            if verdict == UNDECIDED:
                verdict = find_profiles(tasks, links, state, cache, family)
            if verdict != FITS:
                return verdict
    return FITS


@inlined
def _set_caps(turns: Turns, state: PlacementState, cache: ProofCache, batch: int, part: int, slack: float) -> None:
    """A part that took longer at a position would alone use up more than the slack."""
    for position in range(state.caps.shape[1]):
        cap = min(cache.ceiling[part, position], _affordable(turns, cache, batch, part, position, slack))
        # Where nothing takes time, a cap of 0 lets more of the hopeless caps be recalled.
        takes_time = state.modules[2 * position] or state.modules[2 * position + 1] or state.rigid_slots[0]
        state.caps[part, position] = min(cap * (1 + _MARGIN), NO_LIMIT) if takes_time else 0.0


@inlined
def is_loaded(turns: Turns, batch: int, family: Ints) -> bool:
    loaded = 0
    for part in family:
        loaded += turns.loads_part[batch, part]
    return loaded > 0


@inlined
def _excess(turns: Turns, cache: ProofCache, batch: int, part: int, position: int, time: float) -> tuple[float, float]:
    """What this time of the part at the position adds to the batch's floor, and how fast that grows."""
    added, slope = 0.0, 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        if turns.standing[turn, position] == part and time > cache.turn_floor[turn]:
            added += turns.weight[turn] * (time - cache.turn_floor[turn])
            slope += turns.weight[turn]
    return added, slope


@inlined
def _affordable(turns: Turns, cache: ProofCache, batch: int, part: int, position: int, slack: float) -> float:
    """No less than the longest time whose excess is within the slack. The excess is convex, so Newton stays above."""
    time = NO_LIMIT
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        if turns.standing[turn, position] == part:
            time = min(time, cache.turn_floor[turn] + slack / turns.weight[turn])
    for _ in range(_NEWTON_STEPS):
        added, slope = _excess(turns, cache, batch, part, position, time)
        if added <= slack:
            break
        time -= (added - slack) / slope
    return time


@inlined
def _recall_profiles(turns: Turns, state: PlacementState, cache: ProofCache, batch: int, family: Ints) -> int:
    """Settle the family's caps from earlier answers, choosing the known profiles that add least."""
    least, rows = NO_LIMIT, len(cache.placements)
    for row in range(min(cache.profile_count[family[0]], rows)):
        member = 0
        while member < len(family) and _is_within(cache.profiles[family[member], row], state.caps[family[member]]):
            member += 1
        if member == len(family):
            added = 0.0
            for part in family:
                added += _time_with_floors(turns, cache, batch, part, cache.profiles[part, row])
            if added < least:
                least = added
                for part in family:
                    cache.chosen[part] = row
    if least < NO_LIMIT:
        return FITS
    # What does not fit under some caps does not fit under lower ones.
    for row in range(min(cache.hopeless_count[family[0]], rows)):
        member = 0
        while member < len(family) and _is_within(state.caps[family[member]], cache.hopeless_caps[family[member], row]):
            member += 1
        if member == len(family):
            return MISFITS
    return UNDECIDED


@inlined
def _time_with_floors(turns: Turns, cache: ProofCache, batch: int, part: int, profile: Floats) -> float:
    total = 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = cache.turn_floor[turn]
        for position in range(len(profile)):
            if turns.standing[turn, position] == part:
                longest = max(longest, profile[position])
        total += turns.weight[turn] * longest
    return total


@inlined
def _is_within(times: Floats, caps: Floats) -> bool:
    position = 0
    while position < len(caps) and times[position] <= caps[position]:
        position += 1
    return position == len(caps)


@inlined
def _worst_excess(tasks: Tasks, turns: Turns, cache: ProofCache, batch: int) -> tuple[int, int]:
    worst_part, worst_position, worst = _NO_PART, 0, 0.0
    for part in range(len(tasks.orientations)):
        if turns.loads_part[batch, part]:
            for position in range(turns.standing.shape[1]):
                # Below the split, or the upper half would branch on the same time for ever.
                time = cache.profiles[part, cache.chosen[part], position] * _SPLIT * _SPLIT
                added, _ = _excess(turns, cache, batch, part, position, time)
                if added > worst:
                    worst_part, worst_position, worst = part, position, added
    return worst_part, worst_position


@inlined
def propose_chosen(tasks: Tasks, links: Links, turns: Turns, cache: ProofCache, batch: int) -> None:
    """Make the chosen profiles the batch's proposal, if they are faster."""
    time = 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = turns.loading
        for position in range(turns.standing.shape[1]):
            part = turns.standing[turn, position]
            if part != _NO_PART:
                longest = max(longest, cache.profiles[part, cache.chosen[part], position])
        time += turns.weight[turn] * longest
    if time < cache.batch_best[batch]:
        cache.batch_best[batch] = time
        for index in range(len(links.first_of_family) - 1):
            family = links.family_members[links.first_of_family[index] : links.first_of_family[index + 1]]
            if is_loaded(turns, batch, family):
                propose_family(tasks, cache, family)


@inlined
def propose_family(tasks: Tasks, cache: ProofCache, family: Ints) -> None:
    for part in family:
        for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
            cache.proposal[task] = cache.placements[cache.chosen[part], task]
