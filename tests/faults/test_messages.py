"""Messages that are lost or doubled, and brokers and databases that go away."""

import signal
from contextlib import closing

import dramatiq
import psutil
import pytest
from django.conf import settings
from django.db import OperationalError, connection

from designs.common.broker import build_broker
from designs.runs.flow import wake
from rtmweb.embedded.cluster import Cluster
from tests.faults.servers import RabbitMQ, Redis
from tests.faults.steps import assert_finishes_whole, begin, first_variants
from tests.support.product import eventually, wait_until_gone


def test_a_lost_message_is_sent_again(workers, designer):
    run = begin(designer)
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM dramatiq.queue")
        assert cursor.rowcount
    workers.start()
    assert_finishes_whole(run)


def test_a_message_that_comes_twice_starts_its_stage_once(workers, faults, designer):
    faults.add("hold-heuristic")
    workers.start(count=2)
    run = begin(designer)
    faults.holding("heuristic")
    assert wake(run.stages.get())

    def unfinished_messages():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM dramatiq.queue")
            return cursor.fetchone()[0]

    eventually(lambda: unfinished_messages() == 1, "the other worker to drop the double")
    faults.remove("hold-heuristic")
    assert_finishes_whole(run)
    assert (run.attempts, {stage.attempt for stage in run.stages.all()}) == (1, {1})


def test_a_restart_of_the_database_which_is_also_the_broker(workers, worker, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    faults.holding("heuristic")
    kept = first_variants(run)
    server = psutil.Process(int((Cluster(settings.DATA_FOLDER).directory / "postmaster.pid").read_text().split()[0]))
    keeper = server.parent()
    connection.close()
    keeper.suspend()  # Or it would start the server again at once.
    try:
        server.send_signal(signal.SIGINT)
        wait_until_gone([server])
        faults.remove("hold-heuristic")  # The stage ends while there is nowhere to store it.
        eventually(lambda: "The database is away" in workers.log.read_text())
    finally:
        keeper.resume()
        eventually(database_answers)
    assert_finishes_whole(run, kept)
    assert worker.poll() is None


def database_answers():
    try:
        connection.ensure_connection()
    except OperationalError:
        return False
    return True


@pytest.fixture(params=[Redis, RabbitMQ])
def broker_server(request, tmp_path, workers, monkeypatch):
    """Running, and used by both the test's own saves and its workers."""
    (folder := tmp_path / "broker").mkdir()
    with closing(request.param(folder)) as server, closing(build_broker(server.url)) as broker:
        server.start()
        monkeypatch.setattr(dramatiq.broker, "global_broker", broker)
        workers.environment["RTM_BROKER_URL"] = server.url
        yield server


@pytest.mark.filterwarnings("ignore:BlockingConnection is deprecated")  # dramatiq keeps pika below 2.
def test_the_pipeline_on_another_broker_that_is_killed_in_mid_run(broker_server, workers, faults, designer):
    worker = workers.start()
    faults.add("every-stage", problem="undisturbed")
    undisturbed = begin(designer, "undisturbed")
    assert_finishes_whole(undisturbed)
    assert len(undisturbed.stage_summaries()) == 3

    faults.add("every-stage", "hold-heuristic")
    interrupted = begin(designer)
    faults.holding("heuristic")
    kept = first_variants(interrupted)
    if isinstance(broker_server, RabbitMQ):  # The stage outlasts the time in which it must be acknowledged.
        eventually(lambda: "delivery acknowledgement" in workers.log.read_text(), "RabbitMQ to close the channel")
    broker_server.kill()
    saved_meanwhile = begin(designer, "saved meanwhile")
    assert saved_meanwhile.stages.values_list("state", "sent_at").get() == ("queued", None)
    faults.remove("hold-heuristic")
    eventually(lambda: interrupted.stages.count() == 2, "the next stage, whose message cannot be sent")

    broker_server.start()
    assert_finishes_whole(interrupted, kept)
    assert_finishes_whole(saved_meanwhile)
    assert (interrupted.attempts, worker.poll()) == (1, None)
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM dramatiq.queue")
        assert cursor.fetchone() == (0,)
