"""Operation libraries."""

from typing import Annotated, Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from designs.api.answers import json_of
from designs.api.bodies import Edition, Text, Title, change_of, given_keys
from designs.api.catalogue import ENTRY_FIELDS, Archived, EntrySerializer
from designs.api.imports import LibraryFiles
from designs.catalogue.libraries import patterns
from designs.catalogue.libraries.content import content_of_library, look_alike_types
from designs.catalogue.libraries.operations import MOST_COPIES, operations_from
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.starters import add_starter_library
from designs.common.errors import Invalid
from designs.models import Library
from designs.versions.draft import RowId
from solver import Operation, Precedence
from solver.fields import Amount, Coordinate, Flag, Id, Name, Record, Whole


class OperationType(Record):
    """Give `feed_min` and `feed_max` in mm/min, or the `diameter` with speeds in m/min and feeds per revolution."""

    id: Annotated[RowId | None, Field(description="Keep it when changing the code, and parts go on following.")] = None
    code: Title
    name: Name = ""
    process: Name = ""
    tool: Name = ""
    material: Name = ""
    diameter: Amount | None = None
    speed_min: Amount | None = None
    speed_max: Amount | None = None
    feed_per_rev_min: Amount | None = None
    feed_per_rev_max: Amount | None = None
    feed_min: Amount | None = None
    feed_max: Amount | None = None
    depth: Amount | None = None
    allowance: Amount | None = None
    back_at_feed: Annotated[Flag | None, Field(description="Doubles the stroke. With null, a tap's is doubled.")] = None
    dwell: Annotated[Amount | None, Field(description="In seconds. It counts in the stroke.")] = None
    starting_hole: Annotated[Amount | None, Field(description="The diameter of the hole that the tool widens.")] = None
    power: Annotated[Amount | None, Field(description="In kW. With null, it follows from the material.")] = None
    thrust: Annotated[Amount | None, Field(description="In N. With null, it follows from the material.")] = None


class Material(Record):
    """The specific cutting force kc1 in N/mm², and its exponent mc."""

    name: Title
    cutting_force: Amount
    exponent: Amount


class RouteStep(Record):
    """Follows the step before it. `type` is a code."""

    type: Title
    fixed_depth: Amount | None = None
    extra_depth: Amount | None = None
    may_share_module: Flag = False


class Route(Record):
    name: Title
    steps: Annotated[tuple[RouteStep, ...], Field(min_length=1)]


class NewLibrary(Record):
    name: Title
    description: Text = ""
    illustrative: Flag = False
    materials: tuple[Material, ...] = ()
    types: tuple[OperationType, ...] = ()
    routes: tuple[Route, ...] = ()


LibraryChange = change_of(NewLibrary, "LibraryChange", Edition)


class HoleRow(Record):
    """`angle` is the row's, in degrees anticlockwise from the x axis."""

    first: tuple[Coordinate, Coordinate]
    pitch: Annotated[Amount, Field(gt=0)]
    angle: Coordinate = 0


class BoltCircle(Record):
    """`angle` is that of the first hole, in degrees anticlockwise from the x axis."""

    centre: tuple[Coordinate, Coordinate] = (0, 0)
    diameter: Annotated[Amount, Field(gt=0)]
    angle: Coordinate = 0


class Feature(Record):
    """Give either the name of a `route` or the code of a `type`. New operations are numbered on from `taken_ids`.

    To place the holes, give their `spots`, or a `row` or a `circle` of `count` holes.
    """

    route: Title | None = None
    type: Title | None = None
    side: Id
    name: Annotated[Name, Field(max_length=200)] = ""
    depth: Amount | None = None
    count: Annotated[Whole, Field(ge=1, le=MOST_COPIES)] = 1
    spots: Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(max_length=MOST_COPIES)] = ()
    row: HoleRow | None = None
    circle: BoltCircle | None = None
    taken_ids: tuple[Id, ...] = ()


class FeatureOperationsSerializer(serializers.Serializer):
    operations = serializers.ListField(child=json_of(Operation))
    precedence = serializers.ListField(child=json_of(Precedence))
    types = serializers.DictField(child=serializers.IntegerField())


class LibrarySerializer(EntrySerializer):
    class Meta:
        model = Library
        fields = ["id", "name", "description", "illustrative", "edition", *ENTRY_FIELDS]


class LibraryDetailSerializer(LibrarySerializer):
    materials = serializers.ListField(child=json_of(Material))
    types = serializers.ListField(child=json_of(OperationType), source="content.types")
    routes = serializers.ListField(child=json_of(Route), source="content.routes")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Of types whose codes look alike.")

    class Meta(LibrarySerializer.Meta):
        fields = [*LibrarySerializer.Meta.fields, "materials", "types", "routes", "warnings"]

    def to_representation(self, library: Any) -> dict[str, Any]:
        library.content = content_of_library(library)
        library.warnings = look_alike_types(data["code"] for data in library.content["types"])
        return super().to_representation(library)


class LibraryViewSet(LibraryFiles, Archived):
    """Operation types with their cutting data, and routes of them."""

    queryset: QuerySet[Library] = Library.objects.select_related("created_by")
    serializer_class = LibrarySerializer
    detail_serializer = LibraryDetailSerializer

    @extend_schema(request=NewLibrary, responses={201: LibraryDetailSerializer})
    def create(self, request: Request) -> Response:
        """Add a library."""
        return self.answer(create_library(self.user, given_keys(self.body(NewLibrary))).pk, 201)

    @extend_schema(request=LibraryChange)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Replace the keys that are given, each as a whole. No saved part changes."""
        library, changes = self.get_object(), given_keys(self.body(LibraryChange))
        base = changes.pop("base")
        return self.answer(revise_library(self.user, library, changes, base=base).pk)

    @extend_schema(request=None)
    @action(detail=False, methods=["post"])
    def starter(self, request: Request) -> Response:
        """Add the illustrative library that comes with rtm."""
        return self.answer(add_starter_library(self.user).pk)

    @extend_schema(request=Feature, responses=FeatureOperationsSerializer)
    @action(detail=True, methods=["post"])
    def operations(self, request: Request, pk: str) -> Response:
        """The operations that a route or a type gives, ready to be put in a part. Saves nothing."""
        library, feature = self.get_object(), self.body(Feature)
        if (feature.route is None) == (feature.type is None):
            raise Invalid.at("route", "give either a route or a type")
        key = "route" if feature.route else "type"
        if feature.route:
            source = library.routes.filter(name=feature.route).first()
        else:
            source = library.types.filter(code=feature.type, removed=False).first()
        if source is None:
            raise Invalid.at(key, f"this library has no {key} {feature.route or feature.type!r}")
        given = feature.model_dump(exclude={"route", "type", "spots", "row", "circle"})
        content, types = operations_from(source, spots=_spots_of(feature), **given)
        return Response(content | {"types": {code: followed.pk for code, followed in types.items()}})


def _spots_of(feature: Feature) -> list[patterns.Spot]:
    if sum(map(bool, (feature.spots, feature.row, feature.circle))) > 1:
        raise Invalid.at("spots", "give only one of spots, row and circle")
    if row := feature.row:
        return patterns.row(row.first, row.pitch, row.angle, feature.count)
    if circle := feature.circle:
        return patterns.bolt_circle(circle.centre, circle.diameter, circle.angle, feature.count)
    if feature.spots and feature.count not in (1, len(feature.spots)):
        raise Invalid.at("count", f"is {feature.count}, but there are {len(feature.spots)} spots")
    return list(feature.spots)
