"""What line balancing claims about whole problems, against trying every design and against planted designs."""

from random import Random

import pytest

import solver
from solver.search.balancing.job import LineBalancer
from solver.search.model.instance import Instance
from solver.search.model.workload import workload_bound
from solver.search.runtime.shared_state import SharedState
from tests.solver.support import solve
from tests.solver.tiny import PRICES, tiny
from tests.solver.tiny_limits import limited, retrofit


def balanced(data):
    shared = SharedState(Instance(solver.parse_problem(data)))
    if not shared.settled:
        list(LineBalancer(shared).work())
    return shared


def line_problem(strokes, positions, available_time, repeats=1000, arcs=(), **machine):
    """One side of one part, and a module for each operation. A stroke of 1 takes a minute."""
    names = [f"cut {number}" for number in range(len(strokes))]
    operations = [
        {"id": name, "side": "front", "stroke": stroke, "feed": [0.1, 1]}
        for name, stroke in zip(names, strokes, strict=True)
    ]
    part = {"id": "A", "sides": ["front", "back", "top"], "orientations": [{"id": "flat", "vertical": "top"}]}
    return {
        "format": "rtm-problem/1",
        "machine": {
            "positions": positions,
            "max_turret_modules": 6,
            "times": {"advance": 0, "turret_index": 0, "table_index": 0},
            "costs": {"turret": 1, "turret_module": 0, "spindle_head": 1, "vertical_span": 0},
        }
        | machine,
        "available_time": available_time,
        "parts": [part | {"operations": operations}],
        "precedence": [{"before": names[before], "after": names[after]} for before, after in arcs],
        "rules": [{"kind": "different_module", "operations": names}],
        "batches": [{"id": "all", "sequence": ["A"], "repeats": repeats}],
    }


def planted(seed):
    """A problem whose output a known design meets with nothing to spare, and that design's cost.

    Its units are about equally busy, so that a bound that is a little too high shows.
    """
    random = Random(seed)
    units, size, indexing = random.randint(2, 6), random.randint(1, 4), random.choice([0, 0, 0.25, 0.07])
    places, strokes = [], []
    for position in range(1, units + 1):
        shares = [random.choice([1, 2, 3, random.uniform(1, 3)]) for _ in range(random.randint(1, size))]
        cutting = 12 - (0.1 + indexing * (len(shares) > 1)) * len(shares)
        places += [(position, "horizontal", module + 1) for module in range(len(shares))]
        strokes += [cutting * share / sum(shares) for share in shares]
    data = line_problem(
        strokes,
        positions=units + random.choice([0, 0, 2]),
        available_time=1e20,
        repeats=random.choice([1, 2, 30, 10**6]),
        arcs=[(one, other) for other in range(len(places)) for one in range(other) if random.random() < 0.2],
        max_turret_modules=size,
        one_side_per_unit=random.random() < 0.5,
        times={"advance": 0.1, "turret_index": indexing, "table_index": 0.3, "loading": random.choice([0, 0, 5, 12])},
        costs={
            key: random.choice(PRICES[seed % 3]) for key in ("turret", "turret_module", "spindle_head", "vertical_span")
        },
    )
    operations = data["parts"][0]["operations"]
    for complicate in sorted(random.sample(COMPLICATIONS, random.choice([0, 1, 2])), key=COMPLICATIONS.index):
        complicate(data, operations, places, random)
    rows = [
        {"operation": operation["id"], "position": position, "direction": direction, "module": module}
        for operation, (position, direction, module) in zip(operations, places, strict=True)
    ]
    orientations = {part["id"]: "flat" for part in data["parts"]}
    if "B" in orientations:
        rows.append({"operation": "other", "position": 1, "direction": "horizontal", "module": 1})
    design = solver.Design.from_json({"orientations": orientations, "assignments": rows})
    report = solver.check(solver.parse_problem(data), design)
    assert report.faults == [], f"problem {seed}"
    return data | {"available_time": report.total_time * (1 - 0.99e-9)}, report.cost


def _power_halves_feeds(data, operations, places, random):
    data["machine"]["max_power"] = 2
    for operation in operations[::2]:
        operation |= {"power": 4, "stroke": operation["stroke"] / 2}


def _two_sides(data, operations, places, random):
    for operation, place in zip(operations, places, strict=True):
        operation["side"] = "back" if place[0] % 2 else "front"


def _shared_modules(data, operations, places, random):
    data["rules"] = [{"kind": "different_module", "operations": list(data["rules"][0]["operations"])}]
    for index in random.sample(range(len(data["rules"][0]["operations"])), 2):
        operations.append(operations[index] | {"id": f"beside {index}"})
        places.append(places[index])
        before, after = random.sample([operations[index]["id"], operations[-1]["id"]], 2)
        data["precedence"].append({"before": before, "after": after, "may_share_module": True})


