from itertools import product
from random import Random

import pytest

from designs.variants.analysis.changes import Turn, apply_change
from designs.variants.analysis.machine import Analysis, Place, design_with, places_of
from solver import check, parse_problem
from tests.solver.support import design_of
from tests.solver.tiny import every_design
from tests.solver.tiny_limits import limited
from tests.support.machines import machine, roomy_covers

RULE_KINDS = ["same_position", "same_unit", "same_module", "different_position", "different_unit", "different_module"]


def turnable_covers(**changes):
    """Both covers can lie front up."""
    problem = roomy_covers()
    del problem["parts"][0]["operations"][2]["orientations"]
    problem["parts"][1]["orientations"].append({"id": "front-up", "vertical": "front"})
    return parse_problem(problem | changes)


def turned(problem, design, *parts):
    for part in parts:
        design, _ = apply_change(problem, design, Turn(part, "front-up"))
    return design


def test_a_turned_part_gets_the_equipment_that_it_needs_and_the_other_stays():
    problem = turnable_covers(rules=[])
    design = turned(problem, machine(12), "A")
    assert check(problem, design).valid
    assert design.orientations == {"A": "front-up", "B": "top-up"}
    assert all(name.startswith("A-") for name in design.moved_from(machine(12)))


def test_parts_that_share_a_spindle_can_be_turned_one_after_the_other():
    problem = turnable_covers(rules=[{"kind": "same_spindle", "operations": ["A-drill", "B-drill"]}])
    assert [fault.place for fault in check(problem, turned(problem, machine(12), "A")).faults] == ["same_spindle rule"]
    assert check(problem, turned(problem, machine(12), "A", "B")).valid


def test_a_part_is_spread_out_until_the_output_is_met():
    """In one module, the long stroke would be cut at the slow feed."""
    problem = roomy_covers() | {"precedence": [], "rules": [], "available_time": 100}
    operations = [
        {"id": "long", "side": "top", "stroke": 50, "feed": [10, 100]},
        {"id": "slow", "side": "top", "stroke": 5, "feed": [10, 10]},
    ]
    problem["parts"] = [problem["parts"][0] | {"operations": operations}]
    problem["batches"] = [{"id": "week", "sequence": ["A"], "repeats": 100}]
    start = design_with({"A": "top-up"}, {"long": Place(1, "vertical", 1), "slow": Place(2, "vertical", 1)})
    report = check(parse_problem(problem), turned(parse_problem(problem), start, "A"))
    assert (report.valid, report.cost) == (True, 6)


@pytest.mark.parametrize("seed", range(4))
def test_places_that_keep_the_rules_are_found_whenever_there_are_any(seed):
    random, outcomes = Random(seed), set()
    names = ["A-drill", "A-chamfer", "A-tap", "A-bore"]
    for _ in range(8):
        arcs = [sorted(random.sample(names, 2), key=names.index) for _ in range(2)]
        problem = turnable_covers(
            machine=roomy_covers()["machine"] | {"positions": 2, "max_turret_modules": 2, "one_side_per_unit": False},
            precedence=[
                {"before": first, "after": second, "may_share_module": random.random() < 0.5}
                for first, second in dict(arcs).items()
            ],
            rules=[{"kind": random.choice(RULE_KINDS), "operations": [random.choice(names), "B-deep"]}],
        )
        problem = problem.replace(parts=(with_one_feed_range_less(problem.parts[0]), problem.parts[1]))
        others = {name: place for name, place in places_of(machine(12)).items() if name not in names}
        directions = ["vertical", "vertical", "vertical", "horizontal"]
        every_design = (
            design_with({"A": "front-up", "B": "top-up"}, others | dict(zip(names, places, strict=True)))
            for places in product(
                *([Place(at, way, module) for at in (1, 2) for module in (1, 2)] for way in directions)
            )
        )
        possible = any(not Analysis(problem, design).broken_rules for design in every_design)
        start = design_with({"A": "top-up", "B": "top-up"}, others | dict.fromkeys(names, Place(1, "horizontal", 1)))
        assert possible == (not Analysis(problem, turned(problem, start, "A")).broken_rules)
        outcomes.add(possible)
    assert outcomes == {True, False}


def with_one_feed_range_less(part):
    """The three front operations need three modules as they are, and these machines have only two."""
    drill, chamfer, *rest = part.operations
    return part.replace(operations=(drill, chamfer.replace(feed=(30, 200)), *rest))


def test_a_turned_part_keeps_the_physical_limits_wherever_it_can():
    kept = 0
    for seed in range(60):
        data = limited(seed).problem | {"available_time": 1e9}
        outcomes, part = list(every_design(data)), data["parts"][0]
        start = outcomes[0]
        others = {name: place for name, place in start.places.items() if not name.startswith("A")}
        for to in {outcome.orientations["A"] for outcome in outcomes if others.items() <= outcome.places.items()}:
            if to != start.orientations["A"] and len(part["orientations"]) > 1:
                design, _ = apply_change(parse_problem(data), design_of(start), Turn("A", to))
                assert check(parse_problem(data), design).faults == [], f"problem {seed}"
                kept += 1
    assert kept > 10
