import json
from pathlib import Path

import solver

FIXTURES = Path(__file__).parents[1] / "fixtures"


def fixture(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


def two_covers(**changes):
    return fixture("two-covers") | changes


def solve(data, parent=None, **settings):
    """The limit is only a safety net: these problems are settled, or limited by their starts, long before it."""
    problem = solver.parse_problem(data)
    solution = solver.solve(problem, solver.Settings(**{"time_limit": 120} | settings), parent=parent)
    assert solution.warnings == ()
    for each in (solution, *solution.alternatives):
        assert each.design is None or solver.check_solution(problem, each).faults == []
    return solution


def search_only(problem, **settings):
    solution = solver.solve(problem, solver.Settings(alternatives=0, explain=False, **settings))
    assert solution.warnings == ()
    return solution


def design_of(outcome):
    rows = [
        solver.Assignment(operation=name, position=position, direction=direction, module=module)
        for name, (position, direction, module) in outcome.places.items()
    ]
    return solver.Design(orientations=outcome.orientations, assignments=tuple(rows))
