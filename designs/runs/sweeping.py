"""Sweeping up stages whose worker or message was lost. Every worker does it, and any number may at once."""

import logging
from collections.abc import Collection
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now

from designs.models import RunStage, StageState, Worker
from designs.runs.flow import wake
from designs.runs.stages import give_back
from designs.versions.locks import lock_design

logger = logging.getLogger(__name__)

# Behind busy workers a long wait is normal, and sending again soon would only fill the queue with doubles.
LONGEST_SILENCE = timedelta(minutes=5)
FORGET_WORKERS_AFTER = timedelta(hours=1)
MESSAGES_PER_SWEEP = 50


def reclaim_expired_stages() -> None:
    expired = RunStage.objects.filter(state=StageState.RUNNING, lease_until__lt=Now()).select_related("run__version")
    for stage_id, design_id in expired.values_list("pk", "run__design_id"):
        with transaction.atomic():
            # Never wait: a frozen worker may hold the lock, until the database ends its transaction.
            if lock_design(design_id, wait=False) and (stage := expired.filter(pk=stage_id).first()):
                logger.warning("Worker %s was lost in the %s stage of run %s.", stage.worker, stage.name, stage.run_id)
                give_back(stage, "The worker stopped answering.")


def resend_lost_messages(idle_queues: Collection[str]) -> None:
    """If a stage still waits on a queue that the caller has been idle on for a whole sweep, its message is lost."""
    a_sweep_ago = Now() - timedelta(seconds=settings.RTM_SWEEP_SECONDS)
    lost = (
        Q(sent_at=None, queued_at__lt=a_sweep_ago)
        | Q(sent_at__lt=a_sweep_ago, queue__in=idle_queues)
        | Q(sent_at__lt=Now() - LONGEST_SILENCE)
    )
    for stage in RunStage.objects.filter(lost, state=StageState.QUEUED)[:MESSAGES_PER_SWEEP]:
        if not wake(stage):
            return


def forget_dead_workers() -> None:
    Worker.objects.filter(seen_at__lt=Now() - FORGET_WORKERS_AFTER).delete()
