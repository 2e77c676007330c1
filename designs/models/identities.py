"""Who a user is at an OpenID Connect provider."""

from django.db import models

from designs.models.accounts import User
from designs.models.base import Timestamped


class Identity(Timestamped):
    """Issuer and subject never change, unlike the name and email address that a provider reports."""

    user = models.ForeignKey(User, models.PROTECT, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="identity_belongs_to_one_user")]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
