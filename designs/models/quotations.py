"""What a designer enters for the customer's copy of a variant. A trigger refuses to change or delete an entry."""

from django.db import models
from django.db.models import Q

from designs.models.accounts import User
from designs.models.base import NAME_LENGTH, Timestamped
from designs.models.currency import CURRENCY_LENGTH
from designs.models.variants import Variant


class Quotation(Timestamped):
    """The newest of a variant is the one that stands. `price` is the whole amount, whatever the platform's scale."""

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
