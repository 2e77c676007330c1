"""Changing the review policy."""

from typing import Any

from django.db import transaction
from django.db.models import Count
from django.utils import timezone

from designs.accounts.authority import lock_authority
from designs.audit import trail
from designs.common.errors import Invalid
from designs.models import Review, ReviewPolicy, ReviewState, User
from designs.models.reviews import MOST_APPROVALS


@transaction.atomic
def set_policy(user: User, *, approvals_needed: int, self_approval_allowed: bool) -> ReviewPolicy:
    """Holds for open reviews too, but approves none: each still needs at least one more approval."""
    lock_authority(user)
    if not 1 <= approvals_needed <= MOST_APPROVALS:
        raise Invalid.at("approvals_needed", f"Give a number from 1 to {MOST_APPROVALS}.")
    policy = ReviewPolicy.in_force()
    before = _summary(policy)
    policy.approvals_needed, policy.self_approval_allowed = approvals_needed, self_approval_allowed
    if _summary(policy) == before:
        return policy
    policy.save()
    still_open = Review.objects.filter(state=ReviewState.OPEN)
    for review_id, approvals in still_open.values_list("pk", Count("decisions")):
        needed = max(approvals_needed, approvals + 1)
        changed = still_open.filter(pk=review_id).exclude(approvals_needed=needed)
        changed.update(approvals_needed=needed, updated_at=timezone.now())
    trail.record(user, "policy.changed", policy, before=before, after=_summary(policy))
    return policy


def _summary(policy: ReviewPolicy) -> dict[str, Any]:
    return {"approvals_needed": policy.approvals_needed, "self_approval_allowed": policy.self_approval_allowed}
