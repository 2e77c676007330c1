"""Check data from outside, and report every fault at once."""

from collections.abc import Iterable
from typing import Any

from solver import limits
from solver.faults import Fault, InvalidInput
from solver.formats.validation.raw import first_faults, items
from solver.formats.validation.references import reference_faults
from solver.formats.validation.shape import validate_shape
from solver.formats.validation.size import size_faults
from solver.problem import Problem
from solver.solution import Solution

# Well past any design's, so that the checker can still say which are too many.
_MOST_ASSIGNMENTS = 10 * limits.OPERATIONS


def parse_problem(data: Any, earlier_faults: Iterable[Fault] = ()) -> Problem:
    """Build a problem from JSON data. Raises `InvalidInput` with every fault, after those of an earlier step."""
    _require_format(data, "rtm-problem/1")
    if oversized := size_faults(data):
        raise InvalidInput(oversized)
    problem, shape_faults = validate_shape(Problem, data)
    faults = first_faults([*earlier_faults, *shape_faults, *reference_faults(data)])
    if faults or problem is None:
        raise InvalidInput(faults)
    return problem


def parse_solution(data: Any, earlier_faults: Iterable[Fault] = ()) -> Solution:
    """Build a solution from JSON data. A bare design counts as claiming to be feasible."""
    _require_format(data, "rtm-solution/1")
    if len(items(data, "assignments")) > _MOST_ASSIGNMENTS:
        raise InvalidInput([Fault("assignments", f"is past the limit of {_MOST_ASSIGNMENTS:,} entries")])
    solution, shape_faults = validate_shape(Solution, {"status": "feasible", **data})
    faults = first_faults([*earlier_faults, *shape_faults])
    if faults or solution is None:
        raise InvalidInput(faults)
    return solution


def _require_format(data: Any, expected: str) -> None:
    """A file of another kind gets one fault, not one for each of its keys."""
    if not isinstance(data, dict):
        raise InvalidInput([Fault("file", f'must be a JSON object with "format": "{expected}"')])
    found = data.get("format", expected)
    if isinstance(found, str) and found.startswith("rtm-") and found != expected:
        raise InvalidInput([Fault("format", f"is {found[:40]!r}, but {expected!r} is needed here", ("format",))])
