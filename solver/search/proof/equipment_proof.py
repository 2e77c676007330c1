"""Settle one piece of equipment: find a design on it, or prove that there is none.

The kernel times each batch on its own. Where its proposal breaks a rule across parts, the case splits in two, each
half ruling that proposal out. What the kernel cannot settle goes to CP-SAT.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels.arrays import TOGETHER, Floats
from solver.search.kernels.placement_state import MOST_SLOTS, NO_CAP
from solver.search.kernels.refuting import OUT_OF_EFFORT, SURVIVES
from solver.search.model.equipment import Equipment
from solver.search.runtime.kernel_runner import Workshop
from solver.search.runtime.shared_state import Board
from solver.solution import is_cheaper

_LONG_VISIT = 50_000
_NODES_PER_CP_SAT_SECOND = 50_000


class _Branch(NamedTuple):
    permitted: dict[int, int]
    """The slots left to the tasks that were split on."""
    floors: Floats
    best: Floats
    proposal: NDArray[np.int8]
    with_rare_turns: bool


class Case:
    def __init__(self, board: Board, equipment: Equipment, cost: float) -> None:
        self.board, self.equipment, self.cost = board, equipment, cost
        self.effort = 0
        """The steps of search that its last visit was given."""
        batches, tasks = len(board.instance.turns.first_rare), len(board.instance.operations)
        self._branches = [_Branch({}, np.zeros(batches), np.full(batches, NO_CAP), np.full(tasks, -1, np.int8), False)]
        self._rules_can_be_kept = False
        self._beyond_the_kernel = sum(equipment) > MOST_SLOTS
        self.refuted = False

    @property
    def is_open(self) -> bool:
        return not self.refuted and is_cheaper(self.cost, self.board.best_cost)

    @property
    def is_too_large(self) -> bool:
        """Whether no engine can take it any further."""
        return self._beyond_the_kernel and not self.board.instance.fits_sub_models

    @property
    def lateness(self) -> float:
        """By what share the fastest proposal so far misses the output."""
        budget = self.board.instance.turns.cutting_budget
        return max(0, self._branches[-1].best.sum() / budget - 1) if self.effort and self._branches and budget else 0

    def visit(self, workshop: Workshop, nodes: int) -> None:
        self.effort = nodes
        # CP-SAT learns from its failures, so it is the better at tangled rules across parts; it is far worse at time.
        tangled = nodes > _LONG_VISIT and not self._rules_can_be_kept
        if (self._beyond_the_kernel or tangled) and self.board.instance.fits_sub_models:
            from solver.search.sat.engine import settle_equipment

            self.refuted = settle_equipment(self.board, self.equipment, effort=nodes / _NODES_PER_CP_SAT_SECOND)
        if self.is_open and not self._beyond_the_kernel:
            self._branch_and_bound(workshop, nodes)

    def _branch_and_bound(self, workshop: Workshop, nodes: int) -> None:
        annealed = False
        while self._branches and nodes > 0 and self.is_open and not (self._beyond_the_kernel or self.board.halted):
            branch, verdict = self._judge(workshop, self._branches.pop(), nodes)
            nodes = int(workshop.bench.nodes_left[0])
            self._rules_can_be_kept |= bool(workshop.ledger.witness[0] >= 0)
            if verdict == OUT_OF_EFFORT:
                self._branches.append(branch)
                return
            if verdict == SURVIVES:
                self._branches += self._split(workshop, branch)
                if not annealed and self.is_open:
                    annealed = True
                    self._anneal(workshop)
        self.refuted = not self._branches

    def _judge(self, workshop: Workshop, branch: _Branch, nodes: int) -> tuple[_Branch, int]:
        bench, ledger, instance = workshop.bench, workshop.ledger, self.board.instance
        bench.permitted[:] = -1
        bench.permitted[list(branch.permitted)] = list(branch.permitted.values())
        ledger.batch_floor[:], ledger.batch_best[:], ledger.proposal[:] = branch.floors, branch.best, branch.proposal
        turns = instance.all_turns if branch.with_rare_turns else instance.turns
        [verdict] = workshop.refute([self.equipment], turns, nodes, resume=True)
        floors, best, proposal = ledger.batch_floor.copy(), ledger.batch_best.copy(), ledger.proposal.astype(np.int8)
        return branch._replace(floors=floors, best=best, proposal=proposal), verdict

    def _split(self, workshop: Workshop, branch: _Branch) -> list[_Branch]:
        """The branches that take this one's place."""
        instance, allowed = self.board.instance, workshop.bench.allowed
        task, other, requires = instance.foreign_links
        broken = np.flatnonzero(allowed[requires, branch.proposal[task]] >> branch.proposal[other] & 1 == 0)
        if len(broken):
            link = max(broken, key=lambda each: requires[each] & TOGETHER)
            return self._halves(branch, int(task[link]), int(other[link]), allowed[requires[link]].tolist())
        self.board.offer(workshop.proposed_plan())
        # If the case is still open, the proposal was late by a little, or left modules unused that it must use.
        self._beyond_the_kernel = branch.with_rare_turns
        return [branch._replace(best=np.full_like(branch.best, NO_CAP), with_rare_turns=True)]

    def _halves(self, branch: _Branch, task: int, other: int, allowed: list[int]) -> list[_Branch]:
        """Either the task is in a slot that rules out the other's proposed slot, or it is not."""
        halves = []
        for suits_other in (0, 1):
            slots = support = 0
            for slot in range(sum(self.equipment)):
                if (
                    branch.permitted.get(task, -1) >> slot & 1
                    and allowed[slot] >> int(branch.proposal[other]) & 1 == suits_other
                ):
                    slots, support = slots | 1 << slot, support | allowed[slot]
            if support := support & branch.permitted.get(other, -1):
                halves.append(branch._replace(permitted=branch.permitted | {task: slots, other: support}))
        return halves

    def _anneal(self, workshop: Workshop) -> None:
        """The proposal is on time and nearly valid, which is a good start for the heuristic."""
        instance = self.board.instance
        start, goal = workshop.proposed_plan(), instance.turns.cutting_budget
        patience = min(self.effort // 1000, 40 * len(instance.parts))
        if (trial := workshop.fit(self.equipment, start, goal, patience)).meets(goal):
            self.board.offer(trial.plan)
