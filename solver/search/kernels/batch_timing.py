"""Decide exactly whether one batch can be made within a target time on the equipment under test.

The search branches on a part's time at a position: at most this, or at least this. Under such caps the parts are
independent, so each is placed on its own.
"""

from solver.search.kernels.arrays import Floats, Links, Tasks, Turns, inlined
from solver.search.kernels.placement_state import NO_CAP, PlacementState
from solver.search.kernels.placing import FITS, MISFITS, UNDECIDED
from solver.search.kernels.proof_cache import DEEPEST, REMEMBERED, ProofCache, find_profile

# Every comparison gives the equipment this much benefit of the doubt: far more than rounding can take away.
_MARGIN = 1e-11
_SPLIT = 1 - 1e-7


@inlined
def time_of_chosen(turns: Turns, cache: ProofCache, batch: int) -> float:
    total = 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = 0.0
        for position in range(turns.standing.shape[1]):
            part = turns.standing[turn, position]
            if part >= 0:
                longest = max(longest, cache.profiles[part, cache.chosen[part], position])
        total += turns.weight[turn] * longest
    return total


@inlined
def batch_fits_within(
    tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache, batch: int, target: float
) -> int:
    """Whether the batch can be made within the target time."""
    for part in range(len(tasks.orientations)):
        for position in range(state.caps.shape[1]):
            cache.floor[part, position], cache.ceiling[part, position] = 0.0, NO_CAP
    branch, values = cache.branch, cache.branch_values
    depth = 0
    while state.nodes_left[0] > 0 and depth < DEEPEST and not state.halt[0]:
        state.nodes_left[0] -= 1
        verdict = _choose_profiles(tasks, links, turns, state, cache, batch, target)
        if verdict == UNDECIDED:
            break
        if verdict == FITS:
            propose_chosen(tasks, turns, cache, batch)
            part, position = _worst_excess(tasks, turns, cache, batch)
            if part < 0 or cache.batch_best[batch] <= target:
                return FITS
            split = cache.profiles[part, cache.chosen[part], position] * _SPLIT
            free = _affordable(turns, cache, batch, part, position, 0.0)
            if free < 0.7 * split:  # far above what costs nothing: take a longer step down
                split -= 0.25 * (split - free)
            branch[depth, 0], branch[depth, 1], branch[depth, 2] = part, position, 0
            values[depth, 0], values[depth, 1] = cache.floor[part, position], cache.ceiling[part, position]
            cache.ceiling[part, position] = split
            depth += 1
            continue
        while depth > 0 and branch[depth - 1, 2]:
            depth -= 1
            cache.floor[branch[depth, 0], branch[depth, 1]] = values[depth, 0]
        if depth == 0:
            return MISFITS
        part, position = branch[depth - 1, 0], branch[depth - 1, 1]
        branch[depth - 1, 2] = 1
        cache.floor[part, position] = cache.ceiling[part, position]
        cache.ceiling[part, position] = values[depth - 1, 1]
    return UNDECIDED


@inlined
def _choose_profiles(
    tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache, batch: int, target: float
) -> int:
    """Give each part of the batch a profile that this branch and the target allow."""
    slack = target * (1 + _MARGIN)
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = 0.0
        for position in range(state.caps.shape[1]):
            if turns.standing[turn, position] >= 0:
                longest = max(longest, cache.floor[turns.standing[turn, position], position])
        cache.turn_floor[turn] = longest
        slack -= turns.weight[turn] * longest
    if slack < 0:
        return MISFITS
    for part in range(len(tasks.orientations)):
        if is_loaded(turns, batch, part):
            for position in range(state.caps.shape[1]):
                cap = min(cache.ceiling[part, position], _affordable(turns, cache, batch, part, position, slack))
                state.caps[part, position] = (
                    cap * (1 + _MARGIN) if state.modules[2 * position : 2 * position + 2].any() else 0
                )
            verdict = _recall_profile(turns, state, cache, batch, part)
            if verdict == UNDECIDED:
                verdict = find_profile(tasks, links, state, cache, part)
            if verdict != FITS:
                return verdict
    return FITS


@inlined
def is_loaded(turns: Turns, batch: int, part: int) -> bool:
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        if turns.first_of_batch[batch] <= turns.of_part[entry] < turns.first_rare[batch]:
            return True
    return False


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
    time = NO_CAP
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        if turns.standing[turn, position] == part:
            time = min(time, cache.turn_floor[turn] + slack / turns.weight[turn])
    for _ in range(3):
        added, slope = _excess(turns, cache, batch, part, position, time)
        if added <= slack:
            break
        time -= (added - slack) / slope
    return time


@inlined
def _recall_profile(turns: Turns, state: PlacementState, cache: ProofCache, batch: int, part: int) -> int:
    """Settle `state.caps` from earlier answers, choosing the known profile that adds least."""
    positions = state.caps.shape[1]
    least = NO_CAP
    for row in range(min(cache.profile_count[part], REMEMBERED)):
        if _is_within(cache.profiles[part, row], state.caps[part]):
            added = 0.0
            for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
                longest = cache.turn_floor[turn]
                for position in range(positions):
                    if turns.standing[turn, position] == part:
                        longest = max(longest, cache.profiles[part, row, position])
                added += turns.weight[turn] * longest
            if added < least:
                least, cache.chosen[part] = added, row
    if least < NO_CAP:
        return FITS
    for row in range(min(cache.hopeless_count[part], REMEMBERED)):
        if _is_within(state.caps[part], cache.hopeless_caps[part, row]):
            return MISFITS
    return UNDECIDED


@inlined
def _is_within(times: Floats, caps: Floats) -> bool:
    position = 0
    while position < len(caps) and times[position] <= caps[position]:
        position += 1
    return position == len(caps)


@inlined
def _worst_excess(tasks: Tasks, turns: Turns, cache: ProofCache, batch: int) -> tuple[int, int]:
    worst_part, worst_position, worst = -1, -1, 0.0
    for part in range(len(tasks.orientations)):
        if is_loaded(turns, batch, part):
            for position in range(turns.standing.shape[1]):
                time = cache.profiles[part, cache.chosen[part], position] * _SPLIT * _SPLIT
                added, _ = _excess(turns, cache, batch, part, position, time)
                if added > worst:
                    worst_part, worst_position, worst = part, position, added
    return worst_part, worst_position


@inlined
def propose_chosen(tasks: Tasks, turns: Turns, cache: ProofCache, batch: int) -> None:
    """Make the chosen profiles the batch's proposal, if they are faster."""
    time = time_of_chosen(turns, cache, batch)
    if time >= cache.batch_best[batch]:
        return
    cache.batch_best[batch] = time
    for part in range(len(tasks.orientations)):
        if is_loaded(turns, batch, part):
            propose_part(tasks, cache, part)


@inlined
def propose_part(tasks: Tasks, cache: ProofCache, part: int) -> None:
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        cache.proposal[task] = cache.placements[cache.chosen[part], task]
