import math
from typing import Any

from django import template

from designs.common.numbers import THOUSANDS, figure
from designs.economics.assumptions import basis_for
from designs.economics.costing import PER_PART_DECIMALS, Costed, costed
from designs.models import Variant
from designs.variants.analysis.machine import Analysis

register = template.Library()


@register.simple_tag
def costed_variant(variant: Variant, analysis: Analysis) -> Costed | None:
    return costed(variant, analysis, basis_for(variant))


@register.filter
def per_part(cost: Any) -> str:
    return figure(cost, PER_PART_DECIMALS)


@register.filter
def capacity(percent: float) -> str:
    """To a tenth, and towards the weaker claim."""
    return f"{figure(math.floor(round(10 * percent, 9)) / 10, 1)}{THOUSANDS}%" if percent < math.inf else "any"
