"""The health of the installation and its outbox, for admins."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import texts
from designs.api.base import Endpoint, Resource
from designs.models import Mail, Role
from designs.runs.status import read_status


class WorkerSerializer(serializers.Serializer):
    name = serializers.CharField(source="worker.name")
    alive = serializers.BooleanField()
    queues = texts(source="worker.queues")
    threads = serializers.IntegerField(source="worker.threads")
    seen_at = serializers.DateTimeField(source="worker.seen_at")


class QueueSerializer(serializers.Serializer):
    name = serializers.CharField()
    workers = serializers.IntegerField()
    running = serializers.IntegerField()
    waiting = serializers.IntegerField()
    unsent = serializers.IntegerField()
    waiting_since = serializers.DateTimeField(allow_null=True)


class FailedRunSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    error = serializers.CharField()


class DiskSerializer(serializers.Serializer):
    database_bytes = serializers.IntegerField()
    free_bytes = serializers.IntegerField()
    total_bytes = serializers.IntegerField()
    is_low = serializers.BooleanField()


class StatusSerializer(serializers.Serializer):
    broker = serializers.CharField()
    workers = WorkerSerializer(many=True)
    queues = QueueSerializer(many=True)
    failed_runs = FailedRunSerializer(many=True, help_text="The latest that have not been retried.")
    disk = DiskSerializer()


class StatusViewSet(Endpoint):
    role_to_read = Role.ADMIN

    @extend_schema(responses=StatusSerializer)
    def retrieve(self, request: Request) -> Response:
        """Workers, queues, failed runs and disk use."""
        return Response(StatusSerializer(read_status(self.user)).data)


class MailSerializer(serializers.ModelSerializer):
    address = serializers.CharField()

    class Meta:
        model = Mail
        fields = ["id", "address", "subject", "attempts", "due_at", "sent_at", "error", "created_at", "updated_at"]


class MailViewSet(Resource):
    """The outbox, for admins."""

    queryset = Mail.objects.defer("body")
    serializer_class = MailSerializer
    search_fields = ("address", "subject")
    orderings = ("id", "created_at")
    role_to_read = Role.ADMIN
