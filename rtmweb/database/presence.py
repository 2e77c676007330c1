"""Keeping a restore and live processes apart. Each of those shares a lock that a restore needs for itself."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psycopg
from django.db import connection

from designs.common.database import connect_apart
from rtmweb.database.poolers import refuse_shared_sessions
from rtmweb.database.schema import SCHEMA_LOCK
from rtmweb.errors import SetupError

PRESENCE_LOCK = SCHEMA_LOCK + 1
CHECK_SECONDS = 1
# The session of a command that has just ended lingers for a moment.
TRIES, PAUSE_SECONDS = 10, 0.1
# Short commands, and rtm 0.1.0, take no such lock, but give their sessions a name.
TAKE_IF_ALONE = """
    SELECT pg_try_advisory_lock(%s) WHERE NOT EXISTS (
        SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND application_name = 'rtm' AND pid <> pg_backend_pid()
    )
"""


def stay_present() -> None:
    """Hold the lock for the life of this process, however idle or paused. Waits for a restore that is under way."""
    threading.Thread(target=_keep, args=[_share_lock()], name="rtm-presence", daemon=True).start()


@contextmanager
def alone_on_the_database() -> Iterator[None]:
    """Refuses while any other process of rtm is present, and keeps new ones waiting."""
    _take_lock()
    try:
        yield
    finally:
        if connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [PRESENCE_LOCK])


def _take_lock() -> None:
    with connection.cursor() as cursor:
        for _ in range(TRIES):
            cursor.execute(TAKE_IF_ALONE, [PRESENCE_LOCK])
            if cursor.fetchone() == (True,):
                return
            time.sleep(PAUSE_SECONDS)
    raise SetupError("rtm is running on this database. Stop `rtm up`, or every `rtm web` and `rtm worker`, first.")


def _share_lock() -> psycopg.Connection | None:
    """The connection that holds it; None while the database is away."""
    with suppress(psycopg.Error):
        holder = connect_apart(autocommit=True)
        refuse_shared_sessions(holder)
        holder.execute("SELECT pg_advisory_lock_shared(%s)", [PRESENCE_LOCK])
        return holder
    return None


def _keep(holder: psycopg.Connection | None) -> None:
    """A restart of the database takes the lock with it."""
    while True:
        time.sleep(CHECK_SECONDS)
        if holder is None or not _answers(holder):
            holder = _share_lock()


def _answers(holder: psycopg.Connection) -> bool:
    try:
        holder.execute("SELECT 1")
    except psycopg.Error:
        holder.close()
        return False
    return True
