"""Versions of designs."""

from typing import Annotated, Any

from django.db.models import Exists, F, OuterRef, QuerySet
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import FILE, IS_RETROFIT, DiffQuery, DiffSerializer, XlsxFile, json_of, texts
from designs.api.base import Resource
from designs.api.bodies import Text, Title, faults_within, named
from designs.api.filters import IdFilter, SwitchFilter
from designs.common.downloads import XLSX, download
from designs.models import Design, PartRevision, Role, Version, VersionPart
from designs.versions import editing
from designs.versions.building import build_problem, draft_of
from designs.versions.diff import diff_versions
from designs.versions.draft import Draft, RowId
from solver import Problem, limits, problem_warnings
from solver.fields import Record
from solver.formats.workbook.problem_writer import problem_workbook

BaseVersion = Annotated[RowId, Field(description="The design's `latest_version` that the change started from.")]


class NewVersion(Record):
    base: BaseVersion
    message: Text = ""
    draft: Draft


class DraftToCheck(Record):
    base: RowId | None = None
    message: Text = ""
    draft: Draft


class Restore(Record):
    base: BaseVersion
    message: Text = ""


class Fork(Record):
    name: Title
    description: Text = ""


class PartsUpdate(Record):
    """Without `revisions`, every part moves to its latest."""

    revisions: Annotated[tuple[RowId, ...], Field(max_length=limits.PARTS)] | None = None


class VersionSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")
    warnings = texts()
    is_retrofit = serializers.BooleanField(help_text=IS_RETROFIT)

    class Meta:
        model = Version
        fields = [
            "id", "design", "number", "parent", "author", "message", "effort", "platform", "problem_hash",
            "part_count", "operation_count", "currency", "cost_scale", "warnings", "created_at", "updated_at",
            "is_retrofit",
        ]  # fmt: skip


class VersionPartSerializer(serializers.Serializer):
    id_in_problem = serializers.CharField()
    part = serializers.IntegerField()
    revision = serializers.IntegerField()
    latest_revision = serializers.IntegerField(help_text="Another than `revision` if the part was revised since.")


class VersionDetailSerializer(VersionSerializer):
    parts = serializers.SerializerMethodField()

    class Meta(VersionSerializer.Meta):
        fields = [*VersionSerializer.Meta.fields, "parts"]

    @extend_schema_field(VersionPartSerializer(many=True))
    def get_parts(self, version: Version) -> list[dict[str, Any]]:
        part, latest = F("revision__part"), F("revision__part__latest_revision")
        return list(map(dict, version.parts.values("id_in_problem", "revision", part=part, latest_revision=latest)))


class VersionDiffSerializer(DiffSerializer):
    base_cost = serializers.FloatField(allow_null=True, help_text="Of the base's cheapest variant so far.")
    cost = serializers.FloatField(allow_null=True)
    cost_change = serializers.FloatField(allow_null=True, help_text="Null also if the installed equipment differs.")


class CheckedDraftSerializer(serializers.Serializer):
    problem = json_of(Problem)
    warnings = texts()


class VersionFilter(filters.FilterSet):
    design = IdFilter()
    platform = IdFilter()
    author = filters.CharFilter("author__username")
    problem_hash = filters.CharFilter()
    latest = SwitchFilter(method="is_latest", help_text="Whether it is its design's latest.")
    part = IdFilter(method="uses_part")

    def is_latest(self, rows: QuerySet[Version], name: str, latest: bool) -> QuerySet[Version]:
        of_a_design = Exists(Design.objects.filter(latest_version=OuterRef("pk")))
        return rows.filter(of_a_design if latest else ~of_a_design)

    def uses_part(self, rows: QuerySet[Version], name: str, part: int) -> QuerySet[Version]:
        return rows.filter(pk__in=VersionPart.objects.filter(revision__part=part).values("version"))


class VersionViewSet(Resource):
    """Each version is a frozen problem. Every route that saves one starts its run."""

    queryset = Version.objects.select_related("author").defer("problem", "planning")
    serializer_class = VersionSerializer
    detail_serializer = VersionDetailSerializer
    filterset_class = VersionFilter
    search_fields = ("message", "design__name")
    role_to_write = Role.DESIGNER

    @extend_schema(request=NewVersion, responses={201: VersionDetailSerializer})
    def create(self, request: Request) -> Response:
        """Save a draft as the version after `base`."""
        new = self.body(NewVersion)
        base = _version(new.base)
        with faults_within("draft", Draft):
            return self.answer(editing.save_draft(self.user, base, new.draft, message=new.message).pk, 201)

    @extend_schema(request=DraftToCheck, responses=CheckedDraftSerializer)
    @action(detail=False, methods=["post"])
    def check(self, request: Request) -> Response:
        """The problem that a draft would give, with its derived sequences and time. Saves nothing."""
        given = self.body(DraftToCheck)
        base = _version(given.base) if given.base else None
        with faults_within("draft", Draft):
            problem = build_problem(given.draft, base.design.name if base else "Draft", base).problem
        return Response({"problem": problem.to_json(), "warnings": list(map(str, problem_warnings(problem)))})

    @extend_schema(responses=Problem)
    @action(detail=True)
    def problem(self, request: Request, pk: str) -> Response:
        """The frozen rtm-problem/1."""
        return Response(self.get_object().problem_file())

    @extend_schema(responses=Draft)
    @action(detail=True)
    def draft(self, request: Request, pk: str) -> Response:
        """The draft that gives this version, to change and save as the next."""
        return Response(draft_of(self.get_object()).to_json())

    @extend_schema(responses=FILE)
    @action(detail=True, renderer_classes=[XlsxFile])
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """The problem as a workbook."""
        version = self.get_object()
        return download(problem_workbook(version.load_problem()), str(version), ".xlsx", XLSX)

    @extend_schema(responses=VersionDiffSerializer)
    @action(detail=True, query=DiffQuery)
    def diff(self, request: Request, pk: str) -> Response:
        """What differs from another version, of this design or any other."""
        version = self.get_object()
        base = _version(self.asked.get("base", version.parent_id or version.pk))
        diff = diff_versions(base, version)
        costs = {"base_cost": diff.old_best and diff.old_best.cost, "cost": diff.new_best and diff.new_best.cost}
        found = {"base": base.pk, "changes": diff.changes, "cost_change": diff.cost_change, **costs}
        return Response(VersionDiffSerializer(found).data)

    @extend_schema(request=Restore, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Save this version again as its design's latest."""
        version, given = self.get_object(), self.body(Restore)
        restored = editing.restore_version(self.user, version, base=_version(given.base), message=given.message)
        return self.answer(restored.pk, 201)

    @extend_schema(request=Fork, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"])
    def fork(self, request: Request, pk: str) -> Response:
        """Make this version the first of a new design."""
        version, fork = self.get_object(), self.body(Fork)
        return self.answer(editing.fork_version(self.user, version, fork.name, description=fork.description).pk, 201)

    @extend_schema(request=PartsUpdate, responses={201: VersionDetailSerializer})
    @action(detail=True, methods=["post"], url_path="update-parts")
    def update_parts(self, request: Request, pk: str) -> Response:
        """Save the next version with other revisions of its parts. This one must be the latest."""
        version, ids = self.get_object(), self.body(PartsUpdate).revisions
        revisions = None if ids is None else [named(PartRevision.objects.all(), each, "revisions") for each in ids]
        return self.answer(editing.update_parts(self.user, version, revisions).pk, 201)


def _version(pk: int) -> Version:
    return named(Version.objects.select_related("design"), pk, "base")
