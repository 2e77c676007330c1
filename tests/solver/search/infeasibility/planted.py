"""Synthetic families that have a machine, each spoilt by one cause.

As a program, with a first seed, it counts how often the quick effort names the cause in 20 that have no design.
"""

import sys
from itertools import count
from random import Random
from typing import NamedTuple

import solver
from solver.buildable_generator import generate_buildable
from solver.generator import generate

KINDS = ("operation", "rule", "limit")


class Planted(NamedTuple):
    """`path` leads to the cause, or to the operation that is it. The problem may still have a machine."""

    data: dict
    path: tuple
    how: str


def planted(seed, parts=2, operations=None):
    random, kind = Random(f"planted {seed}"), KINDS[seed % len(KINDS)]
    family = generate_buildable if kind == "limit" or random.random() < 0.5 else generate
    data = family(parts, operations, slack=random.choice([1.05, 1.15, 1.3]), seed=seed).to_json()
    return Planted(data, *{"operation": _slow_operation, "rule": _rule, "limit": _limit}[kind](data, random))


def is_named(cause, explanation):
    return any(reason.path[: len(cause.path)] == cause.path for reason in explanation.causes)


def _turn(data):
    turns = sum(batch["repeats"] * len(batch["sequence"]) for batch in data["batches"])
    return data["available_time"] / turns


def _slow_operation(data, random):
    part = random.randrange(len(data["parts"]))
    index = random.randrange(len(data["parts"][part]["operations"]))
    operation, turns = data["parts"][part]["operations"][index], random.choice([2, 3, 5, 12])
    feed = round(operation["stroke"] / (turns * _turn(data)), 2)
    if "power" in operation:
        operation["power"] *= feed / operation["feed"][1]
    operation["feed"] = [feed / 2, feed]
    return ("parts", part, "operations", index), f"a stroke of {turns} turns"


def _rule(data, random):
    """At a random place among the others, it contradicts the order, the sides or another rule."""
    arcs = [arc for arc in data["precedence"] if not arc.get("may_share_module")]
    steps = random.choice(data["parts"])["operations"]
    arc, one = random.choice(arcs), random.choice(steps)
    chains = [[a["before"], b["after"]] for a in arcs for b in data["precedence"] if a["after"] == b["before"]]
    rules = [
        ("same_module", random.choice(chains or [[arc["before"], arc["after"]]])),
        ("same_unit", [step["id"] for step in random.sample(steps, min(len(steps), 8))]),
        ("different_position", [step["id"] for step in random.sample(steps, data["machine"]["positions"] + 1)]),
        ("same_position", [step["id"] for step in steps if step["side"] == one["side"]] + [arc["before"]]),
    ]
    kind, members = random.choice([rule for rule in rules if len(set(rule[1])) > 1])
    index = random.randint(0, len(data.setdefault("rules", [])))
    data["rules"].insert(index, {"kind": kind, "operations": list(dict.fromkeys(members))})
    return ("rules", index), kind


def _limit(data, random):
    machine, steps = data["machine"], [step for part in data["parts"] for step in part["operations"]]
    key = random.choice(["max_power", "max_power", "max_thrust", "spindle_spacing", "loading"])
    if key == "loading":
        machine["times"]["loading"] = round(_turn(data) * random.choice([0.95, 1.4]), 3)
        return ("machine", "times", "loading"), key
    least_power = max(step["power"] * step["feed"][0] / step["feed"][1] for step in steps)
    machine[key] = {
        "max_power": round(least_power * random.choice([0.8, 1.05, 1.3]), 2),
        "max_thrust": round(max(step["thrust"] for step in steps) * random.choice([0.8, 1.02])),
        "spindle_spacing": random.choice([150, 300]),
    }[key]
    return ("machine", key), key


def explanation_of(cause):
    """None if the problem still has a machine."""
    found = []
    solution = solver.solve(
        solver.parse_problem(cause.data),
        solver.Settings(time_limit=solver.EFFORT_SECONDS["quick"], alternatives=0, threads=2),
        on_event=lambda progress: progress.found and found.append(progress.found),
        should_stop=lambda: bool(found),
    )
    return None if solution.design else solution.explanation or solver.Explanation(summary="")


def main(first_seed, wanted=20):
    solver.warm_up()
    named = []
    for seed in count(first_seed):
        cause = planted(seed, parts := 1 + seed % 5)
        if explanation := explanation_of(cause):
            named.append(is_named(cause, explanation))
            remedies = [remedy.kind for _, remedy in explanation.numbered_remedies()]
            print(seed, parts, cause.how, named[-1], explanation.summary, remedies, sep="\t", flush=True)
        if len(named) == wanted:
            break
    print(f"Named in {sum(named)} of {wanted}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
