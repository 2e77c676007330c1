"""Django's SMTP backend, able to sign in with a name or password that is not ASCII."""

import base64
import smtplib

from django.core.mail.backends import smtp

ACCEPTED, GO_ON = 235, 334


class Utf8Login(smtplib.SMTP):
    def login(self, user: str, password: str, *, initial_response_ok: bool = True) -> tuple[int, bytes]:
        """smtplib can send only ASCII, though RFC 4616 asks for UTF-8."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in offered:
            mechanism, answers = "PLAIN", [f"\0{user}\0{password}"]
        elif "LOGIN" in offered:
            mechanism, answers = "LOGIN", [user, password]
        else:
            raise smtplib.SMTPNotSupportedError(
                "RTM_SMTP_USER or RTM_SMTP_PASSWORD is not ASCII. That needs AUTH PLAIN or LOGIN, "
                "and the mail server offers neither."
            )
        code, reply = self.docmd("AUTH", mechanism)
        for answer in answers:
            if code == GO_ON:
                code, reply = self.docmd(base64.b64encode(answer.encode(errors="surrogateescape")).decode())
        if code != ACCEPTED:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class Utf8LoginOverTls(Utf8Login, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return Utf8LoginOverTls if self.use_ssl else Utf8Login
