"""What the threads of a search share: the checked designs, the lower bound, and the word to stop."""

import logging
import math
import threading
from queue import SimpleQueue
from typing import NamedTuple

import numpy as np

from solver.checker import check
from solver.search.kernels.arrays import Ints
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance, Plan
from solver.solution import Design, Solution, is_cheaper
from solver.state import preference

_MOST_DESIGNS = 300
logger = logging.getLogger(__name__)


class FalseProof(AssertionError):
    """A checked design is cheaper than a bound. That can only be a bug, so nothing may be claimed."""

    def __init__(self, cost: float, bound: float) -> None:
        super().__init__(f"a valid design costs {cost}, below the proved bound of {bound}")


class Found(NamedTuple):
    """A design that the checker has accepted."""

    rank: tuple[float, int, float]
    cost: float
    time: float
    equipment: Equipment
    plan: Plan
    solution: Solution

    @property
    def moved(self) -> int:
        """How many of the parent's operations it moves."""
        return self.rank[1]


class SharedState:
    def __init__(self, instance: Instance, parent: Design | None = None, halt: Ints | None = None) -> None:
        self.instance, self.parent = instance, parent
        self.halt = np.zeros(1, np.int64) if halt is None else halt
        """Not zero when all work is to stop. It is an array, so that the kernels can watch it."""
        self.best: Found | None = None
        self.lower_bound = math.inf if instance.contradictory else 0.0
        """No design is cheaper. Infinity says that there is none."""
        self.news: SimpleQueue[Solution | None] = SimpleQueue()
        """Each cheaper design, and None for a better bound."""
        self._designs: dict[tuple[Equipment, bytes, int], Found] = {}
        self._lock = threading.Lock()

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def best_cost(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def settled(self) -> bool:
        return not is_cheaper(self.lower_bound, self.best_cost)

    def designs(self) -> list[Found]:
        """Best first: the fastest found for each equipment and set of orientations."""
        with self._lock:
            return sorted(self._designs.values(), key=lambda found: found.rank)

    def tidied(self, plan: Plan) -> Plan:
        """With a parent, where a design begins decides how many operations move, so it is left there."""
        return self.instance.without_gaps(plan if self.parent else self.instance.at_the_start(plan))

    def offer(self, plan: Plan) -> Found | None:
        """Put a plan to the checker, and keep it if it passes."""
        plan = self.tidied(plan)
        design = self.instance.design_of(plan)
        report = check(self.instance.problem, design)
        if report.faults or report.cost is None or report.total_time is None:
            logger.debug("The checker refused a design: %s", report.faults[0])
            return None
        solution = Solution.of(design, report.cost, report.total_time)
        equipment = self.instance.equipment_of(plan)
        found = Found(preference(solution, self.parent), report.cost, report.total_time, equipment, plan, solution)
        with self._lock:
            self._keep(found)
        return found

    def raise_bound(self, bound: float) -> None:
        """Take a proof that no design at all is cheaper than the bound."""
        with self._lock:
            if is_cheaper(self.best_cost, bound):
                raise FalseProof(self.best_cost, bound)
            if (bound := min(bound, self.best_cost)) > self.lower_bound:  # they may differ in the last digits
                self.lower_bound = bound
                self.news.put(None)

    def _keep(self, found: Found) -> None:
        if is_cheaper(found.cost, self.lower_bound):
            raise FalseProof(found.cost, self.lower_bound)
        key = (found.equipment, found.plan.orientation.tobytes(), found.moved)
        if key not in self._designs or found.rank < self._designs[key].rank:
            self._designs[key] = found
        if len(self._designs) > _MOST_DESIGNS:
            del self._designs[max(self._designs, key=lambda each: self._designs[each].rank)]
        if self.best is None or found.rank < self.best.rank:
            cheaper = is_cheaper(found.cost, self.best_cost)
            self.best = found
            if cheaper:
                self.news.put(found.solution)
