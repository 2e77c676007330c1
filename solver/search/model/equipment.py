"""The equipment that a problem's machine and pins allow, and its price."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from random import Random

import numpy as np

from solver.problem import Problem
from solver.search.kernels.arrays import HORIZONTAL, POSITION_SHIFT, UNIT_SHIFT, Floats
from solver.search.model.prices import PriceList
from solver.search.model.windows import DIRECTIONS

Equipment = tuple[int, ...]
"""The modules of each unit. A common vertical head has one at every position that it spans and may work on."""

_MOST_COSTS = 2000


class EquipmentSpace:
    def __init__(self, problem: Problem, directions: set[int]) -> None:
        """`directions` are those in which any operation can be machined."""
        self.machine = machine = problem.machine
        self.price_list = price_list = PriceList(problem, machine.costs)
        sizes = range(machine.max_turret_modules + 1)
        self.prices = [float(price_list.unit(size)) for size in sizes]
        """Of a new unit, by its modules."""
        self.horizontal_prices = np.array(
            [[price_list.horizontal(position, size) for size in sizes] for position in range(machine.positions)], float
        )
        self._horizontal_prices: list[list[float]] = self.horizontal_prices.tolist()
        are_alike = len(set(self.prices[1:])) == 1 and not problem.installed
        self.modules_are_free = machine.times.turret_index == 0 and are_alike
        """Where modules cost neither money nor time, the largest turret is as good as any."""
        self.fewest = [0] * (2 * machine.positions)
        self.most = [machine.max_turret_modules * (unit & 1 in directions) for unit in range(2 * machine.positions)]
        for unit in problem.pins.equipment:
            index = 2 * (unit.position - 1) + DIRECTIONS.index(unit.direction)
            self.fewest[index], self.most[index] = unit.modules, min(unit.modules, self.most[index])
        self.verticals = {option: float(price_list.vertical(option)) for option in self._vertical_options()}

    def _vertical_options(self) -> Iterator[tuple[int, ...]]:
        positions = range(self.machine.positions)
        fewest, most = self.fewest[0::2], self.most[0::2]
        options = [tuple(0 for _ in positions)]
        options += [
            tuple(min(1, most[k]) if first <= k <= last else 0 for k in positions)
            for first, last in combinations_with_replacement(positions, 2)
        ]
        options += [
            tuple(size if k == position else 0 for k in positions)
            for position in positions
            for size in range(2, most[position] + 1)
        ]
        return (
            option for option in options if all(count >= least for count, least in zip(option, fewest, strict=True))
        )

    def cost(self, equipment: Equipment) -> float:
        horizontal = sum(map(list.__getitem__, self._horizontal_prices, equipment[1::2]))
        return horizontal + self.price_list.vertical(equipment[0::2])

    def is_dearer_with_fewer(self, unit: int, modules: int) -> bool:
        """Whether leaving some of the unit's modules unused could raise the cost."""
        prices = self._horizontal_prices[unit >> 1] if unit & 1 else self.prices
        return max(prices[: modules + 1]) > prices[modules]

    def any_vertical(self, random: Random) -> tuple[int, ...]:
        """None, a head and a turret are equally likely, however many forms each has."""
        return random.choice(random.choice(self._verticals_by_kind))

    @cached_property
    def _verticals_by_kind(self) -> list[list[tuple[int, ...]]]:
        kinds = [[option for option in self.verticals if min(max(option), 2) == kind] for kind in range(3)]
        return [options for options in kinds if options]

    def is_rigid(self, vertical: tuple[int, ...]) -> bool:
        return self.machine.rigid_vertical_head and sum(map(bool, vertical)) > 1

    def places_of_vertical(self, vertical: tuple[int, ...]) -> tuple[list[int], list[int], list[int]]:
        """The places that this equipment offers, those that a design must use to have it, and those that it bars."""
        offered = [
            (position << POSITION_SHIFT) + module for position, size in enumerate(vertical) for module in range(size)
        ]
        stands_alone = max(vertical) > 1 and self.machine.vertical_turret_stands_alone
        return offered, offered[:1] + offered[-1:], [offered[0] + (HORIZONTAL << UNIT_SHIFT)] if stands_alone else []

    def horizontal_sizes(self, position: int, vertical: int) -> range:
        """What may stand at the position beside a vertical unit of so many modules."""
        alone = vertical > 1 and self.machine.vertical_turret_stands_alone
        return range(self.fewest[2 * position + 1], 1 if alone else self.most[2 * position + 1] + 1)

    def spanned(self, counts: Sequence[int]) -> Equipment:
        """The equipment with its common vertical head present all along its span."""
        equipment = list(counts)
        used = [unit for unit in range(0, len(counts), 2) if counts[unit]]
        for unit in range(used[0], used[-1], 2) if used else ():
            equipment[unit] = max(counts[unit], min(1, self.most[unit]))
        return tuple(equipment)

    def highest_ceiling(self, most_rows: int) -> float:
        """The highest cost up to which there are at most so many kinds of equipment. Infinite if that is all."""
        costs, counts = self._census
        fitting = int(np.searchsorted(np.cumsum(counts), most_rows, side="right"))
        return math.inf if fitting == len(costs) else float(costs[fitting]) * (1 - 1e-6) - 1e-300

    @cached_property
    def _census(self) -> tuple[Floats, Floats]:
        """The costs that occur, rising, and about how many kinds of equipment have each."""
        costs, counts = np.array(list(self.verticals.values())), np.ones(len(self.verticals))
        for position in range(self.machine.positions):
            prices = self.horizontal_prices[position, self.horizontal_sizes(position, 0)]
            sums = (costs[:, None] + prices - prices.min()).astype(np.float32).astype(np.float64)
            costs, index = np.unique(sums, return_inverse=True)
            counts = np.bincount(index.ravel(), np.repeat(counts, len(prices))).astype(np.float64)
            if len(costs) > _MOST_COSTS:
                costs, counts = costs[:_MOST_COSTS], np.append(counts[: _MOST_COSTS - 1], math.inf)
            costs += prices.min()
        return costs, counts
