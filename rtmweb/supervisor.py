"""Keeps the web server and the workers of `rtm up` running, and takes them down with it."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from rtmweb.errors import SetupError
from rtmweb.supervised import GRACE_SECONDS

logger = logging.getLogger(__name__)

HEALTHY_AFTER_SECONDS = 10
MAX_PAUSE_SECONDS = 15


@dataclass
class Child:
    """An `rtm` command that should never end."""

    name: str
    arguments: Sequence[str]
    files: Sequence[int] = ()
    _process: "subprocess.Popen[bytes] | None" = None
    _starts: int = 0
    _started_at: float = 0
    _due_at: float = 0
    _pause: float = 0

    def keep_running(self, *, starting_up: bool = False) -> None:
        """A failure while rtm starts up, or a refusal of the settings, would only repeat, so it is raised."""
        now = time.monotonic()
        if self._process is None:
            if now >= self._due_at:
                self._start()
        elif (status := self._process.poll()) is not None:
            self.finish(deadline=now)
            if (starting_up and status > 0) or (status == SetupError.exit_code and self._starts == 1):
                raise SetupError(f"The {self.name} cannot start, for the reason above.")
            healthy = now - self._started_at > HEALTHY_AFTER_SECONDS
            self._pause = 0 if healthy else min(2 * self._pause + 0.5, MAX_PAUSE_SECONDS)
            self._due_at = now + self._pause
            cause = f"signal {-status}" if status < 0 else f"status {status}"
            logger.warning("The %s ended with %s, and is started again.", self.name, cause)

    def ask_to_stop(self) -> None:
        if self._process:
            self._process.terminate()

    def finish(self, deadline: float) -> None:
        """Wait until the deadline at most, then kill whatever is left of the child's process group."""
        if self._process is None:
            return
        with self._process as process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        self._process = None

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "rtmweb.supervised", *self.arguments],
            stdin=subprocess.PIPE,
            pass_fds=self.files,
            start_new_session=True,
        )
        self._starts += 1
        self._started_at = time.monotonic()


def stop_all(children: Sequence[Child]) -> None:
    for child in children:
        child.ask_to_stop()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        child.finish(deadline)
