"""Prove that given equipment cannot do the job: the parts do not fit it, or the batches' least times are too long.

Each batch is timed on its own, without the rules across parts, so equipment that survives may still be of no use.
"""

from solver.kernels.batch_timing import beat, is_loaded, time_of_chosen
from solver.kernels.bench import NO_CAP, Bench, mount
from solver.kernels.layout import Ints, Links, Tasks, Turns, inlined, jitable
from solver.kernels.ledger import Ledger, find_profile
from solver.kernels.placing import FITS, MISFITS, UNDECIDED, place_parts

SURVIVES, REFUTED, OUT_OF_EFFORT = FITS, MISFITS, UNDECIDED


@inlined
def refute(
    tasks: Tasks,
    links: Links,
    turns: Turns,
    bench: Bench,
    ledger: Ledger,
    rows: Ints,
    nodes: int,
    resume: bool,
    verdicts: Ints,
) -> None:
    """Judge each row of module counts, with at most `nodes` steps of search for each.

    To `resume` is to go on from the ledger's batch floors, best times and proposal, which must be for that equipment.
    """
    for row in range(len(rows)):
        bench.nodes_left[0] = nodes
        for batch in range(0 if resume else len(turns.first_rare)):
            ledger.batch_floor[batch], ledger.batch_best[batch] = 0.0, NO_CAP
        verdict = _fit_every_part(tasks, links, bench, ledger) if mount(links, bench, rows[row]) else OUT_OF_EFFORT
        if verdict == SURVIVES and _fit_parts_together(tasks, links, bench, ledger) == MISFITS:
            verdict = REFUTED
        if verdict == SURVIVES:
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
        verdict = find_profile(tasks, links, bench, ledger, part)
        if verdict != FITS:
            order[rank], order[rank // 2] = order[rank // 2], part
            return verdict
    return SURVIVES


@inlined
def _fit_parts_together(tasks: Tasks, links: Links, bench: Bench, ledger: Ledger) -> int:
    """Spend up to half the effort on the rules across parts. A placement that keeps them all is the witness."""
    parts = len(tasks.orientations)
    for part in range(parts):
        for orientation in range(tasks.orientations[part]):
            bench.turnable[part, orientation] = ledger.usable[part, orientation]
    reserve = bench.nodes_left[0] // 2
    bench.nodes_left[0] -= reserve
    verdict = place_parts(tasks, links, bench, 0 * parts, parts)
    bench.nodes_left[0] += reserve
    for task in range(len(bench.found)):
        ledger.witness[task] = bench.slot_place[bench.found[task]] if verdict == FITS else -1
    return verdict


@inlined
def _meet_the_output(tasks: Tasks, links: Links, turns: Turns, bench: Bench, ledger: Ledger) -> int:
    """Narrow each batch's least time from both sides, until the sums say on which side of the budget it lies."""
    budget, batches = turns.cutting_budget, len(turns.first_rare)
    _renew_proposal(tasks, turns, bench, ledger)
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
        if best <= budget * (1 + 1e-5):
            return SURVIVES
        # If every batch's floor rose by this share of its gap, the floors would just pass the budget.
        share = (budget * (1 + 1e-6) - floor) / (best - floor)
        target = ledger.batch_floor[widest] + max(share, ledger.tuning[0]) * (
            ledger.batch_best[widest] - ledger.batch_floor[widest]
        )
        verdict = beat(tasks, links, turns, bench, ledger, widest, target)
        if verdict == UNDECIDED:
            return OUT_OF_EFFORT
        if verdict == MISFITS:
            ledger.batch_floor[widest] = target
        else:
            _propose_chosen(tasks, turns, ledger, widest)
            ledger.batch_best[widest] = min(target, ledger.batch_best[widest])


@inlined
def _renew_proposal(tasks: Tasks, turns: Turns, bench: Bench, ledger: Ledger) -> None:
    """Start anew with each part that the proposal puts in a slot no longer permitted, and with its batches."""
    for task in range(len(tasks.part)):
        if ledger.proposal[task] < 0 or not bench.permitted[task] >> ledger.proposal[task] & 1:
            _propose_part(tasks, ledger, tasks.part[task])
            for batch in range(len(turns.first_rare)):
                if is_loaded(turns, batch, tasks.part[task]):
                    ledger.batch_best[batch] = NO_CAP
    for batch in range(len(turns.first_rare)):
        if ledger.batch_best[batch] == NO_CAP:
            _propose_chosen(tasks, turns, ledger, batch)


@jitable
def _propose_chosen(tasks: Tasks, turns: Turns, ledger: Ledger, batch: int) -> None:
    ledger.batch_best[batch] = time_of_chosen(turns, ledger, batch)
    for part in range(len(tasks.orientations)):
        if is_loaded(turns, batch, part):
            _propose_part(tasks, ledger, part)


@inlined
def _propose_part(tasks: Tasks, ledger: Ledger, part: int) -> None:
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        ledger.proposal[task] = ledger.placements[ledger.chosen[part], task]
