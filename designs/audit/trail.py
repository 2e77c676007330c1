"""Writing the audit trail."""

from typing import Any

from django.db.models import Model

from designs.models import AuditEvent, Design, User


def record(
    user: User | None,
    action: str,
    subject: Model,
    *,
    design: Design | None = None,
    before: dict[str, Any] | None = None,
    after: dict[str, Any] | None = None,
) -> AuditEvent:
    """Call inside the transaction that makes the change. An action reads `noun.past_tense`, as in `version.saved`."""
    return AuditEvent.objects.create(
        actor=user,
        action=action,
        subject_type=subject._meta.model_name or "",
        subject_id=subject.pk,
        subject_label=str(subject),
        design=design,
        before=before,
        after=after,
    )
