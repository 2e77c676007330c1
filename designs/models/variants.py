"""Variants. A database trigger refuses to delete one, or to change its design or its figures."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.urls import reverse

import solver
from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Timestamped, finite_from_zero
from designs.models.currency import CURRENCY_LENGTH
from designs.models.runs import Run, SolutionStatus
from designs.models.versions import Design, Version

# The bytes of these sort as the numbers do, and `~` turns the versions round.
SORT_KEY = "encode(int8send(~version_id) || float8send(abs(cost)) || int4send(number), 'hex')"
# As `numeric`, a cost loses the noise of binary sums, so equal costs come out equal.
RANK = (
    "encode(int8send(~version_id) || float8send(abs(cost)::numeric::float8) || boolsend(outclassed) "
    "|| float8send(abs(total_time)) || int4send(number), 'hex')"
)


class Origin(models.TextChoices):
    SEARCH = "search", "Found by a run"
    ALTERNATIVE = "alternative", "Offered by a run as an alternative"
    MANUAL = "manual", "Changed by hand"


class VariantQuerySet(models.QuerySet["Variant"]):
    def meeting_output(self) -> Self:
        return self.filter(what_if=False)

    def prominent(self) -> Self:
        """Without the designs that a search passed on its way to better ones."""
        return self.filter(outclassed=False)

    def best(self) -> "Variant | None":
        """The cheapest of the newest version among these."""
        return self.meeting_output().prominent().order_by("rank").first()


class Variant(Timestamped):
    """One checked design for one version. Made only by `services.variants`. Lists should defer `layout`."""

    design = models.ForeignKey(Design, models.PROTECT, related_name="variants", db_index=False)
    version = models.ForeignKey(Version, models.PROTECT, related_name="variants", db_index=False)
    number = models.PositiveIntegerField(help_text="Counts from 1 within the version.")
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="variants")
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)

    layout = models.JSONField(help_text="The orientations and the assignments.")
    hand_pins = models.JSONField(null=True, help_text="The pins that would hold the changes by hand that led to it.")
    fingerprint = models.CharField(max_length=64)
    what_if = models.BooleanField(default=False)
    cost = models.FloatField()
    total_time = models.FloatField()
    available_time = models.FloatField(help_text="The version's, or a what-if's own.")
    position_count = models.PositiveSmallIntegerField(default=0, help_text="Positions with any equipment.")
    turret_count = models.PositiveSmallIntegerField(default=0)
    spindle_head_count = models.PositiveSmallIntegerField(default=0)
    rank = models.GeneratedField(
        expression=RawSQL(RANK, [], output_field=models.TextField()),
        output_field=models.TextField(db_collation="C"),
        db_persist=True,
        help_text="Unique; sorts by newest version and lowest cost, then the outclassed last, then the faster first.",
    )
    # Nothing sorts by it, but a migration drops no column.
    sort_key = models.GeneratedField(
        expression=RawSQL(SORT_KEY, [], output_field=models.TextField()),
        output_field=models.TextField(db_collation="C"),
        db_persist=True,
        help_text="Unique; sorts the newest version first, and the cheapest first within it.",
    )

    # Only these change, as later runs find and prove more.
    status = models.CharField(max_length=16, choices=SolutionStatus.choices, default=SolutionStatus.FEASIBLE)
    lower_bound = models.FloatField(null=True)
    cheapest_for_its_time = models.BooleanField(
        default=False, db_default=False, help_text="A run proved that no cheaper machine is as fast."
    )
    origin = models.CharField(max_length=16, choices=Origin.choices, default=Origin.SEARCH)
    label = models.TextField(blank=True)
    outclassed = models.BooleanField(default=False, help_text="A run has since found a better design.")

    objects = VariantQuerySet.as_manager()
    is_new = False  # whether the `store_variant` that returned it made it

    class Meta:
        ordering = ["rank"]
        indexes = [
            models.Index(fields=["rank"], name="variant_ranked"),
            models.Index(fields=["design", "rank"], name="variant_ranked_in_design"),
            models.Index(fields=["version", "rank"], name="variant_ranked_in_version"),
            models.Index(fields=["cost", "id"], name="variant_by_cost"),
            models.Index(fields=["total_time", "id"], name="variant_by_time"),
            models.Index(fields=["rank"], condition=Q(what_if=True), name="what_if_ranked"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["version", "number"], name="variant_number_unique"),
            models.UniqueConstraint(fields=["version", "fingerprint"], name="variant_stored_once"),
            models.CheckConstraint(condition=finite_from_zero("cost", "total_time"), name="variant_figures_finite"),
            models.CheckConstraint(
                condition=Q(status=SolutionStatus.FEASIBLE)
                | Q(status=SolutionStatus.OPTIMAL, lower_bound__isnull=False, lower_bound=models.F("cost")),
                name="optimal_variant_meets_its_bound",
            ),
            models.CheckConstraint(condition=Q(what_if=False) | Q(lower_bound=None), name="what_if_has_no_proof"),
        ]

    def __str__(self) -> str:
        return f"{self.version}, variant {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("variant-detail", args=[self.pk])

    def load_design(self) -> solver.Design:
        return solver.Design.from_json(self.layout)

    def as_solution(self) -> solver.Solution:
        """Its `rtm-solution/1`, with the best proof known for its version."""
        return solver.Solution.of(
            self.load_design(),
            self.cost,
            self.total_time,
            status=self.status,
            lower_bound=self.lower_bound,
            label=self.label or None,
            cheapest_for_its_time=self.cheapest_for_its_time,
            what_if=self.what_if,
            available_time=self.available_time if self.what_if else None,
        )

    def as_bare_solution(self) -> solver.Solution:
        """As a search holds it: with no label and no proof."""
        return solver.Solution.of(self.load_design(), self.cost, self.total_time)


class VariantEditor(models.Model):
    """Someone whose change by hand is in a variant. A database trigger refuses every update and delete."""

    variant = models.ForeignKey(Variant, models.PROTECT, related_name="editors", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["variant", "user"], name="variant_editor_once")]


class Quotation(Timestamped):
    """What a designer enters for the customer's copy of a variant. A trigger refuses to change or delete an entry.

    The newest of a variant is the one that stands. `price` is the whole amount, whatever the platform's scale.
    """

    variant = models.ForeignKey(Variant, models.PROTECT, related_name="quotations")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    customer = models.CharField(max_length=NAME_LENGTH, blank=True)
    price = models.DecimalField(max_digits=15, decimal_places=2)
    currency = models.CharField(max_length=CURRENCY_LENGTH)
    assumptions = models.TextField(blank=True, max_length=5000)
    exclusions = models.TextField(blank=True, max_length=5000)

    class Meta:
        ordering = ["-id"]
        constraints = [models.CheckConstraint(condition=Q(price__gt=0), name="quotation_has_price")]

    def __str__(self) -> str:
        return f"Quotation for {self.variant}"
