"""Runs."""

from typing import Annotated, Literal

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from pydantic import ConfigDict, Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import is_retrofit_field, json_of, with_installed
from designs.api.base import Resource
from designs.api.bodies import given_keys, named
from designs.api.filters import IdFilter, SwitchFilter
from designs.api.versions import VersionDetailSerializer
from designs.models import Method, Role, Run, RunState, SolutionStatus, StageName, Version
from designs.runs import starting
from designs.versions.draft import RowId
from designs.versions.remedies import apply_remedy
from solver import Explanation, Settings
from solver.fields import Flag, Record, Whole, absent


class NewRun(Settings):
    """`effort` is the version's unless given, and sets the `time_limit` in seconds unless that is given."""

    model_config = ConfigDict(strict=True)

    version: RowId
    effort: Literal["quick", "normal", "thorough"] = absent()
    time_limit: Annotated[float, Field(ge=0.1, le=starting.MAX_TIME_LIMIT_SECONDS)] = absent()
    alternatives_time_limit: Annotated[float, Field(gt=0, le=starting.MAX_TIME_LIMIT_SECONDS)] = absent()


class ChosenRemedy(Record):
    remedy: Annotated[
        Whole,
        Field(ge=0, description="Its index in the run's `explanation.remedies`, followed by `compound_remedies`."),
    ]
    more_shifts: Annotated[Flag, Field(description="Find more time by more shifts a day, not by more days.")] = False


class StageSerializer(serializers.Serializer):
    name = serializers.ChoiceField(StageName.choices)
    seconds = serializers.FloatField()
    best_cost = serializers.FloatField(allow_null=True)


class RunSerializer(serializers.ModelSerializer):
    started_by = serializers.CharField(source="started_by.username")
    is_retrofit = is_retrofit_field()
    stage = serializers.CharField(help_text="The stage at work, or the last one; empty before the first.")
    stages = StageSerializer(many=True, source="stage_summaries")
    explanation = json_of(Explanation, allow_null=True, help_text="Why there is no machine, and what would help.")
    warnings = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="What went wrong without ending the search."
    )

    class Meta:
        model = Run
        fields = [
            "id", "design", "version", "state", "status", "stage", "stages", "attempts", "best_variant", "best_cost",
            "lower_bound", "explanation", "error", "warnings", "automatic", "retry_of", "effort", "method", "seed",
            "time_limit", "what_ifs", "started_by", "created_at", "started_at", "finished_at", "updated_at",
            "is_retrofit",
        ]  # fmt: skip


class RunDetailSerializer(RunSerializer):
    settings = serializers.DictField(help_text="All of the solver's settings.")
    library_versions = serializers.DictField(child=serializers.CharField())
    progress = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField(allow_null=True)),
        help_text="[seconds, best cost, lower bound] at each improvement.",
    )

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "settings", "library_versions", "progress"]


class RunFilter(filters.FilterSet):
    design = IdFilter()
    version = IdFilter()
    state = filters.ChoiceFilter(choices=RunState.choices)
    status = filters.ChoiceFilter(choices=SolutionStatus.choices)
    method = filters.ChoiceFilter(choices=Method.choices)
    automatic = SwitchFilter(help_text="Whether saving its version started it.")
    started_by = filters.CharFilter("started_by__username")


class RunViewSet(Resource):
    """Searches for the cheapest machine of a version, newest first."""

    queryset = Run.objects.select_related("started_by").prefetch_related("stages")
    serializer_class = RunSerializer
    detail_serializer = RunDetailSerializer
    filterset_class = RunFilter
    search_fields = ("design__name",)
    role_to_write = Role.DESIGNER

    def get_queryset(self) -> QuerySet[Run]:
        rows = super().get_queryset()
        return with_installed(rows).defer("progress", "settings", "library_versions") if self.action == "list" else rows

    @extend_schema(request=NewRun, responses={201: RunDetailSerializer})
    def create(self, request: Request) -> Response:
        """Start a run with chosen settings."""
        settings = given_keys(self.body(NewRun))
        version = named(Version.objects.select_related("design"), settings.pop("version"), "version")
        return self.answer(starting.start_run(self.user, version, **settings).pk, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop the run, and keep the variants that it has found."""
        return self.answer(starting.cancel_run(self.user, self.get_object()).pk)

    @extend_schema(request=None, responses={201: RunDetailSerializer})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """A new run with the settings of this failed or cancelled one. Asking twice gives the same new run."""
        return self.answer(starting.retry_run(self.user, self.get_object()).pk, 201)

    @extend_schema(request=ChosenRemedy, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"], url_path="apply-remedy")
    def apply_remedy(self, request: Request, pk: str) -> Response:
        """Save the next version with one of the remedies that this run confirmed."""
        run, chosen = self.get_object(), self.body(ChosenRemedy)
        version = apply_remedy(self.user, run, chosen.remedy, more_shifts=chosen.more_shifts)
        return Response(VersionDetailSerializer(version).data, 201)
