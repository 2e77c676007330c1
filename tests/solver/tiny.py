"""Tiny random problems, and their true answers by trying every design. Nothing here uses the solver."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, product
from math import dist, inf
from random import Random
from typing import NamedTuple

KINDS = [f"{relation}_{scope}" for relation in ("same", "different") for scope in ("position", "unit", "module")]
KINDS.append("same_spindle")
DEPTH = {"position": 1, "unit": 2, "module": 3, "spindle": 3}
PRICES = [[5, 2, 3, 1], [0, 1, 2, 3, 7], [0, 0, 0.1, 0.2, 0.3, 2.5, 4.75]]


class Outcome(NamedTuple):
    cost: float
    time: float
    orientations: dict
    places: dict


class Tiny(NamedTuple):
    problem: dict
    on_time: list
    at_any_pace: list
    """Also the designs that are late."""

    @property
    def cheapest(self):
        return min((outcome.cost for outcome in self.on_time), default=None)

    @property
    def misses_by_a_hair(self):
        """Whether some design is late by less than CBC can tell."""
        return any(1e-9 < outcome.time / self.problem["available_time"] - 1 < 1e-3 for outcome in self.at_any_pace)


@cache
def tiny(seed, most_operations=5):
    """Its available time is loose, or exactly some design's time, or a hair under that."""
    random = Random(seed)
    for _ in range(random.choice([1, 4, 4])):  # most random rules contradict each other
        problem = random_problem(random, most_operations)
        if outcomes := list(every_design(problem)):
            break
    return with_available_time(problem, outcomes, random)


def with_available_time(problem, outcomes, random):
    if outcomes and random.random() < 0.85:
        fastest = {}
        for outcome in outcomes:
            fastest[outcome.cost] = min(outcome.time, fastest.get(outcome.cost, outcome.time))
        time = random.choice([fastest[min(fastest)], random.choice(list(fastest.values()))])
        problem["available_time"] = time * random.choice([1, 1, 1 - 1e-6, 1 - 1e-8, 1.1]) or 1
    on_time = [outcome for outcome in outcomes if outcome.time <= problem["available_time"] * (1 + 1e-9)]
    return Tiny(problem, on_time, outcomes)


def random_problem(random, most_operations):
    positions, modules = random.choice([(1, 3), (2, 2), (2, 2), (2, 3), (3, 1), (3, 2), (4, 1)])
    parts = [_random_part(name, random) for name in "ABC"[: random.choice([1, 2, 2, 3])]]
    for number in range(random.randint(max(3, len(parts)), most_operations)):
        part = parts[number] if number < len(parts) else random.choice(parts)
        lowest = random.choice([10, 20, 40, 70])
        operation = {
            "id": f"{part['id']}{number}",
            "side": random.choice(part["sides"]),
            "stroke": random.randint(0, 60),
        }
        operation["feed"] = [lowest, lowest + random.choice([0, 25, 50, 90])]
        if random.random() < 0.1:
            operation["orientations"] = [random.choice(part["orientations"])["id"]]
        part["operations"].append(operation)
    names = [operation["id"] for part in parts for operation in part["operations"]]
    prices = random.choice(PRICES)
    return {
        "format": "rtm-problem/1",
        "machine": {
            "positions": positions,
            "max_turret_modules": modules,
            "one_side_per_unit": random.random() < 0.4,
            "vertical_turret_stands_alone": random.random() < 0.4,
            "times": {key: random.choice([0, 0.1, 0.07]) for key in ("advance", "turret_index", "table_index")},
            "costs": {
                key: random.choice(prices) for key in ("turret", "turret_module", "spindle_head", "vertical_span")
            },
        },
        "available_time": 1e6,
        "parts": parts,
        "precedence": random_precedence(parts, random),
        "rules": [
            {"kind": random.choice(KINDS), "operations": random.sample(names, random.choice([2, 2, 2, 3]))}
            for _ in range(random.choice([0, 1, 1, 2, 3]))
        ],
        "batches": [
            {
                "id": f"batch {number}",
                "sequence": random.choices([None, *(part["id"] for part in parts * 2)], k=random.randint(1, 4)),
                "repeats": random.choice([1, 2, 7, 120]),
                "setup_time": random.choice([0, 0, 2.5]),
            }
            for number in range(random.randint(1, 2))
        ],
        "pins": random_pins(random, parts, names, positions, modules) if random.random() < 0.35 else {},
    }


