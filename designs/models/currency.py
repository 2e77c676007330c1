"""The unit that prices are given in. It is no part of a problem, so it changes no hash."""

from typing import Annotated

from django.db import models
from pydantic import Field

from designs.common.numbers import figure
from solver.fields import Name, Number, Record, absent
from solver.labels import Label, labelled_fields

CURRENCY_LENGTH = 20
SCALE_WORDS = {1: "", 1000: "thousand", 1_000_000: "million"}


class CostUnit(Record):
    currency: Annotated[
        Annotated[Name, Field(max_length=CURRENCY_LENGTH)] | None, Label("Currency", "Such as EUR.", group="Currency")
    ] = absent()
    cost_scale: Annotated[
        Annotated[Number, Field(gt=0, le=1e12)] | None,
        Label("Scale", "1000 if the prices are in thousands.", group="Currency"),
    ] = absent()


COST_UNIT_FIELDS = labelled_fields(CostUnit)


def unit_in_words(currency: str, scale: float | None) -> str:
    """What follows a cost, such as "thousand EUR". It may be empty."""
    scale = scale or 1
    return f"{SCALE_WORDS[int(scale)] if scale in SCALE_WORDS else f'× {figure(scale, 6)}'} {currency}".strip()


class Priced(models.Model):
    """With a column for each of `COST_UNIT_FIELDS`."""

    currency = models.CharField(max_length=CURRENCY_LENGTH, blank=True, default="")
    cost_scale = models.FloatField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def cost_unit(self) -> str:
        return unit_in_words(self.currency, self.cost_scale)
