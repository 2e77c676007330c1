"""A worker has one slot for each queue of runs, and a slot works on one stage at a time."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field

from designs.common.queues import LONG_RUNS
from designs.runs import short_turns, stages
from designs.worker.attempt import DATABASE_AWAY, Attempt, Host
from designs.worker.solver_process import SolverProcess

logger = logging.getLogger(__name__)

# Starting the solver takes a second or so. The next stage usually follows at once, and then finds it running.
LINGER_SECONDS = 1.5
LONG_RUN_NICENESS = 5


@dataclass
class Slot:
    queue: str
    host: Host
    # dramatiq's prefetch of 1 is not enough: a consumer that reconnects forgets the message that it has handed out.
    _busy: threading.Lock = field(default_factory=threading.Lock)
    _process: SolverProcess | None = None
    _idle_since: float = field(default_factory=time.monotonic)

    def work_on(self, stage_id: int) -> None:
        with self._busy:
            try:
                stage = None if self.host.stopping.is_set() else stages.claim(stage_id, self.host.name, self.queue)
            except DATABASE_AWAY:
                logger.warning("The database is away, so stage %s is left to the sweep.", stage_id)
                return
            if stage is not None:
                Attempt(stage, self._solver(), self.host).carry_out()
                self._idle_since = time.monotonic()
                with suppress(*DATABASE_AWAY):  # The sweep does this too, but by then the solver has been released.
                    short_turns.give_short_turn()

    def idle_seconds(self) -> float:
        return 0 if self._busy.locked() else time.monotonic() - self._idle_since

    def release_solver(self, after_seconds: float = LINGER_SECONDS) -> None:
        if self._process and self.idle_seconds() >= after_seconds and self._busy.acquire(blocking=False):
            try:
                self._process.kill()
                self._process = None
            finally:
                self._busy.release()

    def _solver(self) -> SolverProcess:
        if self._process and not self._process.alive:
            self._process.kill()
            self._process = None
        self._process = self._process or SolverProcess(LONG_RUN_NICENESS if self.queue == LONG_RUNS else 0)
        return self._process


# This process's slots by queue, which `worker.WorkerProcess` fills.
SLOTS: dict[str, Slot] = {}
