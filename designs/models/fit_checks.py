"""Which of the approved machines can make a part. A trigger refuses to change or delete these rows."""

from django.db import models
from django.urls import reverse

from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.catalogue import PartRevision
from designs.models.runs import Run
from designs.models.variants import Variant


class FitCheck(Timestamped):
    revision = models.ForeignKey(PartRevision, models.PROTECT, related_name="fit_checks")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField(help_text="To make in the time that each machine's version has.")
    free_parts = models.BooleanField(default=False, help_text="Whether the machines' present parts may move.")
    alone = models.BooleanField(default=False, help_text="Whether the part is made instead of the present ones.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Fit check {self.pk} of {self.revision.part.code}"

    def get_absolute_url(self) -> str:
        return reverse("fit-check-detail", args=[self.pk])


class FitCheckMachine(models.Model):
    """`run` is a side run of the variant's version, with the variant as built and the part added."""

    fit_check = models.ForeignKey(FitCheck, models.PROTECT, related_name="machines")
    built = models.ForeignKey(Variant, models.PROTECT, related_name="+", db_index=False)
    run = models.OneToOneField(Run, models.PROTECT, related_name="fit_check_machine")

    class Meta:
        ordering = ["id"]
