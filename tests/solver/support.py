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
    for each in (solution, *solution.alternatives):
        assert each.design is None or solver.check_solution(problem, each).faults == []
    return solution


def search_only(problem, **settings):
    """Without the last stage, which would explain an infeasible problem at length."""
    chosen, state = solver.Settings(time_limit=120, **settings), solver.SearchState()
    while (stage := solver.next_stage(chosen, state)) not in (None, "alternatives"):
        state = solver.run_stage(problem, chosen, state, stage)
    return solver.solution_of(problem, state)


def design_of(outcome):
    rows = [
        solver.Assignment(operation=name, position=position, direction=direction, module=module)
        for name, (position, direction, module) in outcome.places.items()
    ]
    return solver.Design(orientations=outcome.orientations, assignments=tuple(rows))
