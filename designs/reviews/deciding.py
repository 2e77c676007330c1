"""The life of a review. Every step holds the design's lock, so racing steps come one after the other."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from designs import signals
from designs.accounts.authority import hold_authority
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Invalid, NotAllowed, Stale
from designs.common.validation import text_faults
from designs.models import Comment, Decision, Design, Review, ReviewPolicy, ReviewState, Role, User, Variant, Verdict
from designs.reviews import notifications
from designs.reviews.evidence import checked_evidence, evidence_of
from designs.reviews.history import approved_reviews, standing_reviews
from designs.versions.locks import lock_design

TEXT_LENGTH = 10_000


@transaction.atomic
def submit(
    user: User,
    variant: Variant,
    note: str = "",
    *,
    latest_version_seen: int | None = None,
    approved_variant_seen: int | None = None,
) -> Review:
    user = hold_authority(user)
    require_role(user, Role.DESIGNER)
    note = _text("note", note)
    if variant.what_if:
        raise Invalid.at("variant", "A what-if misses the required output, so it cannot be submitted.")
    lock_design(variant.design_id)
    design = Design.objects.get(pk=variant.design_id)
    _require_unarchived(design)
    if standing := standing_reviews([variant.pk]).get(variant.pk):
        state = "in review" if standing.is_open else "approved"
        raise Conflict(f"This variant is already {state}: see review {standing.pk}.")
    _require_as_seen(design, latest_version_seen, approved_variant_seen, "Submit")
    evidence = checked_evidence(variant.pk)
    created = Review.objects.create(
        design_id=variant.design_id,
        version_id=variant.version_id,
        variant_id=variant.pk,
        submitter=user,
        submitter_name=signature_of(user),
        note=note,
        approvals_needed=ReviewPolicy.in_force().approvals_needed,
        **evidence,
    )
    review = Review.objects.for_display().get(pk=created.pk)
    trail.record(user, "review.requested", review, design=review.design, after={"note": note, **evidence})
    notifications.tell_of_request(review)
    signals.review_requested.send(Review, review=review)
    return review


@transaction.atomic
def approve(
    user: User,
    review: Review,
    comment: str = "",
    *,
    latest_version_seen: int | None = None,
    approved_variant_seen: int | None = None,
) -> Review:
    """Add an approval. The last one needed approves the variant, and supersedes the design's former approval.

    If the review already has its approvals, one of its signers may do this too, and so confirms it.
    """
    user, review = _lock(user, review)
    require_role(user, Role.APPROVER)
    require_may_approve(user, review)
    _require_as_seen(review.design, latest_version_seen, approved_variant_seen, "Approve")
    decision = _sign(user, review, Verdict.APPROVED, _text("comment", comment), checked_evidence(review.variant_id))
    if not review.has_its_approvals:
        review.save(update_fields=["updated_at"])
        _record(decision, "review.signed")
        return review
    _supersede_former_approval(user, review)
    # Tools that ask for the designs changed since yesterday want to hear of a new approved variant.
    review.design.save(update_fields=["updated_at"])
    return _close(review, decision)


@transaction.atomic
def reject(user: User, review: Review, comment: str) -> Review:
    """One rejection ends a review, whatever approvals it has, the user's own included."""
    user, review = _lock(user, review)
    require_role(user, Role.APPROVER)
    _require_open(review)
    reason = _text("comment", comment, if_empty="Give the reason for the rejection.")
    return _close(review, _sign(user, review, Verdict.REJECTED, reason, evidence_of(review.variant)))


@transaction.atomic
def withdraw(user: User, review: Review, comment: str = "") -> Review:
    user, review = _lock(user, review)
    if not may_withdraw(user, review):
        raise NotAllowed("Only the submitter or an admin can withdraw a review.")
    _require_open(review)
    reason = _text("comment", comment)
    return _close(review, _sign(user, review, Verdict.WITHDRAWN, reason, evidence_of(review.variant)))


@transaction.atomic
def add_comment(user: User, review: Review, text: str) -> Comment:
    """The discussion may go on after the decision."""
    user, review = _lock(user, review)
    if not may_comment(user):
        raise NotAllowed("Commenting needs the designer or the approver role. An admin can give it to you.")
    text = _text("text", text, if_empty="Write the comment first.")
    last = review.comments.last()
    if last and (last.author_id, last.text) == (user.pk, text):  # a double click
        return last
    comment = Comment.objects.create(review=review, author=user, author_name=signature_of(user), text=text)
    trail.record(user, "review.commented", review, design=review.design, after={"text": text})
    return comment


