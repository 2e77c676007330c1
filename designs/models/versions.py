"""Designs and their versions. Database triggers refuse to update or delete a version or its list of parts."""

import json
from typing import Any

from django.db import models
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Archivable, Timestamped
from designs.models.catalogue import PartRevision
from designs.models.currency import Priced
from designs.models.platforms import Platform
from solver import Problem

FIRST_KEYS = ("format", "id", "kind", "name", "machine", "available_time", "parts", "sides", "side", "before")


def _in_reading_order(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    items = dict(pairs)
    return {key: items[key] for key in FIRST_KEYS if key in items} | items


class Effort(models.TextChoices):
    QUICK = "quick"
    NORMAL = "normal"
    THOROUGH = "thorough"


class Design(Archivable):
    name = models.CharField(max_length=NAME_LENGTH, db_index=True)
    description = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # Empty only inside the transaction that saves version 1.
    latest_version = models.ForeignKey("Version", models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.CheckConstraint(condition=~Q(name=""), name="design_has_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("design-detail", args=[self.pk])


class Version(Timestamped, Priced):
    """A frozen problem. `problem` can be megabytes, so lists must defer it."""

    design = models.ForeignKey(Design, models.PROTECT, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    # The version before; for version 1 of a fork, a version of another design.
    parent = models.ForeignKey("self", models.PROTECT, null=True, related_name="children")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    message = models.TextField(blank=True)
    effort = models.CharField(max_length=16, choices=Effort.choices, default=Effort.NORMAL)
    platform = models.ForeignKey(Platform, models.PROTECT, null=True, related_name="versions")
    problem = models.JSONField()
    problem_hash = models.CharField(max_length=64, db_index=True)
    installed = models.GeneratedField(
        expression=RawSQL("coalesce(problem -> 'installed', '[]')", [], output_field=models.JSONField()),
        output_field=models.JSONField(),
        db_persist=True,
        help_text="The problem's, for lists that defer it.",
    )
    # What the author entered to derive the batches and the available time, such as quantities and shifts.
    planning = models.JSONField(default=dict)
    warnings = models.JSONField(default=list)
    part_count = models.PositiveIntegerField(default=0)
    operation_count = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["design", "number"], name="version_number_unique"),
            models.CheckConstraint(condition=Q(number=1) | Q(parent__isnull=False), name="later_version_has_parent"),
            models.CheckConstraint(condition=Q(effort__in=Effort.values), name="version_effort_known"),
        ]

    def __str__(self) -> str:
        return f"{self.design}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("version-detail", args=[self.pk])

    @property
    def is_latest(self) -> bool:
        return self.design.latest_version_id == self.pk

    @property
    def is_retrofit(self) -> bool:
        """Whether its costs are new spending on a machine that exists, and not a whole machine's price."""
        return bool(self.installed)

    @property
    def cost_name(self) -> str:
        return "New spending" if self.is_retrofit else "Cost"

    def load_problem(self) -> Problem:
        """What refers to what was checked on saving, and is half the work on a large problem."""
        return Problem.from_json(self.problem)

    def problem_file(self) -> dict[str, Any]:
        """The frozen problem with its keys in an order fit to read, since the database keeps them by length."""
        return json.loads(json.dumps(self.problem), object_pairs_hook=_in_reading_order)


class VersionPart(models.Model):
    """A part revision in a version, with the id that it has in the problem."""

    version = models.ForeignKey(Version, models.PROTECT, related_name="parts", db_index=False)
    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="uses")
    id_in_problem = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["version", "id_in_problem"], name="version_part_id_unique")]
