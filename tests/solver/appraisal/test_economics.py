"""Fixtures, annuities and steps."""

import math
from collections import Counter, defaultdict
from random import Random

import pytest

from solver import Solution, parse_problem
from solver.appraisal.economics import Assumptions, fixtures_by_part
from solver.appraisal.output_steps import KnownMachine, OutputSteps, TimeBudget
from tests.support.repository import two_covers


@pytest.mark.parametrize("interest", [0, 1e-300, 0.01, 7, 100])
def test_the_yearly_payments_pay_off_the_investment(interest):
    debt, payment = 1.0, Assumptions(hourly_rate=1, outputs_per_year=1, years=9, interest=interest).annuity
    for _ in range(9):
        debt = debt * (1 + interest / 100) - payment
    assert debt == pytest.approx(0, abs=1e-9)


def test_fixtures_are_those_that_loading_the_table_takes():
    random = Random(1)
    for _ in range(50):
        data, most = two_covers(), Counter()
        data["machine"]["positions"] = positions = random.randint(1, 7)
        sequences = [["A", *random.choices(["A", "B", None], k=random.randint(0, 8))] for _ in range(2)]
        data["batches"] = [{"id": str(n), "sequence": each, "repeats": 8} for n, each in enumerate(sequences)]
        for sequence in sequences:
            taken = defaultdict(set)
            for load, part in enumerate(sequence * 8):
                taken[part].add(load % (positions + 1))
            most |= Counter({part: len(fixtures) for part, fixtures in taken.items() if part})
        assert fixtures_by_part(parse_problem(data)) == most


def test_a_bound_holds_upwards_only_and_falls_to_a_checked_machine():
    slow, fast = (KnownMachine(Solution(status="feasible"), *figures) for figures in [(10, 110), (15, 60)])

    def steps(bounds):
        found = OutputSteps(TimeBudget(110, setups=10), [slow, fast], bounds).steps()
        return [(step.first, step.last, step.machine.cost, step.is_proved) for step in found]

    assert steps({80: 10, 150: 15}) == [
        (50, 75, 10, False),
        (80, 100, 10, True),
        (105, 145, 15, False),
        (150, 200, 15, True),
    ]
    assert steps({50: 12, 150: math.inf}) == [(50, 100, 10, False), (105, 200, 15, False)]
