"""Designs and their versions."""

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import Resource
from designs.api.errors import ErrorSerializer
from designs.api.filters import IdFilter
from designs.models import Design, Effort, Role, Version
from designs.models.base import NAME_LENGTH
from designs.services.accounts import require_role
from designs.services.imports import import_file


class DesignSerializer(serializers.ModelSerializer):
    created_by = serializers.CharField(source="created_by.username")

    class Meta:
        model = Design
        fields = [
            "id",
            "name",
            "description",
            "latest_version",
            "created_by",
            "created_at",
            "updated_at",
            "archived_at",
        ]


class ImportSerializer(serializers.Serializer):
    file = serializers.FileField()
    name = serializers.CharField(max_length=NAME_LENGTH, allow_blank=True, default="")
    effort = serializers.ChoiceField(Effort.choices, default=Effort.NORMAL.value)


class ImportedDesignSerializer(DesignSerializer):
    warnings = serializers.ListField(child=serializers.CharField(), source="latest_version.warnings")

    class Meta(DesignSerializer.Meta):
        fields = [*DesignSerializer.Meta.fields, "warnings"]


class DesignViewSet(Resource):
    queryset = Design.objects.select_related("created_by")
    serializer_class = DesignSerializer

    @extend_schema(request=ImportSerializer, responses={201: ImportedDesignSerializer, 400: ErrorSerializer})
    @action(detail=False, methods=["post"], url_path="import", url_name="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Make a design of a problem file, add its parts to the catalogue, and start a run."""
        require_role(self.user, Role.DESIGNER)
        given = ImportSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        design = import_file(self.user, **given.validated_data)
        return Response(ImportedDesignSerializer(design).data, status.HTTP_201_CREATED)


class VersionSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Version
        fields = [
            "id", "design", "number", "parent", "author", "message", "effort", "platform", "problem_hash",
            "part_count", "operation_count", "warnings", "created_at", "updated_at",
        ]  # fmt: skip


class VersionFilter(filters.FilterSet):
    design = IdFilter()


class VersionViewSet(Resource):
    queryset = Version.objects.select_related("author")
    serializer_class = VersionSerializer
    filterset_class = VersionFilter

    def get_queryset(self) -> QuerySet[Version]:
        versions = super().get_queryset()
        return versions if self.action == "problem" else versions.defer("problem", "planning")

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def problem(self, request: Request, pk: str) -> Response:
        """The frozen rtm-problem/1."""
        return Response(self.get_object().problem_file())
