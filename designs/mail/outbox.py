"""Sending mail through the outbox. The row is the truth, and a message only wakes a worker."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import dramatiq
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.template.loader import render_to_string
from django.utils.text import Truncator

from designs.common import broker
from designs.common.queues import MAIL
from designs.mail.failures import failure_in_words
from designs.models import Mail, User

logger = logging.getLogger(__name__)

# The wait after each attempt. It is also the sender's lease, so it must outlast a slow mail server.
PAUSES = [timedelta(minutes=minutes) for minutes in (3, 10, 30, 120, 360, 720)]
SUBJECT_LENGTH = 300


def mail_is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def queue_mail(recipients: Iterable[User], subject: str, template: str, context: dict[str, Any]) -> None:
    """Call inside the transaction of the change. Plain text only, so that nothing a user wrote can become markup."""
    reachable = [user for user in recipients if user.is_active and user.email] if mail_is_set_up() else []
    if not reachable:
        return
    subject = Truncator("[rtm] " + " ".join(subject.split())).chars(SUBJECT_LENGTH)
    body = render_to_string(template, {"site": settings.SITE_URL, **context}).strip() + "\n"
    Mail.objects.bulk_create(
        Mail(recipient=user, address=user.email, subject=subject, body=body, due_at=Now()) for user in reachable
    )
    broker.send_on_commit(_wake_up_call())


def deliver_next() -> None:
    """One mail at a time, so that a worker that is told to stop has little to finish."""
    mail = _claim()
    if mail is None:
        return
    outcome: dict[str, Any] = {"due_at": None, "body": ""}
    try:
        _send(mail)
        outcome |= {"sent_at": Now(), "error": ""}
    except Exception as error:  # Whatever the cause, it is shown to admins and counts as an attempt.
        logger.warning("Mail %s was not sent at attempt %s: %r", mail.pk, mail.attempts, error)
        outcome = (outcome if mail.attempts > len(PAUSES) else {}) | {"error": failure_in_words(error)}
    Mail.objects.filter(pk=mail.pk).update(**outcome, updated_at=Now())
    wake_if_due()


def wake_if_due() -> None:
    if _due().exists():
        broker.send(_wake_up_call())


def _due() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=Now())


def _wake_up_call() -> dramatiq.Message:
    return dramatiq.Message(MAIL, "deliver_mail", args=(), kwargs={}, options={})


@transaction.atomic
def _claim() -> Mail | None:
    """The next attempt is booked before this one, in case the worker dies."""
    mail = _due().select_for_update(skip_locked=True).order_by("due_at", "id").first()
    if mail:
        pause = PAUSES[min(mail.attempts, len(PAUSES) - 1)]
        mail.attempts += 1
        Mail.objects.filter(pk=mail.pk).update(attempts=mail.attempts, due_at=Now() + pause, updated_at=Now())
    return mail


def _send(mail: Mail) -> None:
    if not mail_is_set_up():
        raise ConnectionError("The worker has no RTM_SMTP_HOST. Give it the same settings as the web server.")
    EmailMessage(mail.subject, mail.body, to=[mail.address], headers={"Auto-Submitted": "auto-generated"}).send()
