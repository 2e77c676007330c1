"""The process that runs the embedded server for as long as any other process needs it.

Clients hold a lock that the system releases however they end, so the server never outlives the last of them, not
even after `kill -9`, and never stops under one that remains. A server that dies is started again.
"""

import ctypes
import fcntl
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil

from rtmweb.embedded.cluster import HOST, NAME, Cluster
from rtmweb.embedded.programs import MAJOR_VERSION, Programs, programs_for

POLL_SECONDS = 0.1
FAST_SHUTDOWN = signal.SIGINT
PR_SET_PDEATHSIG = 1
# A restart fails while the sessions of a killed server are still ending, so one failure proves nothing.
MAX_FAILED_STARTS = 5
HEALTHY_AFTER_SECONDS = 5


def keep(cluster: Cluster, clients_lock: IO[str]) -> None:
    stop_signals: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: stop_signals.append(number))
    with programs_for(cluster.directory) as programs:
        if not cluster.directory.exists():
            _create(cluster, programs)
        _prepare(cluster, programs)
        failed_starts = 0
        while failed_starts < MAX_FAILED_STARTS and not stop_signals:
            server, started = _start(cluster, programs), time.monotonic()
            while server.poll() is None:
                if stop_signals or _unused(clients_lock):
                    _stop(server)
                    return
                time.sleep(POLL_SECONDS)
            failed_starts = failed_starts + 1 if time.monotonic() - started < HEALTHY_AFTER_SECONDS else 0
            time.sleep(failed_starts * 0.5)


def _stop(server: "subprocess.Popen[str]") -> None:
    while server.poll() is None:  # one that has only just started may still ignore the signal
        server.send_signal(FAST_SHUTDOWN)
        with suppress(subprocess.TimeoutExpired):
            server.wait(1)


def _unused(clients_lock: IO[str]) -> bool:
    try:
        fcntl.flock(clients_lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _create(cluster: Cluster, programs: Programs) -> None:
    """Build the cluster under another name, so that an interrupted first start leaves nothing half made."""
    draft = cluster.directory.with_suffix(".new")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(mode=0o700)
    programs.hand_over(draft)
    # The built-in locale knows the letter case of every script, and does not change with the system's libraries.
    locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
    if programs.start("initdb", draft, f"--username={NAME}", "--auth=reject", "--no-instructions", *locale).wait():
        sys.exit("initdb failed.")
    (draft / "pg_hba.conf").write_text(f"host all {NAME} {HOST}/32 scram-sha-256\n")
    quiet = ["-c", "exit_on_error=on", "-c", "log_min_error_statement=panic"]  # the statement holds the password
    session = programs.start(
        "postgres", draft, "--single", *quiet, "postgres", stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
    )
    session.communicate(f"ALTER ROLE {NAME} PASSWORD '{cluster.password}'\nCREATE DATABASE {NAME}\n")
    if session.returncode:
        sys.exit("Creating the database failed.")
    draft.rename(cluster.directory)


def _prepare(cluster: Cluster, programs: Programs) -> None:
    version = (cluster.directory / "PG_VERSION").read_text().strip()
    if version != MAJOR_VERSION:
        sys.exit(f"{cluster.directory} is for PostgreSQL {version}, and this rtm has {MAJOR_VERSION}.")
    if programs.account and cluster.directory.stat().st_uid != programs.account.pw_uid:  # root has copied the folder
        for path in (cluster.directory, *cluster.directory.rglob("*")):
            programs.hand_over(path)


def _start(cluster: Cluster, programs: Programs) -> "subprocess.Popen[str]":
    settings = {"listen_addresses": HOST, "port": cluster.port, "unix_socket_directories": "", "log_checkpoints": "off"}
    arguments = [f"--{name}={value}" for name, value in settings.items()]
    return programs.start("postgres", cluster.directory, *arguments, preexec_fn=_stop_with_keeper())


def _stop_with_keeper() -> Callable[[], object] | None:
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(PR_SET_PDEATHSIG, int(FAST_SHUTDOWN))


def stop_stray_server(cluster: Cluster) -> None:
    """Clear up after a keeper that was killed, or a machine that lost power. Call it with the keeper's lock."""
    pid_file = cluster.directory / "postmaster.pid"
    try:
        server = psutil.Process(int(pid_file.read_text().partition("\n")[0]))
        if server.name() == "postgres" and cluster.directory.samefile(server.cwd()):
            server.send_signal(FAST_SHUTDOWN)
            while pid_file.exists() and server.status() != psutil.STATUS_ZOMBIE:
                time.sleep(POLL_SECONDS)
    except psutil.AccessDenied:
        return  # it may be ours, so PostgreSQL must judge
    except (FileNotFoundError, ValueError, psutil.NoSuchProcess):
        pass
    # PostgreSQL would take any process that now has that id for a running server.
    pid_file.unlink(missing_ok=True)


if __name__ == "__main__":
    own_cluster, keeper_lock = Cluster(Path(sys.argv[1])), int(sys.argv[2])
    with own_cluster.clients_lock.open("a") as lock:
        try:
            keep(own_cluster, lock)
        finally:
            os.close(keeper_lock)  # first, so that a client that waits for the other lock finds no keeper
