"""Bringing the database's tables up to date."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
from django.core.management import call_command
from django.db import OperationalError, ProgrammingError, connection
from django.db.migrations.loader import MigrationLoader
from psycopg.errors import InsufficientPrivilege

from rtmweb.database.poolers import refuse_shared_sessions
from rtmweb.errors import SetupError

MigrationKey = tuple[str, str]
SCHEMA_LOCK = 0x72746D  # "rtm"
HOLDER = """
    SELECT pid, state FROM pg_locks LEFT JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND (classid, objid, objsubid) = (0, %s, 1)
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""
POLL_SECONDS = 0.1
SILENT_SECONDS = 5
IDLE_HOLDER_SECONDS = 30
LONGEST_WAIT_SECONDS = 15 * 60


def migrate() -> None:
    """Safe when several processes start at once: one migrates, and the others wait."""
    with schema_lock():
        loader = MigrationLoader(connection)
        refuse_newer("The database", [key for key in loader.applied_migrations if key[0] == "designs"], loader)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def refuse_newer(subject: str, migrations: Iterable[MigrationKey], loader: MigrationLoader) -> None:
    if unknown := sorted(set(migrations) - set(loader.disk_migrations)):
        raise SetupError(f"{subject} comes from a newer rtm (it has migration {'.'.join(unknown[0])}). Upgrade rtm.")


@contextmanager
def schema_lock() -> Iterator[None]:
    """Keeps migrations, backups and restores apart. A process may take it again while it holds it."""
    _connect()
    _take_lock()
    try:
        yield
    except Exception as error:
        if _lacks_privilege(error):
            raise SetupError(f"The user in DATABASE_URL must own the database: {error}") from error
        raise
    finally:
        if connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [SCHEMA_LOCK])


def _take_lock() -> None:
    """Waits long for a holder that is at work, and briefly for one that does nothing."""
    began = last_at_work = time.monotonic()
    announced = False
    with connection.cursor() as cursor:
        while True:
            cursor.execute("SELECT pg_try_advisory_lock(%s)", [SCHEMA_LOCK])
            if cursor.fetchone()[0]:
                return
            cursor.execute(HOLDER, [SCHEMA_LOCK])
            pid, state = cursor.fetchone() or (None, None)
            now = time.monotonic()
            if state != "idle":
                last_at_work = now
            if pid and (now - last_at_work > IDLE_HOLDER_SECONDS or now - began > LONGEST_WAIT_SECONDS):
                raise SetupError(_gave_up(pid, now - began))
            if now - began > SILENT_SECONDS and not announced:
                click.echo("Waiting for another rtm command to finish a migration, backup or restore.", err=True)
                announced = True
            time.sleep(POLL_SECONDS)


def _gave_up(pid: int, seconds: float) -> str:
    return (
        f"Gave up after {seconds:.0f} s: the database's session {pid} holds rtm's lock for migrations, backups and "
        "restores. If none of those is under way, a connection pooler in transaction mode, such as PgBouncer, has "
        f"probably kept the lock. Switch the pooler to session mode, and run: SELECT pg_terminate_backend({pid});"
    )


def _connect() -> None:
    try:
        connection.ensure_connection()
    except (OperationalError, ProgrammingError) as error:
        raise SetupError(f"Cannot connect to the database. Check DATABASE_URL.\n{error}".strip()) from error
    assert connection.connection
    encoding = connection.connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise SetupError(f"The database has the encoding {encoding}. Create it with ENCODING 'UTF8'.")
    refuse_shared_sessions(connection.connection)


def _lacks_privilege(error: BaseException | None) -> bool:
    return error is not None and (isinstance(error, InsufficientPrivilege) or _lacks_privilege(error.__context__))
