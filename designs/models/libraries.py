"""Operation libraries: types with their cutting data, routes of them, and which parts took values from them."""

from typing import Any

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Archivable, finite_from_zero
from designs.models.catalogue import Part, PartRevision

TYPE_TEXTS = ("code", "name", "process", "tool", "material")
_CUTTING_DATA = (
    "diameter",
    "speed_min",
    "speed_max",
    "feed_per_rev_min",
    "feed_per_rev_max",
    "feed_min",
    "feed_max",
    "depth",
    "allowance",
)
TYPE_FIGURES = (*_CUTTING_DATA, "dwell", "starting_hole", "power", "thrust")
TYPE_KEYS = (*TYPE_TEXTS, *TYPE_FIGURES, "back_at_feed")
MATERIAL_FIGURES = ("cutting_force", "exponent")


class Library(Archivable):
    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    description = models.TextField(blank=True)
    illustrative = models.BooleanField(default=False)
    # Each a `name`, a `cutting_force` and an `exponent`, from which the types of that material get their loads.
    materials = models.JSONField(default=list, blank=True)
    # Counts the saves, so that an edit can say which one it started from.
    edition = models.PositiveIntegerField(default=1)
    # As a part's.
    row_keys = models.JSONField(default=dict, blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        verbose_name_plural = "libraries"
        constraints = [models.CheckConstraint(condition=~Q(name=""), name="library_has_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("library-detail", args=[self.pk])


class OperationType(models.Model):
    """Millimetres; speeds in m/min, feeds in mm/rev or mm/min, the dwell in s. `cutting.py` says what follows."""

    library = models.ForeignKey(Library, models.PROTECT, related_name="types", db_index=False)
    place = models.PositiveIntegerField()
    code = models.TextField()
    name = models.TextField(blank=True)
    process = models.TextField(blank=True)
    tool = models.TextField(blank=True)
    material = models.TextField(blank=True)
    diameter = models.FloatField(null=True)
    speed_min = models.FloatField(null=True)
    speed_max = models.FloatField(null=True)
    feed_per_rev_min = models.FloatField(null=True)
    feed_per_rev_max = models.FloatField(null=True)
    feed_min = models.FloatField(null=True)
    feed_max = models.FloatField(null=True)
    depth = models.FloatField(null=True)
    allowance = models.FloatField(null=True)
    dwell = models.FloatField(null=True)
    starting_hole = models.FloatField(null=True)
    power = models.FloatField(null=True)
    thrust = models.FloatField(null=True)
    # None leaves it to the process: a tap does.
    back_at_feed = models.BooleanField(null=True)
    # What an operation takes from this type. It is stored so that a query can find the parts that are out of date.
    supplies = models.JSONField()
    # Newest first. By them, values that were taken before a change are told from values set by hand.
    former_supplies = models.JSONField(default=list, blank=True)
    # Kept, so that parts follow it again if its code comes back.
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["place", "id"]
        constraints = [
            models.UniqueConstraint(fields=["library", "code"], name="type_code_unique"),
            models.CheckConstraint(condition=finite_from_zero(*_CUTTING_DATA), name="type_figures_valid"),
            models.CheckConstraint(condition=finite_from_zero("dwell", "power", "thrust"), name="type_loads_valid"),
            models.CheckConstraint(condition=finite_from_zero("starting_hole"), name="type_starting_hole_valid"),
        ]

    def __str__(self) -> str:
        return self.code

    def as_data(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("id", *TYPE_KEYS)}


class Route(models.Model):
    library = models.ForeignKey(Library, models.PROTECT, related_name="routes", db_index=False)
    name = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["library", "name"], name="route_name_unique")]

    def __str__(self) -> str:
        return self.name


class RouteStep(models.Model):
    """Follows the step before it. It cuts to `fixed_depth`, or else to the feature's depth plus `extra_depth`."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="steps")
    type = models.ForeignKey(OperationType, models.PROTECT, related_name="+")
    fixed_depth = models.FloatField(null=True)
    extra_depth = models.FloatField(null=True)
    may_share_module = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(condition=finite_from_zero("fixed_depth", "extra_depth"), name="step_depths_valid")
        ]


class TypeUseQuerySet(models.QuerySet["TypeUse"]):
    def out_of_date(self) -> "TypeUseQuerySet":
        return self.filter(type__removed=False, type__library__archived_at=None).exclude(taken=F("type__supplies"))


class TypeUse(models.Model):
    """An operation of a part's latest revision follows a type, which supplied `taken` when the two last agreed."""

    part = models.ForeignKey(Part, models.PROTECT, related_name="type_uses", db_index=False)
    operation = models.TextField()
    type = models.ForeignKey(OperationType, models.PROTECT, related_name="uses")
    taken = models.JSONField()

    objects = TypeUseQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["type", "taken"], name="use_by_values_taken")]
        constraints = [models.UniqueConstraint(fields=["part", "operation"], name="operation_has_one_type")]


class FormerTypeUse(models.Model):
    """A `TypeUse` as it was when its revision ceased to be the latest."""

    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="former_type_uses")
    operation = models.TextField()
    type = models.ForeignKey(OperationType, models.PROTECT, related_name="+", db_index=False)
    taken = models.JSONField()

    class Meta:
        ordering = ["id"]
