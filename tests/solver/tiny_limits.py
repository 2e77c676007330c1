"""Tiny random problems whose answer depends on physical limits, or on installed equipment."""

from copy import deepcopy
from functools import cache
from random import Random

from tests.solver.tiny import every_design, random_problem, with_available_time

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
        problem["installed"] = _installed(problem["machine"], random)
        if problem["installed"] and (outcomes := list(every_design(problem))):
            return with_available_time(problem, outcomes, random)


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


def _installed(machine, random):
    positions, most = range(1, machine["positions"] + 1), machine["max_turret_modules"]
    units = [(k, "horizontal", random.randint(1, most)) for k in positions if random.random() < 0.5]
    if random.random() < 0.4:
        units.append((random.choice(positions), "vertical", random.randint(1, most)))
    else:
        units += [(k, "vertical", 1) for k in positions if random.random() < 0.4]
    return [dict(zip(("position", "direction", "modules"), unit, strict=True)) for unit in units]
