"""Changes that give an infeasible problem a design. Each is confirmed by a checked design for the changed problem."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, Context
from functools import reduce
from operator import getitem
from random import Random

from solver import limits
from solver.problem import Problem
from solver.search.alternatives.fastest import seek_fastest
from solver.search.heuristic.local_search import LocalSearch
from solver.search.infeasibility.deciding import decide
from solver.search.infeasibility.demands import OUTPUT
from solver.search.infeasibility.what_ifs import as_what_if, more_time
from solver.search.runtime.kernel_runner import Candidate
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import SharedState
from solver.solution import Reason, Remedy

_SIZES = {
    "positions": (limits.POSITIONS, "Feasible with {} positions"),
    "max_turret_modules": (limits.TURRET_MODULES, "Feasible with turrets of up to {} modules"),
}
_MOST_DEMANDS_TRIED = 8


class Remedies:
    def __init__(self, shared: SharedState, seconds_each: float) -> None:
        self.shared, self.problem, self._seconds_each = shared, shared.instance.problem, seconds_each
        self.found: dict[tuple[str | int, ...], Remedy] = {}

    def more_time(self, random: Random) -> Job:
        if not self.shared.instance.breaks_a_rule:
            yield from seek_fastest(LocalSearch(self.shared, random), None, math.inf, self._note_time)

    def larger_machine(self, size: str, random: Random) -> Job:
        """The least increase that works: double it until one does, and then halve the gap."""
        machine, (most, text) = self.problem.machine, _SIZES[size]
        too_small, enough = getattr(machine, size), None
        for _ in range(7):
            value = (too_small + enough) // 2 if enough else min(most, 2 * too_small + 1 - getattr(machine, size))
            if value == too_small:
                return
            larger = self.problem.replace(machine=machine.replace(**{size: value}))
            outcome = yield from decide(larger, self.shared, random, self._seconds_each)
            if best := outcome.best:
                enough = value
                self._note(Remedy(text=text.format(value), path=("machine", size), value=value, cost=best.cost))
            elif outcome.settled or enough:
                too_small = value
            else:
                return

    def fewer_demands(self, conflict: Iterable[Reason], random: Random) -> Job:
        droppable = [demand for demand in conflict if demand.path != OUTPUT and demand.path[-1] != "feed"]
        for demand in droppable[:_MOST_DEMANDS_TRIED]:
            data = self.problem.to_json()
            holder = reduce(getitem, demand.path[:-1], data)
            value = False if holder[demand.path[-1]] is True else None
            del holder[demand.path[-1]]
            if best := (yield from decide(Problem.from_json(data), self.shared, random, self._seconds_each)).best:
                self._note(
                    Remedy(text=f"Feasible without this: {demand.text}", path=demand.path, value=value, cost=best.cost)
                )

    def _note_time(self, candidate: Candidate) -> None:
        if (what_if := as_what_if(self.shared, candidate)) and what_if.total_time and what_if.cost is not None:
            more = more_time(what_if.total_time, self.problem.available_time)
            # Five digits are easier to read, and rounding up keeps them enough.
            needed = float(Context(prec=5, rounding=ROUND_CEILING).create_decimal(f"{what_if.total_time:.12g}"))
            text = f"Feasible with {more} ({needed:,.10g} min)"
            self._note(Remedy(text=text, path=OUTPUT, value=needed, cost=what_if.cost))

    def _note(self, remedy: Remedy) -> None:
        self.found[remedy.path] = remedy
