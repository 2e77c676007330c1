"""A synthetic family with positions, power and thrust, and a design for it that keeps every physical limit.

F and G ride in one batch and share their tools. H has a batch of its own, and a bolt hole 10 mm from theirs.
"""

import solver

PLACES = {
    "left": (1, "vertical", 1),
    "right": (1, "vertical", 1),
    "bore": (2, "vertical", 1),
    "port": (1, "horizontal", 1),
    "thread": (1, "horizontal", 2),
    "vent": (3, "horizontal", 1),
}


def _operation(name, side, at, tool, stroke, feed, power, thrust):
    process, diameter = tool.split()
    figures = {"stroke": stroke, "feed": feed, "power": power, "thrust": thrust, "diameter": float(diameter)}
    return {"id": name, "side": side, "at": at, "tool": tool, "process": process} | figures


def _part(part, right_x, bore_stroke, *others):
    operations = [
        ("left", "top", [-40, 15], "drill 9", 20, [50, 200], 1, 900),
        ("right", "top", [right_x, 15], "drill 9", 20, [50, 200], 1, 900),
        ("bore", "top", [0, 0], "bore 30", bore_stroke, [40, 160], 8, 2500),
        *others,
    ]
    return {
        "id": part,
        "sides": ["top", "front", "back"],
        "orientations": [{"id": "flat", "vertical": "top"}],
        "operations": [_operation(f"{part}-{name}", *rest) for name, *rest in operations],
    }


def flanges(**machine):
    port = ("port", "front", [0, 20], "drill 6.8", 30, [60, 300], 0.6, 700)
    thread = ("thread", "front", [0, 20], "tap 8", 24, [200, 400], 0.3, 0)
    vent = ("vent", "back", [10, 5], "drill 4", 10, [60, 250], 0.2, 300)
    limits = {"spindle_spacing": 30, "max_power": 4, "max_thrust": 5000, "separate_processes": ["tap"]}
    limits |= {"fixed_tooling": True, "rigid_vertical_head": True, "one_side_per_unit": True}
    return {
        "format": "rtm-problem/1",
        "name": "Flanges",
        "machine": {
            "positions": 3,
            "max_turret_modules": 3,
            "times": {"advance": 0.05, "turret_index": 0.025, "table_index": 0.1, "loading": 0.2},
            "costs": {"turret": 41.37, "turret_module": 12.19, "spindle_head": 27.53, "vertical_span": 7.71},
        }
        | limits
        | machine,
        "available_time": 1000,
        "parts": [_part("F", 40, 20, port, thread, vent), _part("G", 40, 32, port, thread), _part("H", 50, 16, vent)],
        "precedence": [{"before": f"{part}-port", "after": f"{part}-thread"} for part in "FG"],
        "rules": [{"kind": "different_position", "operations": ["F-port", "F-vent"]}],
        "batches": [
            {"id": "pair", "sequence": ["F", "G", "F", None], "repeats": 200, "setup_time": 30},
            {"id": "single", "sequence": ["H"], "repeats": 500, "setup_time": 20},
        ],
    }


def flange_design(problem, **moved):
    """`moved` gives other places, by the end of the operations' ids."""
    names = [operation["id"] for part in problem["parts"] for operation in part["operations"]]
    keys, places = ("position", "direction", "module"), PLACES | moved
    return solver.Design(
        orientations={part["id"]: "flat" for part in problem["parts"]},
        assignments=[
            solver.Assignment(operation=name, **dict(zip(keys, places[name[2:]], strict=True))) for name in names
        ],
    )


def checked(data, **moved):
    """The problem, and the checker's report on its design."""
    problem = solver.parse_problem(data)
    return problem, solver.check(problem, flange_design(data, **moved))
