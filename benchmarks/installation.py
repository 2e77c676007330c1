"""A throw-away rtm on loopback, for the benchmarks that need real processes."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import solver
from rtmweb.startup import embedded_database, open_repository

FIXTURES = Path(__file__).parents[1] / "tests" / "fixtures"


class Installation:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.processes: list[subprocess.Popen[bytes]] = []

    def start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        """An `rtm` command on this installation's database."""
        with (self.folder / "log").open("a") as log:
            command = [sys.executable, "-m", "rtmweb", *arguments]
            environment = os.environ | {"STARTED_BY_BENCHMARK": str(self.folder)}
            self.processes.append(subprocess.Popen(command, env=environment, stdout=log, stderr=log))
        return self.processes[-1]

    def stop_all(self) -> None:
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            process.wait()

    def live_processes(self) -> list[psutil.Process]:
        """The commands and all that they started, even if its parent is gone."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("STARTED_BY_BENCHMARK") == str(self.folder):
                    found.append(process)
        return found


@contextmanager
def installation() -> Iterator[Installation]:
    """Loads Django on a new embedded database, with every setting at its default."""
    for name in [name for name in os.environ if name == "DATABASE_URL" or name.startswith("RTM_")]:
        del os.environ[name]
    made = Installation(Path(tempfile.mkdtemp(prefix="rtm-benchmark-")))
    os.environ["RTM_DATA"] = str(made.folder / "data")
    try:
        solver.warm_up()
        open_repository()
        yield made
    finally:
        made.stop_all()
        if database := embedded_database():
            database.close()
        shutil.rmtree(made.folder)


def wait_until(condition: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not (met := bool(condition())) and time.monotonic() < deadline:
        time.sleep(0.2)
    return met
