"""Reading the record of reviews, for pages and reports."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from designs.models import Decision, Review, ReviewPolicy, ReviewState, Role, User, Variant
from designs.models.reviews import STANDING_STATES


@dataclass(frozen=True)
class Signatures:
    """A variant's last review, if it has one, with its decisions in order."""

    review: Review | None
    decisions: list[Decision]


def signatures(variant: Variant) -> Signatures:
    """A variant is submitted again only once its review has ended, so the last review is the one that counts."""
    review = Review.objects.for_display().filter(variant=variant).prefetch_related("decisions").first()
    return Signatures(review, list(review.decisions.all()) if review else [])


def approved_reviews(design_ids: Iterable[int]) -> dict[int, Review]:
    """By design id, for those that have an approved variant."""
    reviews = Review.objects.for_display().filter(design__in=design_ids, state=ReviewState.APPROVED)
    return {review.design_id: review for review in reviews}


def standing_reviews(variant_ids: Iterable[int]) -> dict[int, Review]:
    """By variant id, for those that are in review or approved."""
    reviews = Review.objects.for_display().filter(variant__in=variant_ids, state__in=STANDING_STATES)
    return {review.variant_id: review for review in reviews}


def waiting_for(user: User) -> QuerySet[Review]:
    """The reviews that this user can approve now."""
    if not user.can_approve:
        return Review.objects.none()
    reviews = Review.objects.filter(state=ReviewState.OPEN, design__archived_at=None).exclude(decisions__user=user)
    if ReviewPolicy.in_force().self_approval_allowed:
        return reviews
    return reviews.exclude(submitter=user).exclude(version__author=user).exclude(variant__created_by=user)


def approvers() -> QuerySet[User]:
    return User.objects.filter(roles__overlap=[Role.APPROVER, Role.ADMIN], is_active=True).order_by("username")


def possible_approvers(review: Review) -> list[User]:
    """Who can still add an approval."""
    others = approvers().exclude(pk__in=review.decisions.values("user"))
    self_approval_allowed = ReviewPolicy.in_force().self_approval_allowed
    return [user for user in others if self_approval_allowed or not review.involvement_of(user)]