def _vertical_operation(data, operations, places, random):
    operations.append({"id": "down", "side": "top", "stroke": 11, "feed": [1, 1]})
    places.append((1, "vertical", 1))
    data["parts"][0]["orientations"].insert(0, {"id": "tilted", "vertical": random.choice([None, "front"])})


def _second_part(data, operations, places, random):
    other = {"id": "other", "side": "front", "stroke": random.choice([1, 11.9]), "feed": [1, 1]}
    data["parts"].append(data["parts"][0] | {"id": "B", "operations": [other]})
    sequence = random.choice([["B"], ["B", None], ["A", "B"], ["A", None, "A"]])
    data["batches"].append({"id": "more", "sequence": sequence, "repeats": 20, "setup_time": 3})


def _pinned(data, operations, places, random):
    data["pins"] = {"operations": [{"operation": operations[-1]["id"], "position": places[-1][0]}]}


def _installed(data, operations, places, random):
    data["installed"] = [{"position": 2, "direction": "horizontal", "modules": data["machine"]["max_turret_modules"]}]


COMPLICATIONS = [
    _power_halves_feeds,
    _two_sides,
    _shared_modules,
    _vertical_operation,
    _second_part,
    _pinned,
    _installed,
]


def test_no_bound_is_above_a_planted_design_and_many_reach_it():
    reached = designed = 0
    for seed in range(400):
        data, cost = planted(seed)
        shared = balanced(data)
        assert shared.lower_bound <= cost + 1e-9, f"problem {seed}"
        reached += shared.lower_bound == pytest.approx(cost) and cost > 0
        designed += bool(shared.best)
    assert min(reached, designed) > 130


@pytest.mark.parametrize("kind", [tiny, limited, retrofit])
def test_no_bound_is_above_the_cheapest_of_all_designs(kind):
    solvable = [kind(seed) for seed in range(200) if kind(seed).on_time]
    bounds = [(balanced(each.problem).lower_bound, each.cheapest) for each in solvable]
    assert all(bound <= cheapest + 1e-9 for bound, cheapest in bounds)
    assert sum(bound > 0 for bound, _ in bounds) > 10 or kind is retrofit


def test_it_proves_what_the_sum_of_the_times_does_not():
    chain = line_problem([3, 8, 3, 8, 3], positions=6, available_time=10_050, arcs=[(0, 1), (1, 2), (2, 3), (3, 4)])
    shared = balanced(chain | {"rules": []})
    assert (shared.lower_bound, shared.best_cost) == (5, 5)
    assert workload_bound(shared.instance) < 5
    assert balanced(chain | {"machine": chain["machine"] | {"positions": 4}}).lower_bound == float("inf")


def test_the_steps_of_a_combination_tool_do_not_add_up():
    data = line_problem([8, 8, 8], positions=3, available_time=10_020, arcs=[(0, 1), (1, 2)])
    weak = [arc | {"may_share_module": True} for arc in data["precedence"]]
    assert balanced(data | {"rules": [], "precedence": weak}).lower_bound == 1


def test_a_vertical_turret_may_be_cheaper_than_a_head():
    costs = {"turret": 1, "turret_module": 0, "spindle_head": 5, "vertical_span": 0}
    data = line_problem([5, 5, 5, 5, 5, 5], positions=3, available_time=10_020, costs=costs)
    for operation in data["parts"][0]["operations"][:2]:
        operation["side"] = "top"
    assert balanced(data).lower_bound == 3


def test_the_units_of_two_sides_add_up():
    data = line_problem([6, 6, 6, 3], positions=5, available_time=10_040, one_side_per_unit=True)
    data["parts"][0]["operations"][3]["side"] = "back"
    shared = balanced(data)
    assert (shared.lower_bound, shared.best_cost) == (4, 4)


def test_a_line_that_is_late_only_by_filling_the_table_gives_way_to_shorter_turns():
    # Units of 10, 6 and 10 minutes take 12 turns of 10, but the bound counts one of them as a turn of 6.
    chain = [(0, 1), (1, 2), (2, 3), (3, 4)]
    shared = balanced(line_problem([5, 5, 6, 5, 5], positions=5, available_time=117, repeats=10, arcs=chain))
    assert (shared.lower_bound, shared.best_cost) == (3, 5)


def test_a_whole_run_proves_a_long_line():
    random = Random(0)
    strokes = [stroke for _ in range(20) for first in [random.randint(5, 45)] for stroke in (first, 50 - first, 47)]
    arcs = [(random.randrange(after), after) for after in range(1, len(strokes))]
    found = solve(line_problem(strokes, positions=24, available_time=97 * 1023, arcs=arcs), alternatives=0)
    assert (found.status, found.cost) == ("optimal", 20)
