"""Reading the audit trail."""

from django.db import connection
from django.db.models import Q, QuerySet

from designs.models import AuditEvent, User

# Their events hold email addresses, roles and the addresses of other systems.
PRIVATE_SUBJECTS = Q(subject_type__in=["user", "apitoken"]) | Q(subject_type__startswith="webhook")

# Hops through the index from one value to the next, where DISTINCT would read every row.
DISTINCT_ACTIONS = """
WITH RECURSIVE actions AS (
    SELECT min(action) AS action FROM designs_auditevent
    UNION ALL
    SELECT (SELECT min(action) FROM designs_auditevent WHERE action > actions.action)
    FROM actions WHERE action IS NOT NULL
)
SELECT action FROM actions WHERE action IS NOT NULL
"""


def visible_events(user: User) -> QuerySet[AuditEvent]:
    """Everyone reads what was done to parts, designs and reviews. Accounts are for admins and those concerned."""
    if user.is_admin:
        return AuditEvent.objects.all()
    return AuditEvent.objects.filter(~PRIVATE_SUBJECTS | Q(actor=user) | Q(subject_type="user", subject_id=user.pk))


def recent_activity(count: int) -> QuerySet[AuditEvent]:
    return AuditEvent.objects.exclude(PRIVATE_SUBJECTS).order_by("-id")[:count]


def recorded_actions() -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(DISTINCT_ACTIONS)
        return [action for (action,) in cursor.fetchall()]
