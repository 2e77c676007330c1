"""For each physical limit, a problem in which that limit alone makes the machine dearer."""

from typing import NamedTuple


class OneLimit(NamedTuple):
    free: dict
    limited: dict
    costs: tuple
    """The least without the limit, and with it."""
    breach: str
    """What the checker says of the design that is cheapest without the limit."""


def hole(name, **data):
    return {"id": name, "side": "top", "stroke": 50, "feed": [50, 100]} | data


def problem_with(operations, limit=None, vertical=None, **more):
    """An operation belongs to the part that its id begins with. A head costs 3, and a turret of two modules 9."""
    names, limit = sorted({operation["id"][0] for operation in operations}), dict(limit or {})
    machine = {
        "positions": 2,
        "max_turret_modules": 2,
        "times": {"advance": 0, "turret_index": 0, "table_index": 0, "loading": limit.pop("loading", 0)},
        "costs": {"turret": 5, "turret_module": 2, "spindle_head": 3, "vertical_span": 1},
    }
    parts = [
        {
            "id": name,
            "sides": ["top"],
            "orientations": [{"id": "only", "vertical": vertical}],
            "operations": [operation for operation in operations if operation["id"][0] == name],
        }
        for name in names
    ]
    batches = [{"id": "all", "sequence": names, "repeats": 10}]
    problem = {"format": "rtm-problem/1", "machine": machine | limit, "parts": parts, "batches": batches}
    return problem | {"available_time": 1000} | more


def _case(limit, operations, costs, breach, **more):
    return OneLimit(problem_with(operations, **more), problem_with(operations, limit, **more), costs, breach)


_IN_ORDER = [{"before": "A1", "after": "A2"}]
CASES = {
    "spindle spacing": _case(
        {"spindle_spacing": 20},
        [hole("A1", at=[0, 0]), hole("A2", at=[9, 12])],
        (3, 6),
        "'A1' and 'A2' are 15 mm apart; their spindles need 20 mm",
    ),
    "wide tools": _case(
        {"spindle_spacing": 20},
        [hole("A1", at=[0, 0], diameter=50), hole("A2", at=[25, 0], diameter=10)],
        (3, 6),
        "'A1' and 'A2' are 25 mm apart; their spindles need 30 mm",
    ),
    "two tools on one axis": _case(
        {"spindle_spacing": 0},
        [hole("A1", at=[0, 0]), hole("A2", at=[0.005, 0])],
        (3, 6),
        "'A1' and 'A2' lie on one axis, and nothing allows a combination tool for them",
    ),
    "thrust of three, though any two may share": _case(
        {"max_thrust": 1000},
        [hole(name, thrust=400) for name in ("A1", "A2", "A3")],
        (3, 6),
        "needs 1,200 N of thrust for part 'A'; the limit is 1,000 N",
    ),
    "power at the lowest feed": _case(
        {"max_power": 5.5},
        [hole("A1", power=4), hole("A2", power=4), hole("A3", power=4.2)],
        (3, 6),
        "needs 6.1 kW for part 'A' even at its lowest feed; the limit is 5.5 kW",
    ),
    "power that slows the feed": _case(
        {"max_power": 5},
        [hole("A1", power=4), hole("A2", power=4)],
        (3, 6),
        "it takes 8 min, which is 2.5 more than the 5.5 available",
        available_time=5.5,
    ),
    "separate processes": _case(
        {"separate_processes": ["TAP"]},
        [hole("A1", process="Tap"), hole("A2")],
        (3, 6),
        "'A1' shares it with 'A2', but the process 'Tap' needs its own module",
    ),
    "fixed tooling": _case(
        {"fixed_tooling": True},
        [hole("A1", tool="drill", at=[0, 0]), hole("A2", tool="tap", at=[30, 0]), hole("B1", tool="drill", at=[0, 0])],
        (3, 6),
        "the tool of 'A2' would also cut part 'B', which uses this module too in batch 'all'",
    ),
    "one feed for the rigid head": _case(
        {"rigid_vertical_head": True},
        [hole("A1", feed=[60, 80]), hole("A2", feed=[20, 40])],
        (4, 9),
        "has no common feed in batch 'all': part 'A' needs at least 60 mm/min at position 1, "
        "and part 'A' at most 40 at position 2",
        vertical="top",
        precedence=_IN_ORDER,
    ),
    "one stroke for the rigid head": _case(
        {"rigid_vertical_head": True},
        [hole("A1", stroke=100, feed=[10, 100]), hole("A2", stroke=10, feed=[10, 10])],
        (4, 9),
        "it takes 110 min, which is 90 more than the 20 available",
        vertical="top",
        precedence=_IN_ORDER,
        available_time=20,
    ),
    "a rigid head rests for no part": _case(
        {"rigid_vertical_head": True, "fixed_tooling": True},
        [hole("A1", tool="drill", at=[0, 0]), hole("A2", tool="tap", at=[0, 0]), hole("B1", tool="drill", at=[0, 0])],
        (4, 9),
        "the tool of 'A2' would also cut part 'B', which passes under the rigid head in batch 'all'",
        vertical="top",
        precedence=_IN_ORDER,
    ),
    "loading": _case(
        {"loading": 0.7},
        [hole("A1", stroke=80), hole("A2", stroke=10, feed=[50, 80])],
        (3, 6),
        "it takes 10.7 min, which is 0.7 more than the 10 available",
        available_time=10,
    ),
}
