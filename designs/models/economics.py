"""A design's economic assumptions, and the runs that tell what more output costs. Neither is part of a version."""

from typing import Self

from django.db import models

from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.currency import CURRENCY_LENGTH
from designs.models.runs import Run
from designs.models.variants import Variant
from designs.models.versions import Design
from solver.appraisal.economics import Assumptions


class AssumptionsRevision(Timestamped):
    """The newest of a design is the one that stands. A trigger refuses to change or delete a revision."""

    design = models.ForeignKey(Design, models.PROTECT, related_name="assumptions", db_index=False)
    number = models.PositiveIntegerField()
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    currency = models.CharField(max_length=CURRENCY_LENGTH, blank=True)
    values = models.JSONField(null=True, help_text="Null where the assumptions were removed.")

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["design", "number"], name="assumptions_number_unique")]

    def __str__(self) -> str:
        return f"{self.design}, assumptions {self.number}"

    def load(self) -> Assumptions:
        return Assumptions.from_json(self.values)


class OutputRunQuerySet(models.QuerySet["OutputRun"]):
    def with_machine(self, version_id: int) -> Self:
        return self.filter(run__version=version_id, run__side_solution__isnull=False).select_related("run", "built")


class OutputRun(models.Model):
    """A side run for `percent` of its version's output. With `built`, that variant's equipment is installed."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="for_output")
    built = models.ForeignKey(Variant, models.PROTECT, null=True, related_name="+")
    percent = models.PositiveSmallIntegerField()

    objects = OutputRunQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
