"""Tiny random problems whose answer depends on physical limits, or on installed equipment."""

from copy import deepcopy
from functools import cache
from random import Random

from tests.solver.tiny import KINDS, every_design, random_pins, random_precedence, random_problem, with_available_time

LIMITS = {
    "spindle_spacing": [0, 20, 35],
    "max_thrust": [900, 1000, 1500, 1000 - 1e-4],
    "max_power": [1.5, 2, 3, 2 - 1e-7],
    "separate_processes": [["tap"], ["TAP", "ream"]],
    "fixed_tooling": [True],
    "rigid_vertical_head": [True],
    "loading": [0.3, 0.6, 1],
}
# The first three lie on one axis with their neighbours, but the first and the third do not.
SPOTS = [[0, 0], [0.008, 0], [0.016, 0], [0, 0], [20, 0], [20, 0], [0, 30]]
SIDES = ["top", "front", "back"]


@cache
def limited(seed):
    """Without its limits, it would have another answer."""
    random = Random(f"limited {seed}")
    while True:
        problem = _with_limits(_plain(random), random, list(LIMITS)[seed % len(LIMITS)])
        if outcomes := list(every_design(problem)):
            found = with_available_time(problem, outcomes, random)
            if _is_cheaper_without_limits(problem, found.cheapest):
                return found


@cache
def retrofit(seed):
    """A third have physical limits too."""
    random = Random(f"retrofit {seed}")
    while True:
        problem = _plain(random)
        if seed % 3 == 0:
            problem = _with_limits(problem, random, random.choice(list(LIMITS)))
        problem["installed"] = random_installed(problem["machine"], random)
        if problem["installed"] and (outcomes := list(every_design(problem))):
            return with_available_time(problem, outcomes, random)


@cache
def family(seed):
    """Like parts in mixed batches, with holes in common on several sides: what the bill sieve works on."""
    random = Random(f"family {seed}")
    while True:
        problem = _plain(random)
        machine = problem["machine"]
        machine["positions"], machine["max_turret_modules"] = random.choice([(2, 2), (3, 1), (3, 1), (3, 2), (4, 1)])
        holes = [
            {"side": random.choice(SIDES), "tool": "drill", "at": [20 * n, 0], "stroke": random.randint(5, 60)}
            for n in range(4)
        ]
        holes[0]["side"] = holes[1]["side"] = random.choice(SIDES)
        sizes = random.choice([[4], [3, 2], [3, 2], [2, 2], [2, 2, 1]])
        parts = [_like_part(name, holes, size, random) for name, size in zip("ABC", sizes, strict=False)]
        names = [operation["id"] for part in parts for operation in part["operations"]]
        problem |= {"parts": parts, "precedence": random_precedence(parts, random), "pins": {}}
        problem["rules"] = [
            {"kind": random.choice(KINDS), "operations": random.sample(names, 2)}
            for _ in range(random.choice([0, 0, 1]))
        ]
        for batch in problem["batches"]:
            batch["sequence"] = [part["id"] for part in random.sample(parts, min(len(parts), random.choice([1, 2, 2])))]
            batch["sequence"] += [None] * random.choice([0, 0, 1])
        machine |= {key: random.choice(LIMITS[key]) for key in ("max_thrust", "max_power") if random.random() < 0.3}
        machine |= {key: random.random() < 0.6 for key in ("fixed_tooling", "rigid_vertical_head")}
        machine["one_side_per_unit"], machine["times"]["loading"] = True, random.choice([0, 0, 0.3, 1])
        if seed % 4 == 0:
            problem["pins"] = random_pins(random, parts, names, machine["positions"], machine["max_turret_modules"])
        if seed % 5 == 0:
            problem["installed"] = random_installed(machine, random)
        if outcomes := list(every_design(problem)):
            return with_available_time(problem, outcomes, random)


def _like_part(name, holes, size, random):
    operations = [
        hole
        | {"id": f"{name}{number}", "feed": [random.choice([10, 10, 45]), random.choice([50, 90])]}
        | {"power": random.choice([0.5, 1, 2]), "thrust": random.choice([300, 500, 600])}
        for number, hole in enumerate(random.sample(holes[: size + 1], size))
    ]
    upright = random.sample(list(dict.fromkeys([None, holes[0]["side"], "top"])), random.randint(1, 2))
    orientations = [{"id": f"{side} up", "vertical": side} for side in upright]
    return {"id": name, "sides": SIDES, "orientations": orientations, "operations": operations}


def _plain(random):
    problem = random_problem(random, random.choice([4, 4, 5]))
    problem["rules"] = problem["rules"][: random.choice([0, 1, 1])]
    return problem


def _is_cheaper_without_limits(problem, cost):
    free = deepcopy(problem)
    for key in LIMITS:
        free["machine"].pop(key, None)
    free["machine"]["times"].pop("loading", None)
    on_time = (outcome for outcome in every_design(free) if outcome.time <= free["available_time"])
    return any(cost is None or outcome.cost < cost for outcome in on_time)


def _with_limits(problem, random, wanted):
    machine = problem["machine"]
    for key, values in LIMITS.items():
        if key == wanted or random.random() < 0.3:
            (machine["times"] if key == "loading" else machine)[key] = random.choice(values)
    for part in problem["parts"]:
        if machine.get("rigid_vertical_head") and random.random() < 0.7:
            part["orientations"][0]["vertical"] = "top"
        for operation in part["operations"]:
            operation["side"] = random.choice(["top", "top", operation["side"]])
            operation["feed"] = [random.choice([10, 10, operation["feed"][0]]), operation["feed"][1]]
            data = {
                "at": random.choice(SPOTS),
                "tool": random.choice(["drill", "drill", "drill", "tap"]),
                "diameter": random.choice([5, 5, 50]),
                "process": random.choice(["drill", "Tap", "tap"]),
                "power": random.choice([0.5, 1, 2, 4]),
                "thrust": random.choice([300, 400, 500, 600]),
            }
            operation |= {key: value for key, value in data.items() if random.random() < 0.9}
    return problem


def random_installed(machine, random):
    positions, most = range(1, machine["positions"] + 1), machine["max_turret_modules"]
    units = [(k, "horizontal", random.randint(1, most)) for k in positions if random.random() < 0.5]
    if random.random() < 0.4:
        units.append((random.choice(positions), "vertical", random.randint(1, most)))
    else:
        units += [(k, "vertical", 1) for k in positions if random.random() < 0.4]
    return [dict(zip(("position", "direction", "modules"), unit, strict=True)) for unit in units]
