"""Webhooks. Attempts belong to the deliveries' rows, so dramatiq's retries stay off."""

from typing import Any

import dramatiq
from django.dispatch import receiver

from designs import signals
from designs.common.queues import NOTIFICATIONS
from designs.webhooks import delivery


@dramatiq.actor(queue_name=NOTIFICATIONS, max_retries=0)
def deliver_webhook() -> None:
    delivery.deliver_next()


@receiver(signals.sweep)
def look_after_deliveries(**_: Any) -> None:
    delivery.wake_if_due()
    delivery.forget_old_deliveries()
