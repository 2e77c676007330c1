"""Writing what the solver finds and proves onto its run. Callers hold the design's lock."""

from collections.abc import Sequence

from django.utils import timezone

from designs.common.errors import Invalid
from designs.models import Run, SolutionStatus, Variant
from designs.variants.storing import proof_of, share_proof, store_variant
from solver import Problem, Progress, SearchState, Solution, check, is_cheaper

MAX_PROGRESS_POINTS = 200


def record_progress(run: Run, problem: Problem, events: Sequence[Progress]) -> None:
    """Of designs that arrive together only the best is stored: the others were out of date before anyone saw them."""
    found = [event.found for event in events if event.found]
    if found:
        _offer(run, problem, min(reversed(found), key=lambda solution: solution.cost or 0))
    for event in events:
        _raise_bound(run, event.lower_bound)
        _add_point(run, event.seconds, event.best_cost)
    _save(run)


def record_outcome(run: Run, problem: Problem, outcome: SearchState) -> None:
    if outcome.population:
        _offer(run, problem, outcome.population[0])
    for alternative in () if run.is_side_run else outcome.alternatives:
        variant = _store(run, problem, alternative, alternative.label or "")
        if alternative.cheapest_for_its_time:
            Variant.objects.filter(pk=variant.pk).update(cheapest_for_its_time=True, updated_at=timezone.now())
    _raise_bound(run, outcome.lower_bound)
    _add_point(run, outcome.seconds, run.best_cost, even_if_unchanged=True)
    run.warnings = list(dict.fromkeys([*run.warnings, *outcome.warnings]))
    if outcome.explanation:
        run.explanation = outcome.explanation.to_json()
    # A checked design, from this run or any other, outweighs a proof that there is none.
    if outcome.infeasible and not _has_design(run):
        run.status, run.lower_bound = SolutionStatus.INFEASIBLE, None
    _save(run)


def _offer(run: Run, problem: Problem, solution: Solution) -> None:
    if run.best_cost is not None and is_cheaper(run.best_cost, solution.cost or 0):
        return
    if run.is_side_run:
        _keep_on_run(run, problem, solution)
    else:
        run.best_variant = _store(run, problem, solution)
        run.best_cost = run.best_variant.cost


def _keep_on_run(run: Run, problem: Problem, solution: Solution) -> None:
    assert solution.design
    report = check(problem, solution.design)
    if not report.valid or report.cost is None or report.total_time is None:
        raise Invalid(report.faults)
    run.side_solution = Solution.of(solution.design, report.cost, report.total_time).to_json()
    run.best_cost = report.cost


def _has_design(run: Run) -> bool:
    return bool(run.side_solution) if run.is_side_run else run.version.variants.meeting_output().exists()


def _store(run: Run, problem: Problem, solution: Solution, label: str = "") -> Variant:
    assert solution.design
    what_if_time = solution.available_time if solution.what_if else None
    return store_variant(
        None, run.version, solution.design, label=label, what_if_time=what_if_time, run=run, problem=problem
    )


def _raise_bound(run: Run, bound: float | None) -> None:
    if bound is not None and run.status != SolutionStatus.INFEASIBLE:
        run.lower_bound = max(bound, run.lower_bound or 0)


def _add_point(run: Run, seconds: float, cost: float | None, even_if_unchanged: bool = False) -> None:
    """Repeated attempts and extra starts have clocks and costs of their own, but the history only ever improves."""
    last_seconds, last_cost, last_bound = run.progress[-1] if run.progress else (0, None, None)
    cost = min((known for known in (cost, last_cost) if known is not None), default=None)
    if (cost, run.lower_bound) == (last_cost, last_bound) and not (even_if_unchanged and run.progress):
        return
    run.progress.append([round(max(seconds, last_seconds), 3), cost, run.lower_bound])
    if len(run.progress) > MAX_PROGRESS_POINTS:
        run.progress = [*run.progress[:-1:2], run.progress[-1]]


def _save(run: Run) -> None:
    if run.best_cost is not None:
        run.status, run.lower_bound = proof_of(run.best_cost, run.lower_bound)
    run.save()
    if not run.is_side_run:
        share_proof(run.version_id)
        run.refresh_from_db(fields=["status", "lower_bound"])  # A variant from elsewhere may refute them.
