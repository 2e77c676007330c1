"""The paper's genetic algorithm, whose crossover and mutation are small MIPs. The comments give its steps."""

import threading
from random import Random

import numpy as np

from solver.search.kernels.arrays import UNIT_SHIFT
from solver.search.mip.cbc import run_cbc
from solver.search.mip.model import LARGEST_PRICE, Mip
from solver.search.mip.output import add_output
from solver.search.model.prices import whole_prices
from solver.search.model.requirements import Requirements
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import Found, SharedState
from solver.settings import Settings
from solver.solution import is_cheaper

_MOST_NODES = 300
_NEAR = 0.05
"""Designs that differ in less than this share of their tasks compete for one place in the population."""


class Recombination:
    """Shared by the jobs that `work` gives. The shared state must hold a design."""

    def __init__(self, shared: SharedState, settings: Settings) -> None:
        self.shared, self.instance, self.settings = shared, shared.instance, settings
        self.population = shared.designs()[: settings.population_size]  # step 0
        self.trials = self.trials_without_improvement = 0  # step 1
        self._requirements = Requirements(self.instance)
        self._prices = whole_prices(self.instance.problem.machine.costs, LARGEST_PRICE)
        self._lock = threading.Lock()

    def work(self, random: Random) -> Job:
        settings, tasks = self.settings, set(range(len(self.instance.operations)))
        while self._begin_trial():
            best_cost = self.shared.best_cost
            better, other = sorted(
                random.sample(self.population * (1 + (len(self.population) < 2)), 2), key=_rank
            )  # step 2
            released = set(np.flatnonzero(better.plan.place != other.plan.place).tolist())  # step 3
            released = self._recombine(better, released, random)
            if random.random() < settings.mutation_probability:  # step 9
                yield Slice.WORKED
                self._recombine(better, tasks - released, random)
            improved = is_cheaper(self.shared.best_cost, best_cost)  # step 10
            if improved:
                self.trials_without_improvement = 0
            yield Slice.PROGRESSED if improved else Slice.WORKED

    def _begin_trial(self) -> bool:
        """Steps 11 and 12. The time limit is the scheduler's to keep."""
        with self._lock:
            self.trials += 1
            self.trials_without_improvement += 1
            idle_limit = self.settings.max_trials_without_improvement
            return self.trials <= self.settings.max_trials and self.trials_without_improvement <= idle_limit

    def _recombine(self, parent: Found, released: set[int], random: Random) -> set[int]:
        released = self._resized(parent, released, random)  # step 4
        fixed = {task: place for task, place in enumerate(parent.plan.place.tolist()) if task not in released}
        mip = Mip(self.instance, self._requirements, fixed)  # step 5
        # Time breaks ties: a faster design has room to lose equipment in a later trial.
        mip.model.setObjective(0.5 * add_output(mip) + mip.cost(self._prices))
        mip.start_from(parent.plan)
        options = ["-maxNodes", str(_MOST_NODES), "-allowableGap", "0.01", "-cuts", "off"]
        verdict = run_cbc(
            mip.model, self.settings.mip_time_limit, lambda: self.shared.halted, options, warm=True
        )  # step 6
        if verdict.has_solution and (child := self.shared.offer(mip.plan())):  # step 7
            self._admit(child)
        return released

    def _resized(self, parent: Found, released: set[int], random: Random) -> set[int]:
        """Release between N_min and N_max operations, module by module: only an emptied module saves anything."""
        places, members = parent.plan.place.tolist(), self.instance.operations
        size = sum(len(members[task]) for task in released)
        if self.settings.min_released <= size <= self.settings.max_released:
            return released
        growing = size < self.settings.min_released
        unit_order = {unit: random.random() for unit in sorted({place >> UNIT_SHIFT for place in places})}
        module_order = {place: random.random() for place in sorted(set(places))}
        order = sorted(
            range(len(places)), key=lambda task: (unit_order[places[task] >> UNIT_SHIFT], module_order[places[task]])
        )
        chosen = set(released)
        for task in order:
            if growing and size < self.settings.min_released and task not in chosen:
                chosen.add(task)
                size += len(members[task])
            elif not growing and size > self.settings.max_released and task in chosen:
                chosen.remove(task)
                size -= len(members[task])
        return chosen

    def _admit(self, child: Found) -> None:
        """Step 8, except that a near copy takes the place of its like, which keeps the population diverse."""
        with self._lock:
            alike = [each for each in self.population if np.mean(each.plan.place != child.plan.place) < _NEAR]
            if not alike and len(self.population) < self.settings.population_size:
                self.population = [*self.population, child]
            elif child.rank < (rival := max(alike or self.population, key=_rank)).rank:
                self.population = [child if each is rival else each for each in self.population]


def _rank(found: Found) -> tuple[float, int, float]:
    return found.rank
