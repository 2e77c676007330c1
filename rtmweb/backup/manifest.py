"""What a backup says about itself, and which tables belong in it."""

from datetime import datetime
from typing import Literal

from django.db.migrations.loader import MigrationLoader
from psycopg import sql
from pydantic import BaseModel

from rtmweb.database.schema import MigrationKey

MANIFEST_NAME = "manifest.json"


class Table(BaseModel):
    name: str
    columns: list[str]
    rows: int = 0
    counters: dict[str, int] = {}  # by column: the last id that was handed out

    @property
    def member(self) -> str:
        return f"tables/{self.name}.tsv"

    @property
    def copy_target(self) -> sql.Composed:
        return sql.SQL("{} ({})").format(
            sql.Identifier(self.name), sql.SQL(", ").join(map(sql.Identifier, self.columns))
        )


class Manifest(BaseModel):
    format: Literal["rtm-backup/1"]
    rtm_version: str
    created_at: datetime
    migrations: list[MigrationKey]
    tables: list[Table]

    def describe(self) -> str:
        rows = {table.name: table.rows for table in self.tables}
        return ", ".join(
            f"{name}s: {rows.get(f'designs_{name}', 0):,}" for name in ("user", "part", "design", "version", "variant")
        )


def tables_after(migrations: list[MigrationKey], loader: MigrationLoader) -> list[Table]:
    """The tables that these migrations make, which may be older than today's models."""
    known = [key for key in migrations if key in loader.graph.nodes]
    models = loader.project_state(known).apps.get_models(include_auto_created=True) if known else []
    tables = [
        Table(
            name=model._meta.db_table,
            columns=[str(field.column) for field in model._meta.local_concrete_fields if not field.generated],
        )
        for model in models
        if model._meta.managed and not model._meta.proxy
    ]
    return sorted(tables, key=lambda table: table.name)
