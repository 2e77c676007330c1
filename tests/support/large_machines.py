"""Synthetic machines of any size, each with a problem that it solves."""

from solver import Assignment, Design, parse_problem
from tests.support.repository import two_covers


def machine_with(horizontal, vertical=None):
    """`horizontal` lists the modules at each position (0 for no unit); `vertical` maps positions to theirs.

    Part "long" uses every module, and part "short" the first module of the units at odd positions.
    """
    units = [(position, "horizontal", count) for position, count in enumerate(horizontal, 1)]
    units += [(position, "vertical", count) for position, count in (vertical or {}).items()]
    places = [(position, way, module) for position, way, count in units for module in range(1, count + 1)]
    short = [place for place in places if place[0] % 2 and place[2] == 1] or places[:1]
    parts, rows = [], []
    for part, used in (("long", places), ("short", short)):
        operations = []
        for position, direction, module in used:
            name, side = f"{part}-{position}{direction[0]}{module}", "top" if direction == "vertical" else "front"
            operations.append({"id": name, "side": side, "stroke": 10 + 7 * position % 23, "feed": [50, 100]})
            rows.append(Assignment(operation=name, position=position, direction=direction, module=module))
        orientations = [{"id": "top-up", "vertical": "top"}]
        parts.append({"id": part, "sides": ["top", "front"], "orientations": orientations, "operations": operations})
    problem = two_covers() | {"name": f"{len(horizontal)} positions", "parts": parts, "precedence": [], "rules": []}
    problem["machine"] |= {"positions": len(horizontal), "max_turret_modules": 24}
    problem["batches"] = [{"id": part["id"], "sequence": [part["id"]], "repeats": 100} for part in parts]
    problem["available_time"] = 2000
    return parse_problem(problem), Design(orientations={"long": "top-up", "short": "top-up"}, assignments=rows)
