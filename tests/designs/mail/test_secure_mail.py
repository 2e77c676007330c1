"""Against an SMTP server on loopback that insists on TLS and a login."""

from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink
from aiosmtpd.smtp import AuthResult
from django.db.models.functions import Now

from designs.mail import outbox
from designs.models import Mail
from rtmweb.embedded.cluster import HOST, free_port
from tests.support.peers.authority import Authority

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated", "ignore:Requiring AUTH")


@pytest.fixture
def smtp_server(settings, tmp_path, monkeypatch):
    authority = Authority(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", authority.file)

    @contextmanager
    def serving(password, security="starttls", without=()):
        def authenticate(server, session, envelope, mechanism, given):
            return AuthResult(success=given == (b"rtm", password.encode()), handled=False)

        tls = authority.server_context()
        options = {
            "starttls": {"tls_context": tls, "require_starttls": True},
            "tls": {"ssl_context": tls, "auth_require_tls": False},
        }[security]
        options |= {"auth_required": True, "authenticator": authenticate, "auth_exclude_mechanism": without}
        server = Controller(Sink(), HOST, free_port(), server_hostname="localhost", ready_timeout=60, **options)
        settings.EMAIL_BACKEND = "designs.mail.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = HOST, server.port
        settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = security == "starttls", security == "tls"
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "rtm", password
        server.start()
        try:
            yield
        finally:
            server.stop()

    return serving


def error_of_a_mail(user):
    mail = Mail.objects.create(recipient=user, address=user.email, subject="Subject", body="Text", due_at=Now())
    outbox.deliver_next()
    mail.refresh_from_db()
    assert bool(mail.sent_at) != bool(mail.error)
    return mail.error


@pytest.mark.parametrize(
    ("password", "security", "without"),
    [
        ("synthetic", "starttls", []),
        ("Paßwort-пароль", "starttls", ["LOGIN"]),
        ("Paßwort-пароль", "starttls", ["PLAIN"]),
        ("Paßwort-пароль", "tls", []),
    ],
)
def test_the_right_password_sends_and_a_wrong_one_is_explained(
    smtp_server, settings, admin, password, security, without
):
    with smtp_server(password, security, without):
        assert error_of_a_mail(admin) == ""
        settings.EMAIL_HOST_PASSWORD += "?"
        error = error_of_a_mail(admin)
    assert ("credentials invalid" in error, password in error) == (True, False)


def test_a_password_that_cannot_be_sent_is_named(smtp_server, admin):
    with smtp_server("Paßwort", without=["LOGIN", "PLAIN"]):
        assert "RTM_SMTP_PASSWORD is not ASCII" in error_of_a_mail(admin)


def test_no_password_goes_to_a_server_that_is_not_trusted(smtp_server, admin, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    with smtp_server("synthetic"):
        assert "CERTIFICATE_VERIFY_FAILED" in error_of_a_mail(admin)
