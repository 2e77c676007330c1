"""Share a few threads among jobs. A job is a generator that yields after each slice of its work."""

import threading
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from enum import Enum, auto

from solver.search.kernels.arrays import Ints
from solver.search.runtime.shared_state import FalseProof


class Slice(Enum):
    WORKED = auto()
    PROGRESSED = auto()
    IDLE = auto()
    """There is nothing to do until another job has got further."""


Job = Generator[Slice, None, None]
_POLL_SECONDS = 0.01
_GRACE_SECONDS = 0.6


@dataclass
class _Entry:
    job: Job
    charged: float = 0
    """The time it has had. Progress halves it, which moves time to the jobs that are getting somewhere."""
    taken: bool = False
    idle: bool = False


class Scheduler:
    """The work ends with the last of the `jobs`, whatever the `extras` do.

    With `repeatable`, jobs take turns whatever the clock says. A job that fails is handed to `on_failure`, and the
    others go on. Only a `FalseProof` ends them all.
    """

    def __init__(
        self,
        jobs: list[Job],
        extras: list[Job],
        threads: int,
        halt: Ints,
        finished: Callable[[], bool],
        repeatable: bool,
        on_failure: Callable[[Job, Exception], None],
    ) -> None:
        self._entries = [_Entry(job) for job in [*jobs, *extras]]
        self._awaited = set(jobs)
        self._dismissed = False
        self._halt, self._finished, self._repeatable = halt, finished, repeatable
        self._on_failure = on_failure
        self._lock = threading.Lock()
        self._failure: BaseException | None = None
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in self._entries[:threads]]

    def run(self, watch: Callable[[], bool]) -> None:
        """Work until the jobs end, `finished` holds, or `watch`, which is called in this thread, gives True."""
        self._halt[0] = 0
        try:
            for thread in self._threads:
                thread.start()
            while (
                (busy := [thread for thread in self._threads if thread.is_alive()])
                and not self._halt[0]
                and not watch()
            ):
                busy[0].join(_POLL_SECONDS)
        finally:
            self._halt[0] = 1
            # A thread that is stuck in a long call is left behind, and must not carry on in the next stage.
            self._dismissed = True
            give_up = time.monotonic() + _GRACE_SECONDS
            for thread in self._threads:
                if thread.is_alive():
                    thread.join(max(0, give_up - time.monotonic()))
        if self._failure:
            raise self._failure

    def _work(self) -> None:
        try:
            while not (self._halt[0] or self._dismissed):
                if self._finished() or not self._awaited:
                    self._halt[0] = 1
                elif entry := self._take():
                    self._advance(entry)
                else:
                    time.sleep(_POLL_SECONDS / 4)
        except BaseException as error:
            self._failure, self._halt[0] = error, 1

    def _take(self) -> _Entry | None:
        with self._lock:
            free = [entry for entry in self._entries if not entry.taken and not entry.idle]
            if not free:
                self._wake_all()
                return None
            entry = min(free, key=lambda each: each.charged)
            entry.taken = True
            return entry

    def _advance(self, entry: _Entry) -> None:
        began = time.monotonic()
        try:
            outcome = next(entry.job, None)
        except FalseProof:
            raise
        except Exception as error:
            self._on_failure(entry.job, error)
            outcome = None
        with self._lock:
            entry.charged += 1 if self._repeatable else time.monotonic() - began
            entry.taken, entry.idle = False, outcome is Slice.IDLE
            if outcome is Slice.PROGRESSED:
                entry.charged /= 2
            if outcome is None:
                self._entries.remove(entry)
                self._awaited.discard(entry.job)
            if not entry.idle:
                self._wake_all()

    def _wake_all(self) -> None:
        for entry in self._entries:
            entry.idle = False
