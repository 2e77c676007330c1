"""What admins do with webhooks."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import transaction

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Fault, Invalid, Stale
from designs.common.stale import require_unchanged
from designs.common.validation import validate
from designs.models import Role, User, Webhook, WebhookDelivery
from designs.webhooks import delivery as webhooks_delivery
from designs.webhooks.addresses import url_refusal

FIELDS = ("name", "url", "events", "active", "allow_private")


def values_of(webhook: Webhook) -> dict[str, Any]:
    return {key: getattr(webhook, key) for key in FIELDS}


@transaction.atomic
def create_webhook(user: User, values: Mapping[str, Any]) -> Webhook:
    """`values` has the keys `FIELDS`, of which the switches may be left out."""
    require_role(user, Role.ADMIN)
    webhook = Webhook(secret=_new_secret())
    _fill(webhook, values)
    webhook.save()
    trail.record(user, "webhook.created", webhook, after=_for_the_record(webhook))
    return webhook


@transaction.atomic
def revise_webhook(user: User, webhook: Webhook, changes: Mapping[str, Any], *, base: int) -> Webhook:
    """`base` is the edition that the admin started from. Another host is not allowed a private address unasked."""
    webhook = _locked(user, webhook)
    if webhook.edition != base:
        raise Stale(f"Someone has saved the webhook “{webhook}” since you started.")
    values, before, host = values_of(webhook), _for_the_record(webhook), webhook.host
    _fill(webhook, changes)
    if webhook.host != host and "allow_private" not in changes:
        _fill(webhook, {"allow_private": False})
    if values_of(webhook) != values:
        webhook.edition += 1
        webhook.save()
        trail.record(user, "webhook.changed", webhook, before=before, after=_for_the_record(webhook))
    return webhook


@transaction.atomic
def replace_secret(user: User, webhook: Webhook, *, base: datetime | None = None) -> Webhook:
    webhook = _locked(user, webhook)
    require_unchanged(webhook, base)
    webhook.secret = _new_secret()
    webhook.save(update_fields=["secret", "updated_at"])
    trail.record(user, "webhook.secret_replaced", webhook)
    return webhook


@transaction.atomic
def delete_webhook(user: User, webhook: Webhook, *, base: datetime | None = None) -> None:
    webhook = _locked(user, webhook)
    require_unchanged(webhook, base)
    trail.record(user, "webhook.deleted", webhook, before=_for_the_record(webhook))
    webhook.delete()


@transaction.atomic
def ping(user: User, webhook: Webhook) -> WebhookDelivery:
    webhook = _locked(user, webhook)
    _require_sending(webhook)
    trail.record(user, "webhook.pinged", webhook)
    return webhooks_delivery.queue([webhook], "ping", {"webhook": {"id": webhook.pk, "name": webhook.name}})[0]


@transaction.atomic
def resend(user: User, delivery: WebhookDelivery) -> WebhookDelivery:
    """With the same id and body as before."""
    require_role(user, Role.ADMIN)
    webhook = _locked(user, delivery.webhook)
    _require_sending(webhook)
    webhooks_delivery.make_due(delivery)
    trail.record(user, "webhook.resent", webhook, after={"delivery": delivery.pk})
    return delivery


def _locked(user: User, webhook: Webhook) -> Webhook:
    require_role(user, Role.ADMIN)
    current = Webhook.objects.select_for_update().filter(pk=webhook.pk).first()
    if current is None:
        raise Conflict(f"The webhook “{webhook}” has been deleted.")
    return current


def _require_sending(webhook: Webhook) -> None:
    if not settings.RTM_WEBHOOKS:
        raise Conflict("Nothing is sent to webhooks while RTM_WEBHOOKS is off.")
    if not webhook.active:
        raise Conflict(f"The webhook “{webhook}” is paused.")


def _fill(webhook: Webhook, values: Mapping[str, Any]) -> None:
    for key in FIELDS:
        if key in values:
            setattr(webhook, key, values[key].strip() if isinstance(values[key], str) else values[key])
    webhook.events = sorted(set(webhook.events or ()))
    refusal = webhook.url and url_refusal(webhook.url, allow_private=webhook.allow_private)
    faults = [Fault("url", refusal, ("url",))] if refusal else []
    try:
        validate(webhook)
    except Invalid as error:
        faults += error.faults
    if faults:
        raise Invalid(faults)


def _for_the_record(webhook: Webhook) -> dict[str, Any]:
    """A path can be a secret of the receiver's, and the audit trail forgets nothing."""
    return {key: value for key, value in values_of(webhook).items() if key != "url"} | {"host": webhook.host}


def _new_secret() -> str:
    return secrets.token_hex(32)
