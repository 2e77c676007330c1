"""Real `rtm worker` processes on the test's own database."""

import os
import subprocess
import uuid
from contextlib import suppress

import psutil
import pytest

from tests.support.product import PATIENCE_SECONDS, RTM, eventually


class Workers:
    def __init__(self, log):
        self.log = log
        # Every descendant inherits the mark, so it can be found even after its parents are gone.
        self.mark = uuid.uuid4().hex
        self.environment = os.environ | {"STARTED_BY_TEST": self.mark, "RTM_SWEEP_SECONDS": "1"}
        self.started = []

    def start(self, *arguments, count=1, **environment):
        """Returns the last of them, once all are alive."""
        from designs.models import Worker

        command = [*RTM, "worker", "--threads", "1", *arguments]
        with self.log.open("a") as log:
            new = [
                subprocess.Popen(command, env=self.environment | environment, stdout=log, stderr=log)
                for _ in range(count)
            ]
        self.started += new
        for worker in new:
            signed_on = Worker.objects.filter(pid=worker.pid).exists
            eventually(lambda: signed_on() or worker.poll() is not None, "a worker")  # noqa: B023
            assert worker.poll() is None, self.log.read_text()
        return new[-1]

    def descendants(self):
        """The live processes that the workers started."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("STARTED_BY_TEST") == self.mark:
                    found.append(process)
        return [process for process in found if process.pid not in {worker.pid for worker in self.started}]

    def kill_all(self):
        for worker in self.started:
            worker.kill()
            worker.wait(PATIENCE_SECONDS)


def wait_for_end(run):
    """The run, read again, once it has finished, failed or been cancelled."""
    eventually(lambda: run.refresh_from_db() or not run.is_active, f"the end of run {run.pk}")
    return run


@pytest.fixture
def workers(transactional_db, tmp_path):
    """None runs until `workers.start()`. The test fails if a process outlives them."""
    from django.db import connection

    started = Workers(tmp_path / "workers.log")
    started.log.touch()
    with connection.cursor() as cursor:  # Django's flush does not know this table.
        cursor.execute("DELETE FROM dramatiq.queue")
    yield started
    started.kill_all()
    print(started.log.read_text())
    eventually(lambda: not started.descendants(), "the workers' children to die with them")


@pytest.fixture
def worker(workers):
    """One running worker."""
    return workers.start()
