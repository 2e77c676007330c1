"""Webhooks, and the log of what was sent to them."""

from urllib.parse import urlsplit

from django.contrib.postgres.fields import ArrayField
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.urls import reverse

from designs.models.base import NAME_LENGTH, Timestamped

URL_LENGTH = 2000


class WebhookEvent(models.TextChoices):
    RUN_FINISHED = "run.finished", "A run has finished, failed or been cancelled"
    REVIEW_REQUESTED = "review.requested", "A variant is submitted for review"
    REVIEW_DECIDED = "review.decided", "A review is approved, rejected or withdrawn"


class Webhook(Timestamped):
    name = models.CharField(max_length=NAME_LENGTH)
    url = models.CharField(max_length=URL_LENGTH)
    events = ArrayField(models.CharField(max_length=32, choices=WebhookEvent.choices))
    active = models.BooleanField(default=True)
    allow_private = models.BooleanField(default=False, help_text="Whether its host may have a private address.")
    # Signing needs the secret itself, so it cannot be hashed as a token is.
    secret = models.CharField(max_length=80)
    # Counts the saves, so that an edit can say which one it started from.
    edition = models.PositiveIntegerField(default=1)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhook-detail", args=[self.pk])

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or ""


class DeliveryState(models.TextChoices):
    WAITING = "waiting"
    DELIVERED = "delivered"
    FAILED = "failed"
    SKIPPED = "skipped"


class WebhookDelivery(Timestamped):
    """Written with the change that it tells of, so that no broker can lose it."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries", db_index=False)
    event = models.CharField(max_length=32)
    data = models.JSONField(encoder=DjangoJSONEncoder)
    state = models.CharField(max_length=16, choices=DeliveryState.choices, default=DeliveryState.WAITING)
    due_at = models.DateTimeField(null=True, help_text="The next attempt, while it is waiting.")
    attempts = models.PositiveSmallIntegerField(default=0)
    log = models.JSONField(default=list, help_text="For each attempt: when, the receiver's status, and the error.")

    class Meta:
        indexes = [
            models.Index(fields=["webhook", "-id"], name="delivery_by_webhook"),
            models.Index(fields=["due_at"], condition=Q(due_at__isnull=False), name="delivery_waiting"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(state=DeliveryState.WAITING) ^ Q(due_at=None), name="waiting_delivery_is_due"
            )
        ]

    def __str__(self) -> str:
        return f"Delivery {self.pk} to {self.webhook}"
