"""Known designs, each with exactly its own time available. A pruning step that takes too much loses them first."""

import math
from functools import cache
from random import Random
from typing import NamedTuple

import solver
from solver.search.model.bills import Bills
from solver.search.model.instance import Instance
from solver.search.proof.bill_sieve import BillSieve
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.shared_state import SharedState
from solver.solution import is_cheaper
from tests.solver.planted import just_on_time, planted
from tests.solver.support import design_of
from tests.solver.tiny import tiny
from tests.solver.tiny_limits import family, limited, retrofit

TINY_KINDS = [tiny, limited, retrofit, family]
_CALLS_PER_PROBLEM = 4
_NODES = 10**6


class CloseCall(NamedTuple):
    name: str
    instance: Instance
    equipment: tuple
    cost: float


def close_call(name, problem, outcome):
    instance = Instance(problem.replace(available_time=outcome.time or 1))
    assert not instance.contradictory, name
    return CloseCall(name, instance, equipment_of(instance, outcome), outcome.cost)


def equipment_of(instance, outcome):
    return instance.equipment_of(instance.plan_of(design_of(outcome)))


def fastest_designs(known):
    """One for each set of modules in use."""
    slowest_first = sorted(known.at_any_pace, key=lambda outcome: -outcome.time)
    return list({frozenset(outcome.places.values()): outcome for outcome in slowest_first}.values())


@cache
def tiny_calls(kind, seed):
    """Nothing on the same modules is faster than these."""
    problem, designs = solver.parse_problem(kind(seed).problem), fastest_designs(kind(seed))
    chosen = Random(seed).sample(designs, min(_CALLS_PER_PROBLEM, len(designs)))
    return [close_call(f"{kind.__name__} {seed}", problem, outcome) for outcome in chosen]


@cache
def hastened(seed):
    """The planted design, made as fast on its equipment as annealing can. That shares no pruning with the proof."""
    problem, design = planted(seed)
    shared = SharedState(instance := Instance(solver.parse_problem(problem)))
    start = instance.plan_of(design_of(design))
    candidate = runner_for(shared).fit(instance.equipment_of(start), start, goal=0, patience=6)
    found = instance.design_of(instance.without_gaps(candidate.plan))
    places = {row.operation: (row.position, row.direction, row.module) for row in found.assignments}
    return just_on_time(problem, dict(found.orientations), places) if shared.offer(candidate.plan) else planted(seed)


@cache
def planted_call(seed):
    return close_call(f"planted {seed}", solver.parse_problem(hastened(seed).problem), hastened(seed).design)


def runner_for(shared):
    return KernelRunner(shared.instance, shared.halt, Random(0))


def finds_a_design(call):
    """Whether the proof of the call's equipment ends with a design that is no dearer."""
    shared = SharedState(call.instance)
    proof, runner = EquipmentProof(shared, call.equipment, call.cost), runner_for(shared)
    for nodes in (20, 400, _NODES, _NODES, _NODES):
        if proof.is_open:
            proof.visit(runner, nodes)
    return not is_cheaper(call.cost, shared.best_cost)


class _BillsUpTo(Bills):
    def __init__(self, instance, cost):
        super().__init__(instance)
        self._ceiling = cost + 1e-6

    def at(self, index, below):
        return super().at(index, self._ceiling)


class SiftedBills(NamedTuple):
    bound: float
    refuted: int
    has_lost_the_design: bool


def sift_bills(call):
    """Run the bill sieve alone, on all bills up to the call's cost."""
    shared, bills = SharedState(call.instance), _BillsUpTo(call.instance, call.cost)
    sieve = BillSieve(shared, bills, seed=0)
    list(sieve.work())
    left = []
    while bill := bills.at(len(left), math.inf):
        left.append(None if sieve.has_refuted(bill) else bill)
    vertical, horizontal = call.equipment[0::2], tuple(sorted(filter(None, call.equipment[1::2]), reverse=True))
    is_left = any(vertical in bill.vertical_options and horizontal == bill.horizontal for bill in left if bill)
    return SiftedBills(shared.lower_bound, left.count(None), not is_left)
