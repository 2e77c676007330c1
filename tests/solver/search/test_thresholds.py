"""Paths that only large problems take. With their thresholds shrunk, problems with known answers take them too."""

from collections import Counter

import pytest

from solver.search.model.bills import Bills
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.proof.part_times import PartTimes
from solver.search.runtime.kernel_runner import KernelRunner
from solver.search.runtime.shared_state import SharedState
from solver.search.sat import engine
from tests.solver.engines import ENGINES, proved_cost
from tests.solver.search.close_calls import finds_a_design, planted_call, runner_for, sift_bills, tiny_calls
from tests.solver.tiny import tiny
from tests.solver.tiny_limits import family

PROBLEMS = [(kind, seed) for kind in (tiny, family) for seed in range(40)]
PLANTED = range(32)


@pytest.fixture
def shrink(monkeypatch):
    """Annealing is switched off, since it would find the designs that a faulty path loses."""
    monkeypatch.setattr(EquipmentProof, "_anneal", lambda *_: None)
    monkeypatch.setattr("solver.search.proof.arranging._MOST_FAILURES", 0)
    return lambda name, value: monkeypatch.setattr(f"solver.search.{name}", value)


@pytest.fixture
def watch(monkeypatch):
    """Counts the calls of a function, by whether its first argument then passes a test."""

    def start(owner, name, test=lambda _: True):
        original, counts = getattr(owner, name), Counter()

        def watched(first, *arguments, **keywords):
            result = original(first, *arguments, **keywords)
            counts[bool(test(first))] += 1
            return result

        monkeypatch.setattr(owner, name, watched)
        return counts

    return start


def assert_true_answers(engine):
    for kind, seed in PROBLEMS:
        assert proved_cost(engine, kind(seed).problem) == kind(seed).cheapest, f"{kind.__name__} {seed}"


def assert_no_planted_design_is_lost():
    for call in map(planted_call, PLANTED):
        assert finds_a_design(call), call.name


def test_restarts(shrink):
    def steps_left():
        for call in map(planted_call, PLANTED):
            runner = runner_for(SharedState(call.instance))
            runner.screen([call.equipment], call.instance.turns, 10**6)
            yield int(runner.placement_state.nodes_left[0])

    usual = list(steps_left())
    shrink("kernels.placement_state.FIRST_RESTART", 1)
    assert sum(map(int.__ne__, usual, steps_left())) > 5
    assert_true_answers("sieve")
    assert_no_planted_design_is_lost()


@pytest.mark.parametrize("rows", [1, 2])
def test_a_cache_that_wraps(shrink, watch, rows):
    shrink("kernels.proof_cache.REMEMBERED", rows)
    profiles = watch(KernelRunner, "refute", lambda runner: runner.cache.profile_count.max() > rows)
    hopeless = watch(KernelRunner, "refute", lambda runner: runner.cache.hopeless_count.max() > rows)
    assert_true_answers("sieve")
    assert_no_planted_design_is_lost()
    assert profiles[True] > 10 and hopeless[True] > 10


@pytest.mark.parametrize("fallback", ["sieve", "sieve alone"])
def test_branches_that_run_out_of_depth(shrink, watch, fallback):
    shrink("kernels.proof_cache.DEEPEST", 0)
    too_deep = watch(KernelRunner, "refute", lambda runner: runner.cache.too_deep[0])
    handed_over = watch(engine, "settle_equipment")
    assert_true_answers(fallback)
    assert too_deep[True] > 10 and bool(handed_over) == (fallback == "sieve")


def test_too_many_tasks_to_place_at_once(shrink, watch):
    def has_no_room(runner):
        instance = runner.instance
        return len(instance.foreign_links[0]) and len(runner.placement_state.open_slots) <= len(instance.operations)

    shrink("kernels.placement_state.MOST_TASKS_AT_ONCE", 1)
    without_room, splits = watch(KernelRunner, "refute", has_no_room), watch(EquipmentProof, "_halves")
    assert_true_answers("sieve alone")
    assert_no_planted_design_is_lost()
    assert without_room[True] > 10 and splits[True] > 10


def test_too_many_slots_for_the_kernel(shrink, watch):
    shrink("kernels.placement_state.MOST_SLOTS", 2)
    handed_over = watch(engine, "settle_equipment")
    assert_true_answers("both sieves")
    assert handed_over[True] > 50


def test_tangled_rules_are_handed_over(shrink, watch):
    shrink("proof.equipment_proof._LONG_VISIT", 0)
    handed_over = watch(engine, "settle_equipment")
    assert_true_answers("sieve")
    assert handed_over[True] > 50


def test_bills_that_are_listed_a_few_at_a_time(shrink, watch):
    shrink("model.bills.FIRST_BILLS", 1)
    shrink("proof.sieve._ROWS_AT_ONCE", 1)
    cut_short = watch(Bills, "_list_more", lambda bills: bills.complete_below < float("inf"))
    assert_true_answers("both sieves")
    assert cut_short[True] > 50


def test_more_bills_than_can_be_listed_leave_the_problem_open(shrink):
    shrink("model.bills.FIRST_BILLS", 2)
    shrink("model.bills.MOST_BILLS", 2)
    left_open = 0
    for call in (call for kind, seed in PROBLEMS for call in tiny_calls(kind, seed)[:1]):
        ENGINES["both sieves"](shared := SharedState(call.instance))
        assert shared.lower_bound <= call.cost + 1e-9, call.name
        left_open += not shared.settled
    assert left_open > 10


def test_a_bill_sieve_with_too_little_effort(shrink, watch):
    calls = [*(call for seed in range(20) for call in tiny_calls(family, seed)), *map(planted_call, PLANTED)]
    usual = list(map(sift_bills, calls))
    shrink("proof.bill_sieve.FIRST_NODES", 1)
    shrink("proof.family_fit._NODES_PER_TABLE_NODE", 1)
    shrink("proof.side_times._NODES_PER_SLICE", 30)
    more_effort = watch(PartTimes, "forget_undecided")
    for call, expected in zip(calls, usual, strict=True):
        assert sift_bills(call) == expected and not expected.has_lost_the_design, call.name
    assert more_effort[True] > 50
