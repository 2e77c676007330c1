"""What every entry point does before it touches a model."""

import atexit
import functools
import os

import django

from rtmweb.data_folder import data_folder
from rtmweb.database.schema import migrate
from rtmweb.embedded.client import EmbeddedDatabase


def start_django() -> None:
    """Make the database available for the life of this process, and load Django. Safe to call again."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "rtmweb.settings"
    embedded_database()
    django.setup()


def open_repository() -> None:
    """`start_django`, and bring the tables up to date."""
    start_django()
    migrate()


@functools.cache
def embedded_database() -> EmbeddedDatabase | None:
    """The embedded database, started if need be; None when `DATABASE_URL` names another."""
    if os.environ.get("DATABASE_URL"):
        return None
    database = EmbeddedDatabase(data_folder())
    database.open()
    os.environ["RTM_DATA"] = str(database.cluster.data_folder)  # children may have another working directory
    atexit.register(database.close)
    return database
