"""Run a search stage by stage, in one process or in several."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from solver.problem import Problem
from solver.settings import Method, Settings
from solver.solution import Design, Solution, is_cheaper
from solver.state import Progress, SearchState, Stage

if TYPE_CHECKING:
    from solver.search.run import SearchRun

SEARCH_STAGES: dict[Method, tuple[Stage, ...]] = {
    "auto": ("heuristic", "recombination", "proof"),
    "heuristic": ("heuristic",),
    "recombination": ("heuristic", "recombination"),
    "mip": ("proof",),
    "exact": ("proof",),
}


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    parent: Design | None = None,
    on_event: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Search for the cheapest machine. Ctrl-C, or `should_stop` turning true, returns the best design so far."""
    return solution_of(
        problem, run_all_stages(problem, settings or Settings(), SearchState(parent=parent), on_event, should_stop)
    )


def run_all_stages(
    problem: Problem,
    settings: Settings,
    state: SearchState,
    on_event: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> SearchState:
    """Run all the stages that are still to come."""
    run = _begin(problem, settings, state, on_event, should_stop)
    with suppress(KeyboardInterrupt):
        while not run.stopped and (stage := next_stage(settings, run.state)):
            run.perform(stage)
    return run.state


def next_stage(settings: Settings, state: SearchState) -> Stage | None:
    done = {record.name for record in state.stages}
    if state.seconds >= settings.time_limit or "alternatives" in done:
        return None
    searches = () if state.settled else SEARCH_STAGES[settings.method]
    wants_more = settings.wants_answers(bool(state.population), bool(state.parent))
    return next((stage for stage in searches if stage not in done), "alternatives" if wants_more else None)


def run_stage(
    problem: Problem,
    settings: Settings,
    state: SearchState,
    stage: Stage,
    *,
    on_event: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> SearchState:
    """Run one stage within what is left of the time limit. Both callbacks are called in the caller's thread."""
    return _begin(problem, settings, state, on_event, should_stop).perform(stage)


def _begin(
    problem: Problem,
    settings: Settings,
    state: SearchState,
    on_event: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
) -> "SearchRun":
    began = time.monotonic()
    # Imported late, so that only those who search pay for numpy and LLVM. The clock is already running.
    from solver.search.run import SearchRun

    return SearchRun(problem, settings, state, began, on_event, should_stop)


def solution_of(problem: Problem, state: SearchState) -> Solution:
    """The outcome of a run so far."""
    if not state.population:
        return Solution(
            status="infeasible" if state.infeasible else "unknown",
            lower_bound=None if state.infeasible else state.lower_bound,
            alternatives=state.alternatives,
            explanation=state.explanation,
            warnings=state.warnings,
        )
    return with_proof(state.population[0], state.lower_bound).replace(
        alternatives=tuple(with_proof(alternative, state.lower_bound) for alternative in state.alternatives),
        warnings=state.warnings,
    )


def with_proof(solution: Solution, lower_bound: float | None) -> Solution:
    """A design's status under a bound for its problem. A what-if answers another problem, so it gets no proof."""
    if solution.what_if or solution.cost is None or lower_bound is None:
        return solution
    if is_cheaper(lower_bound, solution.cost):
        return solution.replace(status="feasible", lower_bound=lower_bound)
    return solution.replace(status="optimal", lower_bound=solution.cost)


def warm_up() -> None:
    """Compile the search's inner loops and cache them on disk, if that is not done yet."""
    from solver.search.balancing.search import sample_calls as balancing_calls
    from solver.search.kernels.compiled import compile_now
    from solver.search.runtime.kernel_runner import sample_calls

    compile_now(sample_calls, balancing_calls)
