"""The one independent checker. It works from the problem's own words, and shares no logic with the search."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from solver.checker.cost import cost_items
from solver.checker.physical import broken_limits
from solver.checker.report import TOLERANCE, Report, Unit
from solver.checker.rules import broken_rules
from solver.checker.timing import batch_times, cuts_of, unit_times
from solver.faults import Fault
from solver.problem import Problem
from solver.solution import Design, Solution

_STATED_FIGURE_TOLERANCE = 1e-6


def check(problem: Problem, design: Design, available_time: float | None = None) -> Report:
    """A design's cost, time and every broken rule. A what-if gives its own `available_time`."""
    if gaps := list(_gaps(problem, design)):
        return Report(gaps)
    cuts = cuts_of(problem, design)
    numbers: dict[Unit, set[int]] = {}
    for cut in cuts:
        numbers.setdefault((cut.position, cut.direction), set()).add(cut.module)
    modules = {unit: len(numbers[unit]) for unit in sorted(numbers)}
    faults = list(broken_rules(problem, design, cuts, numbers))
    items = cost_items(problem.machine.costs, modules, problem.installed)
    times = unit_times(problem.machine.times, cuts, modules)
    batches = batch_times(problem, times, cuts)
    faults.extend(broken_limits(problem, cuts, batches))
    total = math.fsum(batch.time for batch in batches)
    available = problem.available_time if available_time is None else available_time
    if total > available * (1 + TOLERANCE):
        message = (
            f"it takes {total:,.10g} min, which is {total - available:,.4g} more than the {available:,.10g} available"
        )
        faults.append(Fault("output", message, ("available_time",)))
    return Report(faults, math.fsum(item.cost for item in items), total, modules, items, cuts, times, batches)


def check_solution(problem: Problem, solution: Solution) -> Report:
    """Check a solution's design, and that what it states agrees with it. A proof of optimality is not redone."""
    design = solution.design
    if design is None:
        return Report([Fault("solution", f"holds no design (its status is {solution.status})")])
    report = check(problem, design, solution.available_time if solution.what_if else None)
    return replace(report, faults=[*report.faults, *_false_statements(solution, report)])


def _gaps(problem: Problem, design: Design) -> Iterator[Fault]:
    """What must be mended before the design can be timed at all."""
    for part in problem.parts:
        chosen = design.orientations.get(part.id)
        if chosen not in [orientation.id for orientation in part.orientations]:
            yield Fault(
                f"part {part.id!r}", "has no orientation" if chosen is None else f"has no orientation {chosen!r}"
            )
    for name in sorted(design.orientations.keys() - {part.id for part in problem.parts}):
        yield Fault(f"part {name!r}", "is not in the problem")
    counts = Counter(row.operation for row in design.assignments)
    for operation in problem.operations:
        count = counts.pop(operation.id, 0)
        if count != 1:
            yield Fault(f"operation {operation.id!r}", f"is assigned {count} times" if count else "is not assigned")
    for name in counts:
        yield Fault(f"operation {name!r}", "is not in the problem")


def _false_statements(solution: Solution, report: Report) -> Iterator[Fault]:
    if report.cost is None or report.total_time is None:
        return
    for key, stated, true in (
        ("cost", solution.cost, report.cost),
        ("total_time", solution.total_time, report.total_time),
    ):
        if stated is not None and not _agree(stated, true):
            yield Fault(key, f"is stated as {stated:,.10g}, but is {true:,.10g}")
    bound = solution.lower_bound or 0
    if solution.status in ("infeasible", "unknown"):
        yield Fault("status", f"cannot be {solution.status} when there is a design")
    if solution.status == "optimal" and bound < report.cost and not _agree(bound, report.cost):
        yield Fault("status", "is optimal, but the lower bound is below the cost")
    if bound > report.cost and not _agree(bound, report.cost):
        yield Fault("lower_bound", "is above the design's own cost")
    if solution.what_if and solution.available_time is None:
        yield Fault("available_time", "is missing, and a what-if needs its own")


def _agree(stated: float, true: float) -> bool:
    return math.isclose(stated, true, rel_tol=_STATED_FIGURE_TOLERANCE, abs_tol=_STATED_FIGURE_TOLERANCE)
