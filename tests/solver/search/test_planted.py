"""Problems too large for exhaustive search, each with a known design. No bound may exceed that design's cost."""

import pytest

import solver
from solver.search.model.workload import workload_bound
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import settle_equipment
from tests.solver.engines import proved_cost
from tests.solver.planted import planted
from tests.solver.search.close_calls import finds_a_design, hastened, planted_call, sift_bills
from tests.solver.support import design_of

SEEDS = range(64)


def test_the_planted_designs_are_valid_and_only_just_on_time():
    for seed in SEEDS:
        for problem, design in (planted(seed), hastened(seed)):
            report = solver.check(solver.parse_problem(problem), design_of(design))
            assert report.faults == [], f"problem {seed}"
            assert (report.cost, report.total_time) == pytest.approx((design.cost, problem["available_time"]))
    assert sum(len(planted(seed).design.places) for seed in SEEDS) > 15 * len(SEEDS)


def test_the_proof_of_the_planted_equipment_finds_a_design():
    for call in map(planted_call, SEEDS):
        assert finds_a_design(call), call.name


def test_the_bill_sieve_never_refutes_the_planted_bill(monkeypatch):
    monkeypatch.setattr("solver.search.proof.arranging._MOST_FAILURES", 0)
    reached = 0
    for call in map(planted_call, SEEDS):
        bound, _, has_lost_the_design = sift_bills(call)
        assert bound <= call.cost + 1e-9 and not has_lost_the_design, call.name
        reached += bound == pytest.approx(call.cost)
    assert reached > len(SEEDS) / 8


def test_the_workload_bound_is_never_above_the_planted_cost():
    for call in map(planted_call, SEEDS):
        assert workload_bound(call.instance) <= call.cost + 1e-9, call.name


def test_cp_sat_never_refutes_the_planted_equipment():
    for call in map(planted_call, SEEDS[:32]):
        assert not settle_equipment(SharedState(call.instance), call.equipment, effort=0.2), call.name


def test_the_engines_prove_one_cost_that_is_no_higher_than_the_planted():
    equal = 0
    for seed in SEEDS[:32]:
        problem, design = hastened(seed)
        engines = ["sieve", "both sieves", *["exact"] * (seed % 5 == 0)]
        [cost] = {proved_cost(engine, problem, threads=2) for engine in engines}
        assert cost <= design.cost, f"problem {seed}"
        equal += cost == design.cost
    assert equal > 5
