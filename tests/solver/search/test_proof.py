"""The sieve against CP-SAT, on larger problems in which both the time and the rules across parts bite."""

import math
from itertools import count, islice, product, takewhile
from random import Random

import pytest

import solver
from solver.generator import generate
from solver.search.model.bills import Bills
from solver.search.model.instance import Instance
from solver.search.proof.listing import Listing
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import search_whole_problem
from tests.solver.support import fixture, search_only, solve, two_covers


def entangled(seed):
    random = Random(seed)
    data = generate(parts=4, operations=18, positions=4, slack=random.uniform(0.8, 1.3), seed=seed).to_json()
    data["machine"]["max_turret_modules"] = 3
    for _ in range(random.randint(2, 7)):
        pair = [random.choice(part["operations"])["id"] for part in random.sample(data["parts"], 2)]
        kind = random.choice(["same_spindle", "same_unit", "same_position", "different_module", "different_position"])
        data["rules"].append({"kind": kind, "operations": pair})
    return solver.parse_problem(data)


@pytest.mark.parametrize("seed", range(10))
def test_sieve_and_cp_sat_agree(seed):
    shared = SharedState(Instance(entangled(seed)))
    if not shared.settled:
        list(search_whole_problem(shared, 0))
    found = search_only(entangled(seed), method="exact", threads=1)
    assert (found.status, found.cost) == (("optimal", shared.best.cost) if shared.best else ("infeasible", None))


@pytest.mark.parametrize("method", ["exact", "auto", "mip"])
@pytest.mark.parametrize(
    ("available_time", "cost"), [(245.2, 14), (245.2 - 1e-6, 15), (210.2, 15), (210.2 - 1e-6, None)]
)
def test_a_limit_a_millionth_under_a_designs_time_is_settled(method, available_time, cost):
    found = search_only(solver.parse_problem(two_covers(available_time=available_time)), method=method)
    assert (found.status, found.cost) == ("optimal" if cost else "infeasible", cost)


@pytest.mark.parametrize("method", ["exact", "mip"])
def test_a_quadrillion_repeats_change_nothing(method):
    batches = [{"id": "forever", "sequence": ["A", "B", None], "repeats": 10**15}]
    found = search_only(solver.parse_problem(two_covers(batches=batches, available_time=2.3e15)), method=method)
    assert (found.status, found.cost) == ("optimal", 15)


def test_a_benchmark_is_proved():
    found = search_only(solver.parse_problem(fixture("p04-1")), method="auto")
    assert (found.status, found.cost, found.lower_bound) == ("optimal", 27, 27)


def test_an_output_far_out_of_reach_is_proved_impossible_without_the_sieve(monkeypatch):
    monkeypatch.setattr(Sieve, "work", lambda *_: (Slice.IDLE for _ in count()))
    data = fixture("p04-1")
    found = search_only(solver.parse_problem(data | {"available_time": 0.6 * data["available_time"]}), method="exact")
    assert found.status == "infeasible"


def one_part(operations, costs, positions=2, modules=1, **more):
    machine = {
        "positions": positions,
        "max_turret_modules": modules,
        "times": {"advance": 0, "turret_index": 0, "table_index": 0},
        "costs": dict(zip(("turret", "turret_module", "spindle_head", "vertical_span"), costs, strict=True)),
    }
    rows = [
        {"id": str(n), "side": "top", "stroke": stroke, "feed": [1, feed]}
        for n, (stroke, feed) in enumerate(operations)
    ]
    part = {"id": "A", "sides": ["top"], "orientations": [{"id": "up", "vertical": "top"}], "operations": rows}
    batches = [{"id": "all", "sequence": ["A"], "repeats": 10}]
    return {
        "format": "rtm-problem/1",
        "machine": machine,
        "available_time": 1e9,
        "parts": [part],
        "batches": batches,
        **more,
    }


