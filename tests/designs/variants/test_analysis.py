"""The figures are those of the worked example in docs/model.md."""

import pytest

from designs.variants.analysis.machine import Analysis, Bottleneck
from designs.variants.analysis.sheets import changeovers, process_sheets
from solver import parse_problem, read_solution
from tests.support.machines import machine, roomy_covers
from tests.support.repository import FIXTURES, two_covers


def worked_example(**changes):
    return Analysis(parse_problem(two_covers() | changes), read_solution(FIXTURES / "two-covers.solution.json").design)


def batches(*sequences, repeats=10):
    return [{"id": str(index), "sequence": list(each), "repeats": repeats} for index, each in enumerate(sequences, 1)]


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


def test_the_bottleneck_counts_the_turns_with_an_empty_fixture():
    assert worked_example().bottleneck == Bottleneck(2, pytest.approx(200 / 3))


def test_the_bottleneck_follows_the_parts_that_are_made():
    def bottleneck(made):
        return Analysis(parse_problem(roomy_covers() | {"batches": made}), machine(14, vertical_at=3)).bottleneck

    assert bottleneck(batches("A")) == Bottleneck(2, 100)
    assert bottleneck(batches("B")) == Bottleneck(3, 100)
    assert bottleneck([*batches("A", repeats=1), {"id": "many", "sequence": ["B"], "repeats": 3}]) == Bottleneck(3, 75)
    assert bottleneck([]) is None


def test_a_shared_spindle_stays_in_place_between_batches():
    change, same_parts = changeovers(worked_example(batches=batches("A", "B", ["B", None])))
    assert (change.remove, change.fit) == (["A (top-up)"], ["B (top-up)"])
    assert [(str(module.place), module.remove, module.fit) for module in change.modules] == [
        ("position 2, horizontal module 2", ["A-chamfer"], []),
        ("position 2, horizontal module 3", ["A-tap"], []),
        ("position 2, vertical module 1", ["A-bore"], ["B-deep", "B-wide"]),
    ]
    assert (same_parts.remove, same_parts.fit, same_parts.modules) == ([], [], [])
