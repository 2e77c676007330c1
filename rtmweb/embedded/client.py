"""Using the embedded server: the first process to need it starts it, and the last one stops it."""

import fcntl
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

import psycopg

from rtmweb.data_folder import create_data_folder
from rtmweb.embedded.cluster import Cluster
from rtmweb.embedded.keeper import stop_stray_server
from rtmweb.errors import SetupError

START_SECONDS = 300  # recovery after a crash can be slow
MAX_LOG_BYTES = 10_000_000


class EmbeddedDatabase:
    """One process's claim on the server in a data folder."""

    def __init__(self, data_folder: Path) -> None:
        self.cluster = Cluster(data_folder)
        self._claim: IO[str] | None = None
        self._keeper: subprocess.Popen[bytes] | None = None
        self._pid = os.getpid()

    def __enter__(self) -> "EmbeddedDatabase":
        self.open()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self) -> None:
        """Return once the server accepts connections."""
        create_data_folder(self.cluster.data_folder)
        try:
            self._claim = self.cluster.clients_lock.open("a")
            fcntl.flock(self._claim, fcntl.LOCK_SH)
            self._wait_until_ready()
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise SetupError(f"Cannot use the embedded database in {self.cluster.data_folder}: {error}") from error
            raise

    def close(self) -> None:
        """Give up the claim. If it was the last, return once the server has stopped."""
        if self._claim is None or self._pid != os.getpid():
            return
        with self._claim as claim, suppress(BlockingIOError):
            self._claim = None
            fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._stop_keeper()

    def ensure_keeper(self, *, on_any_port: bool = False) -> None:
        """Start the keeper, unless one is alive. Once settings have been read, it must keep its port."""
        if self._keeper and self._keeper.poll() is None:
            return
        with self.cluster.keeper_lock.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            lock.truncate(0)
            stop_stray_server(self.cluster)
            if on_any_port:
                self.cluster.leave_port_if_taken()
            with self._open_log() as log:
                self._keeper = subprocess.Popen(
                    [sys.executable, "-m", "rtmweb.embedded.keeper", str(self.cluster.data_folder), str(lock.fileno())],
                    cwd=Path(__file__).parents[2],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[lock.fileno()],
                    start_new_session=True,  # Ctrl-C must not stop the database before its clients
                )
            lock.write(str(self._keeper.pid))

    def _wait_until_ready(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while time.monotonic() < deadline and not (self._keeper and self._keeper.poll() is not None):
            self.ensure_keeper(on_any_port=True)
            try:
                psycopg.connect(self.cluster.url, connect_timeout=5).close()
            except psycopg.OperationalError as error:
                if "password authentication failed" in str(error):
                    raise SetupError(
                        f"The embedded database refuses the password in {self.cluster.data_folder}. "
                        "Put back the file postgres-password that belongs to it."
                    ) from None
                time.sleep(0.05)
            else:
                return
        last_lines = "\n".join(self.cluster.log.read_text(errors="replace").splitlines()[-8:])
        raise SetupError(f"The embedded database did not start. The end of {self.cluster.log}:\n{last_lines}")

    def _stop_keeper(self) -> None:
        with self.cluster.keeper_lock.open("a+") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.seek(0)
                try:
                    os.kill(int(lock.read()), signal.SIGTERM)
                except (ValueError, OSError):
                    return  # it stops by itself once it sees no client
                fcntl.flock(lock, fcntl.LOCK_EX)
            stop_stray_server(self.cluster)
        if self._keeper:
            self._keeper.wait()

    def _open_log(self) -> IO[bytes]:
        log = self.cluster.log
        if log.exists() and log.stat().st_size > MAX_LOG_BYTES:
            log.replace(log.with_suffix(".log.1"))
        log.touch(mode=0o600)
        return log.open("ab")
