"""The backups that rtm makes by itself, before it changes the tables or overwrites them."""

import os
from pathlib import Path
from typing import Any

import click
from django.conf import settings
from django.db import connection
from django.utils import timezone

from rtmweb.backup.writing import write_backup
from rtmweb.data_folder import create_data_folder


def holds_data() -> bool:
    """Everything in a repository is made by a user, and users are never deleted."""
    if "designs_user" not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM designs_user LIMIT 1")
        return cursor.fetchone() is not None


def back_up_before(occasion: str) -> Path:
    folder = settings.DATA_FOLDER / "backups"
    create_data_folder(folder)
    file = folder / f"{timezone.now():%Y-%m-%dT%H%M%S}-before-{occasion}.zip"
    write_backup(file)
    click.echo(f"The repository as it was before this {occasion} is in {file}", err=True)
    return file


def back_up_before_migrating(plan: list[Any], **signal: Any) -> None:
    if plan and not os.environ.get("DATABASE_URL") and holds_data():
        back_up_before("migration")
