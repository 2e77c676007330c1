"""Telling a connection pooler that keeps each client's session from one that does not."""

from contextlib import closing

import psycopg

from designs.common.database import connect_apart
from rtmweb.errors import SetupError


def refuse_shared_sessions(own: psycopg.Connection) -> None:
    """In transaction mode, locks stay behind on the pooler's connections and `LISTEN` hears nothing."""
    session = _session_of(own)
    if session == own.info.backend_pid:  # A pooler makes this number up.
        return
    # A second client is given the session that the first has just left, or makes the first move to another.
    with closing(connect_apart()) as other:
        is_shared = _session_of(other) == session or _session_of(own) != session
    if is_shared:
        raise SetupError(
            "DATABASE_URL leads to a connection pooler in transaction mode, such as PgBouncer, where rtm's locks "
            "cannot work. Set pool_mode = session for this database, or connect to PostgreSQL directly."
        )


def _session_of(client: psycopg.Connection) -> int:
    [(pid,)] = client.execute("SELECT pg_backend_pid()")
    return pid
