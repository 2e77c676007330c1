"""Problems of middle size, each built round a known design that is only just on time. Nothing here uses the solver."""

from functools import cache
from itertools import combinations, product
from random import Random
from typing import NamedTuple

from tests.solver.tiny import DEPTH, KINDS, PRICES, Outcome, outcome_of
from tests.solver.tiny_limits import random_installed

FEATURES = ("limits", "mixed batches", "pins", "installed equipment", "unordered prices")
SIDES = ["top", "front", "back", "left"]
_SPACING = 20


class Planted(NamedTuple):
    problem: dict
    design: Outcome


def features_of(seed):
    """Any 32 seeds in a row have every combination."""
    return {feature for bit, feature in enumerate(FEATURES) if seed >> bit & 1}


@cache
def planted(seed):
    random, features = Random(f"planted {seed}"), features_of(seed)
    machine = _machine(random, features)
    tooling = _tooling(machine, random)
    names = "ABC"[: random.choice([2, 2, 3])]
    places = {}
    parts = [_part(name, machine, tooling, places, random) for name in names]
    orientations = dict.fromkeys(names, "top up")
    problem = {
        "format": "rtm-problem/1",
        "machine": machine,
        "parts": parts,
        "precedence": [arc for part in parts for arc in _precedence(part, places, random)],
        "rules": _rules(places, random),
        "batches": _batches(names, "mixed batches" in features, random),
        "pins": _pins(places, random) if "pins" in features else {},
        "installed": random_installed(machine, random) if "installed equipment" in features else [],
    }
    if "limits" in features:
        machine |= _tightest_limits(parts, places)
    return just_on_time(problem, orientations, places)


def just_on_time(problem, orientations, places):
    design = outcome_of(problem, orientations, places)
    return Planted(problem | {"available_time": design.time}, design)


def _machine(random, features):
    prices = [random.choice(PRICES[-1]) for _ in range(4)] if "unordered prices" in features else PRICES[0]
    machine = {
        "positions": random.randint(3, 5),
        "max_turret_modules": random.choice([2, 3]),
        "one_side_per_unit": random.random() < 0.75,
        "vertical_turret_stands_alone": False,
        "times": {"advance": 0.1, "turret_index": random.choice([0, 0.05]), "table_index": 0.1},
        "costs": dict(zip(("turret", "turret_module", "spindle_head", "vertical_span"), prices, strict=True)),
    }
    if "limits" in features:
        machine |= {key: random.random() < 0.7 for key in ("fixed_tooling", "rigid_vertical_head")}
        machine["times"]["loading"] = random.choice([0, 0.5])
    return machine


def _tooling(machine, random):
    """For each module, its spindles. All have a feed range that holds the module's feed."""
    positions, most = range(1, machine["positions"] + 1), machine["max_turret_modules"]
    units = {(k, "horizontal"): random.randint(1, most) for k in random.sample(positions, random.randint(2, 3))}
    if random.random() < 0.3:
        units[random.choice(positions), "vertical"] = random.randint(1, most)
    else:
        units |= {(k, "vertical"): 1 for k in random.sample(positions, random.choice([0, 2, 2, 3]))}
    tooling, head_feed = {}, random.choice([40, 60, 90])
    for (position, direction), size in units.items():
        side = "top" if direction == "vertical" else random.choice(SIDES[1:])
        for module in range(1, size + 1):
            feed = head_feed if (direction, size) == ("vertical", 1) else random.choice([40, 60, 90])
            process = random.choice(["drill", "drill", "tap"])
            tooling[position, direction, module] = [
                {
                    "side": side,
                    "tool": f"{process} {position} {module}",
                    "process": process,
                    "at": [_SPACING * spot, 0],
                    "feed": [feed - random.choice([0, 10, 30]), feed + random.choice([0, 15, 40])],
                }
                for spot in random.sample(range(12), random.randint(1, 2))
            ]
    return tooling


def _part(name, machine, tooling, places, random):
    """The first part uses every module, so none stays empty. Notes the places of its operations."""
    operations = []
    for place, spindles in tooling.items():
        must_use = name == "A" or not operations or (place[1] == "vertical" and machine.get("rigid_vertical_head"))
        used = spindles if machine.get("fixed_tooling") else random.sample(spindles, random.randint(1, len(spindles)))
        for spindle in used if must_use or random.random() < 0.7 else ():
            loads = {"power": random.choice([0.5, 1, 2]), "thrust": random.choice([300, 500, 600])}
            operations.append(spindle | loads | {"id": f"{name}{len(operations)}", "stroke": random.randint(5, 60)})
            places[operations[-1]["id"]] = place
    upright = ["top", *random.sample([None, *SIDES[1:]], random.randint(0, 2))]
    orientations = [{"id": f"{side} up", "vertical": side} for side in random.sample(upright, len(upright))]
    random.shuffle(operations)
    return {"id": name, "sides": SIDES, "orientations": orientations, "operations": operations}


def _precedence(part, places, random):
    for one, other in product(part["operations"], repeat=2):
        first, second = places[one["id"]], places[other["id"]]
        is_earlier = first[0] < second[0] or (first[:2] == second[:2] and first[2] < second[2])
        if is_earlier and random.random() < (0.3 if one["side"] == other["side"] else 0.02):
            yield {"before": one["id"], "after": other["id"], "may_share_module": random.random() < 0.2}


def _rules(places, random):
    rules = []
    for kind in random.choices(KINDS, k=random.choice([0, 2, 5])):
        relation, scope = kind.split("_")
        pairs = [
            [one, other]
            for one, other in combinations(places, 2)
            if (places[one][: DEPTH[scope]] == places[other][: DEPTH[scope]]) == (relation == "same")
        ]
        rules += [{"kind": kind, "operations": random.choice(pairs)}] if pairs else []
    return rules


def _batches(names, are_mixed, random):
    sequences = [[name] for name in names]
    if are_mixed:
        sequences = [random.sample([*names, None], random.randint(2, 3)) for _ in range(random.randint(1, 2))]
    return [
        {"id": f"batch {number}", "sequence": sequence, "repeats": random.choice([3, 40, 120]), "setup_time": 2.5}
        for number, sequence in enumerate(sequences)
    ]


def _pins(places, random):
    name, (position, direction, _) = random.choice(list(places)), random.choice(list(places.values()))
    place = list(zip(("position", "direction", "module"), places[name], strict=True))
    modules = max(module for *unit, module in places.values() if unit == [position, direction])
    pins = {
        "orientations": [{"part": "A", "orientation": "top up"}],
        "operations": [{"operation": name} | dict(place[: random.randint(1, 3)])],
        "equipment": [{"position": position, "direction": direction, "modules": modules}],
    }
    return {kind: pins[kind] for kind in random.sample(list(pins), 2)}


def _tightest_limits(parts, places):
    """The power suffices for the highest of the lowest feeds in a module, or anywhere under the vertical head."""
    modules, lowest = {}, {}
    for part in parts:
        for operation in part["operations"]:
            place = places[operation["id"]]
            modules.setdefault((part["id"], place), []).append(operation)
            slide = "vertical" if place[1] == "vertical" else place
            lowest[slide] = max(lowest.get(slide, 0), operation["feed"][0])
    powers = (
        lowest.get(place, lowest.get("vertical")) * sum(each["power"] / each["feed"][1] for each in group)
        for (_, place), group in modules.items()
    )
    thrust = max(sum(each["thrust"] for each in group) for group in modules.values())
    return {"spindle_spacing": _SPACING, "separate_processes": ["tap"], "max_thrust": thrust, "max_power": max(powers)}
