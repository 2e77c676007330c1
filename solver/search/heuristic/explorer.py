"""Local search over equipment: edit it, drop what is quickly refuted, and anneal the parts onto the rest."""

import math
from collections import Counter
from collections.abc import Generator
from random import Random

from solver.kernels.bench import MOST_SLOTS
from solver.kernels.refuting import REFUTED
from solver.search.board import Board
from solver.search.crew import Slice
from solver.search.equipment import Equipment
from solver.search.heuristic.edits import Editor
from solver.search.instance import Plan
from solver.search.workshop import Trial, Workshop, carried_over
from solver.solution import is_cheaper

Walk = Generator[Slice, None, Trial]
_NEIGHBOURS = 40
_NODES_PER_TASK = 8


class Explorer:
    def __init__(self, board: Board, random: Random) -> None:
        self.instance, self.random = board.instance, random
        self.workshop = Workshop(board.instance, board.halt, random)
        self.editor = Editor(board.instance.catalogue, random)
        self.care = 1
        """How long each part is annealed."""
        self._tries: Counter[Equipment] = Counter()
        self._too_slow_for: dict[Equipment, float] = {}

    def adopt(self, plan: Plan, goal: float) -> Trial:
        """Fit a plan, which may be incomplete, to the equipment that it asks for."""
        equipment = self.editor.mended(list(self.instance.equipment_of(plan)))
        return self._fit(equipment, plan, goal)

    def seek(self, current: Trial, ceiling: float, goal: float, patience: int) -> Walk:
        """Walk to a valid plan that is cheaper than the ceiling and within the goal. Gives the nearest miss otherwise."""
        cost = self.instance.catalogue.cost
        nearest, idle = None, 0
        while not (current.meets(goal) and is_cheaper(cost(current.equipment), ceiling)):
            idle += 1
            if idle > patience:
                return nearest or current
            if trial := self._try_neighbour(current, ceiling, goal, reach=3 + 4 * idle // patience):
                leeway = 1 + 0.05 * self.random.random() ** 2
                if nearest is None or (trial.broken, trial.time) <= (current.broken, current.time * leeway):
                    current = trial
                if nearest is None or (trial.broken, trial.time) < (nearest.broken, nearest.time):
                    clear_gain = nearest is None or (trial.broken, trial.time * 1.005) < (nearest.broken, nearest.time)
                    nearest, idle = trial, 0 if clear_gain else idle
            yield Slice.WORKED
        return current

    def _try_neighbour(self, current: Trial, ceiling: float, goal: float, reach: int) -> Trial | None:
        catalogue, random = self.instance.catalogue, self.random
        edited = [self.editor.edited(current.equipment, random.randint(1, reach)) for _ in range(_NEIGHBOURS)]
        if ceiling == math.inf:
            edited = [self.editor.grown(each) for each in edited[:8]] + edited[8:]
        candidates = [
            equipment
            for equipment in dict.fromkeys([*edited, current.equipment])
            if is_cheaper(catalogue.cost(equipment), ceiling) and self._too_slow_for.get(equipment, -1) < goal
        ]
        # Dear equipment is the likeliest to work, and what was tried before the least likely.
        candidates.sort(key=lambda each: -catalogue.cost(each) * random.uniform(0.9, 1) * 0.95 ** self._tries[each])
        for equipment in candidates:
            start = carried_over(current.plan, current.equipment, equipment)
            if not self._is_refuted(equipment, goal):
                witness = self.workshop.ledger.witness
                trial = self._fit(equipment, start, goal)
                if trial.broken and witness[0] >= 0:
                    return self._fit(equipment, self.workshop.plan_with(witness), goal)
                return trial
        if ceiling == math.inf and current.broken:
            return self._fit(self.editor.grown(current.equipment), current.plan, goal)
        return None

    def _is_refuted(self, equipment: Equipment, goal: float) -> bool:
        turns = self.instance.turns._replace(cutting_budget=goal)
        nodes = _NODES_PER_TASK * (len(self.instance.operations) + 50) * (sum(equipment) <= MOST_SLOTS)
        if self.workshop.screen([equipment], turns, nodes)[0] == REFUTED:
            self._too_slow_for[equipment] = goal
            return True
        return False

    def _fit(self, equipment: Equipment, start: Plan, goal: float) -> Trial:
        self._tries[equipment] += 1
        patience = (6 + 3 * len(self.instance.parts)) * min(self._tries[equipment], 4)
        return self.workshop.fit(equipment, start, goal, patience, self.care)
