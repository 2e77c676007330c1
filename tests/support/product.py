"""The real product: `rtm` commands as processes of their own, on a data folder of their own."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

PATIENCE_SECONDS = 120
RTM = [sys.executable, "-m", "rtmweb"]


def eventually(condition, what="the condition"):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


def wait_until_gone(processes):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    eventually(lambda: not any(map(alive, processes)), "processes to end")


class Product:
    def __init__(self, folder: Path, **environment):
        self.folder = folder
        self.data = folder / "data of rtm"
        self.environment = os.environ | {"RTM_DATA": str(self.data)} | environment
        self.server = None
        self.url = None

    def run(self, *arguments, stdin="", **environment):
        """One command, to its end."""
        return subprocess.run(
            [*RTM, *map(str, arguments)],
            env=self.environment | environment,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )

    def start(self, *arguments):
        """`start("up", "--no-demo")` or `start("web")`, on a free port. Sets `url`."""
        with (self.folder / "output").open("w") as output:
            command = [*RTM, *arguments, "--port", "0"]
            self.server = subprocess.Popen(command, env=self.environment, stdout=output, stderr=output)
        ready = re.compile(r"rtm is (?:running at|serving) (\S+)")
        eventually(lambda: ready.search(self.output) or self.server.poll() is not None, "the server")
        assert self.server.poll() is None, self.output
        self.url = ready.search(self.output)[1]

    def stop(self):
        self.server.terminate()
        return self.server.wait(PATIENCE_SECONDS)

    @property
    def output(self):
        return (self.folder / "output").read_text()

    @property
    def admin_password(self):
        return re.search(r"Password: (\S+)", self.output)[1]

    def add_user(self, name, role):
        """The new user's password and API token."""
        result = self.run("adduser", name, "--role", role, "--token")
        assert result.returncode == 0, result.stderr
        return re.search(r"Password: (\S+)", result.stdout)[1], result.stdout.splitlines()[-1]

    def get(self, path, token=None):
        """The status, and the body: parsed if it is JSON."""
        request = urllib.request.Request(self.url + path, headers={"Authorization": f"Token {token}"} if token else {})
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            body = response.read().decode()
            return response.status, json.loads(body) if "json" in response.headers.get_content_type() else body

    def processes(self):
        """Every live process that works on this data folder, whoever its parent is by now."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("RTM_DATA") == str(self.data) or Path(process.cwd()).is_relative_to(self.data):
                    found.append(process)
        return found

    def process(self, *words):
        """The oldest of those processes that has all these arguments, or None."""
        for process in self.processes():
            with suppress(psutil.Error):
                if set(words) <= set(process.cmdline()):
                    return process
        return None


@contextmanager
def installed(folder, **environment):
    """A `Product` that leaves no process behind, even if the test fails."""
    product = Product(folder, **environment)
    try:
        yield product
    finally:
        try:
            if product.server and product.server.poll() is None:
                product.stop()
        finally:
            for process in product.processes():
                with suppress(psutil.Error):
                    process.kill()


@pytest.fixture
def rtm(tmp_path):
    """Nothing runs yet, and the data folder does not exist."""
    with installed(tmp_path) as product:
        yield product


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    """`rtm up --no-demo`, shared by the tests of a module."""
    with installed(tmp_path_factory.mktemp("product")) as running:
        running.start("up", "--no-demo")
        yield running
