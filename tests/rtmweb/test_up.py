"""One `rtm up` from its first start, through faults, to its end. The tests of this file run in order."""

import re
import signal
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.support.product import eventually, installed


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with installed(tmp_path_factory.mktemp("up")) as product:
        yield product


@pytest.fixture
def up(installation):
    if installation.server is None or installation.server.poll() is not None:
        installation.start("up")
    return installation


@pytest.fixture(scope="module")
def token(installation):
    return installation.add_user("designer", "designer")[1]


def design_count(product, token):
    status, body = product.get("/api/v1/designs/", token)
    return len(body["results"]) if status == 200 else None


def database_pid(product):
    return int((product.data / "postgres" / "postmaster.pid").read_text().split()[0])


def test_the_first_start_prints_a_password_that_signs_in(up):
    with requests.Session() as browser:
        browser.trust_env = False
        form = browser.get(up.url)
        csrf = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.text)[1]
        fields = {"username": "admin", "password": up.admin_password, "csrfmiddlewaretoken": csrf}
        home = browser.post(form.url, fields)
    assert (home.status_code, "Sign out" in home.text) == (200, True)


def test_a_user_added_meanwhile_sees_the_demo(up, token):
    assert design_count(up, token) == 1


def test_no_secret_is_in_arguments_or_logs(up, token):
    secrets = [token, *((up.data / name).read_text() for name in ["secret-key", "postgres-password"])]
    arguments = [word for process in psutil.process_iter(["cmdline"]) for word in process.info["cmdline"] or []]
    visible = " ".join([*arguments, up.output, (up.data / "postgres.log").read_text()])
    assert [secret for secret in secrets if secret in visible] == []


def test_a_taken_port_is_explained(up):
    result = up.run("up", "--port", urlsplit(up.url).port)
    assert result.returncode == 2
    assert "already in use" in result.stderr
    assert "make run PORT=" in result.stderr


def test_backup_works_while_it_runs_and_restore_refuses(up, token):
    file = up.folder / "backup.zip"
    assert "designs: 1" in up.run("backup", file).stdout
    assert design_count(up, token) == 1  # so the web server has a connection
    result = up.run("restore", file, "--overwrite")
    assert (result.returncode, "rtm is running" in result.stderr) == (2, True)


def test_killed_children_are_started_again(up):
    children = {role: up.process("rtmweb.supervised", role) for role in ["web", "worker"]}
    for child in children.values():
        child.kill()
    for role, child in children.items():
        eventually(lambda role=role, child=child: up.process("rtmweb.supervised", role) not in (None, child), role)
    assert up.get("/healthz")[0] == 200


@pytest.mark.parametrize("victim", ["server", "keeper"])
def test_a_killed_database_comes_back_with_its_data(up, token, victim):
    server = psutil.Process(database_pid(up))
    (server if victim == "server" else server.parent()).kill()
    eventually(lambda: server not in up.processes(), "the old server to end")
    eventually(lambda: up.get("/healthz")[0] == 200, "the database")
    assert [design_count(up, token) for _ in range(10)] == [1] * 10  # no thread is left with a dead connection


def test_kill_9_leaves_no_process(up):
    up.server.kill()
    up.server.wait()
    eventually(lambda: not up.processes(), "every process to end")


def test_the_next_start_keeps_the_data_and_makes_no_second_admin_or_demo(up, token):
    assert design_count(up, token) == 1
    assert "Password" not in up.output


def test_ctrl_c_leaves_no_process(up):
    up.server.send_signal(signal.SIGINT)
    assert up.server.wait(60) == 0
    assert up.processes() == []
    assert "Traceback" not in up.output


def test_a_worker_that_cannot_start_stops_it_with_the_reason(installation):
    result = installation.run("up", "--port", 0, RTM_BROKER_URL="ftp://127.0.0.1")
    assert (result.returncode, "RTM_BROKER_URL" in result.stderr) == (2, True)
    assert installation.processes() == []
