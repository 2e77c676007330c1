"""Each step of the proof on its own, against every design of tiny problems. No other step can cover for it."""

import math
from random import Random

import pytest

import solver
from solver.search.kernels.refuting import REFUTED, SURVIVES
from solver.search.model.bills import Bills
from solver.search.model.instance import Instance
from solver.search.model.refusals import causes_of_lateness, causes_of_refusal
from solver.search.model.workload import workload_bound
from solver.search.proof.listing import Listing
from solver.search.proof.shortfall import prove_shortfall
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import settle_equipment
from tests.solver.search.close_calls import (
    TINY_KINDS,
    equipment_of,
    fastest_designs,
    runner_for,
    sift_bills,
    tiny_calls,
)
from tests.solver.support import design_of
from tests.solver.tiny import every_design
from tests.solver.tiny_limits import family, limited

PROBLEMS = 60
KINDS = pytest.mark.parametrize("kind", TINY_KINDS)


def calls(kind, problems=PROBLEMS):
    return (call for seed in range(problems) for call in tiny_calls(kind, seed))


def with_less_time(call, share):
    problem = call.instance.problem
    return call._replace(instance=Instance(problem.replace(available_time=share * problem.available_time)))


def verdict_on(call):
    return runner_for(SharedState(call.instance)).screen([call.equipment], call.instance.all_turns, 10**6)[0]


@KINDS
def test_the_kernel_never_refutes_equipment_that_is_just_on_time(kind):
    for call in calls(kind):
        assert verdict_on(call) == SURVIVES, call.name


def test_the_kernel_refutes_most_equipment_that_is_late():
    late = [with_less_time(call, 0.99) for call in calls(family, 20)]
    verdicts = [verdict_on(call) for call in late if not call.instance.contradictory]
    assert verdicts.count(REFUTED) > len(verdicts) / 2


@KINDS
def test_the_bill_sieve_never_refutes_the_bill_of_a_design(kind, monkeypatch):
    monkeypatch.setattr("solver.search.proof.arranging._MOST_FAILURES", 0)
    sifted = 0
    for call in (call for call in calls(kind) if call.instance.problem.machine.one_side_per_unit):
        bound, refuted, has_lost_the_design = sift_bills(call)
        assert bound <= call.cost + 1e-9 and not has_lost_the_design, call.name
        sifted += refuted > 0
    assert sifted > 20


@KINDS
def test_cp_sat_never_refutes_equipment_that_is_just_on_time(kind):
    for call in calls(kind, PROBLEMS // 2):
        shared = SharedState(call.instance)
        assert not settle_equipment(shared, call.equipment, effort=10), call.name
        assert shared.best_cost == pytest.approx(call.cost), call.name


@KINDS
def test_the_workload_bound_is_a_bound(kind):
    bounds = [(workload_bound(call.instance), call) for call in calls(kind)]
    assert [call.name for bound, call in bounds if bound > call.cost + 1e-9] == []
    assert kind.__name__ == "retrofit" or sum(bound > 0 for bound, _ in bounds) > len(bounds) / 2


@KINDS
def test_what_the_listing_leaves_out_is_no_cheaper_and_no_faster_than_what_it_gives(kind):
    left_out = floating = 0
    for seed in (seed for seed in range(PROBLEMS) if kind(seed).at_any_pace):
        instance = Instance(solver.parse_problem(kind(seed).problem))
        listing, listed = Listing(instance, Bills(instance), is_refuted=lambda _: False), {}
        while taken := listing.take(50, 0, math.inf):
            listed |= dict.fromkeys(taken[2], taken[1])
        designs = [(equipment_of(instance, outcome), outcome) for outcome in fastest_designs(kind(seed))]
        given = [outcome for equipment, outcome in designs if equipment in listed]
        for equipment, outcome in designs:
            assert listed.get(equipment, outcome.cost) == pytest.approx(outcome.cost), f"problem {seed}"
            is_matched = any(each.cost <= outcome.cost and each.time <= outcome.time * (1 + 1e-12) for each in given)
            assert is_matched, f"problem {seed}"
            left_out += equipment not in listed
            is_at_the_start = any(equipment[:2]) and instance.space.is_rigid(equipment[0::2])
            floating += equipment not in listed and is_at_the_start and not instance.can_close_gaps
    assert (left_out > 50) == (kind.__name__ != "retrofit")
    assert floating > 10 or kind is not family


@KINDS
def test_a_shortfall_is_often_proved_and_never_where_a_design_is_on_time(kind):
    def is_proved(data, available_time):
        shared = SharedState(Instance(solver.parse_problem(data | {"available_time": available_time})))
        if not shared.settled:
            list(prove_shortfall(shared, Random(0)))
        return shared.settled

    proved = 0
    for seed, known in enumerate(map(kind, range(PROBLEMS // 2))):
        least = min((outcome.time for outcome in known.at_any_pace), default=0)
        if least and len(known.problem["batches"]) > 1:
            assert not is_proved(known.problem, least), f"problem {seed}"
            proved += proved < 3 and is_proved(known.problem, 0.95 * least)
    assert proved == 3


def designs_with(causes, instance, outcomes):
    def named(place):
        row = instance.assignments_of(instance.empty_plan().place * 0 + place)[0]
        return row.position, row.direction, row.module

    placed = {(instance.operations[task][0].id, named(place)) for task, place in causes.placed}
    existing = set(map(named, causes.existing))
    return [each for each in outcomes if each.places.items() >= placed and existing <= set(each.places.values())]


@KINDS
def test_every_design_with_the_causes_of_lateness_is_as_slow(kind):
    others = 0
    for seed, known in enumerate(map(kind, range(PROBLEMS))):
        instance = Instance(solver.parse_problem(known.problem))
        for late in Random(seed).sample(known.at_any_pace, min(8, len(known.at_any_pace))):
            causes = causes_of_lateness(instance, instance.plan_of(design_of(late)))
            alike = designs_with(causes, instance, known.at_any_pace)
            assert late in alike and min(each.time for each in alike) >= late.time * (1 - 1e-12), f"problem {seed}"
            others += len(alike) - 1
    assert others > 500


def test_no_valid_design_has_the_causes_of_an_overload_or_of_a_head_without_a_feed():
    limits, refused = ("max_thrust", "max_power", "rigid_vertical_head"), []
    for seed, known in ((seed, kind(seed)) for kind in (limited, family) for seed in range(PROBLEMS)):
        problem = solver.parse_problem(known.problem | {"available_time": 1e9})
        instance, machine = Instance(problem), known.problem["machine"]
        free = known.problem | {"machine": {key: value for key, value in machine.items() if key not in limits}}
        valid = {tuple(each.places.values()) for each in known.at_any_pace}
        invalid = [each for each in every_design(free) if tuple(each.places.values()) not in valid]
        for outcome in Random(seed).sample(invalid, min(6, len(invalid))):
            broken = {fault.path[-1] for fault in solver.check(problem, design_of(outcome)).faults}
            causes = causes_of_refusal(instance, instance.plan_of(design_of(outcome)))
            assert (causes is None) == (broken == {"fixed_tooling"}), f"problem {seed}"
            if causes:
                alike = designs_with(causes, instance, [outcome, *known.at_any_pace])
                assert alike == [outcome], f"problem {seed}"
                refused += broken
    assert min(map(refused.count, limits)) > 5
