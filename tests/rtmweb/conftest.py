import pytest
from django.db import connection


@pytest.fixture
def no_other_sessions(transactional_db):
    """A thread of an earlier test may have left a connection, which a restore would take for a running rtm."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'rtm' AND pid <> pg_backend_pid()"
        )
