"""Delivering to webhooks, at least once. The row is the truth, and a message only wakes a worker."""

import json
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import dramatiq
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from designs.common import broker
from designs.common.queues import NOTIFICATIONS
from designs.models import DeliveryState, Webhook, WebhookDelivery
from designs.webhooks import sending

# The wait after each failed attempt.
PAUSES = [timedelta(seconds=seconds) for seconds in (10, 60, 300, 1800, 2 * 3600, 6 * 3600, 16 * 3600)]
# An attempt whose worker has died is made again after this.
LEASE = timedelta(minutes=2)
LOG_LIFETIME = timedelta(days=30)


def queue(webhooks: Iterable[Webhook], event: str, data: dict[str, Any]) -> list[WebhookDelivery]:
    """Call inside the transaction of the change."""
    fate: dict[str, Any] = {"due_at": Now()} if settings.RTM_WEBHOOKS else {"state": DeliveryState.SKIPPED}
    deliveries = WebhookDelivery.objects.bulk_create(
        WebhookDelivery(webhook=webhook, event=event, data=data, **fate) for webhook in webhooks
    )
    if settings.RTM_WEBHOOKS:
        broker.send_on_commit(_wake_up_call())
    return list(WebhookDelivery.objects.filter(pk__in=[delivery.pk for delivery in deliveries]))


def make_due(delivery: WebhookDelivery) -> None:
    WebhookDelivery.objects.filter(pk=delivery.pk).update(state=DeliveryState.WAITING, due_at=Now(), updated_at=Now())
    broker.send_on_commit(_wake_up_call())


def deliver_next() -> None:
    """One at a time, so that other jobs take their turn between slow receivers."""
    if delivery := _claim():
        _settle(delivery, *_attempt(delivery))
        wake_if_due()


def wake_if_due() -> None:
    if _due().exists():
        broker.send(_wake_up_call())


def forget_old_deliveries() -> None:
    WebhookDelivery.objects.filter(updated_at__lt=timezone.now() - LOG_LIFETIME).delete()


def body_of(delivery: WebhookDelivery) -> dict[str, Any]:
    return {"id": delivery.pk, "event": delivery.event, "created_at": delivery.created_at.isoformat(), **delivery.data}


def _due() -> QuerySet[WebhookDelivery]:
    due = WebhookDelivery.objects.filter(due_at__lte=Now(), webhook__active=True)
    return due if settings.RTM_WEBHOOKS else due.none()


def _wake_up_call() -> dramatiq.Message:
    return dramatiq.Message(NOTIFICATIONS, "deliver_webhook", args=(), kwargs={}, options={})


@transaction.atomic
def _claim() -> WebhookDelivery | None:
    """First attempts go first, so that a receiver that is down does not hold up the others with its retries."""
    waiting = _due().select_related("webhook").select_for_update(skip_locked=True, of=["self"])
    delivery = waiting.order_by("attempts", "id").first()
    if delivery:
        delivery.attempts += 1
        claimed = WebhookDelivery.objects.filter(pk=delivery.pk)
        claimed.update(attempts=delivery.attempts, due_at=Now() + LEASE, updated_at=Now())
    return delivery


def _attempt(delivery: WebhookDelivery) -> tuple[int | None, str]:
    """The receiver's status if it gave one, and the error if there is one."""
    webhook, body = delivery.webhook, json.dumps(body_of(delivery)).encode()
    headers = {"Content-Type": "application/json", "User-Agent": "rtm", "Rtm-Event": delivery.event}
    try:
        headers |= sending.signature_headers(webhook.secret, body)
        status = sending.post(webhook.url, body, headers, allow_private=webhook.allow_private)
    except sending.NotSent as error:
        return None, str(error)
    if 300 <= status < 400:
        return status, f"The receiver answered {status}, and redirects are not followed."
    return status, "" if 200 <= status < 300 else f"The receiver answered {status}."


def _settle(delivery: WebhookDelivery, status: int | None, error: str) -> None:
    outcome: dict[str, Any] = {"state": DeliveryState.FAILED if error else DeliveryState.DELIVERED, "due_at": None}
    if error and delivery.attempts <= len(PAUSES):
        outcome = {"state": DeliveryState.WAITING, "due_at": Now() + PAUSES[delivery.attempts - 1]}
    log = [*delivery.log, {"at": timezone.now().isoformat(), "status": status, "error": error}]
    # If a later attempt has begun meanwhile, the row is that one's to settle.
    WebhookDelivery.objects.filter(pk=delivery.pk, attempts=delivery.attempts).update(
        **outcome, log=log, updated_at=Now()
    )
