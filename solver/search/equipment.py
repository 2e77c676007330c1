"""The equipment that a problem's machine and pins allow, and its price."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from solver.kernels.layout import Floats
from solver.problem import Problem
from solver.search.reach import DIRECTIONS

Equipment = tuple[int, ...]
"""The modules of each unit. A common vertical head has one at every position that it spans and may work on."""


class Catalogue:
    def __init__(self, problem: Problem, directions: set[int]) -> None:
        """`directions` are those in which any operation can be machined."""
        self.machine = machine = problem.machine
        costs = machine.costs
        self.prices = [0.0, float(costs.spindle_head)]
        self.prices += [costs.turret + costs.turret_module * size for size in range(2, machine.max_turret_modules + 1)]
        self.fewest = [0] * (2 * machine.positions)
        self.most = [machine.max_turret_modules * (unit & 1 in directions) for unit in range(2 * machine.positions)]
        for unit in problem.pins.equipment:
            index = 2 * (unit.position - 1) + DIRECTIONS.index(unit.direction)
            self.fewest[index], self.most[index] = unit.modules, min(unit.modules, self.most[index])
        self.verticals = {option: self._vertical_cost(option) for option in self._vertical_options()}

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

    def _vertical_cost(self, counts: tuple[int, ...]) -> float:
        used = [position for position, count in enumerate(counts) if count]
        return self.prices[max(counts)] + self.machine.costs.vertical_span * (used[-1] - used[0]) if used else 0.0

    def cost(self, equipment: Equipment) -> float:
        return self._vertical_cost(equipment[0::2]) + sum(self.prices[count] for count in equipment[1::2])

    def horizontal_sizes(self, position: int, vertical: int) -> range:
        """What may stand at the position beside a vertical unit of so many modules."""
        alone = vertical > 1 and self.machine.vertical_turret_stands_alone
        return range(self.fewest[2 * position + 1], 1 if alone else self.most[2 * position + 1] + 1)

    def allows(self, equipment: Equipment) -> bool:
        return equipment[0::2] in self.verticals and all(
            equipment[2 * k + 1] in self.horizontal_sizes(k, equipment[2 * k]) for k in range(self.machine.positions)
        )

    def spanned(self, counts: Sequence[int]) -> Equipment:
        """The equipment with its common vertical head present all along its span."""
        equipment = list(counts)
        used = [unit for unit in range(0, len(counts), 2) if counts[unit]]
        for unit in range(used[0], used[-1], 2) if used else ():
            equipment[unit] = max(counts[unit], min(1, self.most[unit]))
        return tuple(equipment)

    def up_to(self, ceiling: float, most_rows: int) -> tuple[NDArray[np.int8], Floats] | None:
        """All equipment that costs no more than the ceiling, cheapest first; None if that is more than `most_rows`."""
        rows = np.zeros((len(self.verticals), len(self.most)), np.int8)
        rows[:, 0::2] = np.array(list(self.verticals)).reshape(-1, self.machine.positions)
        costs = np.array(list(self.verticals.values()))
        for position in range(self.machine.positions):
            sizes = np.array(self.horizontal_sizes(position, 0), np.int64)
            grown = costs[:, None] + np.array(self.prices)[sizes]
            affordable = grown <= ceiling
            if self.machine.vertical_turret_stands_alone:
                affordable &= (rows[:, 2 * position, None] <= 1) | (sizes == 0)
            if affordable.sum() > most_rows:
                return None
            row, size = np.nonzero(affordable)
            rows, costs = rows[row], grown[row, size]
            rows[:, 2 * position + 1] = sizes[size]
        order = np.argsort(costs, kind="stable")
        return rows[order], costs[order]
