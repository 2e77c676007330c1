import os
import shutil
import socket
import stat
import subprocess
import sys
from pathlib import Path

import psutil
import psycopg
import pytest

from rtmweb.embedded import programs
from rtmweb.embedded.client import EmbeddedDatabase
from rtmweb.errors import SetupError
from tests.support.product import eventually, installed


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A cluster that is made but not running, below a private folder with a space in its name."""
    folder = tmp_path_factory.mktemp("private home")
    folder.chmod(0o700)
    with installed(folder) as product:
        with EmbeddedDatabase(product.data):
            pass
        yield product


def ask(database, query="SELECT 1"):
    with psycopg.connect(database.cluster.url) as connection:
        return connection.execute(query).fetchone()[0]


def test_nothing_in_the_data_folder_is_open_to_others(home):
    private = [
        home.folder,
        home.data,
        *(home.data / name for name in ["postgres", "postgres-password", "postgres.log"]),
    ]
    assert [path for path in private if stat.S_IMODE(path.stat().st_mode) & 0o077] == []
    assert (home.data / "postgres-password").read_text() not in (home.data / "postgres.log").read_text()


def test_it_listens_on_loopback_wants_a_password_and_knows_every_script(home):
    with EmbeddedDatabase(home.data) as database:
        assert ask(database, "SHOW listen_addresses") == "127.0.0.1"
        assert ask(database, "SELECT upper('крышка é')") == "КРЫШКА É"
        with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
            psycopg.connect(database.cluster.url, password="wrong")


def test_it_runs_until_its_last_client_leaves(home):
    first = EmbeddedDatabase(home.data)
    first.open()
    with EmbeddedDatabase(home.data) as second:
        started = ask(second, "SELECT pg_postmaster_start_time()")
        first.close()
        assert ask(second, "SELECT pg_postmaster_start_time()") == started
    assert home.processes() == []


def test_it_stops_when_its_last_client_is_killed(home):
    script = "import os, rtmweb.startup; rtmweb.startup.embedded_database(); os.kill(os.getpid(), 9)"
    assert subprocess.run([sys.executable, "-c", script], env=home.environment).returncode == -9
    eventually(lambda: not home.processes(), "the server to stop")


def test_it_starts_although_others_have_its_old_port_and_process_id(home):
    database = EmbeddedDatabase(home.data)
    (database.cluster.directory / "postmaster.pid").write_text(f"{os.getpid()}\n")
    with socket.create_server(("127.0.0.1", database.cluster.port)), database:
        assert ask(database) == 1


def test_a_cluster_of_another_major_version_is_left_alone(rtm):
    (rtm.data / "postgres").mkdir(parents=True)
    (rtm.data / "postgres" / "PG_VERSION").write_text("99\n")
    with pytest.raises(SetupError, match="is for PostgreSQL 99"):
        EmbeddedDatabase(rtm.data).open()


def test_it_runs_from_a_private_virtual_environment(home, tmp_path):
    with programs.programs_for(home.data / "postgres") as bundled:
        package = tmp_path / "private venv" / programs.INSTALLATION.parent
        shutil.copytree(bundled.folder.parent, package / programs.INSTALLATION.name, ignore=lambda *_: ["include"])
    (package / "__init__.py").touch()
    package.parent.chmod(0o700)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(package.parent))
        with EmbeddedDatabase(home.data) as database:
            server = psutil.Process(int((database.cluster.directory / "postmaster.pid").read_text().split()[0]))
            program = Path(server.exe())
            assert server.uids().effective != 0
    assert stat.S_IMODE(package.parent.stat().st_mode) == 0o700
    assert program.is_relative_to(package) or not program.exists()  # root's temporary copy is gone