def random_precedence(parts, random):
    return [
        {"before": one["id"], "after": other["id"], "may_share_module": random.random() < 0.3}
        for part in parts
        for one, other in combinations(part["operations"], 2)
        if random.random() < 0.25
    ]


def _random_part(name, random):
    sides = ["top", "front", "back"][: random.randint(1, 3)]
    upright = random.sample([None, *sides], random.randint(1, 2))
    return {
        "id": name,
        "sides": sides,
        "orientations": [{"id": f"{side} up", "vertical": side} for side in upright],
        "operations": [],
    }


def random_pins(random, parts, names, positions, modules):
    part, direction = random.choice(parts), random.choice(["vertical", "horizontal", "horizontal"])
    place = {"operation": random.choice(names), "position": random.randint(1, positions)}
    place |= random.choice([{}, {"direction": direction}, {"module": random.randint(1, modules)}])
    pins = {
        "orientations": [{"part": part["id"], "orientation": random.choice(part["orientations"])["id"]}],
        "operations": [place],
        "equipment": [
            {"position": random.randint(1, positions), "direction": direction, "modules": random.randint(0, modules)}
        ],
    }
    return {kind: pins[kind] for kind in random.sample(list(pins), random.choice([1, 1, 2]))}


def every_design(problem):
    """All designs that keep every rule but the output."""
    machine, turns = problem["machine"], _turns(problem)
    operations, module_times = _operations(problem), {}
    for chosen in product(*(part["orientations"] for part in problem["parts"])):
        turned = {part["id"]: orientation for part, orientation in zip(problem["parts"], chosen, strict=True)}
        orientations = {part: orientation["id"] for part, orientation in turned.items()}
        if any(orientations[pin["part"]] != pin["orientation"] for pin in problem["pins"].get("orientations", [])):
            continue
        placements = [{}]
        for placed, (part, operation) in enumerate(operations, 1):
            allowed = orientations[part] in operation.get("orientations", [orientations[part]])
            direction = "vertical" if operation["side"] == turned[part]["vertical"] else "horizontal"
            room = machine["positions"] * allowed, machine["max_turret_modules"], len(operations) - placed
            grown = (
                places | {operation["id"]: place}
                for places in placements
                for place in _next_places(frozenset(places.values()), direction, *room)
            )
            placements = [places for places in grown if _keeps_pairs_and_pins(problem, places)]
        for places in placements:
            if figures := _cost_and_time(problem, operations, places, turns, module_times):
                yield Outcome(*figures, orientations, places)


def outcome_of(problem, orientations, places):
    """None if the places break a rule other than the output. Their directions are taken on trust."""
    keeps_pairs = _keeps_pairs_and_pins(problem, places) and not _gaps(set(places.values()))
    figures = keeps_pairs and _cost_and_time(problem, _operations(problem), places, _turns(problem), {})
    return Outcome(*figures, orientations, places) if figures else None


def _operations(problem):
    return [(part["id"], operation) for part in problem["parts"] for operation in part["operations"]]


@cache
def _next_places(used, direction, positions, modules, operations_left):
    """Those that leave no more modules empty than the operations left could fill."""
    places = product(range(1, positions + 1), [direction], range(1, modules + 1))
    return [place for place in places if _gaps(used | {place}) <= operations_left]


def _gaps(used):
    return len({(position, direction, n) for position, direction, module in used for n in range(1, module)} - used)


