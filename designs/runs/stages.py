"""What workers do with stages: claim one, hold its lease, report progress, and complete it or give it back.

A worker passes the `RunStage` that it claimed. Every write checks that this attempt still holds the stage.
"""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache, reduce
from importlib.metadata import version as installed_version

from django.conf import settings
from django.db import transaction
from django.db.models import Expression, F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from designs.models import Run, RunStage, RunState, SolutionStatus, StageName, StageState, Worker
from designs.models.runs import OPEN_STAGE_STATES
from designs.runs.flow import end_run, queue_next_stage, wake_on_commit
from designs.runs.results import record_outcome, record_progress
from designs.versions.locks import lock_design
from solver import Problem, Progress, SearchState

MAX_EXTRA_STARTS = 7
# Extra starts give way to any other stage that has waited this long.
PATIENCE = timedelta(seconds=1)
LIBRARIES = ("rtm", "numba", "numpy", "ortools", "pulp")


class StageLost(Exception):
    """The run has ended, or another attempt has taken the stage over."""


@transaction.atomic
def claim(stage_id: int, worker: str, queue: str | None = None) -> RunStage | None:
    """The stage with its run, unless it is no longer waiting on that queue: messages may come late, or twice."""
    waiting = RunStage.objects.filter(pk=stage_id, state=StageState.QUEUED, queue=queue or F("queue"))
    design_id = waiting.values_list("run__design_id", flat=True).first()
    if design_id is None:
        return None
    lock_design(design_id)
    held_by = {"worker": worker, "started_at": Now(), "lease_until": _new_lease()}
    if not waiting.update(state=StageState.RUNNING, attempt=F("attempt") + 1, **held_by):
        return None
    stage = RunStage.objects.defer(None).select_related("run__version").get(pk=stage_id)
    run = stage.run
    if run.state == RunState.QUEUED:
        run.state, run.started_at, run.attempts = RunState.RUNNING, timezone.now(), 1
        run.library_versions = _library_versions()
        _spread(stage)
    elif stage.attempt > 1 + stage.used_short_turn:
        run.attempts += 1
        _resume(stage)
    elif stage.used_short_turn and not run.settings.get("starts"):  # A repeatable run must not depend on its turn.
        _resume(stage)
    run.save()
    return stage


def renew(stage: RunStage) -> bool:
    """Extend the lease. Returns whether the search should wind up now."""
    if not _held(stage).update(lease_until=_new_lease()):
        raise StageLost
    if _held(stage).filter(stop_requested=True).exists():
        return True
    waiting = RunStage.objects.filter(state=StageState.QUEUED, queue=stage.queue, extra=0)
    return stage.is_extra and waiting.filter(queued_at__lt=Now() - PATIENCE).exists()


@transaction.atomic
def report(stage: RunStage, problem: Problem, events: Sequence[Progress]) -> None:
    run = _lock(stage)
    record_progress(run, problem, events)
    _held(stage).update(best_cost=run.best_cost)


@transaction.atomic
def complete(stage: RunStage, problem: Problem, outcome: SearchState) -> None:
    run = _lock(stage)
    record_outcome(run, problem, outcome)
    seconds = round(outcome.seconds - SearchState.from_json(stage.search_state).seconds, 3)
    _held(stage).update(state=StageState.DONE, search_state=outcome.to_json(), seconds=seconds, best_cost=run.best_cost)
    if not stage.is_extra:
        run.stages.filter(state=StageState.QUEUED).update(state=StageState.DROPPED)
    if not stage.is_extra or run.status in (SolutionStatus.OPTIMAL, SolutionStatus.INFEASIBLE):
        run.stages.filter(state=StageState.RUNNING).update(stop_requested=True)
    _move_on(run)


@transaction.atomic
def give_back(stage: RunStage, failure: str = "") -> None:
    """Queue the stage again. A `failure`, in words for the user, counts towards the cap on attempts."""
    run = _lock(stage)
    failures = stage.failures + bool(failure)
    noted = {"failures": failures, "last_failure": failure or stage.last_failure}
    if stage.is_extra:  # The run can do without it.
        _held(stage).update(state=StageState.DROPPED, **noted)
        _move_on(run)
    elif failures >= settings.RTM_MAX_ATTEMPTS:
        _held(stage).update(**noted)
        tries = "once" if failures == 1 else f"{failures} times"
        end_run(run, RunState.FAILED, f"{failure} The {stage.name} stage was tried {tries}.")
    else:
        _queue_again(stage, queued_at=Now(), **noted)


@transaction.atomic
def end_short_turn(stage: RunStage) -> None:
    """The stage goes back to its place among the long runs."""
    _lock(stage)
    _queue_again(stage, used_short_turn=True)


def _queue_again(stage: RunStage, **noted: object) -> None:
    stage.queue = stage.run.queue
    _held(stage).update(state=StageState.QUEUED, queue=stage.queue, sent_at=None, lease_until=None, **noted)
    wake_on_commit(stage)


def _held(stage: RunStage) -> QuerySet[RunStage]:
    """A restore rewinds ids and attempts, so those alone could match a stage of another problem."""
    this_claim = {"attempt": stage.attempt, "worker": stage.worker, "started_at": stage.started_at}
    return RunStage.objects.filter(pk=stage.pk, state=StageState.RUNNING, **this_claim)


def _lock(stage: RunStage) -> Run:
    """The run as it is now, provided that this attempt still holds the stage."""
    lock_design(stage.run.design_id)
    if not _held(stage).exists():
        raise StageLost
    run = Run.with_side_runs.get(pk=stage.run_id)
    run.version = stage.run.version  # Frozen, and too large to read again.
    return run


def _new_lease() -> Expression:
    return Now() + timedelta(seconds=settings.RTM_LEASE_SECONDS)


@cache
def _library_versions() -> dict[str, str]:
    return {name: installed_version(name) for name in LIBRARIES}


def _spread(stage: RunStage) -> None:
    """Give heuristic starts to the workers that have nothing to do, unless the run must be repeatable."""
    if stage.name != StageName.HEURISTIC or stage.run.settings.get("starts") or stage.is_on_short_turn:
        return
    busy = RunStage.objects.filter(state=StageState.RUNNING).values("worker")
    idle = Worker.objects.serving(stage.queue).exclude(name__in=busy).count()
    spare = idle - RunStage.objects.filter(state=StageState.QUEUED).count()
    for extra in range(1, min(spare, MAX_EXTRA_STARTS) + 1):
        wake_on_commit(
            stage.run.stages.create(name=stage.name, extra=extra, queue=stage.queue, search_state=stage.search_state)
        )


def _resume(stage: RunStage) -> None:
    """Start from what the lost attempt had reported."""
    best = stage.run.best_solution()
    reported = SearchState(population=(best,) if best else (), lower_bound=stage.run.lower_bound)
    stage.search_state = SearchState.from_json(stage.search_state).merged(reported).to_json()


def _move_on(run: Run) -> None:
    """Once nobody works on the stage any more, join their results and queue the next."""
    if run.stages.filter(state__in=OPEN_STAGE_STATES).exists():
        return
    done = run.stages.filter(name=run.stage, state=StageState.DONE)
    states = [SearchState.from_json(state) for state in done.order_by("extra").values_list("search_state", flat=True)]
    done.filter(extra=0).update(best_cost=run.best_cost)
    queue_next_stage(run, reduce(SearchState.merged, states))
