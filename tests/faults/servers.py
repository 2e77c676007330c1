"""A Redis, RabbitMQ or PgBouncer of the test's own, on a free loopback port, which it may kill and start again."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from psycopg.conninfo import conninfo_to_dict

from rtmweb.embedded.cluster import HOST, free_port
from tests.support.product import eventually


class Server:
    url: str

    def __init__(self, folder):
        self.folder, self.port, self.process = folder, free_port(), None

    def launch(self, command, **environment):
        with (self.folder / "output").open("a") as output:
            return subprocess.Popen(
                command,
                env={"PATH": os.environ["PATH"], "LANG": "C.UTF-8", "HOME": str(self.folder)} | environment,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    def wait_until_up(self):
        eventually(lambda: self.process.poll() is not None or _listening(self.port), self.url)
        assert self.process.poll() is None, (self.folder / "output").read_text()

    def kill(self):
        if self.process and self.process.returncode is None:
            for descendant in psutil.Process(self.process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    descendant.kill()
            self.process.send_signal(signal.SIGKILL)
            self.process.wait()
            eventually(lambda: not _listening(self.port), "the port to close")

    def close(self):
        self.kill()


class Redis(Server):
    """Keeps nothing on disk, so a restart loses every message."""

    def __init__(self, folder):
        super().__init__(folder)
        self.program = shutil.which("redis-server") or pytest.skip("This test needs redis-server on PATH.")
        self.url = f"redis://{HOST}:{self.port}/0"

    def start(self):
        self.process = self.launch([self.program, "--bind", HOST, "--port", str(self.port), "--save", ""])
        self.wait_until_up()


class PgBouncer(Server):
    """In front of the test's database. It offers that as `session` and as `transaction`, in those modes."""

    def __init__(self, folder, database_url):
        super().__init__(folder)
        self.program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
        if not self.program:
            pytest.skip("This test needs pgbouncer.")
        self.url = f"postgresql://rtm@{HOST}:{self.port}"
        parts = conninfo_to_dict(database_url)
        behind = " ".join(f"{key}={parts[key]}" for key in ("host", "port", "dbname", "user", "password"))
        lines = ["[databases]", *(f"{mode} = {behind} pool_mode={mode}" for mode in ("session", "transaction"))]
        lines += ["[pgbouncer]", f"listen_addr = {HOST}", f"listen_port = {self.port}"]
        lines += ["auth_type = any", "unix_socket_dir ="]
        (folder / "pgbouncer.ini").write_text("\n".join(lines))

    def start(self):
        not_as_root = ["--user", "nobody"] if os.getuid() == 0 else []
        self.process = self.launch([self.program, *not_as_root, "pgbouncer.ini"])
        self.wait_until_up()


class RabbitMQ(Server):
    """With an Erlang port mapper of its own too, so that it never meets another node."""

    def __init__(self, folder):
        super().__init__(folder)
        # The script on Debian's PATH insists on the system's own user and folders.
        packaged = Path("/usr/lib/rabbitmq/bin/rabbitmq-server")
        self.program = str(packaged) if packaged.exists() else shutil.which("rabbitmq-server")
        if not self.program or not shutil.which("epmd"):
            pytest.skip("This test needs rabbitmq-server and epmd.")
        self.url = f"amqp://guest:guest@{HOST}:{self.port}/"
        self.mapper_port = free_port()
        self.mapper = self.launch(["epmd", "-address", HOST, "-port", str(self.mapper_port)])
        eventually(lambda: _listening(self.mapper_port), "epmd")
        (folder / "plugins").write_text("[].")
        # By default it takes a message back after 30 minutes without an acknowledgement, and looks once a minute.
        (folder / "rabbitmq.conf").write_text("consumer_timeout = 3000")
        (folder / "advanced.config").write_text("[{rabbit, [{channel_tick_interval, 500}]}].")

    def start(self):
        self.process = self.launch(
            [self.program],
            ERL_EPMD_ADDRESS=HOST,
            ERL_EPMD_PORT=str(self.mapper_port),
            RABBITMQ_NODENAME="rtm-test@localhost",
            RABBITMQ_NODE_IP_ADDRESS=HOST,
            RABBITMQ_NODE_PORT=str(self.port),
            RABBITMQ_DIST_PORT=str(free_port()),
            RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS="+S 1 +sbwt none -kernel inet_dist_use_interface {127,0,0,1}",
            RABBITMQ_CONF_ENV_FILE=str(self.folder / "none"),
            RABBITMQ_CONFIG_FILE=str(self.folder / "rabbitmq.conf"),
            RABBITMQ_ADVANCED_CONFIG_FILE=str(self.folder / "advanced.config"),
            RABBITMQ_ENABLED_PLUGINS_FILE=str(self.folder / "plugins"),
            RABBITMQ_MNESIA_BASE=str(self.folder / "data"),
            RABBITMQ_LOG_BASE=str(self.folder / "log"),
        )
        self.wait_until_up()

    def close(self):
        super().close()
        self.mapper.kill()
        self.mapper.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0
