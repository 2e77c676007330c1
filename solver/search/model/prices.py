"""What each unit costs, given what is installed; and prices as whole numbers, for the exact models."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from solver.problem import Costs, Problem
from solver.solution import COST_TOLERANCE


class WholePrices(NamedTuple):
    """Prices in multiples of `unit`. Unless they are `exact` they are rounded down, so a bound stays a bound."""

    turret: int
    turret_module: int
    spindle_head: int
    vertical_span: int
    unit: float
    exact: bool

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


class PriceList:
    """In the currency of the costs that it is given. It only adds and compares them, so whole prices stay bounds."""

    def __init__(self, problem: Problem, costs: Costs | WholePrices) -> None:
        self._costs = costs
        self._horizontal, self._vertical = (
            {unit.position - 1: unit.modules for unit in problem.installed if unit.direction == direction}
            for direction in ("horizontal", "vertical")
        )

    def unit(self, modules: int, installed: int = 0) -> float:
        if modules <= installed:
            return 0
        if installed > 1:
            return self._costs.turret_module * (modules - installed)
        return self._costs.spindle_head if modules == 1 else self._costs.turret + self._costs.turret_module * modules

    def horizontal(self, position: int, modules: int) -> float:
        return self.unit(modules, self._horizontal.get(position, 0))

    def vertical(self, counts: Sequence[int]) -> float:
        """For the modules at each position."""
        used, installed = [position for position, count in enumerate(counts) if count], self._vertical
        if not used:
            return 0
        stays = used == list(installed) and len(used) == 1
        price = self.unit(max(counts), installed[used[0]] if stays else 0) + self._span(used)
        if max(counts) == max(installed.values(), default=0) == 1:
            extension = max(*used, *installed) - min(*used, *installed) - (max(installed) - min(installed))
            return min(price, self._costs.vertical_span * extension)
        return price

    def _span(self, positions: list[int]) -> float:
        return self._costs.vertical_span * (positions[-1] - positions[0])

    def added_by(self, position: int, module: int) -> float:
        """What a horizontal unit's first, second or later module adds to its price. It may be negative."""
        return self.horizontal(position, module + 1) - self.horizontal(position, module)