@pytest.mark.parametrize("engine", ["sieve", "CP-SAT"])
def test_a_position_stays_empty_where_a_mixed_sequence_needs_it(engine):
    """Only when two positions apart are the two cuts made in the same turn."""
    rules = [{"kind": "different_position", "operations": ["0", "1"]}]
    data = one_part([(10, 10)] * 2, costs=(5, 2, 3, 1), positions=3, rules=rules, available_time=12)
    data["parts"][0]["orientations"][0]["vertical"] = None
    data["batches"][0]["sequence"] = ["A", None]
    shared = SharedState(Instance(solver.parse_problem(data)))
    job = Sieve(shared).work(Random(0)) if engine == "sieve" else search_whole_problem(shared, 0)
    list(takewhile(lambda _: not shared.settled, job))
    assert (shared.best_cost, shared.lower_bound) == (6, 6)


def test_cp_sat_helps_with_a_long_list_of_equipment(monkeypatch):
    monkeypatch.setattr(Sieve, "work", lambda *_: (Slice.IDLE for _ in count()))
    names = [str(n) for n in range(8)]
    rules = [{"kind": "different_position", "operations": names}]
    data = one_part([(1, 10)] * 8, costs=(1, 0, 1, 0), positions=10, modules=3, rules=rules)
    data["parts"][0]["orientations"][0]["vertical"] = None
    found = search_only(solver.parse_problem(data), method="auto")
    assert (found.status, found.cost) == ("optimal", 8)


def test_a_faster_design_that_is_dearer_by_a_trifle_never_displaces_the_best():
    found = solve(one_part([(100, 100), (1, 10)], costs=(0, 0, 1e9, 0.4)), method="exact", starts=1)
    assert (found.status, found.cost) == ("optimal", 1e9)
    assert 1e9 + 0.4 in [other.cost for other in found.alternatives]


def test_equipment_too_large_for_every_engine_stays_open(monkeypatch):
    monkeypatch.setattr(Instance, "fits_sub_models", False)
    pins = {"equipment": [{"position": k, "direction": "horizontal", "modules": 21} for k in (1, 2, 3)]}
    data = one_part([(1, 10)] * 63, costs=(5, 2, 3, 1), positions=3, modules=21, pins=pins)
    data["parts"][0]["orientations"][0]["vertical"] = None
    shared = SharedState(Instance(solver.parse_problem(data)))
    slices = list(islice(Sieve(shared).work(Random(0)), 1000))
    assert slices[-1] is Slice.IDLE and not shared.settled and shared.lower_bound == 141


@pytest.mark.parametrize(("sequence", "is_installed"), [(["A"], False), (["A", None], False), (["A"], True)])
def test_the_listing_gives_each_equipment_once_in_rising_cost(monkeypatch, sequence, is_installed):
    monkeypatch.setattr("solver.search.model.bills.FIRST_BILLS", 2)
    data = one_part([(1, 10)], costs=(0.1, 0.3, 1 / 3, 0.2), positions=3, modules=3)
    data["parts"][0]["orientations"].append({"id": "flat", "vertical": None})
    data["batches"][0]["sequence"] = sequence
    units = [(2, "horizontal", 2), (3, "horizontal", 1), (2, "vertical", 1)] * is_installed
    data["installed"] = [dict(zip(("position", "direction", "modules"), unit, strict=True)) for unit in units]
    instance = Instance(solver.parse_problem(data))
    listing, listed = Listing(instance, Bills(instance), is_refuted=lambda _: False), []
    while taken := listing.take(2, 0, math.inf):
        listed += [(taken[1], row) for row in taken[2]]
        assert listing.next_cost >= listed[-1][0] * (1 - 1e-12)
    allowed = [each for each in product(range(4), repeat=6) if each[0::2] in instance.space.verticals]
    if not is_installed:
        allowed = [each for each in allowed if any(each[:2]) or not any(each)]
    if not is_installed and None not in sequence:
        allowed = [each for each in allowed if any(each[2:4]) or not any(each[4:])]
    assert sorted(each for _, each in listed) == allowed
    assert [cost for cost, _ in listed] == pytest.approx(sorted(map(instance.space.cost, allowed)))
