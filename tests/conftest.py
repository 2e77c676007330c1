import gc
import os

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from rtmweb.startup import embedded_database

gc.set_threshold(50_000)  # as the rtm command does

pytest_plugins = [
    "tests.cast",
    "tests.support.repository",
    "tests.support.browser",
    "tests.support.product",
    "tests.support.reviews",
    "tests.skips",
    "tests.support.workers",
]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The many short files come last, where they keep every test process busy to the end."""
    items.sort(key=lambda item: item.nodeid.startswith("tests/designs/") and "test_roles" not in item.nodeid)


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    """Each test process has its own embedded PostgreSQL, started when the first test needs it.

    The whole server is throw-away, so there is no separate test database, and child processes see the same data.
    """
    embedded_database()
    with django_db_blocker.unblock():
        with connection.cursor() as cursor:
            cursor.execute("ALTER SYSTEM SET fsync = off")
            cursor.execute("SELECT pg_reload_conf()")
        call_command("migrate", verbosity=0)


@pytest.fixture
def database_url(transactional_db):
    """The test's own database. Child processes reach it without this too, through the inherited `RTM_DATA`."""
    return settings.DATABASE_URL


@pytest.fixture(scope="session", autouse=True)
def real_settings_for_child_processes():
    os.environ["DJANGO_SETTINGS_MODULE"] = "rtmweb.settings"
