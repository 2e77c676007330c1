"""Every method that claims a proof, against trying every design of tiny problems."""

import time
from itertools import product
from random import Random

import pytest

import solver
from solver.search.mip.cbc import Verdict
from solver.search.mip.whole import WholeMip
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.proof.shortfall import prove_shortfall
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import search_whole_problem
from tests.solver.support import design_of, search_only, solve, two_covers
from tests.solver.tiny import KINDS, every_design, tiny

PROBLEMS = 200


def expected(seed):
    cheapest = tiny(seed).cheapest
    return ("infeasible", None, None) if cheapest is None else ("optimal", *[pytest.approx(cheapest)] * 2)


def problem_of(seed):
    return solver.parse_problem(tiny(seed).problem)


def test_the_problems_cover_the_model():
    solvable = [tiny(seed).problem for seed in range(PROBLEMS) if tiny(seed).on_time]
    assert PROBLEMS / 2 < len(solvable) < PROBLEMS * 0.9
    assert {rule["kind"] for problem in solvable for rule in problem["rules"]} == set(KINDS)
    assert {kind for problem in solvable for kind in problem["pins"]} == {"orientations", "operations", "equipment"}
    assert {0, 0.1} <= {price for problem in solvable for price in problem["machine"]["costs"].values()}


def test_mip_alone_finds_the_true_answer():
    for seed in range(PROBLEMS):
        whole = WholeMip(shared := SharedState(Instance(problem_of(seed))))
        if not shared.settled:
            list(whole.solve(time.monotonic() + 600, seed=0))
        assert whole.finished or shared.settled, f"problem {seed}"
        assert (shared.best and shared.best.cost) == expected(seed)[1], f"problem {seed}"


def test_a_false_verdict_of_cbc_is_never_passed_on(monkeypatch):
    monkeypatch.setattr("solver.search.mip.whole.run_cbc", lambda *_, **__: Verdict(has_solution=False, finished=True))
    found = search_only(solver.parse_problem(two_covers()), method="mip")
    assert (found.status, found.cost) == ("optimal", 14)


@pytest.mark.parametrize(("method", "problems"), [("exact", PROBLEMS), ("auto", 80), ("mip", 25)])
def test_method_finds_and_proves_the_true_answer(method, problems):
    for seed in range(problems):
        found = search_only(problem_of(seed), method=method, threads=1 + seed % 2)
        assert (found.status, found.cost, found.lower_bound) == expected(seed), f"problem {seed}"


def test_whole_cp_sat_model_finds_and_proves_the_true_answer():
    for seed in range(PROBLEMS):
        shared = SharedState(Instance(problem_of(seed)))
        if not shared.settled:
            list(search_whole_problem(shared, 0))
        assert shared.settled, f"problem {seed}"
        assert (shared.best and shared.best.cost) == expected(seed)[1], f"problem {seed}"


def test_a_design_with_an_empty_position_is_never_better_where_gaps_may_be_closed():
    def has_gap(outcome):
        used = {position for position, _, _ in outcome.places.values()}
        return max(used) > len(used)

    compared = 0
    for seed in range(PROBLEMS):
        data = tiny(seed).problem
        unmixed = data | {"batches": [batch | {"sequence": batch["sequence"][:1]} for batch in data["batches"]]}
        for problem in (data, unmixed):
            if Instance(solver.parse_problem(problem)).can_close_gaps:
                outcomes = list(every_design(problem))
                closed = {(outcome.cost, outcome.time) for outcome in outcomes if not has_gap(outcome)}
                for cost, time_taken in {(outcome.cost, outcome.time) for outcome in outcomes if has_gap(outcome)}:
                    assert any(c <= cost and t <= time_taken * (1 + 1e-12) for c, t in closed), f"problem {seed}"
                    compared += 1
    assert compared > 200


def test_heuristic_reaches_the_optimum_and_claims_no_more_than_is_true():
    for seed in range(30):
        found = search_only(problem_of(seed), method="heuristic", starts=10)
        assert found.cost == expected(seed)[1], f"problem {seed}"
        assert found.status != "infeasible" or not tiny(seed).on_time


def test_a_shortfall_is_often_proved_and_never_where_a_design_is_on_time():
    def is_proved(seed, available_time):
        shared = SharedState(Instance(problem_of(seed).replace(available_time=available_time)))
        if shared.settled:
            return False
        list(prove_shortfall(shared, Random(seed)))
        return shared.settled

    proved = 0
    for seed in (seed for seed in range(120) if tiny(seed).on_time and len(tiny(seed).problem["batches"]) > 1):
        if least := min(outcome.time for outcome in tiny(seed).on_time):
            assert not is_proved(seed, least), f"problem {seed}"
            proved += is_proved(seed, 0.95 * least)
    assert proved > 18


def test_workload_bound_is_a_bound():
    bounds = [
        (workload_bound(Instance(problem_of(seed))), tiny(seed).cheapest)
        for seed in range(PROBLEMS)
        if tiny(seed).on_time
    ]
    assert all(bound <= cheapest + 1e-9 for bound, cheapest in bounds)
    assert sum(bound > 0 for bound, _ in bounds) > len(bounds) / 2


def test_checker_accepts_exactly_the_designs_that_keep_the_rules():
    accepted = refused = 0
    for seed in range(60):
        problem, random = problem_of(seed), Random(seed)
        valid = {design_of(outcome).model_dump_json(): outcome for outcome in tiny(seed).on_time}
        outcomes = list(every_design(tiny(seed).problem))
        for outcome in random.sample(outcomes, min(6, len(outcomes))):
            name = random.choice(list(outcome.places))
            for place in [outcome.places[name], *product((1, 2), ("vertical", "horizontal"), (1, 2))]:
                design = design_of(outcome._replace(places=outcome.places | {name: place}))
                report, truth = solver.check(problem, design), valid.get(design.model_dump_json())
                assert report.valid == (truth is not None), f"problem {seed}: {report.faults}"
                assert truth is None or (report.cost, report.total_time) == pytest.approx(truth[:2])
                accepted, refused = accepted + report.valid, refused + (not report.valid)
    assert min(accepted, refused) > 200


def test_a_child_version_moves_the_fewest_operations_at_the_best_cost():
    moved_in_all = 0
    for seed in (seed for seed in range(70) if tiny(seed).on_time):
        parent = design_of(Random(seed).choice(list(every_design(tiny(seed).problem))))
        cheapest = [outcome for outcome in tiny(seed).on_time if outcome.cost == tiny(seed).cheapest]
        fewest = min(len(design_of(outcome).moved_from(parent)) for outcome in cheapest)
        found = solve(tiny(seed).problem, parent=parent, method="exact", alternatives=0)
        assert (found.cost, len(found.design.moved_from(parent))) == (expected(seed)[1], fewest), f"problem {seed}"
        moved_in_all += fewest
    assert moved_in_all > 10
