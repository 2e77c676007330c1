"""Who hears of a review by mail."""

from designs.mail.outbox import queue_mail
from designs.models import Decision, Review, User, Verdict
from designs.reviews.history import possible_approvers


def tell_of_request(review: Review) -> None:
    asked = [user for user in possible_approvers(review) if user != review.submitter]
    queue_mail(asked, f"Review requested: {review}", "mail/review_requested.txt", {"review": review})


def tell_of_decision(review: Review, decision: Decision) -> None:
    """Everyone who had a part in it, or in the approval that it supersedes."""
    former = Review.objects.for_display().filter(superseded_by=review).first()
    ids = _participants(review) | (_participants(former) if former else set())
    if decision.verdict == Verdict.WITHDRAWN:
        ids |= {user.pk for user in possible_approvers(review)}
    queue_mail(
        User.objects.filter(pk__in=ids).exclude(pk=decision.user_id),
        f"{decision.get_verdict_display()}: {review}",
        "mail/review_decided.txt",
        {"review": review, "former": former},
    )


def _participants(review: Review) -> set[int]:
    return {
        review.submitter_id,
        review.version.author_id,
        *review.decisions.values_list("user", flat=True),
        *review.comments.values_list("author", flat=True),
    }
