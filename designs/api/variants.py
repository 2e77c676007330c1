"""Variants."""

from typing import Annotated, Any, Self

from django.db.models import QuerySet
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field, model_validator
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.analysis import AnalysisSerializer, ComparisonSerializer, PaceSerializer, TrialSerializer
from designs.api.answers import FILE, SvgFile, XlsxFile, is_retrofit_field, with_installed
from designs.api.base import BY_TIME, Resource
from designs.api.bodies import Text, Title, named
from designs.api.designs import APPROVALS
from designs.api.economics import VariantEconomics
from designs.api.filters import FigureFilter, IdFilter, SwitchFilter
from designs.api.versions import VersionDetailSerializer
from designs.common.downloads import XLSX, download
from designs.models import Origin, Role, SolutionStatus, Variant, Version
from designs.reports.variant_workbook import variant_workbook
from designs.variants import trials
from designs.variants.analysis.machine import Analysis
from designs.variants.comparison import compare_variants
from designs.variants.drawing.plan import plan_of
from designs.variants.drawing.svg import as_svg
from designs.variants.paces import with_paces
from designs.versions.draft import RowId
from designs.versions.retrofits import as_built_draft, fork_as_built, use_as_built
from solver import Solution, limits
from solver.fields import Flag, Id, Record, Whole, absent

MOVE_KEYS, TURN_KEYS = {"operation", "position", "module"}, {"part", "orientation"}


class HandChange(Record):
    """Move an `operation` to a `position` and `module` (a new one with `insert`), or give a `part` an `orientation`."""

    operation: Id = absent()
    position: Annotated[Whole, Field(ge=1, le=limits.POSITIONS)] = absent()
    module: Annotated[Whole, Field(ge=1, le=limits.TURRET_MODULES)] = absent()
    insert: Flag = False
    part: Id = absent()
    orientation: Id = absent()

    @model_validator(mode="after")
    def _is_a_move_or_a_turn(self) -> Self:
        if self.model_fields_set - {"insert"} not in (MOVE_KEYS, TURN_KEYS):
            raise ValueError("needs either an operation, a position and a module, or a part and an orientation")
        return self


class Changes(Record):
    changes: Annotated[tuple[HandChange, ...], Field(max_length=trials.MOST_CHANGES)]

    def steps(self) -> list[trials.Change]:
        return [
            trials.Turn(each.part, each.orientation)
            if each.part
            else trials.Move(each.operation, each.position, each.module, each.insert)
            for each in self.changes
        ]


class ChangesToKeep(Changes):
    label: Text = ""


class ChangesToPin(Changes):
    message: Text = ""


class AsBuilt(Record):
    """Give the design's `latest_version` as `base` for its next version, or a `name` for a fork."""

    base: RowId = absent()
    name: Title = absent()
    free_parts: Flag = False

    @model_validator(mode="after")
    def _is_a_version_or_a_fork(self) -> Self:
        if (self.base is None) == (self.name is None):
            raise ValueError("needs either a base, for the next version, or a name, for a fork")
        return self


class ComparisonQuery(serializers.Serializer):
    variants = serializers.RegexField(r"^[0-9]{1,18}(,[0-9]{1,18}){1,3}$", help_text="Two to four ids, such as 7,12.")


_PACE = PaceSerializer()


class VariantListSerializer(serializers.ListSerializer):
    def to_representation(self, variants: Any) -> list[Any]:
        """One query gives the paces of a whole page."""
        self.paces = dict(with_paces(variants))
        return super().to_representation(variants)


class VariantSerializer(serializers.ModelSerializer):
    pace = serializers.SerializerMethodField()
    is_retrofit = is_retrofit_field()

    @extend_schema_field(PaceSerializer(allow_null=True))
    def get_pace(self, variant: Variant) -> dict[str, float] | None:
        pace = (getattr(self.parent, "paces", None) or dict(with_paces([variant])))[variant]
        return _PACE.to_representation(pace) if pace else None

    class Meta:
        model = Variant
        list_serializer_class = VariantListSerializer
        fields = [
            "id", "design", "version", "run", "number", "cost", "total_time", "available_time", "status",
            "lower_bound", "what_if", "origin", "label", "outclassed", "position_count", "turret_count",
            "spindle_head_count", "pace", "created_at", "updated_at", "cheapest_for_its_time", "is_retrofit",
        ]  # fmt: skip


class KeptVariantSerializer(VariantSerializer):
    is_new = serializers.BooleanField(help_text="False if the version had this machine already.")
    notice = serializers.SerializerMethodField()

    class Meta(VariantSerializer.Meta):
        fields = [*VariantSerializer.Meta.fields, "is_new", "notice"]

    def get_notice(self, variant: Variant) -> str:
        return trials.keeping_notice(variant)


