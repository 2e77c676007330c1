"""Machine platforms."""

from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import create_model
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.bodies import Edition, Text, Title, change_of, given_keys
from designs.api.catalogue import ENTRY_FIELDS, Archived, EntrySerializer
from designs.catalogue.platforms import saving
from designs.catalogue.starters import add_starter_platform
from designs.models import Platform
from solver.fields import Record

_SETTINGS: dict[str, Any] = {
    field.key: (field.definition.rebuild_annotation(), ... if field.required else getattr(Platform(), field.key))
    for field in saving.SETTINGS
}
NewPlatform = create_model("NewPlatform", __base__=Record, name=Title, description=(Text, ""), **_SETTINGS)
PlatformChange = change_of(NewPlatform, "PlatformChange", Edition)


class PlatformSerializer(EntrySerializer):
    separate_processes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Platform
        fields = ["id", *saving.FIELDS, "edition", *ENTRY_FIELDS]


class PlatformViewSet(Archived):
    """Named presets of a machine's size, physical limits, times and prices."""

    queryset = Platform.objects.select_related("created_by")
    serializer_class = PlatformSerializer

    @extend_schema(request=NewPlatform, responses={201: PlatformSerializer})
    def create(self, request: Request) -> Response:
        """Add a platform."""
        return self.answer(saving.create_platform(self.user, given_keys(self.body(NewPlatform))).pk, 201)

    @extend_schema(request=PlatformChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change the keys that are given. No saved version changes."""
        platform, changes = self.get_object(), given_keys(self.body(PlatformChange))
        base = changes.pop("base")
        return self.answer(saving.revise_platform(self.user, platform, changes, base=base).pk)

    @extend_schema(request=None)
    @action(detail=False, methods=["post"])
    def starter(self, request: Request) -> Response:
        """Add the illustrative platform that comes with rtm."""
        return self.answer(add_starter_platform(self.user).pk)
