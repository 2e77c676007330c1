"""Runs."""

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import Resource
from designs.api.errors import ErrorSerializer
from designs.api.filters import IdFilter
from designs.models import Run
from designs.services.runs import cancel_run


class StageSerializer(serializers.Serializer):
    name = serializers.CharField()
    seconds = serializers.FloatField()
    best_cost = serializers.FloatField(allow_null=True)


class RunSerializer(serializers.ModelSerializer):
    started_by = serializers.CharField(source="started_by.username")
    stages = StageSerializer(many=True, source="stage_summaries")

    class Meta:
        model = Run
        fields = [
            "id", "design", "version", "state", "status", "stage", "stages", "attempts", "best_cost", "lower_bound",
            "explanation", "error", "automatic", "effort", "method", "seed", "time_limit",
            "started_by", "created_at", "started_at", "finished_at", "updated_at",
        ]  # fmt: skip


class RunFilter(filters.FilterSet):
    design = IdFilter()
    version = IdFilter()


class RunViewSet(Resource):
    queryset = Run.objects.select_related("started_by").prefetch_related("stages").defer("progress")
    serializer_class = RunSerializer
    filterset_class = RunFilter

    @extend_schema(request=None, responses={200: RunSerializer, 403: ErrorSerializer, 409: ErrorSerializer})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop the run, and keep the variants that it has found."""
        cancel_run(self.user, self.get_object())
        return Response(self.get_serializer(self.get_object()).data)