class VariantFilter(filters.FilterSet):
    design = IdFilter()
    version = IdFilter()
    run = IdFilter()
    what_if = SwitchFilter(help_text="True lists the what-ifs, which miss the output, instead of the other variants.")
    outclassed = SwitchFilter(help_text="Whether a run has since found a better one.")
    approved = SwitchFilter(method="is_approved", help_text="Whether it is its design's approved variant now.")
    status = filters.ChoiceFilter(
        choices=[(each.value,) * 2 for each in (SolutionStatus.OPTIMAL, SolutionStatus.FEASIBLE)]
    )
    origin = filters.ChoiceFilter(choices=Origin.choices)
    max_cost = FigureFilter("cost", "lte")
    max_total_time = FigureFilter("total_time", "lte")

    def is_approved(self, rows: QuerySet[Variant], name: str, approved: bool) -> QuerySet[Variant]:
        return (rows.filter if approved else rows.exclude)(pk__in=APPROVALS.values("variant"))

    def filter_queryset(self, rows: Any) -> QuerySet[Variant]:
        return super().filter_queryset(rows if self.form.cleaned_data["what_if"] else rows.meeting_output())


class VariantViewSet(VariantEconomics, Resource):
    """Checked machines: the newest version first, then the cheapest; among equals, the outclassed last."""

    queryset = Variant.objects.defer("layout")
    serializer_class = VariantSerializer
    filterset_class = VariantFilter
    search_fields = ("design__name",)
    orderings = (*BY_TIME, "cost", "total_time")
    role_to_write = Role.DESIGNER

    def get_queryset(self) -> QuerySet[Variant]:
        rows = super().get_queryset()
        return with_installed(rows) if self.action == "list" else rows

    @extend_schema(responses=Solution)
    @action(detail=True)
    def solution(self, request: Request, pk: str) -> Response:
        """The variant's rtm-solution/1."""
        return Response(self.get_object().as_solution().to_json())

    @extend_schema(responses=AnalysisSerializer)
    @action(detail=True)
    def analysis(self, request: Request, pk: str) -> Response:
        """Cost by item, feeds and times by module, pace by batch, the bottleneck, what was checked, and changeovers."""
        return Response(AnalysisSerializer(Analysis.of(self.get_object())).data)

    @extend_schema(responses=FILE)
    @action(detail=True, renderer_classes=[SvgFile])
    def drawing(self, request: Request, pk: str) -> HttpResponse:
        """The plan of the machine."""
        variant = self.get_object()
        return download(as_svg(plan_of(Analysis.of(variant))).encode(), str(variant), ".svg", SvgFile.media_type)

    @extend_schema(responses=FILE)
    @action(detail=True, renderer_classes=[XlsxFile])
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """The variant's report, with its drawing, process sheets and signatures."""
        variant = self.get_object()
        return download(variant_workbook(variant), str(variant), ".xlsx", XLSX)

    @extend_schema(responses=ComparisonSerializer)
    @action(detail=False, query=ComparisonQuery)
    def compare(self, request: Request) -> Response:
        """Variants side by side, of one version or several."""
        ids = list(map(int, self.asked["variants"].split(",")))
        return Response(ComparisonSerializer(compare_variants(self.user, ids)).data)

    @extend_schema(request=Changes, responses=TrialSerializer)
    @action(detail=True, methods=["post"], url_path="try", url_name="try", role_to_write=Role.VIEWER)
    def try_changes(self, request: Request, pk: str) -> Response:
        """Cost, time and broken rules after changes by hand. Saves nothing."""
        trial = trials.try_changes(self.user, self.get_object(), self.body(Changes).steps())
        return Response(TrialSerializer(trial).data)

    @extend_schema(request=ChangesToKeep, responses={201: KeptVariantSerializer})
    @action(detail=True, methods=["post"])
    def keep(self, request: Request, pk: str) -> Response:
        """Keep the result of changes as a variant of the same version, if it breaks no rule."""
        variant, given = self.get_object(), self.body(ChangesToKeep)
        kept = trials.keep_changes(self.user, variant, given.steps(), label=given.label)
        return Response(KeptVariantSerializer(kept).data, 201)

    @extend_schema(request=AsBuilt, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"], url_path="use-as-built")
    def use_as_built(self, request: Request, pk: str) -> Response:
        """Save a version or a fork with this variant's equipment installed. Then change its draft, and save that."""
        variant, given = self.get_object(), self.body(AsBuilt)
        if given.name:
            version = fork_as_built(
                self.user, variant, given.name, as_built_draft(variant, free_parts=given.free_parts)
            )
        else:
            base = named(Version.objects.all(), given.base, "base")
            version = use_as_built(self.user, variant, base=base, free_parts=given.free_parts)
        return Response(VersionDetailSerializer(version).data, 201)

    @extend_schema(request=ChangesToPin, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"])
    def pin(self, request: Request, pk: str) -> Response:
        """Save the next version with the changes as pins, and solve again. A kept variant's own are among them."""
        variant, given = self.get_object(), self.body(ChangesToPin)
        version = trials.pin_changes(self.user, variant, given.steps(), message=given.message)
        return Response(VersionDetailSerializer(version).data, 201)