def _turns(problem):
    positions, turns = problem["machine"]["positions"], Counter()
    for number, batch in enumerate(problem["batches"]):
        table = (None,) * positions
        for load in batch["sequence"] * batch["repeats"] + [None] * (positions - 1):
            table = (load, *table[:-1])
            turns[number, tuple((part, k) for k, part in enumerate(table, 1))] += 1
    return turns


def _keeps_pairs_and_pins(problem, places):
    for arc in problem["precedence"]:
        if (first := places.get(arc["before"])) and (second := places.get(arc["after"])):
            in_one_unit = first[:2] == second[:2] and first[2] < second[2] + arc["may_share_module"]
            if not (first[0] < second[0] or in_one_unit):
                return False
    for rule in problem["rules"]:
        relation, scope = rule["kind"].split("_")
        placed = [places[name][: DEPTH[scope]] for name in rule["operations"] if name in places]
        if placed and len(set(placed)) != (1 if relation == "same" else len(placed)):
            return False
    return all(
        pin.get(key, value) == value
        for pin in problem["pins"].get("operations", [])
        for key, value in zip(("position", "direction", "module"), places.get(pin["operation"], ()), strict=False)
    )


def _cost_and_time(problem, operations, places, turns, module_times):
    machine, used = problem["machine"], set(places.values())
    sizes = Counter(place[:2] for place in used)
    vertical = [position for position, direction in sizes if direction == "vertical"]
    turret = any(sizes[position, "vertical"] > 1 for position in vertical)
    if (
        (turret and len(vertical) > 1)
        or (turret and machine["vertical_turret_stands_alone"] and (vertical[0], "horizontal") in sizes)
        or any(
            sizes[pin["position"], pin["direction"]] != pin["modules"] for pin in problem["pins"].get("equipment", [])
        )
    ):
        return None
    work = defaultdict(lambda: defaultdict(list))
    for part, operation in operations:
        work[part, places[operation["id"]][:2]][places[operation["id"]][2]].append(operation)
    times, busy = machine["times"], defaultdict(float)
    for (part, unit), modules in work.items():
        if machine["one_side_per_unit"] and len({each["side"] for group in modules.values() for each in group}) > 1:
            return None
        time = times["turret_index"] * sizes[unit] * (sizes[unit] > 1)
        for group in modules.values():
            if (names := tuple(each["id"] for each in group)) not in module_times:
                module_times[names] = _module_time(problem, group)
            if module_times[names] is None:
                return None
            time += module_times[names]
        busy[part, unit[0]] = max(busy[part, unit[0]], time)
    is_rigid = machine.get("rigid_vertical_head") and len(vertical) > 1
    shortest = [_shortest_cut(problem, batch, work, is_rigid) for batch in problem["batches"]]
    if None in shortest:
        return None
    total = sum(batch["setup_time"] for batch in problem["batches"])
    for (batch, table), count in turns.items():
        total += count * (times["table_index"] + max(shortest[batch], *map(busy.__getitem__, table)))
    return round(_cost(problem, sizes), 9), total


def _module_time(problem, group):
    """None if the operations cannot share a module."""
    feed = _feed(problem["machine"], group)
    if not _suits(feed, group) or not _can_be_built(problem, group):
        return None
    return max(each["stroke"] for each in group) / feed + problem["machine"]["times"]["advance"]


def _feed(machine, group):
    power_per_feed = sum(each.get("power", 0) / each["feed"][1] for each in group)
    affordable = machine.get("max_power", inf) / power_per_feed if power_per_feed else inf
    return min(affordable, *(each["feed"][1] for each in group))


def _suits(feed, group):
    return all(feed >= each["feed"][0] * (1 - 1e-9) for each in group)


