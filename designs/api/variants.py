"""Variants."""

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import Resource
from designs.api.filters import IdFilter, SwitchFilter
from designs.models import Variant


class VariantSerializer(serializers.ModelSerializer):
    class Meta:
        model = Variant
        fields = [
            "id", "design", "version", "run", "number", "cost", "total_time", "available_time", "status",
            "lower_bound", "what_if", "origin", "label", "outclassed", "created_at", "updated_at",
        ]  # fmt: skip


class VariantFilter(filters.FilterSet):
    design = IdFilter()
    version = IdFilter()
    what_if = SwitchFilter(help_text="True lists the what-ifs, which miss the output, instead of the other variants.")


class VariantViewSet(Resource):
    """Newest version first, and cheapest first within it."""

    queryset = Variant.objects.all()
    serializer_class = VariantSerializer
    filterset_class = VariantFilter

    def get_queryset(self) -> QuerySet[Variant]:
        variants = super().get_queryset()
        if self.action != "list":
            return variants
        variants = variants.defer("layout")
        return variants if self.request.query_params.get("what_if") else variants.filter(what_if=False)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def solution(self, request: Request, pk: str) -> Response:
        """The variant's rtm-solution/1."""
        return Response(self.get_object().as_solution().to_json())
