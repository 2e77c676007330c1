"""The outbox."""

from django.db import models
from django.db.models import Q

from designs.models.accounts import User
from designs.models.base import Timestamped


class Mail(Timestamped):
    """Written with the change that it tells of, so that neither the broker nor the mail server can lose it."""

    recipient = models.ForeignKey(User, models.PROTECT, related_name="+")
    address = models.EmailField()
    subject = models.TextField()
    body = models.TextField(help_text="Emptied once sent or given up, since it may hold a password link.")
    due_at = models.DateTimeField(null=True, help_text="The next attempt; none once sent or given up.")
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["due_at"], condition=Q(due_at__isnull=False), name="mail_waiting")]

    def __str__(self) -> str:
        return self.subject
