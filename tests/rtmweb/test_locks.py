"""The locks that keep restores, migrations and live processes apart, also behind a real PgBouncer."""

import signal
from contextlib import closing

import psycopg
import pytest
from django.db import connection

from rtmweb.backup.restoring import restore_backup
from rtmweb.backup.writing import write_backup
from rtmweb.database import schema
from rtmweb.database.presence import PRESENCE_LOCK, alone_on_the_database
from rtmweb.errors import SetupError
from tests.faults.servers import PgBouncer
from tests.support.product import eventually

pytestmark = pytest.mark.usefixtures("no_other_sessions")


def holders(lock):
    with connection.cursor() as cursor:
        cursor.execute("SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = %s AND granted", [lock])
        return [pid for (pid,) in cursor]


def test_no_restore_under_an_idle_web_server_or_a_paused_worker_of_any_name(rtm, workers, database_url, tmp_path):
    def assert_refused():
        with pytest.raises(SetupError, match="rtm is running"):
            restore_backup(file)

    write_backup(file := tmp_path / "backup.zip")
    rtm.environment["DATABASE_URL"] = renamed = f"{database_url}&application_name=plant"
    rtm.start("web")
    assert_refused()
    (before,) = holders(PRESENCE_LOCK)
    connection.cursor().execute("SELECT pg_terminate_backend(%s)", [before])  # as a restart of the database does
    eventually(lambda: set(holders(PRESENCE_LOCK)) - {before}, "the web server to come back")
    rtm.stop()

    worker = workers.start("--queue", "notifications", DATABASE_URL=renamed)
    worker.send_signal(signal.SIGSTOP)
    assert_refused()
    workers.kill_all()
    eventually(lambda: not holders(PRESENCE_LOCK), "the lock to go with its process")
    with alone_on_the_database(), psycopg.connect(database_url) as newcomer:
        assert newcomer.execute("SELECT pg_try_advisory_lock_shared(%s)", [PRESENCE_LOCK]).fetchone() == (False,)
    assert not holders(PRESENCE_LOCK)


@pytest.fixture
def pooler(tmp_path, database_url):
    with closing(PgBouncer(tmp_path, database_url)) as server:
        server.start()
        yield server


def test_a_pooler_works_in_session_mode_and_is_refused_in_transaction_mode(pooler, rtm, tmp_path):
    file = tmp_path / "backup.zip"
    refused = rtm.run("backup", file, DATABASE_URL=f"{pooler.url}/transaction")
    assert (refused.returncode, "pool_mode = session" in refused.stderr) == (2, True)
    assert not holders(schema.SCHEMA_LOCK)
    done = rtm.run("backup", file, DATABASE_URL=f"{pooler.url}/session")
    assert done.returncode == 0, done.stderr


def test_a_lock_that_a_pooler_has_kept_ends_the_wait_and_is_explained(pooler, monkeypatch):
    monkeypatch.setattr(schema, "IDLE_HOLDER_SECONDS", 0.3)
    with psycopg.connect(f"{pooler.url}/transaction", autocommit=True) as client:
        client.execute("SELECT pg_advisory_lock(%s)", [schema.SCHEMA_LOCK])
    (pid,) = holders(schema.SCHEMA_LOCK)
    with pytest.raises(SetupError, match=rf"transaction mode.*pg_terminate_backend\({pid}\)"):
        schema.migrate()


def test_a_holder_that_is_at_work_is_waited_for(database_url, monkeypatch):
    monkeypatch.setattr(schema, "IDLE_HOLDER_SECONDS", 0.1)
    with psycopg.connect(database_url) as busy:
        busy.execute("SELECT pg_advisory_xact_lock(%s)", [schema.SCHEMA_LOCK])
        busy.pgconn.send_query(b"SELECT pg_sleep(0.5); COMMIT")
        with schema.schema_lock():
            assert holders(schema.SCHEMA_LOCK) == [connection.connection.info.backend_pid]
        while busy.pgconn.get_result():
            pass
