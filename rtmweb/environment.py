"""Reading settings from environment variables, with errors that name the variable and never its value."""

import os
import re
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from psycopg import ProgrammingError
from psycopg.conninfo import conninfo_to_dict

from rtmweb.data_folder import data_folder, remembered
from rtmweb.embedded.cluster import Cluster
from rtmweb.errors import SetupError

MIN_SECRET_KEY_LENGTH = 20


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


def networks(name: str, default: str) -> list[IPv4Network | IPv6Network]:
    """Addresses and ranges, separated by commas. `*` stands for all."""
    listed = words(name) or default.split()
    try:
        return [ip_network(each, strict=False) for each in (["0.0.0.0/0", "::/0"] if listed == ["*"] else listed)]
    except ValueError:
        raise SetupError(f"{name} must be *, or IP addresses and ranges such as 10.0.0.0/24, not host names.") from None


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


def secret_key() -> str:
    key = text("RTM_SECRET_KEY") or remembered(data_folder() / "secret-key")
    if len(key) < MIN_SECRET_KEY_LENGTH:
        raise SetupError("RTM_SECRET_KEY is too short. Make one with `openssl rand -hex 32`, or leave it unset.")
    return key


def time_zone() -> str:
    name = text("RTM_TIME_ZONE", "UTC")
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise SetupError("RTM_TIME_ZONE must be a name such as Europe/Paris.") from None
    return name


def openid_issuer() -> str:
    issuer = text("RTM_OIDC_ISSUER").rstrip("/")
    if issuer and not re.match(r"https://|http://(127\.0\.0\.1|localhost)(:\d+)?(/|$)", issuer):
        raise SetupError("RTM_OIDC_ISSUER must start with https://.")
    if issuer and not text("RTM_OIDC_CLIENT_ID"):
        raise SetupError("RTM_OIDC_ISSUER is set, so RTM_OIDC_CLIENT_ID is needed too.")
    return issuer


def database_url() -> str:
    return text("DATABASE_URL") or Cluster(data_folder()).url


def database(url: str) -> dict[str, Any]:
    """Django's description of the database at `url`."""
    problem = SetupError(
        "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/NAME, "
        "with special characters in the password percent-encoded."
    )
    try:
        config = _parse_database(url)
    except (ValueError, ProgrammingError):
        raise problem from None
    if config["ENGINE"] != "django.db.backends.postgresql" or not config["NAME"]:
        raise problem
    # Left alone, psycopg waits 130 s for a host that is down, and TCP a quarter of an hour for one that vanishes.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
    config["OPTIONS"] = patience | {"tcp_user_timeout": 60_000, "application_name": "rtm"} | config.get("OPTIONS", {})
    return config


def _parse_database(url: str) -> dict[str, Any]:
    """dj-database-url knows one host only, so a list of them is left to libpq."""
    several = re.match(r"[^/]*//(?:[^/?]*@)?([^/?@]*,[^/?@]*)(?:[/?]|$)", url)
    with_one_host = url[: several.start(1)] + "host" + url[several.end(1) :] if several else url
    config: dict[str, Any] = dict(dj_database_url.parse(with_one_host, conn_max_age=600, conn_health_checks=True))
    if several:
        places = conninfo_to_dict(f"postgresql://{several[1]}")
        config |= {"HOST": places["host"], "PORT": places.get("port", "")}
        # Or the first host that answers would do, though it be a standby.
        config["OPTIONS"] = {"target_session_attrs": "read-write"} | config.get("OPTIONS", {})
    return config
