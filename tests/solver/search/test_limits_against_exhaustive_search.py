"""Physical limits and installed equipment, against trying every design of tiny problems."""

from itertools import count, islice, product
from random import Random

import pytest

import solver
from tests.solver.engines import proved_cost
from tests.solver.support import design_of, search_only
from tests.solver.tiny import every_design
from tests.solver.tiny_limits import family, limited, retrofit

PROBLEMS = 200
KINDS = pytest.mark.parametrize("kind", [limited, retrofit])


@KINDS
@pytest.mark.parametrize("engine", ["CP-SAT", "exact"])
def test_the_true_answer_is_found_and_proved(kind, engine):
    for seed in range(PROBLEMS):
        assert proved_cost(engine, kind(seed).problem, threads=2) == kind(seed).cheapest, f"problem {seed}"


@KINDS
def test_the_sieve_alone_finds_and_proves_it(kind):
    # It rules out designs that are late by a hair one by one, which is slow, so only the first problems may have them.
    seeds = (seed for seed in count() if seed < 25 or not kind(seed).misses_by_a_hair)
    for seed in islice(seeds, PROBLEMS):
        assert proved_cost("sieve alone", kind(seed).problem) == kind(seed).cheapest, f"problem {seed}"


@KINDS
def test_auto_finds_and_proves_it(kind):
    for seed in range(PROBLEMS):
        # Left to itself, the heuristic waits for a pause in its progress, and that takes most of the time.
        settings = {"threads": 2} if seed % 20 == 0 else {"starts": 1, "max_trials": 1}
        assert proved_cost("auto", kind(seed).problem, **settings) == kind(seed).cheapest, f"problem {seed}"


@pytest.mark.parametrize("engine", ["sieve alone", "both sieves", "CP-SAT"])
def test_the_true_answer_is_proved_for_families_with_twins(engine):
    for seed in range(PROBLEMS // 2):
        assert proved_cost(engine, family(seed).problem) == family(seed).cheapest, f"problem {seed}"


@KINDS
def test_the_heuristic_reaches_it(kind):
    for seed in range(15):
        found = search_only(solver.parse_problem(kind(seed).problem), method="heuristic", starts=10)
        assert (found.cost and round(found.cost, 9)) == kind(seed).cheapest, f"problem {seed}"


@KINDS
def test_the_checker_accepts_exactly_the_valid_designs(kind):
    accepted = refused = 0
    for seed in range(100):
        problem, random = solver.parse_problem(kind(seed).problem), Random(seed)
        valid = {design_of(outcome).model_dump_json(): outcome for outcome in kind(seed).on_time}
        outcomes = list(every_design(kind(seed).problem))
        for outcome in random.sample(outcomes, min(4, len(outcomes))):
            name = random.choice(list(outcome.places))
            for position, module in product((1, 2, 3), (1, 2)):
                place = (position, outcome.places[name][1], module)
                design = design_of(outcome._replace(places=outcome.places | {name: place}))
                report, truth = solver.check(problem, design), valid.get(design.model_dump_json())
                assert report.valid == (truth is not None), f"problem {seed}: {report.faults}"
                assert truth is None or (report.cost, report.total_time) == pytest.approx(truth[:2])
                accepted, refused = accepted + report.valid, refused + (not report.valid)
    assert min(accepted, refused) > 150


def test_the_problems_have_pins_and_both_outcomes():
    for kind in (limited, retrofit):
        solvable = [kind(seed) for seed in range(PROBLEMS) if kind(seed).on_time]
        assert PROBLEMS / 2 < len(solvable) < PROBLEMS
        assert sum(bool(each.problem["pins"]) for each in solvable) > 10
    assert PROBLEMS / 10 < sum(retrofit(seed).cheapest == 0 for seed in range(PROBLEMS)) < PROBLEMS * 0.8
