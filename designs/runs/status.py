"""The health of the installation, for admins."""

import shutil
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.db import connection

from designs.accounts.roles import require_role
from designs.common.broker import broker_name
from designs.common.queues import ALL_QUEUES, RUN_QUEUES
from designs.models import Role, Run, RunStage, RunState, StageState, User, Worker
from designs.models.runs import OPEN_STAGE_STATES

FAILED_RUNS_SHOWN = 20
LOW_DISK_BYTES = 2**30


@dataclass(frozen=True)
class WorkerStatus:
    worker: Worker
    alive: bool
    stages: list[RunStage]


@dataclass(frozen=True)
class QueueStatus:
    """Only stages are counted: other jobs keep their own records."""

    name: str
    workers: int
    holds_runs: bool
    running: int
    waiting: int
    unsent: int
    waiting_since: datetime | None


@dataclass(frozen=True)
class DiskStatus:
    """The disk is that of the data folder. An external database may be on another."""

    database_bytes: int
    free_bytes: int
    total_bytes: int

    @property
    def is_low(self) -> bool:
        return self.free_bytes < LOW_DISK_BYTES


@dataclass(frozen=True)
class Status:
    broker: str
    workers: list[WorkerStatus]
    queues: list[QueueStatus]
    failed_runs: list[Run]
    disk: DiskStatus


def read_status(user: User) -> Status:
    require_role(user, Role.ADMIN)
    stages = list(RunStage.objects.filter(state__in=OPEN_STAGE_STATES))
    running = [stage for stage in stages if stage.state == StageState.RUNNING]
    alive = list(Worker.objects.alive())
    failed = Run.objects.filter(state=RunState.FAILED, retry=None).select_related("design", "version")
    return Status(
        broker=broker_name(settings.RTM_BROKER_URL),
        workers=[
            WorkerStatus(worker, worker in alive, [stage for stage in running if stage.worker == worker.name])
            for worker in sorted(Worker.objects.all(), key=lambda worker: worker not in alive)
        ],
        queues=[_queue(name, alive, [stage for stage in stages if stage.queue == name]) for name in ALL_QUEUES],
        failed_runs=list(failed.defer("version__problem")[:FAILED_RUNS_SHOWN]),
        disk=_disk(),
    )


def _queue(name: str, workers: list[Worker], stages: list[RunStage]) -> QueueStatus:
    waiting = [stage for stage in stages if stage.state == StageState.QUEUED]
    return QueueStatus(
        name=name,
        workers=sum(name in worker.queues for worker in workers),
        holds_runs=name in RUN_QUEUES,
        running=len(stages) - len(waiting),
        waiting=len(waiting),
        unsent=sum(stage.is_unsent for stage in waiting),
        waiting_since=min((stage.queued_at for stage in waiting), default=None),
    )


def _disk() -> DiskStatus:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_database_size(current_database())")
        (database_bytes,) = cursor.fetchone()
    folder = next(path for path in (settings.DATA_FOLDER, *settings.DATA_FOLDER.parents) if path.exists())
    usage = shutil.disk_usage(folder)
    return DiskStatus(database_bytes, usage.free, usage.total)
