"""Settle one piece of equipment: find a design on it, or prove that there is none.

The kernel times each batch on its own. Where its proposal breaks a rule across parts, the proof splits in two, each
half ruling that proposal out. What the kernel cannot settle goes to CP-SAT. A problem too large for that is
split further, down to single designs if need be.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels import placement_state
from solver.search.kernels.arrays import NO_LIMIT, TOGETHER, Floats
from solver.search.kernels.placement_state import ALL_SLOTS
from solver.search.kernels.refuting import OUT_OF_EFFORT, SURVIVES
from solver.search.model.equipment import Equipment
from solver.search.model.refusals import causes_of_refusal
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.shared_state import SharedState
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


class EquipmentProof:
    def __init__(self, shared: SharedState, equipment: Equipment, cost: float) -> None:
        self.shared, self.equipment, self.cost = shared, equipment, cost
        self.effort = 0
        """The steps of search that its last visit was given."""
        batches, tasks = len(shared.instance.turns.first_rare), len(shared.instance.operations)
        self._branches = [
            _Branch({}, np.zeros(batches), np.full(batches, NO_LIMIT), np.full(tasks, -1, np.int8), False)
        ]
        self._rules_can_be_kept = False
        self._has_too_many_slots = sum(equipment) > placement_state.MOST_SLOTS
        self._is_left_to_cp_sat = False
        self.refuted = False

    @property
    def is_open(self) -> bool:
        return not self.refuted and is_cheaper(self.cost, self.shared.best_cost)

    @property
    def is_too_large(self) -> bool:
        """Whether no engine can take it any further."""
        return self._has_too_many_slots and not self.shared.instance.fits_sub_models

    @property
    def lateness(self) -> float:
        """By what share the fastest proposal so far misses the output."""
        budget = self.shared.instance.turns.cutting_budget
        return max(0, self._branches[-1].best.sum() / budget - 1) if self.effort and self._branches and budget else 0

    def visit(self, runner: KernelRunner, nodes: int) -> None:
        self.effort = nodes
        # CP-SAT learns from its failures, so it is the better at tangled rules across parts; it is far worse at time.
        tangled = nodes > _LONG_VISIT and not self._rules_can_be_kept
        if (self._is_beyond_the_kernel or tangled) and self.shared.instance.fits_sub_models:
            from solver.search.sat.engine import settle_equipment

            self.refuted = settle_equipment(self.shared, self.equipment, effort=nodes / _NODES_PER_CP_SAT_SECOND)
        if self.is_open and not self._is_beyond_the_kernel:
            self._branch_and_bound(runner, nodes)

    @property
    def _is_beyond_the_kernel(self) -> bool:
        return self._has_too_many_slots or self._is_left_to_cp_sat

    def _branch_and_bound(self, runner: KernelRunner, nodes: int) -> None:
        annealed = False
        while self._branches and nodes > 0 and self.is_open and not (self._is_beyond_the_kernel or self.shared.halted):
            branch, verdict = self._judge(runner, self._branches.pop(), nodes)
            nodes = int(runner.placement_state.nodes_left[0])
            self._rules_can_be_kept |= bool(runner.cache.witness[0] >= 0)
            if verdict == OUT_OF_EFFORT and runner.cache.too_deep[0]:
                self._branches += self._last_resort(runner, branch)
            elif verdict == OUT_OF_EFFORT:
                self._branches.append(branch)
                return
            elif verdict == SURVIVES:
                self._branches += self._split(runner, branch)
                if not annealed and self.is_open:
                    annealed = True
                    self._anneal(runner)
        self.refuted = not self._branches

    def _judge(self, runner: KernelRunner, branch: _Branch, nodes: int) -> tuple[_Branch, int]:
        state, cache, instance = runner.placement_state, runner.cache, self.shared.instance
        state.permitted[:] = ALL_SLOTS
        state.permitted[list(branch.permitted)] = list(branch.permitted.values())
        cache.batch_floor[:], cache.batch_best[:], cache.proposal[:] = branch.floors, branch.best, branch.proposal
        turns = instance.all_turns if branch.with_rare_turns else instance.turns
        [verdict] = runner.refute([self.equipment], turns, nodes, resume=True)
        floors, best, proposal = cache.batch_floor.copy(), cache.batch_best.copy(), cache.proposal.astype(np.int8)
        return branch._replace(floors=floors, best=best, proposal=proposal), verdict

    def _split(self, runner: KernelRunner, branch: _Branch) -> list[_Branch]:
        """The branches that take this one's place."""
        instance, allowed = self.shared.instance, runner.placement_state.allowed
        task, other, requires = instance.foreign_links
        broken = np.flatnonzero(allowed[requires, branch.proposal[task]] >> branch.proposal[other] & 1 == 0)
        if len(broken):
            link = max(broken, key=lambda each: requires[each] & TOGETHER)
            return self._halves(branch, int(task[link]), int(other[link]), allowed[requires[link]].tolist())
        self.shared.offer(runner.proposed_plan())
        # If this is still open, the proposal was a little late, left modules unused, or overtaxed a rigid head.
        if branch.with_rare_turns:
            return self._last_resort(runner, branch)
        return [branch._replace(best=np.full_like(branch.best, NO_LIMIT), with_rare_turns=True)]

    def _last_resort(self, runner: KernelRunner, branch: _Branch) -> list[_Branch]:
        """Hand the equipment over; or else split on one more task: it is in its proposed slot, or it is not."""
        if self.shared.instance.fits_sub_models:
            self._is_left_to_cp_sat = True
            return [branch]
        instance, slots, plan = self.shared.instance, branch.proposal.tolist(), runner.proposed_plan()
        # Modules that the proposal leaves unused would only add to its time, so its causes hold on this equipment.
        causes = causes_of_refusal(instance, instance.without_gaps(plan))
        deciding = sorted(task for task, _ in causes.placed) if causes else range(len(slots))
        task = next((task for task in deciding if branch.permitted.get(task) != 1 << slots[task]), None)
        if task is None:  # The branch holds only designs that are refused, or this one alone.
            self.shared.offer(plan)
            return []
        halves = branch.permitted.get(task, ALL_SLOTS) & ~(1 << slots[task]), 1 << slots[task]
        return [branch._replace(permitted=branch.permitted | {task: half}) for half in halves]

    def _halves(self, branch: _Branch, task: int, other: int, allowed: list[int]) -> list[_Branch]:
        """Either the task is in a slot that rules out the other's proposed slot, or it is not."""
        halves = []
        for suits_other in (0, 1):
            slots = support = 0
            for slot in range(sum(self.equipment)):
                if (
                    branch.permitted.get(task, ALL_SLOTS) >> slot & 1
                    and allowed[slot] >> int(branch.proposal[other]) & 1 == suits_other
                ):
                    slots, support = slots | 1 << slot, support | allowed[slot]
            if support := support & branch.permitted.get(other, ALL_SLOTS):
                halves.append(branch._replace(permitted=branch.permitted | {task: slots, other: support}))
        return halves

    def _anneal(self, runner: KernelRunner) -> None:
        """The proposal is on time and nearly valid, which is a good start for the heuristic."""
        instance = self.shared.instance
        start, goal = runner.proposed_plan(), instance.turns.cutting_budget
        patience = min(self.effort // 1000, 40 * len(instance.parts))
        if (candidate := runner.fit(self.equipment, start, goal, patience)).meets(goal):
            self.shared.offer(candidate.plan)
