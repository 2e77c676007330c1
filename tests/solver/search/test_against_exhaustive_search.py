"""Every method that claims a proof, against trying every design of tiny problems."""

from itertools import product
from random import Random

import pytest

import solver
from solver.search.model.instance import Instance
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import search_whole_problem
from tests.solver.support import design_of, search_only, solve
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


@pytest.mark.parametrize(("method", "problems"), [("exact", PROBLEMS), ("auto", 25)])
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


def test_heuristic_reaches_the_optimum_and_claims_no_more_than_is_true():
    for seed in range(15):
        found = search_only(problem_of(seed), method="heuristic", starts=10)
        assert found.cost == expected(seed)[1], f"problem {seed}"
        assert found.status != "infeasible" or not tiny(seed).on_time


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
