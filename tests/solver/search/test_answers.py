from itertools import pairwise

import pytest

import solver
from solver.search.alternatives.front import Front
from solver.search.runtime.scheduler import Slice
from tests.solver.support import design_of, fixture, solve, two_covers
from tests.solver.tiny import tiny


def test_alternatives_are_faster_as_they_get_dearer_or_really_differ():
    best = solve(fixture("p04-1"), starts=1, alternatives=2)
    front = [best, *(other for other in best.alternatives if other.kind == "faster")]
    assert best.status == "optimal" and len(front) > 1
    assert all(one.cost < other.cost and one.total_time > other.total_time for one, other in pairwise(front))
    for other in best.alternatives:
        assert (other.status == "optimal") == (other.cost == best.cost)
        assert other.kind != "different" or (other.cost, other.orientations) != (best.cost, best.orientations)


def test_no_cheaper_machine_is_as_fast_as_a_proved_alternative(monkeypatch):
    """The search for them offers only the dearest of the fastest designs, so the proofs must find the front."""

    def dearest_of_the_fastest(front, start, most_cost, random):
        outcome = min(tiny(seed).on_time, key=lambda outcome: (outcome.time, -outcome.cost))
        front._keep(front._shared.instance.plan_of(design_of(outcome)))
        yield Slice.WORKED

    monkeypatch.setattr(Front, "seek_fastest", dearest_of_the_fastest)
    proved = 0
    for seed in (seed for seed in range(200) if tiny(seed).on_time):
        settings = {"starts": 1} if seed % 2 else {"threads": 2, "alternatives_time_limit": 100}
        best = solve(tiny(seed).problem, method="exact", **settings)
        for other in (other for other in best.alternatives if other.kind == "faster"):
            as_fast = [outcome.cost for outcome in tiny(seed).on_time if outcome.time <= other.total_time * (1 + 1e-12)]
            assert (other.cheapest_for_its_time, other.cost) == (True, pytest.approx(min(as_fast))), f"problem {seed}"
            proved += 1
    assert proved > 15


def test_alternatives_whose_proofs_are_cut_short_claim_nothing(monkeypatch):
    monkeypatch.setattr("solver.search.alternatives.front._SLICES_OF_A_REPEATABLE_PROOF", 0)
    faster = [other for other in solve(two_covers(), starts=1).alternatives if other.kind == "faster"]
    assert faster and not any("cheapest_for_its_time" in other.to_json() for other in faster)


def test_the_best_design_is_the_fastest_at_its_cost():
    for seed in (seed for seed in range(25) if tiny(seed).on_time):
        best = solve(tiny(seed).problem, method="exact", starts=1, alternatives=1)
        fastest = min(outcome.time for outcome in tiny(seed).on_time if outcome.cost == tiny(seed).cheapest)
        assert best.total_time == pytest.approx(fastest), f"problem {seed}"


def test_what_ifs_come_on_request_marked_and_without_proof():
    assert not any(other.what_if for other in solve(two_covers(available_time=220)).alternatives)
    best = solve(two_covers(available_time=220), what_ifs=True, starts=2)
    [what_if] = [other.to_json() for other in best.alternatives if other.what_if]
    assert (best.cost, what_if["cost"], what_if["status"], what_if["lower_bound"]) == (15, 14, "feasible", None)
    assert what_if["available_time"] == pytest.approx(245.2)
    assert what_if["label"] == "What-if: needs 11.5 % more time"


def test_machines_begin_at_the_first_position():
    roomy = two_covers(machine=two_covers()["machine"] | {"positions": 8})
    best = solve(roomy, starts=2)
    assert {min(row.position for row in each.assignments) for each in (best, *best.alternatives)} == {1}


def test_a_parent_that_is_still_the_cheapest_comes_back_unchanged():
    parent = solver.parse_solution(fixture("two-covers.solution")).design
    assert solve(two_covers(available_time=250), parent=parent).design == parent


def test_a_parent_from_another_problem_does_no_harm():
    parent = solver.parse_solution(fixture("two-covers.solution")).design
    assert solve(fixture("p04-1"), parent=parent, alternatives=0).cost == 27
