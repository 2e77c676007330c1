"""Changing the review policy."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from designs.accounts.authority import lock_authority
from designs.audit import trail
from designs.common.errors import Invalid, Stale
from designs.models import Review, ReviewPolicy, ReviewState, User
from designs.models.reviews import MOST_APPROVALS


@transaction.atomic
def set_policy(
    user: User, *, approvals_needed: int, self_approval_allowed: bool, base: dict[str, Any] | None = None
) -> ReviewPolicy:
    """Holds for open reviews too, but approves none. `base` has the `settings_of` the policy that the admin saw."""
    lock_authority(user)
    if not 1 <= approvals_needed <= MOST_APPROVALS:
        raise Invalid.at("approvals_needed", f"Give a number from 1 to {MOST_APPROVALS}.")
    policy = ReviewPolicy.in_force()
    before = settings_of(policy)
    policy.approvals_needed, policy.self_approval_allowed = approvals_needed, self_approval_allowed
    if settings_of(policy) == before:
        return policy
    if base not in (None, before):
        raise Stale(f"The policy was changed since you read it. It is now: {_in_words(**before)}. Nothing was saved.")
    policy.save()
    behind = Review.objects.filter(state=ReviewState.OPEN).exclude(approvals_needed=approvals_needed)
    behind.update(approvals_needed=approvals_needed, updated_at=timezone.now())
    trail.record(user, "policy.changed", policy, before=before, after=settings_of(policy))
    return policy


def settings_of(policy: ReviewPolicy) -> dict[str, Any]:
    return {"approvals_needed": policy.approvals_needed, "self_approval_allowed": policy.self_approval_allowed}


def _in_words(approvals_needed: int, self_approval_allowed: bool) -> str:
    approvals = f"{approvals_needed} approval{'' if approvals_needed == 1 else 's'}"
    return f"{approvals}, self-approval {'allowed' if self_approval_allowed else 'not allowed'}"
