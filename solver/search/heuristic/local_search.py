"""Local search over equipment: edit it, drop what is quickly refuted, and anneal the parts onto the rest."""

import math
from collections import Counter
from collections.abc import Generator
from random import Random

from solver.search.heuristic.construction import construct
from solver.search.heuristic.edits import EquipmentEditor
from solver.search.kernels.refuting import REFUTED, SURVIVES
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Plan
from solver.search.runtime.kernel_runner import Candidate, KernelRunner, carried_over
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

Walk = Generator[Slice, None, Candidate]
_NEIGHBOURS = 40
_NODES_PER_TASK = 20
_LARGE_PART = 80


class LocalSearch:
    def __init__(self, shared: SharedState, random: Random) -> None:
        self.instance, self.random = shared.instance, random
        self.runner = KernelRunner(shared.instance, shared.halt, random)
        self.editor = EquipmentEditor(shared.instance.space, random)
        self._shared = shared
        self.care = 1
        """Multiplies the effort of screening and annealing."""
        # Annealing slows with the square of a part's size, and the screen places large parts far sooner.
        largest = max(len(shared.instance.tasks_of(part)) for part in shared.instance.parts)
        self._patience_per_try = min(1, (_LARGE_PART / largest) ** 2)
        self._tries: Counter[Equipment] = Counter()
        self._too_slow_for: dict[Equipment, float] = {}

    def construct(self) -> Plan:
        return construct(self.instance, self.random, 1, lambda: self._shared.halted)

    def adopt(self, plan: Plan, goal: float) -> Candidate:
        """Fit a plan, which may be incomplete, to the equipment that it asks for."""
        equipment = self.editor.mended(list(self.instance.equipment_of(plan)))
        return self._fit(equipment, plan, goal)

    def seek(self, current: Candidate, ceiling: float, goal: float, patience: int) -> Walk:
        """Walk to a valid plan that is cheaper than the ceiling and within the goal, or give the nearest miss."""
        cost = self.instance.space.cost
        nearest, idle = None, 0
        while not (current.meets(goal) and is_cheaper(cost(current.equipment), ceiling)):
            idle += 1
            if idle > patience:
                return nearest or current
            if candidate := self._try_neighbour(current, ceiling, goal, reach=3 + 4 * idle // patience):
                leeway = 1 + 0.05 * self.random.random() ** 2
                if nearest is None or (candidate.broken, candidate.time) <= (current.broken, current.time * leeway):
                    current = candidate
                if nearest is None or (candidate.broken, candidate.time) < (nearest.broken, nearest.time):
                    clear_gain = nearest is None or (candidate.broken, candidate.time * 1.005) < (
                        nearest.broken,
                        nearest.time,
                    )
                    nearest, idle = candidate, 0 if clear_gain else idle
            yield Slice.WORKED
        return current

    def _try_neighbour(self, current: Candidate, ceiling: float, goal: float, reach: int) -> Candidate | None:
        for equipment in self._candidates(current, ceiling, goal, reach):
            verdict = self._screen(equipment, goal)
            if verdict != REFUTED:
                cache, plan_with = self.runner.cache, self.runner.plan_with
                start = carried_over(current.plan, current.equipment, equipment)
                candidate = self._fit(equipment, self.runner.proposed_plan() if verdict == SURVIVES else start, goal)
                if candidate.broken and cache.witness[0] >= 0:
                    return self._fit(equipment, plan_with(cache.witness), goal)
                return candidate
        if ceiling == math.inf and current.broken:
            return self._fit(self.editor.grown(current.equipment), current.plan, goal)
        return None

    def _candidates(self, current: Candidate, ceiling: float, goal: float, reach: int) -> list[Equipment]:
        """The likeliest first: those with many units, and those not tried before."""
        editor, random, cost = self.editor, self.random, self.instance.space.cost
        edited = [editor.edited(current.equipment, random.randint(1, reach)) for _ in range(_NEIGHBOURS)]
        if ceiling == math.inf:
            edited += [editor.grown(each) for each in edited[: _NEIGHBOURS // 4]]
        edited += [editor.spread_out(ceiling) for _ in range(_NEIGHBOURS // 4)]
        candidates = [
            equipment
            for equipment in dict.fromkeys([*edited, current.equipment])
            if self._too_slow_for.get(equipment, -1) < goal and is_cheaper(cost(equipment), ceiling)
        ]
        return sorted(
            candidates,
            key=lambda each: each.count(0) + self._tries[each] + 1.5 * random.random(),
        )

    def _screen(self, equipment: Equipment, goal: float) -> int:
        turns = self.instance.turns._replace(cutting_budget=goal)
        effort = _NODES_PER_TASK * self.care * (1 + self._tries[equipment])
        [verdict] = self.runner.screen([equipment], turns, effort * (len(self.instance.operations) + 50))
        if verdict == REFUTED:
            self._too_slow_for[equipment] = goal
        return verdict

    def _fit(self, equipment: Equipment, start: Plan, goal: float) -> Candidate:
        self._tries[equipment] += 1
        patience = int((6 + 3 * len(self.instance.parts)) * min(self._tries[equipment] * self._patience_per_try, 4))
        return self.runner.fit(equipment, start, goal, patience, self.care)
