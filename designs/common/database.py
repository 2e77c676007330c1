"""Connections beside Django's own."""

from typing import Any

import psycopg
from django.db import connections


def connect_apart(**options: Any) -> psycopg.Connection:
    """A connection with Django's settings, which Django neither uses nor closes."""
    parameters = connections["default"].get_connection_params()
    for django_only in ("context", "cursor_factory"):
        parameters.pop(django_only, None)
    return psycopg.connect(**parameters | options)
