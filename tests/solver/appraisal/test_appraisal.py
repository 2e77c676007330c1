"""Pace, the bottleneck and what was checked. The figures are worked out by hand."""

import pytest

from solver import Solution, check, parse_problem, read_solution
from solver.appraisal.bottleneck import bottleneck_of
from solver.appraisal.checks import coverage_of, tool_warning
from solver.appraisal.pace import Pace, batch_paces, machine_pace
from solver.summary import breaches, summarise
from tests.solver.support import FIXTURES, fixture
from tests.support.flanges import checked, flange_design, flanges

SOLUTION = read_solution(FIXTURES / "two-covers.solution.json")


def worked_example(**changes):
    problem = parse_problem(fixture("two-covers") | changes)
    return problem, check(problem, SOLUTION.design)


def only(part, **machine):
    return flanges(**machine) | {"batches": [{"id": "1", "sequence": [part], "repeats": 1000}]}


def test_the_pace_leaves_setups_out_and_the_takts_fill_the_time_available():
    batch = {"id": "week", "sequence": ["A", "B", None], "repeats": 100, "setup_time": 10}
    problem, report = worked_example(batches=[batch], available_time=316.5)
    pace = machine_pace(problem.batches, report.total_time, problem.available_time)
    assert str(pace) == "73.6 s a part, 48.9 parts an hour; the takt is 92 s"  # 245.2 min for 200 parts
    assert pace.headroom_in_words == "makes 25 % more in the same time"
    assert batch_paces(problem, report.batches)[0].parts["A"].cycle_time == pytest.approx(2.452)

    problem, report = checked(flanges())
    paces = [each.pace for each in batch_paces(problem, report.batches)]
    assert sum(each.takt * each.quantity for each in paces) == pytest.approx(1000 - 30 - 20)
    assert machine_pace([], 0, 10) is None


def test_headroom_is_never_overstated():
    assert Pace(1, 100, 125.09).headroom_in_words == "makes 25 % more in the same time"
    assert Pace(1, 100, 99.999).headroom_in_words == "makes 0.1 % too few in the time available"
    assert Pace(1, 100, 100 - 1e-9).headroom_in_words == "has no time to spare"


def test_the_bottleneck_counts_empty_turns_and_follows_the_parts_that_are_made():
    found = bottleneck_of(*worked_example())
    assert (found.position, found.share, found.operation) == (2, pytest.approx(200 / 3), "A-drill")
    assert (found.cause, found.next_limit, found.relieved_time) == ("stroke", None, pytest.approx(301 * 0.2))
    found = bottleneck_of(*worked_example(batches=[{"id": "1", "sequence": ["B"], "repeats": 5}]))
    assert (found.cause, found.operation, found.share) == ("other_feed", "B-deep", 100)
    assert "but B-wide shares the stroke" in found.reason
    assert bottleneck_of(*worked_example(batches=[])) is None


def test_power_holds_a_module_and_relieving_it_gains_what_the_next_limit_allows():
    found = bottleneck_of(*checked(only("G", rigid_vertical_head=False)))
    assert (found.name, found.cause, found.operation) == ("position 2", "power", "G-bore")
    assert "32 mm at 80 mm/min. It could run at 160 mm/min, but the power limit of 4 kW lowers" in found.reason
    assert (found.time, found.next_limit.name) == (pytest.approx(0.45), "position 1")
    # The turret takes 0.15 + 0.11 + 0.05 min, and the two turns that only empty the table wait for loading.
    assert found.relieved_time == pytest.approx(1000 * 0.41 + 2 * 0.3)
    assert "at best 24.6 s a part, or 34.1 % more parts" in found.gain


def test_a_rigid_head_and_loading_can_be_the_bottleneck():
    head = bottleneck_of(*checked(only("H")))
    assert (head.name, head.operation, head.cause) == ("the rigid vertical head", "H-left", "power")
    assert "4 kW at position 2" in head.reason
    assert head.next_limit.name == "loading"

    data = only("H")
    data["machine"]["times"]["loading"] = 0.3  # just what the head takes
    assert "gains nothing" in bottleneck_of(*checked(data)).gain
    data["machine"]["times"]["loading"] = 0.5
    loading = bottleneck_of(*checked(data))
    assert (loading.position, loading.cause, loading.next_limit.name) == (0, "loading", "the rigid vertical head")


def test_no_check_is_implied_that_was_not_made():
    assert coverage_of(*checked(flanges())).unchecked == []
    data = flanges(max_thrust=None, rigid_vertical_head=False)
    for part in data["parts"]:
        del part["operations"][2]["at"]
        for operation in part["operations"]:
            del operation["power"]
    found = coverage_of(*checked(data))
    assert found.unchecked == [
        "spindle spacing for 3 operations without a position",
        "power for 15 operations without a figure for it",
        "thrust, for which the machine has no limit",
        "whether the common vertical head can run at one feed",
    ]
    assert "spindle spacing (30 mm)" in found.checked
    assert not any(word in " ".join(found.checked) for word in ("power", "thrust", "rigid"))
    assert coverage_of(*worked_example()).checked == ["feeds, order, rules and output"]


def test_only_a_tool_that_meets_another_part_earns_a_warning():
    data = flanges(fixed_tooling=False)
    assert tool_warning(*checked(data)) is None
    port = data["parts"][1]["operations"][3]
    del port["at"]
    assert " may run one part's tool" in tool_warning(*checked(data)).headline
    port["tool"] = "drill 5"
    warning = tool_warning(*checked(data))
    assert warning.headline.startswith("In 1 module, this machine would run")
    assert warning.cases[0].endswith("the tool of F-port (drill 6.8) would also advance on G in batch pair.")


def test_the_terminal_gets_the_pace_the_warning_and_the_feed_that_is_run():
    text = "\n".join(summarise(worked_example()[0], SOLUTION))
    assert all(words in text for words in ("73.6 s a part", "Not checked: ", "Warning: In 1 module", '"fixed_tooling"'))
    problem, report = checked(flanges())
    text = "\n".join(summarise(problem, Solution.of(flange_design(flanges()), report.cost, report.total_time)))
    assert "32 mm at   80 mm/min,    27 s: F-left, F-right" in text
    assert "Warning" not in text


def test_breaches_stand_under_the_name_of_their_limit():
    lines = list(breaches(checked(flanges(max_thrust=2000) | {"available_time": 5})[1].faults))
    assert (lines[0][:11], lines[1], len(lines)) == ("  - output:", "  Most thrust", 5)
    assert lines[2].endswith("needs 2,500 N of thrust for part 'F'; the limit is 2,000 N")
