"""The figures are those of the worked example in docs/model.md."""

import pytest

from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.sheets import process_sheets
from solver import parse_problem, read_solution
from tests.support.repository import FIXTURES, two_covers


def worked_example(**changes):
    return Analysis(parse_problem(two_covers() | changes), read_solution(FIXTURES / "two-covers.solution.json").design)


def test_each_item_shows_its_sum():
    assert [(item.name, item.positions, item.price, item.cost) for item in worked_example().equipment] == [
        ("Vertical spindle head", "2", "", 3),
        ("Horizontal turret, 3 modules", "2", "turret 5 + 3 × 2 per module", 11),
    ]


def test_a_process_sheet_adds_up_modules_and_indexing():
    first, second = process_sheets(worked_example())
    turret, head = first.steps
    assert [cut.time for cut in turret.cuts] == pytest.approx([0.4, 0.2, 0.2])
    assert (turret.indexing, turret.time, turret.slowest) == (pytest.approx(0.15), pytest.approx(0.95), True)
    assert (head.indexing, head.time, head.slowest) == (0, pytest.approx(0.6), False)
    assert [(cut.stroke, cut.feed) for cut in second.steps[1].cuts] == [(48, 60)]
