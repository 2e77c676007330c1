"""Parts and their revisions. Database triggers refuse to update or delete a revision or any of its rows.

The rows of a revision are inserted in the user's order, so ordering by id gives that order back.
"""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import Archivable, Timestamped, finite_from_zero


class Part(Archivable):
    code = models.TextField(unique=True)
    name = models.TextField(blank=True)
    # The id in the imported file, where that was taken and the part got another code.
    imported_as = models.TextField(blank=True, db_index=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    latest_revision = models.ForeignKey("PartRevision", models.PROTECT, null=True, related_name="+")
    # Counts the saves that made no revision: another code, or other links to library types.
    amendments = models.PositiveIntegerField(default=0)
    # What tells the rows of its editor apart, where their codes do not: see `grids/row_keys.py`.
    row_keys = models.JSONField(default=dict, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=~Q(code=""), name="part_has_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("part-detail", args=[self.pk])

    @property
    def edition(self) -> int:
        """Counts all saves, as a library's edition does."""
        return self.amendments + (self.latest_revision.number if self.latest_revision else 0)


class PartRevision(Timestamped):
    part = models.ForeignKey(Part, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    name = models.TextField(blank=True)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    message = models.TextField(blank=True)
    content_hash = models.CharField(max_length=64, db_index=True)
    operation_count = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["part", "number"], name="revision_number_unique")]

    def __str__(self) -> str:
        return f"{self.part}, revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("part-revision", args=[self.part_id, self.number])


class Side(models.Model):
    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="sides", db_index=False)
    name = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["revision", "name"], name="side_name_unique")]


class Orientation(models.Model):
    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="orientations", db_index=False)
    code = models.TextField()
    vertical = models.ForeignKey(Side, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["revision", "code"], name="orientation_code_unique")]


class Operation(models.Model):
    """A column for each of `OPERATION_FIELDS`, under its key. With no `orientations`, it can be done in any."""

    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="operations", db_index=False)
    code = models.TextField()
    name = models.TextField(blank=True)
    side = models.ForeignKey(Side, models.PROTECT, related_name="+", db_index=False)
    stroke = models.FloatField()
    feed_min = models.FloatField()
    feed_max = models.FloatField()
    orientations = models.ManyToManyField(Orientation, related_name="+")
    process = models.TextField(blank=True)
    tool = models.TextField(blank=True)
    diameter = models.FloatField(null=True, blank=True)
    x = models.FloatField(null=True, blank=True)
    y = models.FloatField(null=True, blank=True)
    power = models.FloatField(null=True, blank=True)
    thrust = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "code"], name="operation_code_unique"),
            models.CheckConstraint(
                condition=finite_from_zero("stroke", "feed_min", "feed_max", "diameter"), name="operation_figures_valid"
            ),
            models.CheckConstraint(
                condition=Q(feed_max__gt=0, feed_min__lte=F("feed_max")), name="operation_feed_is_a_range"
            ),
            models.CheckConstraint(condition=finite_from_zero("power", "thrust"), name="operation_loads_valid"),
            models.CheckConstraint(
                condition=Q(x=None, y=None) | Q(x__isnull=False, y__isnull=False), name="operation_has_both_x_and_y"
            ),
        ]


class Precedence(models.Model):
    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="precedence")
    before = models.ForeignKey(Operation, models.PROTECT, related_name="+", db_index=False)
    after = models.ForeignKey(Operation, models.PROTECT, related_name="+", db_index=False)
    may_share_module = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=~Q(before=F("after")), name="precedence_of_two_operations")]


class RuleKind(models.TextChoices):
    SAME_POSITION = "same_position", "Same position"
    SAME_UNIT = "same_unit", "Same unit"
    SAME_MODULE = "same_module", "Same module"
    SAME_SPINDLE = "same_spindle", "Same spindle"
    DIFFERENT_POSITION = "different_position", "Different position"
    DIFFERENT_UNIT = "different_unit", "Different unit"
    DIFFERENT_MODULE = "different_module", "Different module"


class Rule(models.Model):
    """A rule within one part. Rules across parts belong to a version."""

    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="rules")
    kind = models.CharField(max_length=32, choices=RuleKind.choices)
    operations = models.ManyToManyField(Operation, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=Q(kind__in=RuleKind.values), name="rule_kind_known")]
