"""The audit trail."""

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework import serializers

from designs.api.base import Resource
from designs.api.filters import ISO_MOMENT, IdFilter, MomentFilter
from designs.audit.reading import visible_events
from designs.models import AuditEvent


class AuditEventSerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor.username", allow_null=True, help_text="None: the system itself.")
    before = serializers.DictField(allow_null=True)
    after = serializers.DictField(allow_null=True)

    class Meta:
        model = AuditEvent
        fields = [
            "id", "actor", "action", "subject_type", "subject_id", "subject_label", "design", "before", "after",
            "created_at", "updated_at",
        ]  # fmt: skip


class AuditFilter(filters.FilterSet):
    actor = filters.CharFilter("actor__username")
    action = filters.CharFilter(help_text="Such as `version.saved`.")
    subject_type = filters.CharFilter(help_text="Such as `part`.")
    subject_id = IdFilter()
    design = IdFilter()
    created_before = MomentFilter("created_at", "lt", help_text=ISO_MOMENT)


class AuditViewSet(Resource):
    """Who did what, newest first. What was done to accounts and webhooks is for admins and those concerned."""

    queryset = AuditEvent.objects.none()
    serializer_class = AuditEventSerializer
    filterset_class = AuditFilter
    search_fields = ("subject_label",)

    def get_queryset(self) -> QuerySet[AuditEvent]:
        return visible_events(self.user).select_related("actor")
