"""List equipment in bands of rising cost, each small enough to hold."""

import numpy as np
from numpy.typing import NDArray

from solver.search.model.instance import Instance
from solver.search.model.prices import whole_prices
from solver.solution import COST_TOLERANCE

_FIRST_ROWS, _MOST_ROWS = 40_000, 2_500_000


class Listing:
    def __init__(self, instance: Instance, lower_bound: float) -> None:
        self.instance = instance
        self.listed_to = lower_bound * (1 - COST_TOLERANCE) - 1e-300
        """All equipment up to this cost has been listed, or is below the bound."""
        self._reach = instance.space.highest_ceiling(_MOST_ROWS)
        """Beyond this cost there is too much to list."""
        self._prices = whole_prices(instance.problem.machine.costs)
        self._rows, self._costs = np.zeros((0, 0), np.int8), np.zeros(0)
        self._row_limit = _FIRST_ROWS

    @property
    def next_cost(self) -> float:
        """Nothing that is still to come costs less."""
        if len(costs := self._costs):  # read once, as another thread may be taking rows
            return float(costs[0])
        return self._prices.rounded_up(max(0, self.listed_to))

    def is_complete_below(self, cost: float) -> bool:
        return not len(self._costs) and self.listed_to >= cost * (1 - COST_TOLERANCE)

    def take(self, count: int, below: float) -> tuple[NDArray[np.int8], list[float]]:
        """The next rows of module counts with their costs; none if there is no more to be had below that cost."""
        wanted = below * (1 - COST_TOLERANCE)
        while not len(self._costs) and self.listed_to < min(wanted, self._reach):
            self._list_band(wanted)
        count = min(count, int(np.searchsorted(self._costs, wanted)))
        rows, costs = self._rows[:count], self._costs[:count].tolist()
        self._rows, self._costs = self._rows[count:], self._costs[count:]
        return rows, costs

    def _list_band(self, wanted: float) -> None:
        space = self.instance.space
        ceiling = min(wanted, space.highest_ceiling(self._row_limit))
        if ceiling > self.listed_to:
            rows, costs = space.up_to(ceiling)
            keep = costs > self.listed_to
            used = (rows[:, 0::2] | rows[:, 1::2]) > 0
            if self.instance.can_shift:
                keep &= used[:, 0]
            if self.instance.can_close_gaps:
                keep &= (used[:, :-1] >= used[:, 1:]).all(axis=1)
            self._rows, self._costs, self.listed_to = rows[keep], costs[keep], ceiling
        self._row_limit = min(_MOST_ROWS, 4 * self._row_limit)
