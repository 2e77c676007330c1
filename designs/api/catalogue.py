"""What parts, libraries and platforms share."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.base import BY_TIME, BaseQuery, Resource
from designs.api.filters import ArchiveFilter
from designs.catalogue.archive import set_archived
from designs.models import Role

ENTRY_FIELDS = ["created_by", "created_at", "updated_at", "archived_at"]


class EntrySerializer(serializers.ModelSerializer):
    created_by = serializers.CharField(source="created_by.username")


class Archived(Resource):
    """What versions refer to is archived, never deleted."""

    role_to_write = Role.DESIGNER
    filterset_class = ArchiveFilter
    search_fields: tuple[str, ...] = ("name", "description")
    orderings: tuple[str, ...] = (*BY_TIME, "name")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], query=BaseQuery)
    def archive(self, request: Request, pk: str) -> Response:
        """Take it out of the lists and choices in the browser. Whatever uses it keeps it."""
        self.set_archived(True)
        return self.answer(int(pk))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], query=BaseQuery)
    def unarchive(self, request: Request, pk: str) -> Response:
        """Bring it back from the archive."""
        self.set_archived(False)
        return self.answer(int(pk))

    def set_archived(self, archived: bool) -> None:
        set_archived(self.user, self.get_object(), archived, base=self.asked.get("base"))
