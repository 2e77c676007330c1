"""Webhooks. Attempts belong to the deliveries' rows, so dramatiq's retries stay off."""

from typing import Any

import dramatiq
from django.dispatch import receiver

from designs import signals
from designs.pipeline.queues import NOTIFICATIONS
from designs.services import webhooks_delivery


@dramatiq.actor(queue_name=NOTIFICATIONS, max_retries=0)
def deliver_webhook() -> None:
    webhooks_delivery.deliver_next()


@receiver(signals.sweep)
def look_after_deliveries(**_: Any) -> None:
    webhooks_delivery.wake_if_due()
    webhooks_delivery.forget_old_deliveries()
