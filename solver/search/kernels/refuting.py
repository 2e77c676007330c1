"""Prove that given equipment cannot do the job: the parts do not fit it, or the batches' least times are too long.

Each batch is timed on its own, without the rules across families, and a rigid head is timed for one part at a time.
All that only allows more, so a refutation holds; but equipment that survives may still be of no use.
"""

from solver.search.kernels.arrays import NO_LIMIT, Ints, Links, Tasks, Turns, inlined
from solver.search.kernels.batch_timing import batch_fits_within, is_loaded, propose_chosen, propose_family
from solver.search.kernels.placement_state import PlacementState, lowest_bit, set_equipment
from solver.search.kernels.placing import FITS, MISFITS, UNDECIDED, place_parts
from solver.search.kernels.proof_cache import NO_SLOT, ProofCache, allow_usable_orientations, find_profiles, place_alone

SURVIVES, REFUTED, OUT_OF_EFFORT = FITS, MISFITS, UNDECIDED
_TOO_CLOSE_TO_CALL = 1e-5
# The effort that one target of one batch may take: at first this share of all, and then more each time all are stuck.
_LEAST_ALLOWANCE, _FIRST_ALLOWANCES, _ALLOWANCE_GROWTH = 1000, 30, 3
# The batches that are not stuck must be able to make up this share of the lateness.
_WORTH_GOING_ON = 0.3
# Where a target lies between a batch's floor and its best time.
_LOWEST_TARGET, _HIGHEST_TARGET = 0.3, 0.95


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
        state.nodes_left[0], cache.too_deep[0] = nodes, 0
        for batch in range(0 if resume else len(turns.first_rare)):
            cache.batch_floor[batch], cache.batch_best[batch] = 0.0, NO_LIMIT
        verdict = OUT_OF_EFFORT
        if set_equipment(tasks, links, state, rows[row]):
            verdict = _fit_every_family(tasks, links, state, cache)
        if verdict == SURVIVES and _fit_parts_together(tasks, links, state, cache) == MISFITS:
            verdict = REFUTED
        if verdict == SURVIVES:
            verdict = _meet_the_output(tasks, links, turns, state, cache)
        verdicts[row] = verdict


@inlined
def _fit_every_family(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache) -> int:
    order = cache.hardest_first
    for rank in range(len(order)):
        family = links.family_members[links.first_of_family[order[rank]] : links.first_of_family[order[rank] + 1]]
        verdict = FITS
        for member in range(len(family)):
            part = family[member]
            for position in range(state.caps.shape[1]):
                state.caps[part, position] = NO_LIMIT
            cache.profile_count[part] = cache.hopeless_count[part] = 0
            for orientation in range(tasks.orientations[part]):
                cache.usable[part, orientation] = 1
            if len(family) > 1 and verdict == FITS:  # a part alone is refuted far sooner
                verdict = place_alone(tasks, links, state, cache, family[member : member + 1])
        if verdict == FITS:
            verdict = find_profiles(tasks, links, state, cache, family)
        if verdict != FITS:
            # Similar equipment comes next, and is likely to fail on the same family.
            order[rank], order[rank // 2] = order[rank // 2], order[rank]
            return verdict
    return SURVIVES


@inlined
def _fit_parts_together(tasks: Tasks, links: Links, state: PlacementState, cache: ProofCache) -> int:
    """Spend up to half the effort on the rules across parts. A placement that keeps them all is the witness."""
    foreign_links = 0
    for task in range(len(tasks.part)):
        foreign_links += links.first[task + 1] - links.first_foreign[task]
    verdict = FITS  # Without such rules, the families' own placements are the witness.
    if foreign_links:
        allow_usable_orientations(tasks, state, cache, state.every_part)
        reserve = state.nodes_left[0] // 2
        state.nodes_left[0] -= reserve
        verdict = place_parts(tasks, links, state, state.every_part)
        state.nodes_left[0] += reserve
    for task in range(len(state.found)):
        cache.witness[task] = state.slot_place[lowest_bit(state.found[task])] if verdict == FITS else NO_SLOT
    return verdict


@inlined
def _meet_the_output(tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache) -> int:
    """Narrow each batch's least time from both sides, until the sums say on which side of the budget it lies.

    A batch that proves hard is set aside while the others go on, so the easy ones carry most of the proof.
    """
    budget, batches = turns.cutting_budget, len(turns.first_rare)
    floors, bests, stuck = cache.batch_floor, cache.batch_best, cache.stuck
    _renew_proposal(tasks, links, turns, state, cache)
    allowance = max(_LEAST_ALLOWANCE, state.nodes_left[0] // _FIRST_ALLOWANCES)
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
        if state.nodes_left[0] <= 0 or state.halt[0] or cache.too_deep[0]:
            return OUT_OF_EFFORT
        if widest < 0 or open_gap < _WORTH_GOING_ON * (best - budget):
            allowance *= _ALLOWANCE_GROWTH
            continue
        # If the open floors all rose by this share of their gaps, the floors would just pass the budget.
        share = (budget * (1 + _TOO_CLOSE_TO_CALL / 10) - floor) / open_gap
        target = floors[widest] + min(max(share, _LOWEST_TARGET), _HIGHEST_TARGET) * widest_gap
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
def _renew_proposal(tasks: Tasks, links: Links, turns: Turns, state: PlacementState, cache: ProofCache) -> None:
    """Start anew with each family that the proposal puts in a slot no longer permitted, and with its batches."""
    for index in range(len(links.first_of_family) - 1):
        family = links.family_members[links.first_of_family[index] : links.first_of_family[index + 1]]
        outdated = False
        for part in family:
            for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
                outdated |= cache.proposal[task] == NO_SLOT or not state.permitted[task] >> cache.proposal[task] & 1
        if outdated:
            propose_family(tasks, cache, family)
            for batch in range(len(turns.first_rare)):
                if is_loaded(turns, batch, family):
                    cache.batch_best[batch] = NO_LIMIT
    for batch in range(len(turns.first_rare)):
        if cache.batch_best[batch] == NO_LIMIT:
            propose_chosen(tasks, links, turns, cache, batch)
