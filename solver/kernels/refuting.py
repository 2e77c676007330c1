"""Prove that given equipment cannot do the job: some part does not fit it, or the batches' least times are too long.

Rules across parts are left out, and so are rare turns, so equipment that survives may still be of no use.
A batch's least time is bounded by branching on each part's time at each position, which makes the parts independent.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.bench import NO_CAP, Bench, mount
from solver.kernels.layout import Floats, Ints, Links, Tasks, Turns, inlined, jitable
from solver.kernels.placing import FITS, MISFITS, UNDECIDED, place_parts

SURVIVES, REFUTED, OUT_OF_EFFORT = FITS, MISFITS, UNDECIDED
_REMEMBERED = 256
_DEEPEST = 512
# Every comparison gives the equipment this much benefit of the doubt: far more than rounding can take away.
_MARGIN = 1e-11
_SPLIT = 1 - 1e-7


class Ledger(NamedTuple):
    """What is known so far about the equipment on the bench. A profile is a part's time at each position."""

    hardest_first: Ints
    usable: Ints
    """By part: a bit for each orientation, cleared once it is known not to fit."""
    profiles: Floats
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


def new_ledger(tasks: Tasks, turns: Turns) -> Ledger:
    parts, batches, positions = len(tasks.orientations), len(turns.first_rare), turns.standing.shape[1]
    return Ledger(
        hardest_first=np.argsort(-np.diff(tasks.first_of_part), kind="stable"),
        usable=np.zeros((parts, len(tasks.direction)), np.int64),
        profiles=np.zeros((parts, _REMEMBERED, positions)),
        profile_count=np.zeros(parts, np.int64),
        hopeless_caps=np.zeros((parts, _REMEMBERED, positions)),
        hopeless_count=np.zeros(parts, np.int64),
        chosen=np.zeros(parts, np.int64),
        floor=np.zeros((parts, positions)),
        ceiling=np.zeros((parts, positions)),
        turn_floor=np.zeros(len(turns.weight)),
        branch=np.zeros((_DEEPEST, 3), np.int64),
        branch_values=np.zeros((_DEEPEST, 2)),
        batch_floor=np.zeros(batches),
        batch_best=np.zeros(batches),
    )


def refute(
    tasks: Tasks, links: Links, turns: Turns, bench: Bench, ledger: Ledger, rows: Ints, nodes: int, verdicts: Ints
) -> None:
    """Judge each row of module counts, with at most `nodes` steps of search for each."""
    for row in range(len(rows)):
        bench.nodes_left[0] = nodes
        verdict = _fit_every_part(tasks, links, bench, ledger) if mount(links, bench, rows[row]) else OUT_OF_EFFORT
        if verdict == SURVIVES and len(tasks.orientations) > 1:
            verdict = _fit_parts_together(tasks, links, bench, ledger)
        if verdict == SURVIVES and turns.cutting_budget < NO_CAP:
            verdict = _meet_the_output(tasks, links, turns, bench, ledger)
        verdicts[row] = verdict


