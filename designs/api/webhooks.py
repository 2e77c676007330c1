"""Webhooks and their deliveries, for admins."""

from typing import Annotated, Any, Literal

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import BY_TIME, BaseQuery, Resource
from designs.api.bodies import Edition, Text, Title, change_of, given_keys
from designs.api.filters import IdFilter, SwitchFilter
from designs.models import DeliveryState, Role, Webhook, WebhookDelivery
from designs.webhooks import managing
from solver.fields import Flag, Record


class NewWebhook(Record):
    """`allow_private` lets this host have a private address. It lapses when a change names another host."""

    name: Title
    url: Text
    events: Annotated[tuple[Literal["run.finished", "review.requested", "review.decided"], ...], Field(min_length=1)]
    active: Flag = True
    allow_private: Flag = False


WebhookChange = change_of(NewWebhook, "WebhookChange", Edition)


class WebhookSerializer(serializers.ModelSerializer):
    class Meta:
        model = Webhook
        fields = ["id", *managing.FIELDS, "edition", "created_at", "updated_at"]


class WebhookWithSecretSerializer(WebhookSerializer):
    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class AttemptSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    status = serializers.IntegerField(allow_null=True, help_text="The receiver's HTTP status, if it answered.")
    error = serializers.CharField()


class DeliverySerializer(serializers.ModelSerializer):
    log = AttemptSerializer(many=True)

    class Meta:
        model = WebhookDelivery
        fields = ["id", "webhook", "event", "data", "state", "attempts", "due_at", "log", "created_at", "updated_at"]


class WebhookFilter(filters.FilterSet):
    active = SwitchFilter()


class WebhookViewSet(Resource):
    """Addresses that are told of runs and reviews."""

    queryset = Webhook.objects.all()
    serializer_class = WebhookSerializer
    filterset_class = WebhookFilter
    search_fields = ("name", "url")
    orderings = (*BY_TIME, "name")
    role_to_read = role_to_write = Role.ADMIN

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if self.action == "destroy":  # It has no `action` decorator to say so.
            self.query = BaseQuery
        super().initial(request, *args, **kwargs)

    @extend_schema(request=NewWebhook, responses={201: WebhookWithSecretSerializer})
    def create(self, request: Request) -> Response:
        """Add a webhook. Its secret is in this answer only."""
        webhook = managing.create_webhook(self.user, given_keys(self.body(NewWebhook)))
        return Response(WebhookWithSecretSerializer(webhook).data, 201)

    @extend_schema(request=WebhookChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the keys that are given."""
        webhook, changes = self.get_object(), given_keys(self.body(WebhookChange))
        base = changes.pop("base")
        return self.answer(managing.revise_webhook(self.user, webhook, changes, base=base).pk)

    @extend_schema(parameters=[BaseQuery])
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete the webhook with its deliveries."""
        managing.delete_webhook(self.user, self.get_object(), base=self.asked.get("base"))
        return Response(status=204)

    @extend_schema(request=None, responses=WebhookWithSecretSerializer)
    @action(detail=True, methods=["post"], url_path="new-secret", query=BaseQuery)
    def new_secret(self, request: Request, pk: str) -> Response:
        """Replace the secret, from the next attempt on."""
        webhook = managing.replace_secret(self.user, self.get_object(), base=self.asked.get("base"))
        return Response(WebhookWithSecretSerializer(webhook).data)

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(detail=True, methods=["post"])
    def ping(self, request: Request, pk: str) -> Response:
        """Queue a `ping` event, to try the receiver."""
        return Response(DeliverySerializer(managing.ping(self.user, self.get_object())).data, 202)


class DeliveryFilter(filters.FilterSet):
    webhook = IdFilter()
    event = filters.CharFilter()
    state = filters.ChoiceFilter(choices=DeliveryState.choices)


class DeliveryViewSet(Resource):
    """What was sent to webhooks, or is still to be."""

    queryset = WebhookDelivery.objects.all()
    serializer_class = DeliverySerializer
    filterset_class = DeliveryFilter
    search_fields = ("event", "webhook__name")
    role_to_read = role_to_write = Role.ADMIN

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(detail=True, methods=["post"])
    def resend(self, request: Request, pk: str) -> Response:
        """Try once more, now."""
        return self.answer(managing.resend(self.user, self.get_object()).pk, 202)