def require_may_approve(user: User, review: Review) -> None:
    """All that stands in an approver's way. Pages ask too, to say so beforehand."""
    involvement = review.involvement_of(user)
    if involvement and not ReviewPolicy.in_force().self_approval_allowed:
        raise NotAllowed(f"You {involvement}, so someone else must approve it.")
    _require_open(review)
    _require_unarchived(review.design)
    if has_signed(user, review) and not review.has_its_approvals:
        raise Conflict("You have already approved. The other approvals must come from other people.")


def has_signed(user: User, review: Review) -> bool:
    return any(decision.user_id == user.pk for decision in review.decisions.all())


def may_withdraw(user: User, review: Review) -> bool:
    return user.pk == review.submitter_id or user.is_admin


def may_comment(user: User) -> bool:
    return user.can_design or user.can_approve


def signature_of(user: User) -> str:
    """Anyone can choose a full name, so the username, which is unique and fixed, always stands beside it."""
    full_name = user.get_full_name()
    return f"{full_name} ({user.username})" if full_name else user.username


def _lock(user: User, review: Review) -> tuple[User, Review]:
    """Both as they are now, since either may have changed while this waited."""
    user = hold_authority(user)
    lock_design(review.design_id)
    return user, Review.objects.for_display().get(pk=review.pk)


def _require_open(review: Review) -> None:
    if not review.is_open:
        raise Conflict(f"This review has already been {review.state}.")


def _require_unarchived(design: Design) -> None:
    if design.is_archived:
        raise Conflict("This design is archived. Bring it back from the archive first.")


def _require_as_seen(design: Design, latest_version: int | None, approved_variant: int | None, step: str) -> None:
    """By the ids that the user saw, where they said so. An approved variant of 0 is none."""
    approved = approved_reviews([design.pk]).get(design.pk)
    if latest_version not in (None, design.latest_version_id):
        news = "A newer version was saved"
    elif approved_variant not in (None, approved.variant_id if approved else 0):
        news = "Another variant of this design was approved"
    else:
        return
    raise Stale(f"{news} while you were reading. {step} again if you still want this variant.")


def _text(field: str, text: str, if_empty: str = "") -> str:
    text = text.replace("\r\n", "\n").strip()
    if faults := list(text_faults({field: text})):
        raise Invalid(faults)
    if len(text) > TEXT_LENGTH:
        raise Invalid.at(field, f"This has {len(text)} characters, and the limit is {TEXT_LENGTH}.")
    if if_empty and not text:
        raise Invalid.at(field, if_empty)
    return text


def _sign(user: User, review: Review, verdict: Verdict, comment: str, evidence: dict[str, Any]) -> Decision:
    return Decision.objects.create(
        review=review,
        user=user,
        signed_as=signature_of(user),
        verdict=verdict,
        comment=comment,
        approvals_needed=review.approvals_needed,
        self_approval_allowed=ReviewPolicy.in_force().self_approval_allowed,
        is_self_approval=verdict == Verdict.APPROVED and bool(review.involvement_of(user)),
        is_confirmation=verdict == Verdict.APPROVED and has_signed(user, review),
        lapsed={earlier.pk: earlier.lapse for earlier in review.decisions.all() if earlier.lapse},
        latest_version_number=review.design.versions.values_list("number", flat=True).latest("number"),
        **evidence,
    )


def _supersede_former_approval(user: User, review: Review) -> None:
    former = Review.objects.for_display().filter(design=review.design_id, state=ReviewState.APPROVED).first()
    if former:
        Review.objects.filter(pk=former.pk).update(
            state=ReviewState.SUPERSEDED, superseded_by=review, updated_at=timezone.now()
        )
        before, after = {"state": former.state}, {"state": ReviewState.SUPERSEDED, "superseded_by": review.pk}
        trail.record(user, "review.superseded", former, design=review.design, before=before, after=after)


def _close(review: Review, decision: Decision) -> Review:
    review.state, review.decided_at = decision.verdict, decision.created_at
    review.save(update_fields=["state", "decided_at", "updated_at"])
    _record(decision, f"review.{review.state}")
    notifications.tell_of_decision(review, decision)
    signals.review_decided.send(Review, review=review, decision=decision)
    return review


def _record(decision: Decision, action: str) -> None:
    review = decision.review
    signed = ("comment", "variant_hash", "problem_hash", "cost", "approvals_needed", "is_self_approval")
    after = {"state": review.state} | {name: getattr(decision, name) for name in signed}
    trail.record(decision.user, action, review, design=review.design, before={"state": ReviewState.OPEN}, after=after)
