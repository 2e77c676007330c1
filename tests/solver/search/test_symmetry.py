"""Putting like holes in order must lose no cost and time that some design has."""

from random import Random

import numpy as np

import solver
from solver.search.kernels.arrays import NOT_LATER
from solver.search.model.instance import Instance
from solver.search.model.symmetry import with_like_holes_in_order
from tests.solver.tiny import every_design


def part_with_holes(name, spots):
    operations = [
        {"id": f"{name}{x}", "side": "top", "stroke": 20, "feed": [10, 50], "tool": "drill", "at": [x, 0]}
        for x in spots
    ]
    return {"id": name, "sides": ["top"], "orientations": [{"id": "flat", "vertical": None}], "operations": operations}


def like_holes(seed):
    """The holes have the same data, but spacing or a twin may tell them apart."""
    random = Random(seed)
    spots = random.sample([0, 20, 40, 100, 200], random.choice([3, 4]))
    parts = [part_with_holes("A", spots), part_with_holes("B", random.sample(spots, 2))][: 1 + (len(spots) == 3)]
    machine = {
        "positions": 2,
        "max_turret_modules": 2,
        "one_side_per_unit": True,
        "vertical_turret_stands_alone": False,
        "spindle_spacing": 30,
        "fixed_tooling": True,
        "times": {"advance": 0.1, "turret_index": 0.1, "table_index": 0},
        "costs": {"turret": 5, "turret_module": 2, "spindle_head": 3, "vertical_span": 1},
    }
    batch = {"id": "all", "sequence": [part["id"] for part in parts], "repeats": 2, "setup_time": 0}
    rest = {"available_time": 1e6, "precedence": [], "rules": [], "batches": [batch], "pins": {}}
    return {"format": "rtm-problem/1", "machine": machine, "parts": parts, **rest}


def test_like_holes_in_order_keep_every_cost_and_time():
    ordered_pairs = 0
    for seed in range(40):
        instance = Instance(solver.parse_problem(data := like_holes(seed)))
        relations = with_like_holes_in_order(instance.tasks, instance.relations, instance.tooling.needs)
        pairs = [[instance.operations[task][0].id for task in pair] for pair in np.argwhere(relations & NOT_LATER)]
        outcomes = list(every_design(data))
        kept = [each for each in outcomes if all(each.places[one] <= each.places[other] for one, other in pairs)]
        assert {each[:2] for each in kept} == {each[:2] for each in outcomes}, f"problem {seed}"
        ordered_pairs += len(pairs)
    assert ordered_pairs > 15
