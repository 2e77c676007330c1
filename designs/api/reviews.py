"""Reviews, their decisions and comments, and the review policy."""

from typing import Annotated, ClassVar

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import is_retrofit_field, with_installed
from designs.api.base import Endpoint, Resource
from designs.api.bodies import Text, named
from designs.api.filters import IdFilter, SwitchFilter
from designs.models import Comment, Decision, Review, ReviewPolicy, ReviewState, Role, Variant
from designs.models.reviews import MOST_APPROVALS
from designs.reviews import deciding
from designs.reviews.history import waiting_for
from designs.reviews.policy import set_policy, settings_of
from designs.versions.draft import RowId
from solver.fields import Flag, Record, Whole

EVIDENCE = ["variant_hash", "problem_hash", "cost", "total_time", "available_time", "status", "lower_bound"]


class DecisionSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username")
    counts = serializers.BooleanField(help_text="Whether it is an approval that counts.")
    remark = serializers.CharField(allow_blank=True, help_text="Why it does not count, or that it is a self-approval.")

    class Meta:
        model = Decision
        fields = [
            "id", "user", "signed_as", "verdict", "comment", *EVIDENCE, "approvals_needed", "self_approval_allowed",
            "is_self_approval", "is_confirmation", "counts", "remark", "latest_version_number", "created_at",
        ]  # fmt: skip


class ReviewSerializer(serializers.ModelSerializer):
    submitter = serializers.CharField(source="submitter.username")
    approval_count = serializers.IntegerField()
    is_of_latest_version = serializers.BooleanField()
    is_retrofit = is_retrofit_field()
    decisions = DecisionSerializer(many=True)

    class Meta:
        model = Review
        fields = [
            "id", "design", "version", "variant", "state", "submitter", "note", *EVIDENCE, "approvals_needed",
            "approval_count", "is_of_latest_version", "decisions", "superseded_by",
            "created_at", "decided_at", "updated_at", "is_retrofit",
        ]  # fmt: skip


class AsSeen(Record):
    latest_version: Annotated[RowId | None, Field(description="Refused if the design has moved on from it.")] = None
    approved_variant: Annotated[
        Whole | None, Field(ge=0, description="Refused unless it is the design's approved variant; 0 for none.")
    ] = None

    def seen(self) -> dict[str, int | None]:
        return {"latest_version_seen": self.latest_version, "approved_variant_seen": self.approved_variant}


class Submission(AsSeen):
    variant: RowId
    note: Text = ""


class Verdict(Record):
    comment: Annotated[Text, Field(description="A rejection needs one, as its reason.")] = ""


class Approval(Verdict, AsSeen):
    pass


class NewComment(Record):
    text: Text


class CommentSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")

    class Meta:
        model = Comment
        fields = ["id", "author", "text", "created_at"]


class ReviewFilter(filters.FilterSet):
    design = IdFilter()
    version = IdFilter()
    variant = IdFilter()
    state = filters.ChoiceFilter(choices=ReviewState.choices)
    submitter = filters.CharFilter("submitter__username")
    waiting_for_me = SwitchFilter(method="filter_waiting", help_text="Whether the caller can approve it now.")

    def filter_waiting(self, queryset: QuerySet[Review], name: str, waiting: bool) -> QuerySet[Review]:
        return (queryset.filter if waiting else queryset.exclude)(pk__in=waiting_for(self.request.user))


class ReviewViewSet(Resource):
    """Requests to approve a variant, newest first."""

    queryset = Review.objects.select_related("design", "submitter").prefetch_related("decisions__user")
    serializer_class = ReviewSerializer
    filterset_class = ReviewFilter
    search_fields = ("design__name", "note")
    sub_lists = ("comments",)
    role_to_write = Role.DESIGNER

    def get_queryset(self) -> QuerySet[Review]:
        rows = super().get_queryset()
        return with_installed(rows) if self.action == "list" else rows

    @extend_schema(request=Submission, responses={201: ReviewSerializer})
    def create(self, request: Request) -> Response:
        """Submit a variant for review."""
        given = self.body(Submission)
        variant = named(Variant.objects.all(), given.variant, "variant")
        return self.answer(deciding.submit(self.user, variant, given.note, **given.seen()).pk, 201)

    @extend_schema(request=Approval)
    @action(detail=True, methods=["post"], role_to_write=Role.APPROVER)
    def approve(self, request: Request, pk: str) -> Response:
        """Add an approval. The review stays open until it has as many as it needs. Then a signer may confirm it."""
        review, given = self.get_object(), self.body(Approval)
        deciding.approve(self.user, review, given.comment, **given.seen())
        return self.answer(review.pk)

    @extend_schema(request=Verdict)
    @action(detail=True, methods=["post"], role_to_write=Role.APPROVER)
    def reject(self, request: Request, pk: str) -> Response:
        """End the review, with the reason in `comment`."""
        return self.answer(deciding.reject(self.user, self.get_object(), self.body(Verdict).comment).pk)

    @extend_schema(request=Verdict)
    @action(detail=True, methods=["post"], role_to_write=Role.VIEWER)  # The service knows who may.
    def withdraw(self, request: Request, pk: str) -> Response:
        """End the review undecided, as its submitter or an admin."""
        return self.answer(deciding.withdraw(self.user, self.get_object(), self.body(Verdict).comment).pk)

    @extend_schema(responses=CommentSerializer(many=True))
    @action(detail=True, role_to_write=Role.VIEWER)
    def comments(self, request: Request, pk: str) -> Response:
        """The discussion, oldest first."""
        page = self.paginate_queryset(self.get_object().comments.select_related("author"))
        return self.get_paginated_response(CommentSerializer(page, many=True).data)

    @extend_schema(request=NewComment, responses={201: CommentSerializer})
    @comments.mapping.post
    def add_comment(self, request: Request, pk: str) -> Response:
        """Add to the discussion."""
        comment = deciding.add_comment(self.user, self.get_object(), self.body(NewComment).text)
        return Response(CommentSerializer(comment).data, 201)


class Policy(Record):
    approvals_needed: Annotated[Whole, Field(ge=1, le=MOST_APPROVALS)]
    self_approval_allowed: Flag


class PolicyChange(Policy):
    released_name: ClassVar[str] = "Policy"  # Generated clients know this body as PolicyDataRequest.

    base: Annotated[Policy | None, Field(description="The policy that the change started from.")] = None


class PolicyViewSet(Endpoint):
    role_to_write = Role.ADMIN

    @extend_schema(responses=Policy)
    def retrieve(self, request: Request) -> Response:
        """How many approvals a review needs, and whether those who had a hand in it may give one."""
        return Response(settings_of(ReviewPolicy.in_force()))

    @extend_schema(request=PolicyChange, responses=Policy)
    def update(self, request: Request) -> Response:
        """Set the policy. It holds for open reviews too, but approves none."""
        set_policy(self.user, **self.body(PolicyChange).model_dump())
        return self.retrieve(request)
