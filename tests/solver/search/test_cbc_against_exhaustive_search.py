"""The MIP, against trying every design of tiny problems."""

from itertools import islice

import pytest

import solver
from solver.search.mip.cbc import Verdict
from tests.solver.engines import proved_cost
from tests.solver.support import search_only, two_covers
from tests.solver.tiny import tiny
from tests.solver.tiny_limits import family, limited, retrofit


@pytest.mark.parametrize(("kind", "problems"), [(tiny, 25), (limited, 200), (retrofit, 200)])
def test_the_method_finds_and_proves_the_true_answer(monkeypatch, kind, problems):
    # Each design that is late by a hair costs a run of CBC. So the exact engine takes over after the first.
    monkeypatch.setattr("solver.search.mip.whole._MOST_LATE_DESIGNS", 1)
    for seed in range(problems):
        assert proved_cost("mip", kind(seed).problem, threads=1) == kind(seed).cheapest, f"problem {seed}"


@pytest.mark.parametrize("kind", [tiny, limited, retrofit, family])
@pytest.mark.parametrize(("by_a_hair", "problems"), [(False, 40), (True, 3)])
def test_cbc_needs_no_help_to_find_it(kind, by_a_hair, problems):
    seeds = (seed for seed in range(200) if kind(seed).misses_by_a_hair == by_a_hair)
    for seed in islice(seeds, problems):
        assert proved_cost("CBC", kind(seed).problem) == kind(seed).cheapest, f"problem {seed}"


def test_a_false_verdict_of_cbc_is_never_passed_on(monkeypatch):
    monkeypatch.setattr("solver.search.mip.whole.run_cbc", lambda *_, **__: Verdict(has_solution=False, finished=True))
    found = search_only(solver.parse_problem(two_covers()), method="mip")
    assert (found.status, found.cost) == ("optimal", 14)
