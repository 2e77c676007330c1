import os
import re
import runpy
import socket
from contextlib import closing
from pathlib import Path

import pytest
from django.db.utils import ConnectionHandler

from rtmweb import environment, listening
from rtmweb.errors import SetupError
from rtmweb.proxies import trusting


@pytest.fixture
def settings_with(monkeypatch, tmp_path):
    """The real settings, read afresh under these environment variables."""
    monkeypatch.setattr(os, "environ", os.environ | {"RTM_DATA": str(tmp_path / "data")})

    def read(**variables):
        os.environ.update(variables)
        return runpy.run_path(str(Path(environment.__file__).with_name("settings.py")))

    return read


def test_each_data_folder_gets_a_secret_key_of_its_own_and_keeps_it(settings_with, tmp_path):
    key = settings_with()["SECRET_KEY"]
    assert len(key) >= 50
    assert settings_with()["SECRET_KEY"] == key
    assert settings_with(RTM_DATA=str(tmp_path / "other"))["SECRET_KEY"] != key


def test_nothing_is_written_when_the_environment_says_it_all(settings_with, tmp_path):
    settings = settings_with(RTM_SECRET_KEY="k" * 50, DATABASE_URL="postgres://u:p%40ss@db/rtm?sslmode=require")
    database = settings["DATABASES"]["default"]
    assert (database["PASSWORD"], database["OPTIONS"]["sslmode"]) == ("p@ss", "require")
    assert not (tmp_path / "data").exists()


def test_a_database_may_have_several_hosts(database_url):
    place = re.search("@(.*?)/", database_url)[1]
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        config = environment.database(database_url.replace(place, f"127.0.0.1:{deaf.getsockname()[1]},{place}"))
        with closing(ConnectionHandler({"default": config})["default"]) as second, second.cursor() as cursor:
            cursor.execute("SELECT inet_server_port()")
            assert place.endswith(f":{cursor.fetchone()[0]}")
    assert config["OPTIONS"]["target_session_attrs"] == "read-write"

    config = environment.database("postgresql://u:a,b@[::1]:5433,two/rtm?target_session_attrs=any")
    assert (config["PASSWORD"], config["HOST"], config["PORT"]) == ("a,b", "::1,two", "5433,")
    assert config["OPTIONS"]["target_session_attrs"] == "any"


@pytest.mark.parametrize(
    ("trusted", "peer", "believed"),
    [
        ("10.1.0.0/16, fd00::/8", "10.1.2.3", True),
        ("10.1.0.0/16, fd00::/8", "fd00::7", True),
        ("10.1.0.0/16, fd00::/8", "10.2.0.1", False),
        ("10.1.2.3", "10.1.2.3", True),
        ("*", "::1", True),
        ("", "127.0.0.1", False),
    ],
)
def test_only_trusted_proxies_may_speak_for_a_client(settings_with, trusted, peer, believed):
    proxies = settings_with(RTM_TRUSTED_PROXY=trusted)["TRUSTED_PROXIES"]
    request = {"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": "192.0.2.1", "HTTP_X_FORWARDED_PROTO": "https"}
    seen = trusting(proxies, lambda environ, _: environ)(request | {"wsgi.url_scheme": "http"}, None)
    assert (seen["REMOTE_ADDR"], "HTTP_X_FORWARDED_PROTO" in seen) == ("192.0.2.1" if believed else peer, believed)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://u:hidden@db/rtm"),
        ("DATABASE_URL", "postgresql://u:hidden/x@db/rtm"),
        ("DATABASE_URL", "postgresql://u:hidden@db"),
        ("DATABASE_URL", "hidden"),
        ("DATABASE_URL", "mysql://u:hidden@one,two/rtm"),
        ("RTM_TRUSTED_PROXY", "proxy.example.com"),
        ("RTM_TRUSTED_PROXY", "10.0.0.0/33"),
        ("RTM_URL", "rtm.example.com"),
        ("RTM_URL", "https://example.com/rtm"),
        ("RTM_URL", "https://example.com:port"),
        ("RTM_SECRET_KEY", "hidden"),
        ("RTM_SMTP_PORT", "many"),
        ("RTM_SMTP_SECURITY", "ssl3"),
        ("RTM_TIME_ZONE", "Mars/Olympus"),
        ("RTM_OIDC_ISSUER", "http://login.example.com"),
        ("RTM_DATA", "/dev/null/data"),
    ],
)
def test_a_bad_setting_is_named_and_its_secret_is_not(settings_with, name, value):
    with pytest.raises(SetupError, match=name) as raised:
        settings_with(**{name: value})
    assert "hidden" not in raised.value.message


def test_the_address_that_is_listened_on_becomes_an_allowed_host(settings_with):
    with listening.listen("127.0.0.1", 0) as listener:
        address = listening.publish_address("localhost", listener)
        assert address == f"http://localhost:{listener.getsockname()[1]}"
    settings = settings_with()
    assert settings["SITE_URL"] == address
    assert set(settings["ALLOWED_HOSTS"]) == {"localhost", "127.0.0.1", "[::1]"}


def test_listening_everywhere_allows_the_computers_own_names(settings_with):
    with socket.socket() as unbound:
        listening.publish_address("0.0.0.0", unbound)
    os.environ.pop("RTM_URL")  # its port is 0
    hosts = settings_with()["ALLOWED_HOSTS"]
    assert socket.gethostname() in hosts
    assert "*" not in hosts