@inlined
def _fit_every_part(tasks: Tasks, links: Links, bench: Bench, ledger: Ledger) -> int:
    order = ledger.hardest_first
    for rank in range(len(order)):
        part = order[rank]
        for position in range(bench.caps.shape[1]):
            bench.caps[part, position] = NO_CAP
        ledger.profile_count[part] = ledger.hopeless_count[part] = 0
        for orientation in range(tasks.orientations[part]):
            ledger.usable[part, orientation] = 1
        verdict = _find_profile(tasks, links, bench, ledger, part)
        if verdict != FITS:
            order[rank], order[rank // 2] = order[rank // 2], part
            return verdict
    return SURVIVES


@inlined
def _fit_parts_together(tasks: Tasks, links: Links, bench: Bench, ledger: Ledger) -> int:
    for part in range(len(tasks.orientations)):
        for orientation in range(tasks.orientations[part]):
            bench.turnable[part, orientation] = ledger.usable[part, orientation]
    return place_parts(tasks, links, bench, len(tasks.orientations) * 0, len(tasks.orientations))


@jitable
def _find_profile(tasks: Tasks, links: Links, bench: Bench, ledger: Ledger, part: int) -> int:
    for orientation in range(tasks.orientations[part]):
        if ledger.usable[part, orientation]:
            for each in range(tasks.orientations[part]):
                bench.turnable[part, each] = each == orientation
            verdict = place_parts(tasks, links, bench, part, part + 1)
            if verdict == FITS:
                row = ledger.chosen[part] = ledger.profile_count[part] % _REMEMBERED
                ledger.profile_count[part] += 1
                for position in range(bench.caps.shape[1]):
                    time = max(bench.unit_time[2 * position], bench.unit_time[2 * position + 1])
                    ledger.profiles[part, row, position] = time
            if verdict != MISFITS:
                return verdict
            ledger.usable[part, orientation] = ledger.profile_count[part] > 0
    for position in range(bench.caps.shape[1]):
        ledger.hopeless_caps[part, ledger.hopeless_count[part] % _REMEMBERED, position] = bench.caps[part, position]
    ledger.hopeless_count[part] += 1
    return MISFITS


@inlined
def _meet_the_output(tasks: Tasks, links: Links, turns: Turns, bench: Bench, ledger: Ledger) -> int:
    """Narrow each batch's least time from both sides, until the sums say on which side of the budget it lies."""
    budget = turns.cutting_budget
    batches = len(turns.first_rare)
    for batch in range(batches):
        ledger.batch_floor[batch] = 0.0
        ledger.batch_best[batch] = _time_of_chosen(turns, ledger, batch)
    while True:
        floor, best, widest = 0.0, 0.0, 0
        for batch in range(batches):
            floor += ledger.batch_floor[batch]
            best += ledger.batch_best[batch]
            gap = ledger.batch_best[batch] - ledger.batch_floor[batch]
            if gap > ledger.batch_best[widest] - ledger.batch_floor[widest]:
                widest = batch
        if floor > budget:
            return REFUTED
        if best <= budget * (1 + 1e-5) or batches == 0:
            return SURVIVES
        # If every batch's floor rose by this share of its gap, the floors would just pass the budget.
        share = (budget * (1 + 1e-6) - floor) / (best - floor)
        target = ledger.batch_floor[widest] + max(share, 0.3) * (ledger.batch_best[widest] - ledger.batch_floor[widest])
        verdict = _beat(tasks, links, turns, bench, ledger, widest, target)
        if verdict == UNDECIDED:
            return OUT_OF_EFFORT
        if verdict == MISFITS:
            ledger.batch_floor[widest] = target
        else:
            ledger.batch_best[widest] = min(target, _time_of_chosen(turns, ledger, widest))


@jitable
def _time_of_chosen(turns: Turns, ledger: Ledger, batch: int) -> float:
    total = 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = 0.0
        for position in range(turns.standing.shape[1]):
            part = turns.standing[turn, position]
            if part >= 0:
                longest = max(longest, ledger.profiles[part, ledger.chosen[part], position])
        total += turns.weight[turn] * longest
    return total


@inlined
def _beat(tasks: Tasks, links: Links, turns: Turns, bench: Bench, ledger: Ledger, batch: int, target: float) -> int:
    """Whether the batch can be made within the target time."""
    for part in range(len(tasks.orientations)):
        for position in range(bench.caps.shape[1]):
            ledger.floor[part, position], ledger.ceiling[part, position] = 0.0, NO_CAP
    branch, values = ledger.branch, ledger.branch_values
    depth = 0
    while bench.nodes_left[0] > 0 and depth < _DEEPEST:
        bench.nodes_left[0] -= 1
        verdict = _choose_profiles(tasks, links, turns, bench, ledger, batch, target)
        if verdict == UNDECIDED:
            break
        if verdict == FITS:
            part, position = _worst_excess(tasks, turns, ledger, batch)
            if part < 0 or _time_of_chosen(turns, ledger, batch) <= target:
                return FITS
            split = ledger.profiles[part, ledger.chosen[part], position] * _SPLIT
            branch[depth, 0], branch[depth, 1], branch[depth, 2] = part, position, 0
            values[depth, 0], values[depth, 1] = ledger.floor[part, position], ledger.ceiling[part, position]
            ledger.ceiling[part, position] = split
            depth += 1
            continue
        while depth > 0 and branch[depth - 1, 2]:
            depth -= 1
            ledger.floor[branch[depth, 0], branch[depth, 1]] = values[depth, 0]
        if depth == 0:
            return MISFITS
        part, position = branch[depth - 1, 0], branch[depth - 1, 1]
        branch[depth - 1, 2] = 1
        ledger.floor[part, position] = ledger.ceiling[part, position]
        ledger.ceiling[part, position] = values[depth - 1, 1]
    return UNDECIDED


@inlined
def _choose_profiles(
    tasks: Tasks, links: Links, turns: Turns, bench: Bench, ledger: Ledger, batch: int, target: float
) -> int:
    """Give each part of the batch a profile that this branch and the target allow."""
    slack = target * (1 + _MARGIN)
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        longest = 0.0
        for position in range(bench.caps.shape[1]):
            if turns.standing[turn, position] >= 0:
                longest = max(longest, ledger.floor[turns.standing[turn, position], position])
        ledger.turn_floor[turn] = longest
        slack -= turns.weight[turn] * longest
    if slack < 0:
        return MISFITS
    for part in range(len(tasks.orientations)):
        if _is_loaded(turns, batch, part):
            for position in range(bench.caps.shape[1]):
                cap = min(ledger.ceiling[part, position], _affordable(turns, ledger, batch, part, position, slack))
                bench.caps[part, position] = cap * (1 + _MARGIN) if bench.modules[2 * position : 2 * position + 2].any() else 0
            verdict = _recall_profile(turns, bench, ledger, batch, part)
            if verdict == UNDECIDED:
                verdict = _find_profile(tasks, links, bench, ledger, part)
            if verdict != FITS:
                return verdict
    return FITS


@inlined
def _is_loaded(turns: Turns, batch: int, part: int) -> bool:
    for entry in range(turns.first_of_part[part], turns.first_of_part[part + 1]):
        if turns.first_of_batch[batch] <= turns.of_part[entry] < turns.first_rare[batch]:
            return True
    return False


@inlined
def _excess(turns: Turns, ledger: Ledger, batch: int, part: int, position: int, time: float) -> tuple[float, float]:
    """What this time of the part at the position adds to the batch's floor, and how fast that grows."""
    added, slope = 0.0, 0.0
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        if turns.standing[turn, position] == part and time > ledger.turn_floor[turn]:
            added += turns.weight[turn] * (time - ledger.turn_floor[turn])
            slope += turns.weight[turn]
    return added, slope


@inlined
def _affordable(turns: Turns, ledger: Ledger, batch: int, part: int, position: int, slack: float) -> float:
    """No less than the longest time whose excess is within the slack. The excess is convex, so Newton stays above."""
    time = NO_CAP
    for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
        if turns.standing[turn, position] == part:
            time = min(time, ledger.turn_floor[turn] + slack / turns.weight[turn])
    for _ in range(3):
        added, slope = _excess(turns, ledger, batch, part, position, time)
        if added <= slack:
            break
        time -= (added - slack) / slope
    return time


@inlined
def _recall_profile(turns: Turns, bench: Bench, ledger: Ledger, batch: int, part: int) -> int:
    """Settle `bench.caps` from earlier answers, choosing the known profile that adds least."""
    positions = bench.caps.shape[1]
    least = NO_CAP
    for row in range(min(ledger.profile_count[part], _REMEMBERED)):
        if _is_within(ledger.profiles[part, row], bench.caps[part]):
            added = 0.0
            for turn in range(turns.first_of_batch[batch], turns.first_rare[batch]):
                longest = ledger.turn_floor[turn]
                for position in range(positions):
                    if turns.standing[turn, position] == part:
                        longest = max(longest, ledger.profiles[part, row, position])
                added += turns.weight[turn] * longest
            if added < least:
                least, ledger.chosen[part] = added, row
    if least < NO_CAP:
        return FITS
    for row in range(min(ledger.hopeless_count[part], _REMEMBERED)):
        if _is_within(bench.caps[part], ledger.hopeless_caps[part, row]):
            return MISFITS
    return UNDECIDED


@inlined
def _is_within(times: Floats, caps: Floats) -> bool:
    position = 0
    while position < len(caps) and times[position] <= caps[position]:
        position += 1
    return position == len(caps)


@inlined
def _worst_excess(tasks: Tasks, turns: Turns, ledger: Ledger, batch: int) -> tuple[int, int]:
    worst_part, worst_position, worst = -1, -1, 0.0
    for part in range(len(tasks.orientations)):
        if _is_loaded(turns, batch, part):
            for position in range(turns.standing.shape[1]):
                time = ledger.profiles[part, ledger.chosen[part], position] * _SPLIT * _SPLIT
                added, _ = _excess(turns, ledger, batch, part, position, time)
                if added > worst:
                    worst_part, worst_position, worst = part, position, added
    return worst_part, worst_position
