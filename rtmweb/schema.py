"""Bringing the database's tables up to date."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import OperationalError, ProgrammingError, connection
from django.db.migrations.loader import MigrationLoader
from psycopg.errors import InsufficientPrivilege

from rtmweb.errors import SetupError

MigrationKey = tuple[str, str]
SCHEMA_LOCK = 0x72746D  # "rtm"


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
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [SCHEMA_LOCK])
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


def _connect() -> None:
    try:
        connection.ensure_connection()
    except (OperationalError, ProgrammingError) as error:
        raise SetupError(f"Cannot connect to the database. Check DATABASE_URL.\n{error}".strip()) from error
    assert connection.connection
    encoding = connection.connection.info.parameter_status("server_encoding")
    if encoding != "UTF8":
        raise SetupError(f"The database has the encoding {encoding}. Create it with ENCODING 'UTF8'.")


def _lacks_privilege(error: BaseException | None) -> bool:
    return error is not None and (isinstance(error, InsufficientPrivilege) or _lacks_privilege(error.__context__))
