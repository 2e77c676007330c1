"""Parts."""

from collections.abc import Mapping
from typing import Annotated, Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field, PlainValidator
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

import solver
from designs.api.answers import ChangeSerializer, json_of, texts
from designs.api.base import BY_TIME
from designs.api.bodies import Text, faults_within, named
from designs.api.catalogue import ENTRY_FIELDS, Archived, EntrySerializer
from designs.api.filters import ArchiveFilter, IdFilter, SwitchFilter
from designs.api.imports import PartFiles
from designs.catalogue.parts import saving, updates
from designs.catalogue.parts.codes import look_alike_warnings
from designs.common.errors import Fault, Invalid
from designs.models import OperationType, Part, TypeUse
from designs.versions.draft import RowId
from solver.fields import Id, Name, Record, absent

BaseRevision = Annotated[RowId, Field(description="The `latest_revision` that the change started from.")]


class PartContent(Record):
    """A part as in a problem, without its id, and with the precedence and rules among its own operations."""

    name: Name | None = absent()
    sides: tuple[Id, ...]
    orientations: tuple[solver.Orientation, ...]
    operations: tuple[solver.Operation, ...]
    precedence: tuple[solver.Precedence, ...] = ()
    rules: tuple[solver.Rule, ...] = ()


def _left_to_the_service(content: Any) -> dict[str, Any]:
    """It lists faults of shape together with the others, such as cycles."""
    if not isinstance(content, dict) or "id" in content:
        raise ValueError("must be an object with keys, and no id")
    return content


Content = Annotated[dict[str, Any], PlainValidator(_left_to_the_service, json_schema_input_type=PartContent)]
Types = Annotated[dict[str, RowId], Field(description="By an operation's id, the library type that it follows.")]


class NewPart(Record):
    code: Id
    content: Content
    types: Types | None = None
    message: Text = ""


class PartChange(Record):
    base: BaseRevision
    edition: Annotated[
        RowId | None, Field(description="The `edition` that was read, so that a change of code or types is not undone.")
    ] = None
    code: Id | None = None
    content: Content = absent()
    types: Types | None = None
    message: Text = ""


class PartUpdate(Record):
    base: BaseRevision
    fingerprint: Annotated[Text | None, Field(description="Of the update that was read; no other is applied.")] = None


class PartSerializer(EntrySerializer):
    revision_number = serializers.IntegerField(source="latest_revision.number")
    operation_count = serializers.IntegerField(source="latest_revision.operation_count")

    class Meta:
        model = Part
        fields = ["id", "code", "name", "latest_revision", "revision_number", "operation_count", *ENTRY_FIELDS]


class PartDetailSerializer(PartSerializer):
    content = serializers.SerializerMethodField()
    types = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField(help_text="After a write: if its code looks like another part's.")
    edition = serializers.IntegerField(help_text="Counts the saves, also those that made no revision.")

    class Meta(PartSerializer.Meta):
        fields = [*PartSerializer.Meta.fields, "content", "types", "edition", "warnings"]

    @extend_schema_field(json_of(PartContent))
    def get_content(self, part: Any) -> dict[str, Any]:
        return saving.content_of(part.latest_revision)

    def get_warnings(self, part: Part) -> list[str]:
        is_read = getattr(self.context.get("request"), "method", "") == "GET"
        return [] if is_read else look_alike_warnings([part.code])

    def get_types(self, part: Part) -> dict[str, int]:
        return dict(part.type_uses.values_list("operation", "type"))


class LibraryUpdateSerializer(serializers.Serializer):
    changes = ChangeSerializer(many=True)
    kept = texts(help_text="Values set by hand, which stay.")
    fingerprint = serializers.CharField()


class PartFilter(ArchiveFilter):
    code = filters.CharFilter()
    library = IdFilter(method="follows", help_text="Has an operation that follows a type of this library.")
    out_of_date = SwitchFilter(method="is_behind", help_text="Whether such a type has changed since.")

    def follows(self, rows: QuerySet[Part], name: str, library: int) -> QuerySet[Part]:
        return rows.filter(pk__in=TypeUse.objects.filter(type__library=library).values("part"))

    def is_behind(self, rows: QuerySet[Part], name: str, behind: bool) -> QuerySet[Part]:
        return (rows.filter if behind else rows.exclude)(pk__in=updates.out_of_date_parts())


class PartViewSet(PartFiles, Archived):
    """The catalogue's parts, each as its latest revision."""

    queryset = Part.objects.select_related("created_by", "latest_revision")
    serializer_class = PartSerializer
    detail_serializer = PartDetailSerializer
    filterset_class = PartFilter
    search_fields = ("code", "name")
    orderings = (*BY_TIME, "code")

    @extend_schema(request=NewPart, responses={201: PartDetailSerializer})
    def create(self, request: Request) -> Response:
        """Add a part."""
        new = self.body(NewPart)
        with faults_within("content", PartContent):
            part = saving.create_part(self.user, new.code, new.content, message=new.message, types=_types(new.types))
        return self.answer(part.pk, 201)

    @extend_schema(request=PartChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Save other content as the next revision, or give the part another code. What is left out stays."""
        part, change = self.get_object(), self.body(PartChange)
        base = named(part.revisions.all(), change.base, "base")
        content = saving.content_of(base) if change.content is None else change.content
        with faults_within("content", PartContent):
            saving.revise_part(
                self.user,
                part,
                content,
                base=base.number,
                edition=change.edition,
                message=change.message,
                code=change.code,
                types=_types(change.types),
            )
        return self.answer(part.pk)

    @extend_schema(responses=LibraryUpdateSerializer)
    @action(detail=True, url_path="library-update")
    def library_update(self, request: Request, pk: str) -> Response:
        """What bringing the part up to date with its libraries would change."""
        return Response(LibraryUpdateSerializer(updates.plan_update(self.get_object())).data)

    @extend_schema(request=PartUpdate)
    @library_update.mapping.post
    def apply_library_update(self, request: Request, pk: str) -> Response:
        """Bring the part up to date with its libraries, as a new revision."""
        part, update = self.get_object(), self.body(PartUpdate)
        base = named(part.revisions.all(), update.base, "base")
        updates.update_part(self.user, part, base=base.number, fingerprint=update.fingerprint)
        return self.answer(part.pk)


def _types(ids: Mapping[str, int] | None) -> dict[str, OperationType] | None:
    if ids is None:
        return None
    known = OperationType.objects.in_bulk(set(ids.values()))
    unknown = [(code, pk) for code, pk in ids.items() if pk not in known]
    if unknown:
        raise Invalid(Fault(f"types, {code}", f"there is no type {pk}", ("types", code)) for code, pk in unknown)
    return {code: known[pk] for code, pk in ids.items()}
