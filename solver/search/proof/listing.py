"""List equipment in rising cost: bill by bill, and each bill in all its orders that are not mere shifts of others."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count, islice

from solver.search.model.bills import Bill, Bills, Sizes
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance
from solver.solution import is_cheaper


class Orders:
    """The equipment of a bill, at one cost after another."""

    def __init__(self, instance: Instance, bills: Bills, bill: Bill) -> None:
        self.bill, self._bills, self._positions = bill, bills, instance.positions
        self._can_shift, self._can_close_gaps = instance.can_shift, instance.can_close_gaps
        self._stands_alone = max(bill.vertical, default=0) > 1 and instance.problem.machine.vertical_turret_stands_alone
        self._head_floats = instance.space.is_rigid(bill.vertical) and instance.directions_are_independent
        """Then the head's place changes nothing, and the horizontal units shift as if it were not there."""
        self._vertical_cost = instance.space.verticals[bill.vertical_options[0]]
        self.cost = bill.cost
        """Of what `take` gives next. Infinite when all is given."""
        self._dearer = math.inf
        self._rows = self._at_present_cost()

    def take(self, most: int) -> list[Equipment]:
        rows = list(islice(self._rows, most))
        if len(rows) < most:
            self.cost, self._dearer = self._dearer, math.inf
            self._rows = self._at_present_cost()
        return rows

    def _at_present_cost(self) -> Iterator[Equipment]:
        for vertical in self.bill.vertical_options[: 1 if self._head_floats else None] if self.cost < math.inf else ():
            yield from self._complete((), vertical, self.bill.horizontal, self._vertical_cost)

    def _complete(self, row: Equipment, vertical: Sizes, sizes: Sizes, spent: float) -> Iterator[Equipment]:
        position = len(row) // 2
        if position == self._positions:
            if not is_cheaper(spent, self.cost):  # or it was given before
                yield row
            return
        for size, price, rest in self._bills.steps(position, sizes):
            if size and vertical[position] and self._stands_alone:
                continue
            above = (0,) if self._head_floats else vertical[position:]
            is_gap = not (size or above[0]) and (rest or any(above))
            # Moving all that follows one position forward gives equipment that is as good, and that is listed.
            if is_gap and (self._can_close_gaps or (self._can_shift and position == 0)):
                continue
            least = spent + price + self._bills.least_price(position + 1, rest)
            if is_cheaper(self.cost, least):
                self._dearer = min(self._dearer, least)
            else:
                yield from self._complete((*row, vertical[position], size), vertical, rest, spent + price)


class Listing:
    def __init__(self, instance: Instance, bills: Bills, is_refuted: Callable[[Bill], bool]) -> None:
        self._instance, self._bills, self._is_refuted = instance, bills, is_refuted
        self._next_bill = 0
        self._begun: list[tuple[float, int, Orders]] = []
        self._order = count()
        self.next_cost = 0.0
        """Nothing that is still to come costs less."""

    def take(self, most: int, not_below: float, below: float) -> tuple[Bill, float, list[Equipment]] | None:
        """The next equipment, all of one bill and one cost. None if there is no more to be had below that cost."""
        taken = None
        while not taken and (orders := self._cheapest(below)):
            cost = orders.cost
            # Only installed equipment can give a bill further, dearer orders.
            is_below_bound = is_cheaper(cost, not_below) and not self._instance.problem.installed
            if not (is_below_bound or self._is_refuted(orders.bill)):
                rows = orders.take(most)
                taken = (orders.bill, cost, rows) if rows and not is_cheaper(cost, not_below) else None
                if orders.cost < math.inf:
                    heapq.heappush(self._begun, (orders.cost, next(self._order), orders))
        self.next_cost = min([self._bills.least_cost_from(self._next_bill), *(cost for cost, *_ in self._begun[:1])])
        return taken

    def _cheapest(self, below: float) -> Orders | None:
        begun = self._begun[0][0] if self._begun else math.inf
        if bill := self._bills.at(self._next_bill, min(below, begun)):
            self._next_bill += 1
            return Orders(self._instance, self._bills, bill)
        return heapq.heappop(self._begun)[-1] if is_cheaper(begun, below) else None
