"""Reviews. Database triggers keep each bound to its variant, allow only the steps of its life, and freeze the rest."""

from typing import Self

from django.db import models
from django.db.models import Func, Q, Value
from django.db.models.lookups import Exact
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.runs import SolutionStatus
from designs.models.variants import Variant
from designs.models.versions import Design, Version

MOST_APPROVALS = 20

# The answers of the two database functions below, in words.
INVOLVEMENTS = {
    "submitted": "submitted this variant",
    "saved": "saved this version",
    "changed": "changed this variant by hand",
    "submitted_before": "submitted this machine before",
    "saved_before": "saved an earlier version with the same content",
}
LAPSES = {
    "deactivated": "the signer was deactivated",
    "role_lost": "the signer lost the approver role",
    "own_work": "the signer had a hand in the variant",
}


class Involvement(Func):
    """Of a review and a user: how the user had a hand in it, or empty. See `migrations/_involvement.py`."""

    function = "designs_involvement"
    output_field = models.TextField()


class Lapse(Func):
    """Of a decision: why it is an approval that does not count, or empty."""

    function = "designs_lapse"
    output_field = models.TextField()


class ReviewPolicy(Timestamped):
    """One row, or none while the defaults hold."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    approvals_needed = models.PositiveSmallIntegerField(default=1)
    self_approval_allowed = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(id=1), name="one_review_policy"),
            models.CheckConstraint(condition=Q(approvals_needed__gte=1), name="policy_needs_an_approval"),
        ]

    def __str__(self) -> str:
        return "Review policy"

    @classmethod
    def in_force(cls) -> "ReviewPolicy":
        return cls.objects.first() or cls()


class ReviewState(models.TextChoices):
    OPEN = "open"
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    SUPERSEDED = "superseded"


STANDING_STATES = (ReviewState.OPEN, ReviewState.APPROVED)


class Verdict(models.TextChoices):
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


class Evidence(Timestamped):
    """What was put before someone. A variant's proof can improve later; this is what was claimed at the time."""

    variant_hash = models.CharField(max_length=64, help_text="SHA-256 of the variant's orientations and assignments.")
    problem_hash = models.CharField(max_length=64, help_text="SHA-256 of the version's problem.")
    cost = models.FloatField()
    total_time = models.FloatField()
    available_time = models.FloatField()
    status = models.CharField(max_length=16, choices=SolutionStatus.choices)
    lower_bound = models.FloatField(null=True)

    class Meta:
        abstract = True


class ReviewQuerySet(models.QuerySet["Review"]):
    def for_display(self) -> Self:
        """With all that names a review, and without the large columns."""
        return self.select_related("design", "version", "variant", "submitter").defer(
            "version__problem", "version__planning", "version__warnings", "variant__layout"
        )


