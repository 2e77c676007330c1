"""Equipment without its order on the table, and the orders that it can have."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solver.search.model.instance import Instance
from solver.solution import is_cheaper

Sizes = tuple[int, ...]
"""The modules of some units."""

FIRST_BILLS, MOST_BILLS = 2000, 32_000
_GROWTH = 4


class Bill(NamedTuple):
    """So many units of each size. Only installed equipment makes the cost depend on where they stand."""

    cost: float
    """Of its cheapest order."""
    vertical: Sizes
    """Without the empty positions."""
    horizontal: Sizes
    """Largest first."""
    vertical_options: tuple[Sizes, ...]
    """Where the vertical equipment may stand, all at one price."""


class Bills:
    """All bills in rising cost, worked out as far as they are asked for. Threads may share it."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._space = instance, instance.space
        self._listed: list[Bill] = []
        self.complete_below = 0.0
        """Every cheaper bill is listed."""
        self._width = FIRST_BILLS
        self._lock = threading.Lock()
        self._cheapest: dict[tuple[int, Sizes], float] = {}
        self._choices = [self._space.horizontal_sizes(position, 0) for position in range(instance.positions)]
        self._prices: list[list[float]] = self._space.horizontal_prices.tolist()

    def at(self, index: int, below: float) -> Bill | None:
        """None if it would cost no less than `below`, or if there are too many bills to list it."""
        with self._lock:
            while index >= len(self._listed) and is_cheaper(self.complete_below, below) and self._width <= MOST_BILLS:
                self._list_more()
            return (
                self._listed[index]
                if index < len(self._listed) and is_cheaper(self._listed[index].cost, below)
                else None
            )

    def least_cost_from(self, index: int) -> float:
        with self._lock:
            return self._listed[index].cost if index < len(self._listed) else self.complete_below

    def _list_more(self) -> None:
        horizontals, lost_from = self._cheapest_horizontals(self._width)
        verticals: dict[tuple[float, Sizes], list[Sizes]] = defaultdict(list)
        for option, cost in self._space.verticals.items():
            verticals[cost, tuple(filter(None, option))].append(option)
        complete_below = lost_from + min(cost for cost, _ in verticals)
        self._listed += sorted(
            Bill(vertical_cost + cost, vertical, sizes, options)
            for (vertical_cost, vertical), options in ((key, tuple(options)) for key, options in verticals.items())
            for sizes, cost in horizontals.items()
            if self.complete_below <= vertical_cost + cost < complete_below
        )
        self.complete_below, self._width = complete_below, _GROWTH * self._width

    def _cheapest_horizontals(self, width: int) -> tuple[dict[Sizes, float], float]:
        """The least cost of each set of sizes, and the cost from which some may be missing to keep within the width."""
        costs: dict[Sizes, float] = {(): 0.0}
        lost_from = math.inf
        for choices, prices in zip(self._choices, self._prices, strict=True):
            grown: dict[Sizes, float] = {}
            for sizes, cost in costs.items():
                for size in choices:
                    if (total := cost + prices[size]) < lost_from:
                        key = tuple(sorted((*sizes, size), reverse=True)) if size else sizes
                        grown[key] = min(total, grown.get(key, math.inf))
            if len(grown) > width:  # No price is negative, so whatever would grow from those dropped costs no less.
                lost_from = sorted(grown.values())[width]
            costs = {sizes: cost for sizes, cost in grown.items() if cost < lost_from}
        return costs, lost_from

    def least_price(self, position: int, sizes: Sizes) -> float:
        """Of standing these horizontal units from the position on."""
        if position == len(self._choices) or len(sizes) > len(self._choices) - position:
            return math.inf if sizes else 0.0
        if (position, sizes) not in self._cheapest:
            self._cheapest[position, sizes] = min(
                (price + self.least_price(position + 1, rest) for _, price, rest in self.steps(position, sizes)),
                default=math.inf,
            )
        return self._cheapest[position, sizes]

    def steps(self, position: int, sizes: Sizes) -> Iterator[tuple[int, float, Sizes]]:
        """What may stand at the position, with its price and the units then left."""
        for size, rest in (*each_size(sizes), (0, sizes)):
            if size in self._choices[position]:
                yield size, self._prices[position][size], rest


def each_size(sizes: Sizes) -> Iterator[tuple[int, Sizes]]:
    """Each size that occurs, with the rest."""
    for index, size in enumerate(sizes):
        if index == 0 or size != sizes[index - 1]:
            yield size, sizes[:index] + sizes[index + 1 :]


def every_order(sizes: Sizes) -> Iterator[Sizes]:
    if not sizes:
        yield ()
    for size, rest in each_size(sizes):
        yield from ((size, *order) for order in every_order(rest))
