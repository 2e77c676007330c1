"""Making a backup, also while others write."""

import os
import tempfile
import zipfile
from importlib.metadata import version
from pathlib import Path

import psycopg
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from psycopg import sql

from rtmweb.backup.manifest import MANIFEST_NAME, Manifest, Table, tables_after
from rtmweb.database.schema import refuse_newer, schema_lock
from rtmweb.errors import SetupError

LEFT_EMPTY = {
    "django_session",  # a session key signs in whoever reads it
    "designs_formerkey",  # its transaction numbers mean nothing to another server
    "designs_requestcount",
}


def write_backup(file: Path) -> Manifest:
    """One moment's state of the repository. The file is private, and appears whole or not at all."""
    try:
        with schema_lock(), tempfile.TemporaryDirectory(dir=file.parent, prefix=".rtm-backup-") as folder:
            draft = Path(folder) / "draft"
            draft.touch(mode=0o600)
            with draft.open("wb") as stream:
                with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
                    manifest = _write_snapshot(archive)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(file)
    except OSError as error:
        raise SetupError(f"Cannot write the backup {file}: {error.strerror}.") from error
    return manifest


@transaction.atomic(durable=True)
def _write_snapshot(archive: zipfile.ZipFile) -> Manifest:
    assert connection.connection
    with psycopg.Cursor(connection.connection) as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute(
            "SET LOCAL datestyle = ISO; SET LOCAL intervalstyle = postgres; SET LOCAL extra_float_digits = 3"
        )
        cursor.execute("SET LOCAL statement_timeout = 0")
        loader = MigrationLoader(connection)
        migrations = sorted(key for key in loader.applied_migrations if key[0] in loader.migrated_apps)
        if not migrations:
            raise SetupError("This database holds no repository to back up. Check RTM_DATA and DATABASE_URL.")
        refuse_newer("The database", migrations, loader)
        tables = tables_after(migrations, loader)
        for table in tables:
            _write_table(cursor, table, archive)
    manifest = Manifest(
        format="rtm-backup/1",
        rtm_version=version("rtm"),
        created_at=timezone.now(),
        migrations=migrations,
        tables=tables,
    )
    archive.writestr(MANIFEST_NAME, manifest.model_dump_json(indent=1))
    return manifest


def _write_table(cursor: psycopg.Cursor, table: Table, archive: zipfile.ZipFile) -> None:
    with archive.open(table.member, "w", force_zip64=True) as member:
        if table.name in LEFT_EMPTY:
            return
        with cursor.copy(sql.SQL("COPY {} TO STDOUT").format(table.copy_target)) as rows:
            for row in rows:
                member.write(row)
    table.rows = cursor.rowcount
    cursor.execute(
        "SELECT name, pg_sequence_last_value(pg_get_serial_sequence(quote_ident(%s), name)::regclass) "
        "FROM unnest(%s::text[]) AS name",
        [table.name, table.columns],
    )
    table.counters = {column: last for column, last in cursor if last is not None}
