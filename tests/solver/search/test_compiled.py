"""Calling the kernels as machine code."""

import subprocess
import sys

import numpy as np
import pytest

from solver.search.balancing.branching import branch
from solver.search.balancing.search import sample_calls
from solver.search.kernels.compiled import fastest
from tests.solver.support import FIXTURES


def test_a_search_runs_compiled_without_starting_numba():
    program = f"""
import sys, solver
from solver.search.kernels import compiled
solver.solve(solver.read_problem({str(FIXTURES / "two-covers.json")!r}))
print(len(compiled._loaded) > 1, "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-W", "error", "-c", program], text=True) == "True False\n"


@pytest.mark.parametrize("time", [np.ones(2, np.int32), np.array([1, 9, 1, 9])[::2]])
def test_an_array_of_another_layout_never_reaches_the_machine_code(time):
    line, states, loading, most_stations, _ = sample_calls()[branch]
    with pytest.warns(RuntimeWarning, match="branch runs uncompiled"):
        state = fastest(branch)(line._replace(time=time), states, loading, most_stations, 100)
    assert states.stations[state] == 2
