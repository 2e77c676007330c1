"""Single sign-on against a provider that others wrote, with a certificate from a company's own authority."""

import subprocess
import sys

import pytest
import requests
from django.contrib.auth import get_user
from django.urls import reverse

from tests.support.peers.authority import Authority

CLIENT_ID, CLIENT_SECRET = "urn:rtm", "synthetic+secret %41:ü"


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path)


@pytest.fixture
def provider(settings, authority, monkeypatch, pytestconfig):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    arguments = [authority.server_file(), CLIENT_ID, CLIENT_SECRET, settings.SITE_URL + reverse("provider-return")]
    command = [sys.executable, "-m", "tests.support.peers.toolkit_provider", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath) as process:
        try:
            settings.OIDC_ISSUER = process.stdout.readline().strip()
            settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT_ID, CLIENT_SECRET
            settings.OIDC_CREATE_USERS = True
            yield
        finally:
            process.kill()


def test_signing_in(client, db, provider, authority, settings, monkeypatch, caplog):
    def sign_on():
        client.logout()
        there = client.get(reverse("provider-start"))["Location"]
        client.get(requests.get(there, verify=authority.file, allow_redirects=False).headers["Location"])
        return get_user(client)

    assert client.get(reverse("provider-start")).status_code == 400
    assert "CERTIFICATE_VERIFY_FAILED" in caplog.text

    monkeypatch.setenv("SSL_CERT_FILE", authority.file)
    user = sign_on()
    assert (user.username, user.email) == ("newcomer", "newcomer@example.com")

    monkeypatch.delenv("SSL_CERT_FILE")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", authority.file)
    settings.OIDC_CLIENT_AUTH = "post"
    assert sign_on() == user

    settings.OIDC_CLIENT_SECRET = "mistyped"
    assert not sign_on().is_authenticated
    assert "invalid_client" in caplog.text
