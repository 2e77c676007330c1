"""Place parts on given equipment so that the slowest unit is as quick as can be."""

from solver.search.kernels.arrays import NO_LIMIT, Ints, Links, Tasks
from solver.search.kernels.placement_state import PlacementState, lowest_bit, set_equipment
from solver.search.kernels.placing import FITS, MISFITS, place_parts
from solver.search.kernels.slot_times import time_placed_tasks

JUST_BELOW = 1 - 1e-10


def quicken_slowest_unit(
    tasks: Tasks,
    links: Links,
    state: PlacementState,
    timed: Ints,
    modules: Ints,
    cap: float,
    enough: float,
    nodes: int,
    place: Ints,
) -> tuple[float, float]:
    """Lower the cap on the `timed` parts until nothing fits, or the time is `enough`. `place` gets the last fit.

    Gives a time that no placement is within, or -1 if none was proved; and the time reached, or `NO_LIMIT`.
    """
    reached = NO_LIMIT
    state.nodes_left[0] = nodes
    if not set_equipment(tasks, links, state, modules):
        return -1.0, reached
    while reached > enough:
        for part in state.every_part:
            for orientation in range(tasks.orientations[part]):
                state.turnable[part, orientation] = 1
            for position in range(state.caps.shape[1]):
                state.caps[part, position] = NO_LIMIT
        for part in timed:
            for position in range(state.caps.shape[1]):
                state.caps[part, position] = cap
        verdict = place_parts(tasks, links, state, state.every_part)
        if verdict != FITS:
            return cap if verdict == MISFITS else -1.0, reached
        reached = 0.0
        for part in timed:
            time_placed_tasks(tasks, state, state.found, part)
            for time in state.unit_time:
                reached = max(reached, time)
            for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
                place[task] = state.slot_place[lowest_bit(state.found[task])]
        cap = reached * JUST_BELOW
    return -1.0, reached
