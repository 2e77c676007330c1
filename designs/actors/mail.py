"""Mail. Attempts belong to the outbox's rows, so dramatiq's retries stay off."""

from typing import Any

import dramatiq
from django.dispatch import receiver

from designs import signals
from designs.common.queues import MAIL
from designs.mail import outbox


@dramatiq.actor(queue_name=MAIL, max_retries=0)
def deliver_mail() -> None:
    outbox.deliver_next()


@receiver(signals.sweep)
def wake_for_due_mail(**_: Any) -> None:
    """Starts the later attempts, and makes up for a lost message."""
    outbox.wake_if_due()
