"""An engine that fails costs its own work alone. A bound that is false ends the search."""

import math

import pytest

import solver
from solver.search.model.instance import Instance
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import FalseProof, SharedState
from tests.solver.support import fixture, two_covers


def no_room(*_, **__):
    raise OSError("No space left on device")


def solve(method, **settings):
    settings = solver.Settings(method=method, alternatives=0, explain=False, **settings)
    return solver.solve(solver.parse_problem(two_covers()), settings)


@pytest.mark.parametrize(("method", "module"), [("recombination", "recombination"), ("mip", "whole")])
def test_a_cbc_that_fails_loses_no_design(monkeypatch, method, module):
    monkeypatch.setattr(f"solver.search.mip.{module}.run_cbc", no_room)
    monkeypatch.setattr("solver.search.run.workload_bound", lambda _: 0)  # or it would prove the first design
    found = solve(method, starts=3)
    assert found.cost == 14
    assert len(found.warnings) == 1 and "No space left on device" in found.warnings[0]


def test_equipment_whose_proof_failed_stays_open(monkeypatch):
    monkeypatch.setattr(EquipmentProof, "visit", no_room)
    monkeypatch.setattr("solver.search.proof.jobs._on_cp_sat", lambda *_: (each for each in ()))
    monkeypatch.setattr("solver.search.proof.bill_sieve._LARGEST_SIDE", 0)
    found = solve("exact", threads=1)
    assert found.status == "unknown" and found.lower_bound <= 14 and found.warnings


@pytest.mark.parametrize("bound", [14.001, math.inf])
@pytest.mark.parametrize("design_first", [True, False])
def test_a_bound_above_a_checked_design_is_never_taken(bound, design_first):
    shared = SharedState(Instance(solver.parse_problem(two_covers())))
    plan = shared.instance.plan_of(solver.parse_solution(fixture("two-covers.solution")).design)
    steps = [lambda: shared.offer(plan), lambda: shared.raise_bound(bound)]
    steps[not design_first]()
    with pytest.raises(FalseProof):
        steps[design_first]()


def test_a_false_proof_ends_the_search(monkeypatch):
    def overreach(sieve, _):
        while not sieve.shared.best:
            yield Slice.IDLE
        sieve.shared.raise_bound(sieve.shared.best_cost + 1)

    monkeypatch.setattr(Sieve, "work", overreach)
    monkeypatch.setattr("solver.search.proof.bill_sieve._LARGEST_SIDE", 0)
    monkeypatch.setattr("solver.search.run.workload_bound", lambda _: 0)
    monkeypatch.setattr("solver.search.proof.jobs._on_cp_sat", lambda *_: (each for each in ()))
    with pytest.raises(FalseProof):
        solve("auto", starts=1)
