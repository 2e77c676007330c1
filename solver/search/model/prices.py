"""Prices as whole numbers, for the exact models."""

import math
from fractions import Fraction
from typing import NamedTuple

from solver.problem import Costs
from solver.solution import COST_TOLERANCE


class WholePrices(NamedTuple):
    """Prices in multiples of `unit`. Unless they are `exact` they are rounded down, so a bound stays a bound."""

    turret: int
    turret_module: int
    spindle_head: int
    vertical_span: int
    unit: float
    exact: bool

    def of_module(self, module: int) -> int:
        """What a unit's first, second or later module adds to its price."""
        second = self.turret + 2 * self.turret_module - self.spindle_head
        return (self.spindle_head, second, self.turret_module)[min(module, 2)]

    def most_below(self, cost: float) -> int:
        """No design that is cheaper than the cost has a higher whole price."""
        return math.ceil(cost * (1 - COST_TOLERANCE) / self.unit) - 1

    def rounded_up(self, bound: float) -> float:
        """The least cost, from the bound upwards, that a design can have."""
        return (self.most_below(bound) + 1) * self.unit if self.exact and bound < math.inf else bound


def whole_prices(costs: Costs, largest: int = 2**40) -> WholePrices:
    prices = [
        Fraction(str(price)) for price in (costs.turret, costs.turret_module, costs.spindle_head, costs.vertical_span)
    ]
    denominator = math.lcm(*(price.denominator for price in prices))
    unit = Fraction(math.gcd(*(int(price * denominator) for price in prices)) or 1, denominator)
    exact = max(prices) / unit <= largest
    if not exact:
        unit = max(prices) / largest
    turret, turret_module, spindle_head, vertical_span = (price // unit for price in prices)
    return WholePrices(turret, turret_module, spindle_head, vertical_span, float(unit), exact)
