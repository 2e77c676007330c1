"""Machine platforms."""

from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Archivable, finite_from_zero

TIMES = ("advance", "turret_index", "table_index")
COSTS = ("turret", "turret_module", "spindle_head", "vertical_span")


class Platform(Archivable):
    """A named preset, with times in minutes. A version copies the figures, so editing a platform changes no version."""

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
    # Counts the saves, so that an edit can say which one it started from.
    edition = models.PositiveIntegerField(default=1)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(positions__gte=1, max_turret_modules__gte=1), name="platform_has_room"),
            models.CheckConstraint(
                condition=finite_from_zero(*(f"{key}_time" for key in TIMES), *(f"{key}_cost" for key in COSTS)),
                name="platform_figures_valid",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("platform-detail", args=[self.pk])

    def machine(self) -> dict[str, Any]:
        """The `machine` of an rtm-problem/1."""
        return {
            "positions": self.positions,
            "max_turret_modules": self.max_turret_modules,
            "one_side_per_unit": self.one_side_per_unit,
            "vertical_turret_stands_alone": self.vertical_turret_stands_alone,
            "times": {key: getattr(self, f"{key}_time") for key in TIMES},
            "costs": {key: getattr(self, f"{key}_cost") for key in COSTS},
        }
