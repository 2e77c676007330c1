"""A solution in plain words, for the terminal."""

import math
from collections.abc import Iterator
from itertools import groupby

from solver.checker import check_solution
from solver.checker.report import Report
from solver.problem import Problem
from solver.solution import Solution


def summarise(problem: Problem, solution: Solution) -> Iterator[str]:
    if problem.name:
        yield problem.name
    yield from _design(problem, solution) if solution.design else _no_design(solution)
    if solution.alternatives:
        yield from ("", "Alternatives")
    for other in solution.alternatives:
        yield f"  cost {number(other.cost)}, {number(other.total_time)} min: {other.label}"


def what_is_proved(cost: float, lower_bound: float | None, optimal: bool) -> str:
    if optimal:
        return "No cheaper machine exists."
    if not lower_bound:
        return "A cheaper machine may exist."
    excess = math.ceil(1000 * (cost / lower_bound - 1)) / 10
    return f"That is at most {excess:g} % above the cheapest possible: none costs less than {number(lower_bound)}."


def number(value: float | None) -> str:
    value = value or 0
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value >= 10 else f"{value:.4g}"


def _no_design(solution: Solution) -> Iterator[str]:
    explanation = solution.explanation
    if explanation is None:
        proved = solution.status == "infeasible"
        yield ("No machine exists: this is proved." if proved else "No design was found, and none was ruled out.")
        return
    yield explanation.summary
    yield from (f"  - {reason.text}" for reason in explanation.conflict)
    if explanation.remedies:
        yield from ("", "What would help (each was solved to confirm it; a cheaper machine may exist)")
    yield from (f"  - {remedy.text}: cost {number(remedy.cost)}" for remedy in explanation.remedies)


def _design(problem: Problem, solution: Solution) -> Iterator[str]:
    report = check_solution(problem, solution)
    cost, total = report.cost or 0, report.total_time or 0
    proof = what_is_proved(cost, solution.lower_bound, solution.status == "optimal")
    yield f"Cost {number(cost)} ({solution.status}). {proof}"
    available = problem.available_time
    yield f"Time {number(total)} of {number(available)} min ({100 * total / available:.1f} %)."
    yield from ("", "Equipment")
    for item in report.cost_items:
        first, last = item.positions[0], item.positions[-1]
        where = f"position {first}" if first == last else f"positions {first} to {last}"
        yield f"  {where}: {item.name}, cost {number(item.cost)}"
    yield from ("", "Batches")
    yield from (f"  {batch.batch}: {batch.turns:,} turns, {number(batch.time)} min" for batch in report.batches)
    yield from _parts(solution, report)


def _parts(solution: Solution, report: Report) -> Iterator[str]:
    for part, cuts in groupby(report.cuts, key=lambda cut: cut.part):
        yield from ("", f"Part {part}, in orientation {(solution.orientations or {})[part]}")
        for cut in cuts:
            place = f"position {cut.position} {cut.direction:<10} module {cut.module}"
            figures = f"{number(cut.stroke):>5} mm at {number(cut.feed):>4} mm/min, {cut.time:.2f} min"
            yield f"  {place} {figures}: {', '.join(operation.id for operation in cut.operations)}"
