"""Loading a backup. One transaction replaces everything, so a restore that fails changes nothing."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import sql
from pydantic import ValidationError

from rtmweb.backup.automatic import back_up_before, holds_data
from rtmweb.backup.manifest import MANIFEST_NAME, Manifest, Table, tables_after
from rtmweb.database.presence import alone_on_the_database
from rtmweb.database.schema import migrate, refuse_newer, schema_lock
from rtmweb.errors import SetupError

CHUNK_BYTES = 2**20


def read_manifest(file: Path) -> Manifest:
    with _opened(file) as archive:
        return Manifest.model_validate_json(archive.read(MANIFEST_NAME))


def restore_backup(file: Path, *, overwrite: bool = False) -> Manifest:
    """Build the tables as they were, fill them, and migrate them to today's."""
    manifest = read_manifest(file)
    with schema_lock(), ExitStack() as held:
        loader = MigrationLoader(connection)
        refuse_newer("The backup", manifest.migrations, loader)
        if _layout(manifest.tables) != _layout(tables_after(manifest.migrations, loader)):
            raise SetupError(f"{file} is damaged: its tables do not match its migrations.")
        occupied = holds_data()
        if occupied and not overwrite:
            raise SetupError(
                "This database already holds a repository. To replace it with the backup, add --overwrite."
            )
        held.enter_context(alone_on_the_database())
        if occupied:
            back_up_before("restore")
        assert connection.connection
        with _opened(file) as archive, transaction.atomic(), psycopg.Cursor(connection.connection) as cursor:
            cursor.execute("SET LOCAL statement_timeout = 0")
            _drop_repository(cursor, loader)
            _create_tables(manifest)
            _fill(cursor, manifest.tables, archive)
            _skip_sent_webhook_ids(cursor)
        migrate()
    return manifest


@contextmanager
def _opened(file: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            yield archive
    except OSError as error:
        raise SetupError(f"Cannot read {file}: {error.strerror}.") from error
    except (zipfile.BadZipFile, KeyError, ValidationError, zlib.error, EOFError, RuntimeError) as error:
        raise SetupError(f"{file} is damaged, or was not made by `rtm backup`. Nothing was changed.") from error
    except (psycopg.DataError, psycopg.IntegrityError) as error:
        raise SetupError(f"{file} is damaged: {error.diag.message_primary}. Nothing was changed.") from error


def _layout(tables: list[Table]) -> dict[str, set[str]]:
    return {table.name: set(table.columns) for table in tables}


def _drop_repository(cursor: psycopg.Cursor, loader: MigrationLoader) -> None:
    """Only what rtm's migrations made: the schema may hold other people's tables."""
    names = [table.name for table in tables_after(list(loader.applied_migrations), loader)]
    cursor.execute(sql.SQL("DROP TABLE IF EXISTS {} CASCADE").format(_listed([*names, "django_migrations"])))
    cursor.execute(
        "SELECT oid::regprocedure::text FROM pg_proc "
        "WHERE pronamespace = current_schema()::regnamespace AND starts_with(proname, 'designs_')"
    )
    for (signature,) in cursor.fetchall():
        cursor.execute(f"DROP FUNCTION {signature}")


def _create_tables(manifest: Manifest) -> None:
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    plan = [(step, False) for step, _ in everything if (step.app_label, step.name) in manifest.migrations]
    executor.migrate(manifest.migrations, plan=plan)


def _fill(cursor: psycopg.Cursor, tables: list[Table], archive: zipfile.ZipFile) -> None:
    _switch_triggers(cursor, tables, "DISABLE")  # they guard what users change; foreign keys are still checked
    cursor.execute(sql.SQL("TRUNCATE {}").format(_listed([table.name for table in tables])))  # migrations add rows
    cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    for table in tables:
        with archive.open(table.member) as member:
            with cursor.copy(sql.SQL("COPY {} FROM STDIN").format(table.copy_target)) as rows:
                while chunk := member.read(CHUNK_BYTES):
                    rows.write(chunk)
            if cursor.rowcount != table.rows:
                raise zipfile.BadZipFile(f"{table.name} has {cursor.rowcount} rows instead of {table.rows}")
        for column, last in table.counters.items():
            cursor.execute("SELECT setval(pg_get_serial_sequence(quote_ident(%s), %s), %s)", [table.name, column, last])
    _switch_triggers(cursor, tables, "ENABLE")
    cursor.execute(sql.SQL("ANALYZE {}").format(_listed([table.name for table in tables])))


def _skip_sent_webhook_ids(cursor: psycopg.Cursor) -> None:
    """Receivers drop an id that they have seen, and no backup knows how many were sent after it was made.

    The clock in milliseconds is ahead of them all, also of those that followed an earlier restore.
    """
    cursor.execute(
        "SELECT setval(counter, greatest(pg_sequence_last_value(counter), "
        "(extract(epoch FROM clock_timestamp()) * 1000)::bigint)) "
        "FROM CAST(pg_get_serial_sequence('designs_webhookdelivery', 'id') AS regclass) AS counter"
    )


def _switch_triggers(cursor: psycopg.Cursor, tables: list[Table], action: str) -> None:
    cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # a table with checks pending cannot be altered
    for table in tables:
        cursor.execute(sql.SQL("ALTER TABLE {} {} TRIGGER USER").format(sql.Identifier(table.name), sql.SQL(action)))


def _listed(names: list[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, names))
