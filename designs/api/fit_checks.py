"""Trying a part on the approved machines."""

from typing import Annotated, Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.analysis import RetrofitSerializer
from designs.api.base import Resource
from designs.api.bodies import named
from designs.api.filters import IdFilter
from designs.models import FitCheck, PartRevision, Role, RunState, SolutionStatus
from designs.runs.fit_checks import MOST_MACHINES, ranked_fits, start_fit_check
from designs.versions.draft import RowId
from solver import limits
from solver.fields import Flag, Record, Whole


class NewFitCheck(Record):
    """`variants` are approved ones. With `alone`, the part is made instead of their present parts."""

    revision: RowId
    quantity: Annotated[Whole, Field(ge=1, le=limits.REPEATS)]
    variants: Annotated[tuple[RowId, ...], Field(min_length=1, max_length=MOST_MACHINES)]
    free_parts: Flag = False
    alone: Flag = False


class FitSerializer(serializers.Serializer):
    variant = serializers.IntegerField(source="machine.built_id")
    design = serializers.IntegerField(source="machine.built.design_id")
    state = serializers.ChoiceField(RunState.choices, source="machine.run.state")
    status = serializers.ChoiceField(SolutionStatus.choices, source="machine.run.status")
    cost = serializers.FloatField(source="machine.run.best_cost", allow_null=True, help_text="New spending.")
    lower_bound = serializers.FloatField(source="machine.run.lower_bound", allow_null=True)
    currency = serializers.CharField(source="machine.built.version.currency", allow_blank=True)
    cost_scale = serializers.FloatField(source="machine.built.version.cost_scale", allow_null=True)
    proof = serializers.CharField(allow_blank=True)
    retrofit = RetrofitSerializer(allow_null=True)


class FitCheckSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")

    class Meta:
        model = FitCheck
        fields = ["id", "revision", "quantity", "free_parts", "alone", "author", "created_at", "updated_at"]


class FitCheckDetailSerializer(FitCheckSerializer):
    machines = serializers.SerializerMethodField()

    class Meta(FitCheckSerializer.Meta):
        fields = [*FitCheckSerializer.Meta.fields, "machines"]

    @extend_schema_field(FitSerializer(many=True))
    def get_machines(self, fit_check: FitCheck) -> Any:
        return FitSerializer(ranked_fits(fit_check.machines.select_related("built__version", "run")), many=True).data


class FitCheckFilter(filters.FilterSet):
    part = IdFilter("revision__part")
    revision = IdFilter()


class FitCheckViewSet(Resource):
    """Which approved machines can make a part. The detail lists them by what must be bought."""

    queryset = FitCheck.objects.select_related("author")
    serializer_class = FitCheckSerializer
    detail_serializer = FitCheckDetailSerializer
    filterset_class = FitCheckFilter
    search_fields = ("revision__part__code",)
    role_to_write = Role.DESIGNER

    @extend_schema(request=NewFitCheck, responses={201: FitCheckDetailSerializer})
    def create(self, request: Request) -> Response:
        """Start a search on each machine. Nothing in their designs changes."""
        new = self.body(NewFitCheck)
        revision = named(PartRevision.objects.all(), new.revision, "revision")
        options = {"free_parts": new.free_parts, "alone": new.alone}
        return self.answer(start_fit_check(self.user, revision, new.quantity, new.variants, **options).pk, 201)
