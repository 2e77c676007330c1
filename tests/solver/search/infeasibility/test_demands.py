"""Dropping a demand must never tighten a problem, or a conflict could be false."""

from random import Random

import pytest

import solver
from solver.search.infeasibility.demands import demands_of, keeping
from tests.solver.support import two_covers
from tests.solver.tiny import every_design
from tests.solver.tiny_limits import limited


def as_data(problem):
    """With every key that the oracle reads."""
    data = problem.model_dump(mode="json", exclude_none=True)
    for part in data["parts"]:
        part["orientations"] = [{"vertical": None} | each for each in part["orientations"]]
    return data


def times_by_design(data):
    return {(*each.orientations.items(), *each.places.items()): each.time for each in every_design(data)}


def lost_designs(data, kept):
    fewer = times_by_design(as_data(keeping(solver.parse_problem(data), kept)))
    whole = times_by_design(as_data(solver.parse_problem(data)))
    assert whole
    return [design for design, time in whole.items() if fewer.get(design, 2 * time + 1) > time * (1 + 1e-12)]


def coaxial(parts, **machine):
    """Two operations with different tools on one axis, and one module for both."""
    steps = [{"id": tool, "tool": tool, "side": "top", "stroke": 9, "feed": [0, 90], "at": [0, 0]} for tool in "ab"]
    shape = {"sides": ["top"], "orientations": [{"id": "up", "vertical": "top"}]}
    return two_covers(
        machine=two_covers()["machine"] | {"positions": 1, "max_turret_modules": 1} | machine,
        parts=[shape | {"id": part, "operations": steps[index :: len(parts)]} for index, part in enumerate(parts)],
        batches=[{"id": "all", "sequence": list(parts), "repeats": 1}],
        precedence=[],
        rules=[],
    )


ONE_SPINDLE = {"rules": [{"kind": "same_spindle", "operations": ["a", "b"]}]}
ONE_TOOL = {"precedence": [{"before": "a", "after": "b", "may_share_module": True}]}


@pytest.mark.parametrize(
    "data",
    [
        coaxial("A", spindle_spacing=20) | ONE_SPINDLE,
        coaxial("A", spindle_spacing=20) | ONE_TOOL,
        coaxial("A", spindle_spacing=20, fixed_tooling=True) | ONE_TOOL,
        coaxial("AB", fixed_tooling=True) | ONE_SPINDLE,
    ],
)
def test_what_a_dropped_rule_or_arc_permitted_stays_permitted(data):
    paths = {demand.path for demand in demands_of(solver.parse_problem(data))}
    assert lost_designs(data, paths - {("rules", 0), ("precedence", 0)}) == []


def test_no_design_is_lost_or_slowed_when_demands_go():
    for seed in range(42):
        data, random = limited(seed).problem, Random(seed)
        kept = {demand.path for demand in demands_of(solver.parse_problem(data)) if random.random() < 0.7}
        assert lost_designs(data, kept) == [], f"problem {seed}"
