"""Reading settings from environment variables, with errors that name the variable and never its value."""

import os
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from rtmweb.data_folder import data_folder
from rtmweb.embedded.cluster import Cluster
from rtmweb.errors import SetupError


def text(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, allowed: list[str], default: str) -> str:
    value = text(name, default).lower()
    if value not in allowed:
        raise SetupError(f"{name} must be one of: {', '.join(allowed)}.")
    return value


def switch(name: str) -> bool:
    return choice(name, ["1", "true", "yes", "0", "false", "no"], "0") in {"1", "true", "yes"}


def number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise SetupError(f"{name} must be a whole number.")
    return int(value)


def site_url() -> str:
    """The address that users type, without a slash at its end; empty if it is not set."""
    url = text("RTM_URL").rstrip("/")
    try:
        parts = urlsplit(url)
        valid = parts.scheme in {"http", "https"} and parts.hostname and parts.port != 0 and not parts.path
    except ValueError:
        valid = False
    if url and not valid:
        raise SetupError("RTM_URL must be an address without a path, such as https://rtm.example.com.")
    return url


def database_url() -> str:
    return text("DATABASE_URL") or Cluster(data_folder()).url


def database(url: str) -> dict[str, Any]:
    """Django's description of the database at `url`."""
    problem = SetupError(
        "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME, "
        "with special characters in the password percent-encoded."
    )
    try:
        config: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        raise problem from None
    if config["ENGINE"] != "django.db.backends.postgresql" or not config["NAME"]:
        raise problem
    # Left alone, psycopg waits 130 s for a host that is down, and TCP a quarter of an hour for one that vanishes.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
    config["OPTIONS"] = patience | {"tcp_user_timeout": 60_000, "application_name": "rtm"} | config.get("OPTIONS", {})
    return config
