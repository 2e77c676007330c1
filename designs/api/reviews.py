"""Reviews, their decisions and comments."""

from collections.abc import Callable

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import Resource
from designs.api.errors import ErrorSerializer
from designs.api.filters import IdFilter, SwitchFilter
from designs.models import Comment, Decision, Review, ReviewState, Role, User, Variant
from designs.services import reviews
from designs.services.accounts import require_role
from designs.services.reviews_record import waiting_for

EVIDENCE = ["variant_hash", "problem_hash", "cost", "total_time", "available_time", "status", "lower_bound"]
REFUSALS = {400: ErrorSerializer, 403: ErrorSerializer, 409: ErrorSerializer}


class DecisionSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username")

    class Meta:
        model = Decision
        fields = [
            "id", "user", "signed_as", "verdict", "comment", *EVIDENCE, "approvals_needed", "self_approval_allowed",
            "is_self_approval", "latest_version_number", "created_at",
        ]  # fmt: skip


class ReviewSerializer(serializers.ModelSerializer):
    submitter = serializers.CharField(source="submitter.username")
    approval_count = serializers.IntegerField()
    is_of_latest_version = serializers.BooleanField()
    decisions = DecisionSerializer(many=True)

    class Meta:
        model = Review
        fields = [
            "id", "design", "version", "variant", "state", "submitter", "note", *EVIDENCE, "approvals_needed",
            "approval_count", "is_of_latest_version", "decisions", "superseded_by",
            "created_at", "decided_at", "updated_at",
        ]  # fmt: skip


class SubmissionSerializer(serializers.Serializer):
    variant = serializers.PrimaryKeyRelatedField(queryset=Variant.objects.all(), pk_field=serializers.IntegerField())
    note = serializers.CharField(allow_blank=True, default="")


class VerdictSerializer(serializers.Serializer):
    comment = serializers.CharField(allow_blank=True, default="", help_text="A rejection needs one, as its reason.")


class CommentSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username", read_only=True)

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
    """Newest first."""

    queryset = Review.objects.for_display().prefetch_related("decisions__user")
    serializer_class = ReviewSerializer
    filterset_class = ReviewFilter

    @extend_schema(request=SubmissionSerializer, responses={201: ReviewSerializer, **REFUSALS})
    def create(self, request: Request) -> Response:
        """Submit a variant for review."""
        require_role(self.user, Role.DESIGNER)
        given = SubmissionSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return Response(ReviewSerializer(reviews.submit(self.user, **given.validated_data)).data, status=201)

    @extend_schema(request=VerdictSerializer, responses={200: ReviewSerializer, **REFUSALS})
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Add an approval. The review stays open until it has as many as it needs."""
        return self._decide(reviews.approve)

    @extend_schema(request=VerdictSerializer, responses={200: ReviewSerializer, **REFUSALS})
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        """End the review, with the reason in `comment`."""
        return self._decide(reviews.reject)

    @extend_schema(request=VerdictSerializer, responses={200: ReviewSerializer, **REFUSALS})
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """End the review undecided, as its submitter or an admin."""
        return self._decide(reviews.withdraw)

    @extend_schema(responses=CommentSerializer(many=True), filters=False)
    @action(detail=True, filterset_class=None)
    def comments(self, request: Request, pk: str) -> Response:
        """The discussion, oldest first."""
        page = self.paginate_queryset(self.get_object().comments.select_related("author"))
        return self.get_paginated_response(CommentSerializer(page, many=True).data)

    @extend_schema(request=CommentSerializer, responses={201: CommentSerializer, **REFUSALS})
    @comments.mapping.post
    def add_comment(self, request: Request, pk: str) -> Response:
        """Add to the discussion."""
        review, given = self.get_object(), CommentSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        comment = reviews.add_comment(self.user, review, **given.validated_data)
        return Response(CommentSerializer(comment).data, status=201)

    def _decide(self, step: Callable[[User, Review, str], Review]) -> Response:
        review, given = self.get_object(), VerdictSerializer(data=self.request.data)
        given.is_valid(raise_exception=True)
        return Response(ReviewSerializer(step(self.user, review, given.validated_data["comment"])).data)
