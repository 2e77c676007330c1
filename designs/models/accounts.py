"""Users, their roles, their API tokens, and who they are at an OpenID Connect provider."""

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from designs.models.base import NAME_LENGTH, Timestamped


class Role(models.TextChoices):
    VIEWER = "viewer"
    DESIGNER = "designer"
    APPROVER = "approver"
    ADMIN = "admin"


class User(AbstractUser, Timestamped):
    """Deactivated, never deleted: versions, decisions and the audit trail name their user."""

    roles = ArrayField(models.CharField(max_length=16, choices=Role.choices), default=list, blank=True)
    password_links_made = models.PositiveIntegerField(db_default=0, default=0, help_text="Only the last one works.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="user_name_unique_in_any_case",
                violation_error_message="A user with that name already exists.",
            ),
            models.CheckConstraint(condition=models.Q(roles__contained_by=Role.values), name="user_roles_known"),
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Only roles grant anything here, so `manage.py createsuperuser` would otherwise make a viewer.
        if self._state.adding and self.is_superuser:
            self.roles, self.is_superuser = [Role.ADMIN.value], False
        super().save(*args, **kwargs)

    def has_role(self, role: str) -> bool:
        """Everyone can view, and admin includes the other roles."""
        return self.is_active and (role == Role.VIEWER or role in self.roles or Role.ADMIN in self.roles)

    @property
    def can_design(self) -> bool:
        return self.has_role(Role.DESIGNER)

    @property
    def can_approve(self) -> bool:
        return self.has_role(Role.APPROVER)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)


class ApiToken(Timestamped):
    """Only the secret's SHA-256 is stored, and its first characters so that the owner can tell tokens apart."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=NAME_LENGTH)
    prefix = models.CharField(max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name

    @property
    def is_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class Identity(Timestamped):
    """Issuer and subject never change, unlike the name and email address that a provider reports."""

    user = models.ForeignKey(User, models.PROTECT, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="identity_belongs_to_one_user")]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
