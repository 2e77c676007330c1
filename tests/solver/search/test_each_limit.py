"""Each physical limit on each engine, in a problem small enough to work out by hand."""

import pytest

import solver
from tests.solver.engines import proved_cost
from tests.solver.one_limit import CASES
from tests.solver.support import search_only


@pytest.mark.parametrize("limit", CASES)
@pytest.mark.parametrize("engine", ["heuristic", "sieve alone", "CP-SAT", "CBC"])
def test_the_limit_makes_the_machine_dearer(engine, limit):
    def cost(data):
        if engine == "heuristic":
            return search_only(solver.parse_problem(data), method=engine, starts=3).cost
        return proved_cost(engine, data)

    assert (cost(CASES[limit].free), cost(CASES[limit].limited)) == CASES[limit].costs
