"""The revisions of parts."""

from typing import Any

from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import FILE, DiffQuery, DiffSerializer, json_of
from designs.api.base import Resource
from designs.api.bodies import named
from designs.api.filters import IdFilter
from designs.api.hole_imports import HoleImportSerializer
from designs.api.parts import PartContent, PartDetailSerializer
from designs.catalogue.parts import saving
from designs.catalogue.parts.diff import diff_parts
from designs.imports.holes.importing import source_download
from designs.models import HoleImport, PartRevision, Role
from solver.fields import Id, Name, Record


class PartCopy(Record):
    code: Id
    name: Name | None = None


class RevisionSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")

    class Meta:
        model = PartRevision
        fields = [
            "id", "part", "number", "name", "author", "message", "content_hash", "operation_count",
            "created_at", "updated_at",
        ]  # fmt: skip


class RevisionDetailSerializer(RevisionSerializer):
    content = serializers.SerializerMethodField()

    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "content"]

    @extend_schema_field(json_of(PartContent))
    def get_content(self, revision: PartRevision) -> dict[str, Any]:
        return saving.content_of(revision)


class RevisionFilter(filters.FilterSet):
    part = IdFilter()
    version = IdFilter("uses__version", distinct=True, help_text="Is in this version of a design.")
    author = filters.CharFilter("author__username")


class RevisionViewSet(Resource):
    """The revisions of parts, which never change."""

    queryset = PartRevision.objects.select_related("author")
    serializer_class = RevisionSerializer
    detail_serializer = RevisionDetailSerializer
    filterset_class = RevisionFilter
    search_fields = ("name", "message")
    role_to_write = Role.DESIGNER

    @extend_schema(responses=DiffSerializer)
    @action(detail=True, query=DiffQuery)
    def diff(self, request: Request, pk: str) -> Response:
        """What differs from another revision, of this part or any other."""
        revision = self.get_object()
        if "base" in self.asked:
            base = named(PartRevision.objects.all(), self.asked["base"], "base")
        else:
            base = revision.part.revisions.get(number=max(1, revision.number - 1))
        changes = diff_parts(saving.content_of(base), saving.content_of(revision))
        return Response(DiffSerializer({"base": base.pk, "changes": changes}).data)

    @extend_schema(request=PartCopy, responses={201: PartDetailSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Request, pk: str) -> Response:
        """Make a new part of this revision."""
        revision, copy = self.get_object(), self.body(PartCopy)
        return Response(
            PartDetailSerializer(saving.copy_part(self.user, revision, copy.code, name=copy.name)).data, 201
        )

    @extend_schema(responses=HoleImportSerializer)
    @action(detail=True)
    def holes(self, request: Request, pk: str) -> Response:
        """The holes and the choices of the last import from a STEP model or a hole table, up to this revision."""
        return Response(HoleImportSerializer(self._source()).data)

    @extend_schema(responses={(200, "application/octet-stream"): FILE})
    @action(detail=True, url_path="model", url_name="model")
    def model_file(self, request: Request, pk: str) -> HttpResponse:
        """The STEP model or hole table of that import."""
        return source_download(self._source())

    def _source(self) -> HoleImport:
        if source := HoleImport.objects.behind(self.get_object()):
            return source
        raise NotFound("This revision comes from no STEP model or hole table.")
