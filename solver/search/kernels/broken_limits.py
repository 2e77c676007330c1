"""How far a whole design, valid or not, is from keeping the physical limits. The annealing steers by these counts."""

from solver.search.kernels.anneal_state import AnnealState
from solver.search.kernels.arrays import NO_LIMIT, UNIT_SHIFT, VERTICAL, Links, Tasks, Turns, inlined

ANY_MATE = -1
# An overload counts once more for each such share of the limit, so that lightening a module shows as progress.
_OVERLOAD_STEP, _MOST_STEPS = 0.25, 20.0


@inlined
def overload(tasks: Tasks, state: AnnealState, part: int, place: int) -> int:
    """0 if the part's module has the power and the thrust for its tasks."""
    if not tasks.has_loads:
        return 0
    draw, thrust, slowest = 0.0, 0.0, NO_LIMIT
    if _is_on_rigid_head(state, place):
        slowest = tasks.head_slowest[state.orientation[part], part]
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        if state.place[task] == place:
            draw, thrust = draw + tasks.draw[task], thrust + tasks.thrust[task]
            slowest = min(slowest, tasks.slowest[task])
    excess = max(thrust, draw / slowest) - 1
    return 1 + int(min(excess / _OVERLOAD_STEP, _MOST_STEPS)) if excess > 0 else 0


@inlined
def unmet_needs(tasks: Tasks, links: Links, state: AnnealState, part: int, place: int, of_mate: int) -> int:
    """How many twins the part's tasks in the place lack."""
    count, last_mate, is_there = 0, ANY_MATE, False
    for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
        if state.place[task] == place:
            for need in range(links.first_need[task], links.first_need[task + 1]):
                mate, has_twin = links.mate[need], False
                for entry in range(links.first_twin[need], links.first_twin[need + 1]):
                    has_twin |= state.place[links.twin[entry]] == place
                if not has_twin and of_mate in (ANY_MATE, mate):
                    if mate != last_mate:
                        last_mate, is_there = mate, _is_on_rigid_head(state, place) or _uses(tasks, state, mate, place)
                    count += is_there
    return count


@inlined
def _uses(tasks: Tasks, state: AnnealState, part: int, place: int) -> bool:
    task, end = tasks.first_of_part[part], tasks.first_of_part[part + 1]
    while task < end and state.place[task] != place:
        task += 1
    return task < end


@inlined
def _is_on_rigid_head(state: AnnealState, place: int) -> bool:
    return state.is_rigid[0] > 0 and place >> UNIT_SHIFT & 1 == VERTICAL


@inlined
def rigid_head(tasks: Tasks, turns: Turns, state: AnnealState, batch: int) -> tuple[float, float]:
    """The head's time and pace in the batch; both 0 if it is not rigid, or has no work."""
    stroke, pace = 0.0, 0.0
    for part in range(len(state.orientation) if state.is_rigid[0] else 0):
        if turns.loads_part[batch, part]:
            stroke = max(stroke, tasks.head_stroke[state.orientation[part], part])
            pace = max(pace, tasks.head_pace[state.orientation[part], part])
            for unit in range(VERTICAL, len(state.modules), 2):
                draw = 0.0
                for task in range(tasks.first_of_part[part], tasks.first_of_part[part + 1]):
                    draw += tasks.draw[task] if state.place[task] >> UNIT_SHIFT == unit else 0.0
                pace = max(pace, draw)
    return stroke * pace + tasks.advance if pace > 0 else 0.0, pace
