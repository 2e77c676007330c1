import pytest

import solver
from tests.solver.one_limit import CASES


def cheapest_without_the_limit(problem):
    """One horizontal head, or else a vertical one with the second operation at the second position."""
    is_vertical = "precedence" in problem
    rows = [
        solver.Assignment(
            operation=operation["id"],
            position=2 if is_vertical and operation["id"] == "A2" else 1,
            direction="vertical" if is_vertical else "horizontal",
            module=1,
        )
        for part in problem["parts"]
        for operation in part["operations"]
    ]
    return solver.Design(orientations={part["id"]: "only" for part in problem["parts"]}, assignments=tuple(rows))


@pytest.mark.parametrize("limit", CASES)
def test_a_breach_is_told_in_words_and_figures(limit):
    case = CASES[limit]
    design = cheapest_without_the_limit(case.free)
    assert solver.check(solver.parse_problem(case.free), design).faults == []
    [fault] = solver.check(solver.parse_problem(case.limited), design).faults
    assert fault.message == case.breach