class Review(Evidence):
    """A request to approve one variant. Made and changed only by `reviews.deciding`."""

    design = models.ForeignKey(Design, models.PROTECT, related_name="reviews", db_index=False)
    version = models.ForeignKey(Version, models.PROTECT, related_name="reviews")
    variant = models.ForeignKey(Variant, models.PROTECT, related_name="reviews")
    submitter = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    submitter_name = models.TextField(help_text="As it was at submission.")
    note = models.TextField(blank=True)

    state = models.CharField(max_length=16, choices=ReviewState.choices, default=ReviewState.OPEN)
    approvals_needed = models.PositiveSmallIntegerField(help_text="Follows the policy while the review is open.")
    decided_at = models.DateTimeField(null=True)
    superseded_by = models.OneToOneField("self", models.PROTECT, null=True, related_name="supersedes")

    objects = ReviewQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["design", "-id"], name="review_by_design"),
            models.Index(fields=["state", "-id"], name="review_by_state"),
            models.Index(fields=["submitter", "-id"], name="review_by_submitter"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["design"], condition=Q(state=ReviewState.APPROVED), name="one_approved_variant_per_design"
            ),
            models.UniqueConstraint(
                fields=["variant"], condition=Q(state__in=STANDING_STATES), name="one_standing_review_per_variant"
            ),
            models.CheckConstraint(condition=Q(approvals_needed__gte=1), name="review_needs_an_approval"),
            models.CheckConstraint(
                condition=Q(state=ReviewState.OPEN) ^ Q(decided_at__isnull=False), name="decided_review_has_its_time"
            ),
            models.CheckConstraint(
                condition=Q(state=ReviewState.SUPERSEDED) ^ Q(superseded_by=None), name="superseded_review_says_by_what"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.design}, version {self.version.number}, variant {self.variant.number}"

    def get_absolute_url(self) -> str:
        return reverse("review-detail", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.state == ReviewState.OPEN

    @property
    def is_of_latest_version(self) -> bool:
        return self.design.latest_version_id == self.version_id

    @property
    def approval_count(self) -> int:
        """A list should `prefetch_related("decisions")`."""
        return len({decision.user_id for decision in self.decisions.all() if decision.counts})

    @property
    def has_its_approvals(self) -> bool:
        """An open review can, after the policy was lowered or a signer came back. It then waits for a confirmation."""
        return self.approval_count >= self.approvals_needed

    def involvement_of(self, user: User) -> str:
        """Why an approval by this user would be a self-approval, or nothing."""
        found = Review.objects.filter(pk=self.pk).values_list(Involvement("pk", Value(user.pk)), flat=True).get()
        return INVOLVEMENTS[found] if found else ""


class DecisionManager(models.Manager["Decision"]):
    def get_queryset(self) -> models.QuerySet["Decision"]:
        return super().get_queryset().annotate(lapse=Lapse("pk"))  # type: ignore[no-redef]

    def not_lapsed(self) -> models.QuerySet["Decision"]:
        return self.filter(Exact(Lapse("pk"), ""))


class Decision(Evidence):
    """One person's signature. Complete in itself, so that no later change to a user or the policy touches it."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="decisions", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    signed_as = models.TextField(help_text="The user's name at the time.")
    verdict = models.CharField(max_length=16, choices=Verdict.choices)
    comment = models.TextField(blank=True)
    approvals_needed = models.PositiveSmallIntegerField()
    self_approval_allowed = models.BooleanField()
    is_self_approval = models.BooleanField(help_text="Approved by the variant's submitter, author or editor.")
    latest_version_number = models.PositiveIntegerField(help_text="Of the design, at the time.")
    is_confirmation = models.BooleanField(
        db_default=False, default=False, help_text="Ends a review that has its approvals, by one who gave one of them."
    )
    lapsed = models.JSONField(
        db_default={}, default=dict, help_text="By id, the earlier approvals that did not count at the time, and why."
    )

    objects = DecisionManager()
    lapse = ""  # as the manager found it

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["review", "user", "verdict", "is_confirmation"], name="decision_once_per_user"
            ),
            models.UniqueConstraint(
                fields=["review"], condition=~Q(verdict=Verdict.APPROVED), name="one_refusal_per_review"
            ),
            models.CheckConstraint(condition=Q(verdict__in=Verdict.values), name="verdict_known"),
            models.CheckConstraint(
                condition=~Q(verdict=Verdict.REJECTED) | Q(comment__regex=r"\S"), name="rejection_has_reason"
            ),
            models.CheckConstraint(
                condition=Q(is_self_approval=False) | Q(self_approval_allowed=True), name="self_approval_was_allowed"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.what} by {self.signed_as}"

    @property
    def what(self) -> str:
        return "Confirmed" if self.is_confirmation else self.get_verdict_display()

    @property
    def counts(self) -> bool:
        return self.verdict == Verdict.APPROVED and not self.lapse

    @property
    def remark(self) -> str:
        """What must stand beside this signature wherever it is shown."""
        if self.lapse:
            return f"not counted: {LAPSES[self.lapse]}"
        return "a self-approval, allowed by an admin" if self.is_self_approval else ""


class Comment(Timestamped):
    review = models.ForeignKey(Review, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    author_name = models.TextField(help_text="As it was at the time.")
    text = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=Q(text__regex=r"\S"), name="comment_has_text")]

    def __str__(self) -> str:
        return f"Comment by {self.author_name}"
