"""The worker process: dramatiq's consumers and threads, a heartbeat, and the sweep."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

import dramatiq
from django.conf import settings
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models.functions import Now
from dramatiq.common import dq_name

from designs import signals
from designs.common.queues import MAIL, NOTIFICATIONS, RUN_QUEUES
from designs.models import Worker
from designs.runs import short_turns, sweeping
from designs.worker.attempt import DATABASE_AWAY, Host
from designs.worker.slots import SLOTS, Slot
from designs.worker.solver_process import SolverProcess

logger = logging.getLogger(__name__)

TICK_SECONDS = 0.2
# How long a consumer may sleep between two looks at an empty queue, which on Redis delays every stage.
IDLE_MILLISECONDS = 300
STOP_MILLISECONDS = 2000
# One thread for each queue would do, but for the extra messages that a consumer fetches when it reconnects.
THREADS_PER_QUEUE = 4


class WorkerProcess:
    def __init__(self, queues: Sequence[str], threads: int) -> None:
        self.queues, self.threads = list(queues), threads
        self.name = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(3)}"
        self.stopping, self.compiling = threading.Event(), threading.Event()

    def run(self, should_stop: Callable[[], bool]) -> None:
        """Work until told to stop, then hand back the stages in hand."""
        connection_created.connect(_limit_idle_transactions)
        connection.close()
        host = Host(self.name, self.threads, self.stopping, self.compiling)
        SLOTS.update({queue: Slot(queue, host) for queue in RUN_QUEUES if queue in self.queues})
        self._beat()
        consumers = self._start_consumers()
        # Apart, so that a sweep that waits for the broker neither stops the heartbeat nor delays the exit.
        chores = [
            self._repeat(self._beat, settings.RTM_LEASE_SECONDS / 4),
            self._repeat(_sweep, settings.RTM_SWEEP_SECONDS),
        ]
        if SLOTS:
            threading.Thread(target=self._warm_up, daemon=True).start()
        while not should_stop():
            time.sleep(TICK_SECONDS)
            for slot in SLOTS.values():
                slot.release_solver()
        self.stopping.set()
        _within(2 * STOP_MILLISECONDS / 1000, lambda: self._sign_off(consumers, chores))

    def _start_consumers(self) -> dramatiq.Worker:
        broker = dramatiq.get_broker()
        queues = {*self.queues, MAIL} if NOTIFICATIONS in self.queues else set(self.queues)
        for queue in queues:
            broker.declare_queue(queue)
        # Stages and mail are never delayed, and each queue's consumer holds a connection.
        broker.delay_queues -= {dq_name(queue) for queue in (*RUN_QUEUES, MAIL)}
        broker.emit_after("process_boot")
        consumers = dramatiq.Worker(
            broker,
            queues=queues,
            worker_threads=THREADS_PER_QUEUE * len(queues),
            worker_timeout=IDLE_MILLISECONDS,
        )
        consumers.queue_prefetch = 1  # Counts the message in hand, so a busy worker leaves the next to an idle one.
        consumers.start()
        return consumers

    def _repeat(self, chore: Callable[[], None], seconds: float) -> threading.Thread:
        def loop() -> None:
            while not self.stopping.wait(seconds):
                try:
                    chore()
                except DATABASE_AWAY as error:
                    logger.warning("The database is away: %s", str(error).partition("\n")[0])
                    connection.close()
                except Exception:
                    logger.exception("A worker's chore failed, and will be tried again.")

        thread = threading.Thread(target=loop, daemon=True)
        thread.start()
        return thread

    def _beat(self) -> None:
        if not Worker.objects.filter(name=self.name).update(seen_at=Now(), compiling=self.compiling.is_set()):
            place = {"host": socket.gethostname(), "pid": os.getpid()}
            Worker.objects.create(name=self.name, queues=self.queues, threads=self.threads, **place)

    def _warm_up(self) -> None:
        """Fill the compiler's cache in a process of its own. One that a short run started would die with that run."""
        process = SolverProcess()
        process.send({"warm_up": True})
        reports: list[dict[str, Any]] = []
        while all("event" in report for report in reports):
            if reports:
                self.compiling.set()
            reports = process.receive(timeout=1)
        self.compiling.clear()
        process.kill()

    def _sign_off(self, consumers: dramatiq.Worker, chores: Sequence[threading.Thread]) -> None:
        chores[0].join()
        try:
            Worker.objects.filter(name=self.name).delete()
        except DATABASE_AWAY:
            logger.warning("The database is away, so this worker will show as lost.")
        consumers.stop(STOP_MILLISECONDS)
        for slot in SLOTS.values():
            slot.release_solver(after_seconds=0)


def _sweep() -> None:
    sweeping.reclaim_expired_stages()
    sweeping.resend_lost_messages([q for q, slot in SLOTS.items() if slot.idle_seconds() > settings.RTM_SWEEP_SECONDS])
    short_turns.give_short_turn()
    sweeping.forget_dead_workers()
    signals.sweep.send_robust(WorkerProcess)


def _within(seconds: float, work: Callable[[], None]) -> None:
    """dramatiq retries an acknowledgement for ever while the broker is down, but a worker must be able to stop."""
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(seconds)


def _limit_idle_transactions(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """A worker that freezes inside a transaction must not hold a design's lock for longer than its lease."""
    with connection.cursor() as cursor:
        timeout = f"{settings.RTM_LEASE_SECONDS}s"
        cursor.execute("SELECT set_config('idle_in_transaction_session_timeout', %s, false)", [timeout])
