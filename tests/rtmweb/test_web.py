"""`rtm web` as in production: a database by URL, behind a TLS proxy."""

import subprocess
import sys

import pytest
import requests

TLS = {"RTM_URL": "https://rtm.example.com"}


def test_behind_a_tls_proxy(rtm, database_url):
    rtm.environment |= TLS | {"DATABASE_URL": database_url, "RTM_TRUSTED_PROXY": "127.0.0.0/24"}
    rtm.start("web")

    def get(path, **headers):
        with requests.Session() as proxy:
            proxy.trust_env = False
            return proxy.get(rtm.url + path, headers={"Host": "rtm.example.com", **headers}, allow_redirects=False)

    assert get("/sign-in/").headers["Location"] == "https://rtm.example.com/sign-in/"
    assert get("/healthz").status_code == 200
    page = get("/sign-in/", **{"X-Forwarded-Proto": "https"})
    assert (page.status_code, "Secure" in page.headers["Set-Cookie"]) == (200, True)
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert get("/static/plotly/plotly.min.js", **{"X-Forwarded-Proto": "https"}).status_code == 200
    assert rtm.stop() == 0
    assert not (rtm.data / "postgres").exists()


def test_the_deployment_check_is_clean(database_url, pytestconfig, monkeypatch):
    monkeypatch.setenv("RTM_URL", TLS["RTM_URL"])
    command = [sys.executable, pytestconfig.rootpath / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "no issues (0 silenced)" in result.stdout, result.stderr


@pytest.mark.django_db
def test_a_database_that_refuses_is_explained_without_its_password(rtm, settings):
    url = settings.DATABASE_URL.replace("rtm:", "rtm:mistyped", 1)
    result = rtm.run("web", "--port", 0, DATABASE_URL=url)
    assert (result.returncode, "Check DATABASE_URL" in result.stderr) == (2, True)
    assert "mistyped" not in result.stderr
    assert "Traceback" not in result.stderr
