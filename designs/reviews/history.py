"""Reading the record of reviews, for pages and reports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Value

from designs.models import Decision, Review, ReviewPolicy, ReviewState, Role, User, Variant
from designs.models.reviews import STANDING_STATES, Involvement


@dataclass(frozen=True)
class Step:
    """One line of a report's signatures."""

    when: datetime | None
    what: str
    who: str = ""
    comment: str = ""


@dataclass(frozen=True)
class Signatures:
    """A variant's last review, which is the one that counts, and every step of all its reviews, oldest first."""

    review: Review | None
    steps: list[Step]

    @property
    def decisions(self) -> list[Decision]:
        return list(self.review.decisions.all()) if self.review else []


def signatures(variant: Variant) -> Signatures:
    reviews = list(Review.objects.for_display().filter(variant=variant).prefetch_related("decisions").order_by("id"))
    steps = [step for review in reviews for step in _steps(review, is_first=review == reviews[0])]
    return Signatures(reviews[-1] if reviews else None, steps)


def _steps(review: Review, *, is_first: bool) -> Iterator[Step]:
    yield Step(review.created_at, "Submitted" if is_first else "Submitted again", review.submitter_name, review.note)
    for decision in review.decisions.all():
        what = f"{decision.what} ({decision.remark})" if decision.remark else decision.what
        yield Step(decision.created_at, what, decision.signed_as, decision.comment)
    if review.is_open:
        yield Step(None, "Not decided", "", f"Approvals so far: {review.approval_count} of {review.approvals_needed}.")
    if newer := review.superseded_by:
        yield Step(newer.decided_at, "Superseded", "", f"This approval no longer stands: {newer} replaced it.")


def reviews_of_machine(variant: Variant) -> QuerySet[Review]:
    """Oldest first. With those of the same machine in other versions, or saving again would hide a rejection."""
    same_work = Q(design=variant.design_id) | Q(problem_hash=variant.version.problem_hash)
    reviews = Review.objects.for_display().filter(same_work, variant_hash=variant.fingerprint)
    return reviews.prefetch_related("decisions").order_by("id")


def earlier_authors(review: Review) -> QuerySet[User]:
    """Who saved the versions that led to this one. Once a colleague has changed their problem, they may approve."""
    earlier = review.design.versions.filter(number__lt=review.version.number)
    return (
        User.objects.filter(pk__in=earlier.values("author")).exclude(pk=review.version.author_id).order_by("username")
    )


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
    decisions = Decision.objects.not_lapsed().filter(review=OuterRef("pk")).order_by()
    counted = decisions.values("review").annotate(count=Count("pk")).values("count")
    reviews = Review.objects.filter(state=ReviewState.OPEN, design__archived_at=None).alias(
        approvals=Subquery(counted), involvement=Involvement("pk", Value(user.pk))
    )
    reviews = reviews.filter(~Exists(decisions.filter(user=user)) | Q(approvals__gte=F("approvals_needed")))
    return reviews if ReviewPolicy.in_force().self_approval_allowed else reviews.filter(involvement="")


def approvers() -> QuerySet[User]:
    return User.objects.filter(roles__overlap=[Role.APPROVER, Role.ADMIN], is_active=True).order_by("username")


def possible_approvers(review: Review) -> list[User]:
    """Who can approve it now."""
    if review.design.is_archived:
        return []
    users = approvers().alias(involvement=Involvement(Value(review.pk), "pk"))
    if not review.has_its_approvals:
        users = users.exclude(pk__in=review.decisions.values("user"))
    return list(users if ReviewPolicy.in_force().self_approval_allowed else users.filter(involvement=""))
