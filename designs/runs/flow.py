"""How a run moves from one stage to the next, and how it ends. Callers hold the design's lock."""

import dramatiq
from django.db import transaction
from django.db.models.functions import Now
from django.utils import timezone

from designs import signals
from designs.common import broker
from designs.models import Run, RunStage, RunState, StageState
from designs.models.runs import OPEN_STAGE_STATES
from solver import SearchState, Settings, next_stage


def queue_next_stage(run: Run, state: SearchState) -> None:
    name = next_stage(Settings.from_json(run.settings), state)
    if name is None:
        end_run(run, RunState.FINISHED)
        return
    run.stages.update(search_state=None)
    wake_on_commit(RunStage.objects.create(run=run, name=name, queue=run.queue, search_state=state.to_json()))
    run.stage = name
    run.save()


def end_run(run: Run, state: RunState, error: str = "") -> None:
    """Dropping the open stages is what stops their workers: they can no longer renew their leases."""
    for stage in run.stages.filter(state__in=OPEN_STAGE_STATES):
        if stage.state == StageState.RUNNING and stage.started_at:
            stage.seconds = max(0, (timezone.now() - stage.started_at).total_seconds())
        stage.state, stage.best_cost = StageState.DROPPED, run.best_cost
        stage.save(update_fields=["state", "seconds", "best_cost"])
    run.stages.update(search_state=None)
    run.state, run.error, run.finished_at = state, error, timezone.now()
    run.save()
    (signals.side_run_ended if run.is_side_run else signals.run_ended).send(Run, run=run)


def wake_on_commit(stage: RunStage) -> None:
    # The save has succeeded by then, and the sweep makes up for a failure here.
    transaction.on_commit(lambda: wake(stage), robust=True)


def wake(stage: RunStage) -> bool:
    """Tell the stage's actor that there is work. A second message for the same stage does no harm."""
    message: dramatiq.Message = dramatiq.Message(stage.queue, stage.name, args=(stage.pk,), kwargs={}, options={})
    sent = broker.send(message)
    if sent:
        RunStage.objects.filter(pk=stage.pk, state=StageState.QUEUED, attempt=stage.attempt).update(sent_at=Now())
    return sent
