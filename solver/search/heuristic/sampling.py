"""Try equipment drawn at random just under the best cost. It finds kinds of machine that local search misses."""

from random import Random

from solver.search.heuristic.edits import EquipmentEditor
from solver.search.kernels.refuting import SURVIVES
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper

_NODES_PER_TASK = 8
_DRAWS_PER_SLICE = 5
_PATIENCE, _PATIENCE_GAINED = 25, 40
"""In slices: at first, and more with each design that it finds."""


def sample_equipment(shared: SharedState, random: Random) -> Job:
    instance = shared.instance
    runner, editor = KernelRunner(instance, shared.halt, random), EquipmentEditor(instance.space, random)
    nodes, goal = _NODES_PER_TASK * (len(instance.operations) + 50), instance.turns.cutting_budget
    patience = _PATIENCE
    while patience > 0:
        best_cost = shared.best_cost
        for _ in range(_DRAWS_PER_SLICE):
            equipment = editor.drawn_afresh(shared.best_cost * (1 - 1e-9))
            if not shared.halted and runner.screen([equipment], instance.turns, nodes)[0] == SURVIVES:
                candidate = runner.fit(equipment, runner.proposed_plan(), goal, patience=len(instance.parts))
                if candidate.meets(goal) and (found := shared.offer(candidate.plan)):
                    patience += _PATIENCE_GAINED * is_cheaper(found.cost, best_cost)
        patience -= 1
        yield Slice.PROGRESSED if is_cheaper(shared.best_cost, best_cost) else Slice.WORKED
