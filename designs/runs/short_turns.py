"""Short turns, by which a small design gets its answer although long runs hold every worker.

A stage that waits behind long runs is moved to the quick queue, once, while that is idle. If the turn does not
finish it, it goes back to wait, and its run keeps the designs and the bound that it has found.
"""

from django.db.models import QuerySet

from designs.common.queues import LONG_RUNS, QUICK_RUNS
from designs.models import RunStage, RunState, StageState, Worker
from designs.models.runs import OPEN_STAGE_STATES
from designs.runs.flow import wake

# Enough for the alternatives stage, and less than a quick run may take.
TURN_SECONDS = 11


def give_short_turn() -> None:
    """Any number of workers may call this at once. At worst, one turn waits for another."""
    quick_workers = Worker.objects.serving(QUICK_RUNS).count()
    if not quick_workers:
        _call_back()
    elif _stages_on(QUICK_RUNS).count() < quick_workers and _long_workers_are_busy():
        untried = _stages_on(LONG_RUNS).filter(state=StageState.QUEUED, attempt=0)
        smallest_first = untried.order_by("run__version__operation_count", "id")
        # A run that has not begun has nothing to show yet, so it goes first.
        if stage := smallest_first.filter(run__state=RunState.QUEUED).first() or smallest_first.first():
            _move(stage, QUICK_RUNS)


def _stages_on(queue: str) -> QuerySet[RunStage]:
    """Without the extra starts, which give way by themselves."""
    return RunStage.objects.filter(queue=queue, state__in=OPEN_STAGE_STATES, extra=0)


def _long_workers_are_busy() -> bool:
    running = _stages_on(LONG_RUNS).filter(state=StageState.RUNNING)
    return 0 < Worker.objects.serving(LONG_RUNS).count() <= running.count()


def _call_back() -> None:
    """The worker that was to give a turn has gone."""
    for stage in _stages_on(QUICK_RUNS).filter(state=StageState.QUEUED).select_related("run"):
        if stage.is_on_short_turn:
            _move(stage, stage.run.queue)


def _move(stage: RunStage, queue: str) -> None:
    as_it_was = RunStage.objects.filter(pk=stage.pk, state=StageState.QUEUED, queue=stage.queue, attempt=stage.attempt)
    if as_it_was.update(queue=queue, sent_at=None):
        stage.queue = queue
        wake(stage)
