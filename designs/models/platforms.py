"""Machine platforms."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Archivable, finite_from_zero
from designs.models.currency import Priced
from solver.labels import from_flat_row
from solver.problem import MACHINE_FIELDS


class Platform(Archivable, Priced):
    """A named preset, with a column for each of `MACHINE_FIELDS`, under its key.

    A version copies the figures, so editing a platform changes no version.
    """

    name = models.CharField(max_length=NAME_LENGTH, unique=True)
    description = models.TextField(blank=True)
    positions = models.PositiveSmallIntegerField()
    max_turret_modules = models.PositiveSmallIntegerField()
    advance_time = models.FloatField()
    turret_index_time = models.FloatField()
    table_index_time = models.FloatField()
    turret_cost = models.FloatField()
    turret_module_cost = models.FloatField()
    spindle_head_cost = models.FloatField()
    vertical_span_cost = models.FloatField()
    one_side_per_unit = models.BooleanField(default=True)
    vertical_turret_stands_alone = models.BooleanField(default=False)
    spindle_spacing = models.FloatField(null=True, blank=True)
    max_thrust = models.FloatField(null=True, blank=True)
    max_power = models.FloatField(null=True, blank=True)
    separate_processes = models.JSONField(default=list, blank=True)
    fixed_tooling = models.BooleanField(default=False)
    rigid_vertical_head = models.BooleanField(default=False)
    loading_time = models.FloatField(default=0)
    # Counts the saves, so that an edit can say which one it started from.
    edition = models.PositiveIntegerField(default=1)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(positions__gte=1, max_turret_modules__gte=1), name="platform_has_room"),
            models.CheckConstraint(
                condition=finite_from_zero("advance_time", "turret_index_time", "table_index_time")
                & finite_from_zero("turret_cost", "turret_module_cost", "spindle_head_cost", "vertical_span_cost"),
                name="platform_figures_valid",
            ),
            models.CheckConstraint(
                condition=finite_from_zero("spindle_spacing", "max_thrust", "max_power", "loading_time"),
                name="platform_limits_valid",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("platform-detail", args=[self.pk])

    def machine(self) -> dict[str, Any]:
        """The `machine` of an rtm-problem/1."""
        return from_flat_row(MACHINE_FIELDS, {field.key: getattr(self, field.key) for field in MACHINE_FIELDS})
