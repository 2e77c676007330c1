"""The sieve against CP-SAT, on larger problems in which both the time and the rules across parts bite."""

from random import Random

import pytest

import solver
from solver.generator import generate
from solver.search.board import Board
from solver.search.instance import Instance
from solver.search.sat.engine import search_whole_problem
from tests.solver.support import fixture, search_only, two_covers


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
    board = Board(Instance(entangled(seed)))
    if not board.settled:
        list(search_whole_problem(board, 0))
    found = search_only(entangled(seed), method="exact", threads=1)
    assert (found.status, found.cost) == (("optimal", board.best.cost) if board.best else ("infeasible", None))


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
