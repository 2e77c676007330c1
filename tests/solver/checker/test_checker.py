import pytest

import solver
from tests.solver.support import fixture, two_covers


def faults(problem=None, moves=None, **stated):
    data = fixture("two-covers.solution") | stated
    for row in data["assignments"]:
        row |= (moves or {}).get(row["operation"], {})
    report = solver.check_solution(solver.parse_problem(problem or two_covers()), solver.parse_solution(data))
    return "\n".join(map(str, report.faults))


def machine(**changes):
    return two_covers(machine=two_covers()["machine"] | changes)


def test_the_worked_example():
    design = solver.parse_solution(fixture("two-covers.solution")).design
    report = solver.check(solver.parse_problem(two_covers()), design)
    assert (report.faults, report.cost, report.total_time) == ([], 14, pytest.approx(245.2))
    assert report.unit_times["A", 2, "horizontal"] == pytest.approx(0.95)
    assert [(cut.stroke, cut.feed) for cut in report.cuts if (cut.part, cut.direction) == ("B", "vertical")] == [
        (48, 60)
    ]
    assert [(batch.batch, batch.turns) for batch in report.batches] == [("week", 301)]


@pytest.mark.parametrize(
    ("moves", "words"),
    [
        ({"A-tap": {"position": 3}}, "outside a machine of 2 positions"),
        ({"A-bore": {"direction": "horizontal"}}, "'A-bore': needs a vertical unit"),
        ({"A-bore": {"module": 3}}, "numbered from 1 without gaps, but are [1, 3]"),
        ({"A-bore": {"module": 2}, "B-wide": {"position": 1}}, "must be the only vertical equipment"),
        ({"A-tap": {"module": 2}}, "no common feed for part 'A': 'A-tap' needs at least 150"),
        (
            {"A-tap": {"position": 1, "module": 1}},
            "'A-chamfer' (position 2, horizontal module 2) must come before 'A-tap'",
        ),
        ({"B-drill": {"module": 2}}, "same_spindle rule: these must share a spindle"),
        (
            {"A-bore": {"operation": "A-tap"}},
            "operation 'A-tap': is assigned 2 times\noperation 'A-bore': is not assigned",
        ),
    ],
)
def test_a_broken_rule_is_told_in_words(moves, words):
    assert words in faults(moves=moves)


def test_switches_output_and_orientations_are_told_in_words():
    assert "must stand alone" in faults(machine(vertical_turret_stands_alone=True), {"A-bore": {"module": 2}})
    assert "may work on one side of part 'A'" in faults(moves={"A-bore": {"direction": "horizontal"}})
    assert "output: it takes 245.2 min, which is 0.2 more" in faults(two_covers(available_time=245))
    assert "'A-tap': cannot be machined while" in faults(orientations={"A": "front-up", "B": "top-up"})
    assert "part 'B': has no orientation" in faults(orientations={"A": "top-up"})


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"cost": 13}, "cost: is stated as 13, but is 14"),
        ({"total_time": 200}, "total_time: is stated as 200"),
        ({"lower_bound": 12}, "is optimal, but the lower bound is below the cost"),
        ({"lower_bound": 15}, "is above the design's own cost"),
        ({"status": "infeasible"}, "cannot be infeasible"),
        ({"what_if": True, "available_time": 240}, "more than the 240 available"),
    ],
)
def test_a_false_statement_is_a_fault(stated, words):
    assert words in faults(**stated)


def test_only_a_what_if_has_its_own_available_time():
    assert faults(two_covers(available_time=100), what_if=True, available_time=246) == ""
    assert "output" in faults(two_covers(available_time=100), available_time=246)
