"""Designs made by hand, each for a pruning step that random problems seldom bring to its edge."""

from random import Random
from unittest.mock import patch

import solver
from solver.search.proof.shortfall import prove_shortfall
from solver.search.runtime.shared_state import SharedState
from tests.solver.engines import proved_cost
from tests.solver.one_limit import hole, problem_with
from tests.solver.search.close_calls import close_call, finds_a_design, sift_bills
from tests.solver.tiny import outcome_of

SIDES = ["top", "front", "back", "left"]
TWIN = {"tool": "drill", "at": [0, 0]}


def rule(kind, *operations):
    return {"kind": kind, "operations": list(operations)}


def before(one, other):
    return {"before": one, "after": other, "may_share_module": False}


def own_batches(*parts):
    return [{"id": part, "sequence": [part], "repeats": 100, "setup_time": 0} for part in parts]


def assert_no_step_loses(placed, machine, upright=(None,), **more):
    """`placed` has each operation with its position and module. The design clamps all parts the first way."""
    switches = {"one_side_per_unit": True, "vertical_turret_stands_alone": False}
    data = problem_with([operation for operation, *_ in placed], switches | machine)
    data["batches"][0]["setup_time"] = 0
    data |= {"precedence": [], "rules": [], "pins": {}} | more
    for part in data["parts"]:
        part |= {"sides": SIDES, "orientations": [{"id": f"{side} up", "vertical": side} for side in upright]}
    places = {
        operation["id"]: (position, "vertical" if operation["side"] == upright[0] else "horizontal", module)
        for operation, position, module in placed
    }
    design = outcome_of(data, {part["id"]: f"{upright[0]} up" for part in data["parts"]}, places)
    call = close_call("by hand", solver.parse_problem(data), design)
    with patch("solver.search.proof.arranging._MOST_FAILURES", 0):
        assert not sift_bills(call).has_lost_the_design
    assert finds_a_design(call)
    list(prove_shortfall(shared := SharedState(call.instance), Random(0)))
    assert shared.lower_bound <= design.cost
    assert proved_cost("sieve alone", data | {"available_time": design.time}) <= design.cost


def test_a_rigid_head_does_not_float_where_a_rule_compares_positions():
    assert_no_step_loses(
        [(hole("A1"), 1, 1), (hole("A2"), 2, 1), (hole("A3", side="front"), 2, 1)],
        {"rigid_vertical_head": True, "max_turret_modules": 1},
        upright=["top"],
        precedence=[before("A1", "A2")],
        rules=[rule("same_position", "A2", "A3")],
    )


def test_a_rigid_head_asks_no_common_feed_of_a_part_in_no_batch():
    assert_no_step_loses(
        [(hole("A1"), 1, 1), (hole("B1", feed=[60, 80]), 1, 1), (hole("B2", feed=[20, 40]), 2, 1)],
        {"rigid_vertical_head": True},
        upright=["top"],
        batches=own_batches("A"),
    )


def test_a_rigid_head_is_not_charged_with_the_stroke_of_another_orientation():
    short, long = {"stroke": 10, "feed": [10, 10]} | TWIN, {"stroke": 100, "feed": [100, 100], "side": "front"}
    under_head = [(hole(f"{part}{position}", **short), position, 1) for part in "AB" for position in (1, 2)]
    assert_no_step_loses(
        [*under_head, (hole("A3", **long), 1, 1)],
        {"rigid_vertical_head": True, "fixed_tooling": True},
        upright=["top", "front"],
        rules=[rule("different_module", "A1", "A2")],
    )


def test_a_side_that_fits_one_unit_may_need_two_to_be_on_time():
    slow, quick = {"stroke": 10, "feed": [10, 10]}, {"stroke": 1, "side": "back"}
    first = [hole("A1", **slow), hole("A2", stroke=20, feed=[10, 20]), hole("A3", **quick), hole("A4", **quick)]
    second = [hole("B1", **slow), hole("B2", stroke=100, feed=[10, 100]), hole("B3", **quick), hole("B4", side="left")]
    assert_no_step_loses(
        list(zip(first + second, [1, 2, 3, 3, 1, 1, 2, 3], [1] * 8, strict=True)),
        {"positions": 3, "max_turret_modules": 1},
        batches=own_batches("A", "B"),
    )


def test_a_family_may_need_its_smaller_unit_first():
    assert_no_step_loses(
        [(hole("A1", **TWIN), 1, 1), (hole("A2"), 2, 1), (hole("A3"), 2, 2), (hole("B1", **TWIN), 1, 1)],
        {"fixed_tooling": True},
        precedence=[before("A1", "A2"), before("A2", "A3")],
        rules=[rule("different_unit", "A1", "A2"), rule("same_unit", "A2", "A3")],
    )


def test_like_units_cannot_change_places_once_they_hold_different_work():
    thrusts = [(1, 3), (2, 1), (2, 2), (3, 1), (3, 3), (4, 2), (4, 2), (5, 1), (6, 3)]
    holes = [(hole(f"A{n}", thrust=thrust, **TWIN), position, 1) for n, (thrust, position) in enumerate(thrusts)]
    assert_no_step_loses(
        [*holes, (hole("B1", **TWIN), 1, 1)],
        {"fixed_tooling": True, "max_thrust": 10, "positions": 3, "max_turret_modules": 1},
    )


def test_a_pin_may_name_a_module_that_only_another_batch_makes_possible():
    assert_no_step_loses(
        [(hole("A1"), 1, 2), (hole("B1"), 1, 1)],
        {},
        batches=own_batches("A", "B"),
        pins={"operations": [{"operation": "A1", "position": 1, "module": 2}]},
    )


def test_a_combination_tool_may_be_joined_through_a_part_of_another_batch():
    assert_no_step_loses(
        [(hole(name, **TWIN), 1, 1) for name in ("A1", "A2", "B1")],
        {"spindle_spacing": 20, "positions": 1, "max_turret_modules": 1},
        batches=own_batches("A", "B"),
        rules=[rule("same_spindle", "A1", "B1"), rule("same_spindle", "A2", "B1")],
    )
