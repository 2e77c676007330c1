"""Against an SMTP server on loopback."""

import email
import email.policy
import socket
from smtplib import SMTPRecipientsRefused

import pytest
from aiosmtpd.controller import Controller
from django.db import transaction
from django.db.models.functions import Now
from django.urls import reverse

from designs.common import broker
from designs.mail import outbox
from designs.mail.failures import failure_in_words
from designs.models import Design, Mail, User
from designs.reviews import deciding
from rtmweb.embedded.cluster import free_port
from tests.support.product import eventually
from tests.support.reviews import state_of, submit_machine


class Mailbox:
    def __init__(self):
        self.received, self.answer = [], "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if self.answer.startswith("250"):
            self.received.append(
                (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
            )
        return self.answer

    def collect(self):
        """Play the worker, and return what came since the last call, by username."""
        self.received.clear()
        for _ in range(Mail.objects.count()):
            outbox.deliver_next()
        return {address.partition("@")[0]: message for (address,), message in self.received}


@pytest.fixture
def mailbox(settings):
    box = Mailbox()
    server = Controller(box, hostname="127.0.0.1", port=free_port(), server_hostname="localhost", ready_timeout=60)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", server.port, False
    yield box
    server.stop()


def test_those_who_can_approve_hear_of_a_request(mailbox, variant, viewer, designer, approver, other_approver, admin):
    User.objects.filter(pk=other_approver.pk).update(is_active=False)
    review = deciding.submit(designer, variant)
    received = mailbox.collect()

    assert set(received) == {"approver", "admin"}
    assert received["approver"]["Subject"] == "[rtm] Review requested: Two covers, version 1, variant 1"
    assert f"http://127.0.0.1:8000/reviews/{review.pk}/" in received["approver"].get_content()
    assert not mailbox.collect()


def test_those_who_took_part_hear_of_the_decision(mailbox, roomy_version, designer, other_designer, approver, admin):
    deciding.approve(admin, submit_machine(designer, roomy_version, 14))
    review = submit_machine(designer, roomy_version, 12)
    deciding.add_comment(other_designer, review, "Good.")
    mailbox.collect()
    deciding.approve(approver, review, "Cheaper.")
    received = mailbox.collect()

    assert set(received) == {"designer", "other-designer", "admin"}
    assert "Approved by approver: Cheaper." in received["designer"].get_content()
    assert "supersedes the approval of version 1, variant 1" in received["admin"].get_content()


def test_markup_and_line_breaks_stay_text(mailbox, variant, designer, approver):
    text = "<b>Крышка</b> & {{ site }}\nBcc: other@example.com\n.\nend"
    Design.objects.update(name=text)
    User.objects.update(first_name="<i>&")
    deciding.reject(approver, deciding.submit(designer, variant, text), text)
    received = mailbox.collect()

    assert set(received) == {"approver", "designer"}
    for message in received.values():
        assert (message.get_content_type(), message["Bcc"]) == ("text/plain", None)
        assert text.replace("\n", " ") in message["Subject"]
        assert message.get_content().replace("\r\n", "\n").count(text) == 2
        assert "<i>& (" in message.get_content()


def test_a_refusing_server_loses_no_decision_and_is_tried_again(mailbox, variant, designer, approver, admin, pages_as):
    review = deciding.submit(designer, variant)
    mailbox.collect()
    mailbox.answer = "451 Try again later"
    deciding.approve(approver, review)
    assert (mailbox.collect(), state_of(review)) == ({}, "approved")
    assert "Try again later" in pages_as(admin).get(reverse("mail-list")).text
    assert not set("({'") & set("".join(Mail.objects.values_list("error", flat=True)))

    mailbox.answer = "250 OK"
    assert not mailbox.collect()
    Mail.objects.exclude(due_at=None).update(due_at=Now())
    assert set(mailbox.collect()) == {"designer"}
    assert set(Mail.objects.values_list("body", "error")) == {("", "")}


def test_mail_is_given_up_when_the_server_stays_away(mailbox, settings, variant, designer, approver):
    deciding.submit(designer, variant)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = deaf.getsockname()[1]
        for _ in range(10):
            outbox.deliver_next()
            Mail.objects.exclude(due_at=None).update(due_at=Now())
    given_up = Mail.objects.get()
    assert (given_up.attempts, given_up.due_at, given_up.sent_at, given_up.body) == (7, None, None, "")
    assert "refused" in given_up.error


def test_a_worker_without_mail_settings_does_not_pretend_to_send(mailbox, settings, variant, designer, approver):
    deciding.submit(designer, variant)
    settings.EMAIL_HOST = ""
    outbox.deliver_next()
    assert "RTM_SMTP_HOST" in Mail.objects.get(sent_at=None).error


def test_a_refused_address_is_told_in_words():
    error = SMTPRecipientsRefused({"gone@example.com": (550, b"No such user")})
    assert failure_in_words(error) == "The mail server refused gone@example.com: 550 No such user"


def test_without_smtp_no_mail_is_written(approver, review):
    assert not Mail.objects.exists()


def test_a_worker_sends_what_was_committed(workers, mailbox, settings, variant, designer, approver, monkeypatch):
    with transaction.atomic():
        deciding.submit(designer, variant, "Rolled back.")
        transaction.set_rollback(True)
    smtp = {"RTM_SMTP_HOST": "127.0.0.1", "RTM_SMTP_PORT": str(settings.EMAIL_PORT), "RTM_SMTP_SECURITY": "none"}
    # With no queue of runs, so mail cannot be waiting behind the version's run.
    workers.start("--queue", "notifications", **smtp)
    review = deciding.submit(designer, variant)
    eventually(lambda: mailbox.received, "the mail of the request")

    monkeypatch.setattr(broker, "send", lambda *_: False)  # The broker is down, so only the sweep can help.
    deciding.approve(approver, review)
    eventually(lambda: Mail.objects.exclude(sent_at=None).count() == 2, "the mail of the decision")
    assert [recipients for recipients, _ in mailbox.received] == [[approver.email], [designer.email]]
