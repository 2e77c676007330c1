"""The audit trail."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.versions import Design


class AuditEvent(Timestamped):
    """Who did what to which thing. A database trigger refuses every update and delete."""

    # No actor means the command line or the system itself.
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    action = models.CharField(max_length=64)
    subject_type = models.CharField(max_length=64)
    subject_id = models.BigIntegerField()
    subject_label = models.TextField()
    design = models.ForeignKey(Design, models.PROTECT, null=True, related_name="events", db_index=False)
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [
            models.Index(fields=["actor", "-id"], name="audit_by_actor"),
            models.Index(fields=["action", "-id"], name="audit_by_action"),
            models.Index(fields=["design", "-id"], name="audit_by_design"),
            models.Index(fields=["subject_type", "subject_id", "-id"], name="audit_by_subject"),
        ]

    def __str__(self) -> str:
        return f"{self.action}: {self.subject_label}"
