"""Prove that given equipment cannot do the job: the parts do not fit it, or the batches' least times are too long.

Each batch is timed on its own, without the rules across parts, so equipment that survives may still be of no use.
"""

from solver.search.kernels.arrays import Ints, Links, Tasks, Turns, inlined
from solver.search.kernels.batch_timing import batch_fits_within, is_loaded, propose_chosen, propose_part
from solver.search.kernels.placement_state import NO_CAP, PlacementState, set_equipment
from solver.search.kernels.placing import FITS, MISFITS, UNDECIDED, place_parts
from solver.search.kernels.proof_cache import ProofCache, find_profile

SURVIVES, REFUTED, OUT_OF_EFFORT = FITS, MISFITS, UNDECIDED
_TOO_CLOSE_TO_CALL = 1e-5


def refute(
    tasks: Tasks,
    links: Links,
    turns: Turns,
    state: PlacementState,
    cache: ProofCache,
    rows: Ints,
    nodes: int,
    resume: bool,
    verdicts: Ints,
) -> None:
    """Judge each row of module counts, with at most `nodes` steps of search for each.

    To `resume` is to go on from the cache's batch floors, best times and proposal, which must be for that equipment.
    """
    for row in range(len(rows)):
        state.nodes_left[0] = nodes
        for batch in range(0 if resume else len(turns.first_rare)):
            cache.batch_floor[batch], cache.batch_best[batch] = 0.0, NO_CAP
        verdict = (
            _fit_every_part(tasks, links, state, cache) if set_equipment(links, state, rows[row]) else OUT_OF_EFFORT
        )
        if verdict == SURVIVES and _fit_parts_together(tasks, links, state, cache) == MISFITS:
            verdict = REFUTED
        if verdict == SURVIVES:
            verdict = _meet_the_output(tasks, links, turns, state, cache)
        verdicts[row] = verdict


@inlined
def _fit_every_part(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache) -> int:
    order = cache.hardest_first
    for rank in range(len(order)):
        part = order[rank]
        for position in range(state.caps.shape[1]):
            state.caps[part, position] = NO_CAP
        cache.profile_count[part] = cache.hopeless_count[part] = 0
        for orientation in range(tasks.orientations[part]):
            cache.usable[part, orientation] = 1
        verdict = find_profile(tasks, links, state, cache, part)
        if verdict != FITS:
            order[rank], order[rank // 2] = order[rank // 2], part
            return verdict
    return SURVIVES


@inlined
def _fit_parts_together(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache) -> int:
    """Spend up to half the effort on the rules across parts. A placement that keeps them all is the witness."""
    parts = len(tasks.orientations)
    for part in range(parts):
        for orientation in range(tasks.orientations[part]):
            state.turnable[part, orientation] = cache.usable[part, orientation]
    reserve = state.nodes_left[0] // 2
    state.nodes_left[0] -= reserve
    verdict = place_parts(tasks, links, state, 0 * parts, parts)  # a literal 0 would be compiled separately
    state.nodes_left[0] += reserve
    for task in range(len(state.found)):
        cache.witness[task] = state.slot_place[state.found[task]] if verdict == FITS else -1
    return verdict


@inlined
def _meet_the_output(tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache) -> int:
    """Narrow each batch's least time from both sides, until the sums say on which side of the budget it lies.

    A batch that proves hard is set aside while the others go on, so the easy ones carry most of the proof.
    """
    budget, batches = turns.cutting_budget, len(turns.first_rare)
    floors, bests, stuck = cache.batch_floor, cache.batch_best, cache.stuck
    _renew_proposal(tasks, turns, state, cache)
    allowance = max(1000, state.nodes_left[0] // 30)
    for batch in range(batches):
        stuck[batch] = 0
    while True:
        floor, best, open_gap, widest, widest_gap = 0.0, 0.0, 0.0, -1, 0.0
        for batch in range(batches):
            floor, best, gap = floor + floors[batch], best + bests[batch], bests[batch] - floors[batch]
            open_gap += gap if stuck[batch] < allowance else 0.0
            if stuck[batch] < allowance and gap > widest_gap:
                widest, widest_gap = batch, gap
        if floor > budget:
            return REFUTED
        if best <= budget * (1 + _TOO_CLOSE_TO_CALL):
            return SURVIVES
        if state.nodes_left[0] <= 0 or state.halt[0]:
            return OUT_OF_EFFORT
        if widest < 0 or open_gap < 0.3 * (best - budget):
            allowance *= 3
            continue
        # If the open floors all rose by this share of their gaps, the floors would just pass the budget.
        share = (budget * (1 + _TOO_CLOSE_TO_CALL / 10) - floor) / open_gap
        target = floors[widest] + min(max(share, 0.3), 0.95) * widest_gap
        reserve = max(0, state.nodes_left[0] - allowance)
        state.nodes_left[0] -= reserve
        verdict = batch_fits_within(tasks, links, turns, state, cache, widest, target)
        state.nodes_left[0] += reserve
        if verdict == UNDECIDED:
            stuck[widest] = allowance
        elif verdict == MISFITS:
            floors[widest] = target
        else:
            bests[widest] = min(target, bests[widest])


@inlined
def _renew_proposal(tasks: Tasks, turns: Turns, state: PlacementState, cache: ProofCache) -> None:
    """Start anew with each part that the proposal puts in a slot no longer permitted, and with its batches."""
    for task in range(len(tasks.part)):
        if cache.proposal[task] < 0 or not state.permitted[task] >> cache.proposal[task] & 1:
            propose_part(tasks, cache, tasks.part[task])
            for batch in range(len(turns.first_rare)):
                if is_loaded(turns, batch, tasks.part[task]):
                    cache.batch_best[batch] = NO_CAP
    for batch in range(len(turns.first_rare)):
        if cache.batch_best[batch] == NO_CAP:
            propose_chosen(tasks, turns, cache, batch)