def _can_be_built(problem, group):
    machine = problem["machine"]
    if sum(each.get("thrust", 0) for each in group) > machine.get("max_thrust", inf) * (1 + 1e-9):
        return False
    processes = {each.get("process", "").lower() for each in group}
    if len(processes) > 1 and processes & {name.lower() for name in machine.get("separate_processes", [])}:
        return False
    spotted = [each for each in group if "at" in each and "spindle_spacing" in machine]
    for one, other in (pair for pair in combinations(spotted, 2) if pair[0]["side"] == pair[1]["side"]):
        needed = max(machine["spindle_spacing"], (one.get("diameter", 0) + other.get("diameter", 0)) / 2)
        if _on_one_axis(one, other):
            if other["id"] not in _steps_of_tool(problem, one["id"]):
                return False
        elif dist(one["at"], other["at"]) < needed * (1 - 1e-9):
            return False
    return True


def _on_one_axis(one, other):
    return "at" in one and "at" in other and dist(one["at"], other["at"]) <= 0.01


def _spindles(problem):
    """A problem that was cut down to a conflict still has the tools that the whole is `permitted_by`."""
    problem = problem.get("permitted_by", problem)
    return [set(rule["operations"]) for rule in problem["rules"] if rule["kind"] == "same_spindle"]


def _steps_of_tool(problem, name):
    problem = problem.get("permitted_by", problem)
    joins = _spindles(problem) + [{a["before"], a["after"]} for a in problem["precedence"] if a["may_share_module"]]
    steps = {name}
    for _ in joins:
        steps = steps.union(*(join for join in joins if join & steps))
    return steps


def _are_twins(problem, one, other):
    alike = one.get("tool") and all(one[key] == other.get(key) for key in ("tool", "side")) and _on_one_axis(one, other)
    return alike or any({one["id"], other["id"]} <= spindle for spindle in _spindles(problem))


def _shortest_cut(problem, batch, work, is_rigid):
    """None if the batch cannot run with these tools, or at one feed of the rigid head."""
    machine, parts = problem["machine"], set(batch["sequence"]) - {None}
    groups = {
        (part, *unit, module): group
        for (part, unit), modules in work.items()
        for module, group in modules.items()
        if part in parts
    }
    for (part, *place), group in groups.items() if machine.get("fixed_tooling") else ():
        for other in parts - {part}:
            theirs = groups.get((other, *place), [])
            advances = theirs or (is_rigid and place[1] == "vertical")
            if advances and not all(any(_are_twins(problem, one, twin) for twin in theirs) for one in group):
                return None
    loading = machine["times"].get("loading", 0)
    if not (under_head := [group for key, group in groups.items() if is_rigid and key[2] == "vertical"]):
        return loading
    feed = min(_feed(machine, group) for group in under_head)
    stroke = max(each["stroke"] for group in under_head for each in group)
    suits_all = all(_suits(feed, group) for group in under_head)
    return max(loading, stroke / feed + machine["times"]["advance"]) if suits_all else None


def _cost(problem, sizes):
    costs = problem["machine"]["costs"]
    had = Counter({(unit["position"], unit["direction"]): unit["modules"] for unit in problem.get("installed", [])})
    heads, old_heads = (
        [k for (k, way), size in units.items() if (way, size) == ("vertical", 1)] for units in (sizes, had)
    )
    cost = 0
    for unit, size in sizes.items():
        if (unit[1], size) != ("vertical", 1) and size > had[unit]:
            new = costs["turret"] + size * costs["turret_module"] if size > 1 else costs["spindle_head"]
            cost += (size - had[unit]) * costs["turret_module"] if had[unit] > 1 else new
    if heads and not (len(heads) == 1 and had[heads[0], "vertical"] > 1):
        offers = [costs["spindle_head"] + costs["vertical_span"] * (max(heads) - min(heads))]
        if old_heads:
            beyond = max(0, max(heads) - max(old_heads)) + max(0, min(old_heads) - min(heads))
            offers.append(costs["vertical_span"] * beyond)
        cost += min(offers)
    return cost
