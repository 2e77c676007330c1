"""The solver's child process as its parent sees it: started, fed, watched, and killed with all its descendants."""

import contextlib
import json
import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from typing import Any

import psutil

CHILD_MODULE = "designs.worker.child"

# The guard leads the process group, and waits on a pipe that only the parent holds. However the parent dies,
# the pipe closes and the guard kills the group. It is not Python, so no busy interpreter can delay it.
GUARD_SCRIPT = 'trap "" HUP INT TERM; read -r _; rm -rf "$TMPDIR"; kill -s KILL 0'


class SolverProcess:
    """Speaks lines of JSON with `designs.worker.child`. Not for use by two threads at once."""

    def __init__(self, niceness: int = 0) -> None:
        self._folder = tempfile.mkdtemp(prefix="rtm-solver-")
        # NumPy would start a thread for each core, which the solver never uses, and which spin on other workers' cores.
        environment = {**os.environ, "TMPDIR": self._folder, "OPENBLAS_NUM_THREADS": "1"}
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", GUARD_SCRIPT], stdin=subprocess.PIPE, env=environment, process_group=0
        )
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", CHILD_MODULE, str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            process_group=self._guard.pid,
        )
        # Threads serve both pipes, so that a child that neither reads nor writes cannot block its parent.
        self._orders: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._reports: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        threading.Thread(target=self._write_orders, daemon=True).start()
        threading.Thread(target=self._read_reports, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def send(self, order: dict[str, Any]) -> None:
        self._orders.put(json.dumps(order).encode() + b"\n")

    def receive(self, timeout: float) -> list[dict[str, Any]]:
        """The reports so far, after waiting up to `timeout` seconds for one. A dead child's only report is `exited`."""
        reports = []
        with contextlib.suppress(queue.Empty):
            reports.append(self._reports.get(timeout=timeout))
            while True:
                reports.append(self._reports.get_nowait())
        # The end of the pipe would not tell, since a descendant that was forked holds it open.
        return reports or ([] if self.alive else [{"exited": self._child.returncode}])

    def memory_mb(self) -> float:
        """Resident memory of the child and its descendants. A cap on address space would count every thread's stack."""
        total = 0
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 2**20

    def kill(self) -> None:
        if self._guard.returncode is not None:
            return
        for process in self._family():  # A descendant may have left the group.
            with contextlib.suppress(psutil.Error):
                process.kill()
        # The guard has not been waited for yet, so its number cannot have gone to another group.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._orders.put(None)
        self._child.wait()
        self._guard.communicate()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _family(self) -> list[psutil.Process]:
        try:
            child = psutil.Process(self._child.pid)
            return [child, *child.children(recursive=True)] if self.alive else []
        except psutil.Error:
            return []

    def _write_orders(self) -> None:
        assert self._child.stdin
        with contextlib.suppress(BrokenPipeError), self._child.stdin as pipe:
            while order := self._orders.get():
                pipe.write(order)
                pipe.flush()

    def _read_reports(self) -> None:
        assert self._child.stdout
        with self._child.stdout as pipe:
            for line in pipe:
                if line.endswith(b"\n"):  # A killed child may leave half a line.
                    self._reports.put(json.loads(line))
