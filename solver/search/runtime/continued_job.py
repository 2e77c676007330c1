"""Work that the jobs of successive stages carry on."""

import threading

from solver.search.runtime.scheduler import Job, Slice


class ContinuedJob:
    """Most such work is done in a few slices, and other jobs would only hold those up. So it has a head start."""

    def __init__(self, slices: Job, head_start: int) -> None:
        self._slices, self._head_start = slices, head_start
        self._lock = threading.Lock()

    def work(self) -> Job:
        try:
            while outcome := self._advance():
                self._head_start -= 1
                yield outcome
        finally:
            self._head_start = 0

    def ahead_of(self, job: Job) -> Job:
        while self._head_start > 0:
            yield Slice.IDLE
        yield from job

    def _advance(self) -> Slice | None:
        with self._lock:  # A thread of the stage before may still be in its last slice.
            return next(self._slices, None)
