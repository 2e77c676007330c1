"""Run methods over problems, and sum the results up as the paper's table does."""

import math
import time
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import NamedTuple

from solver.problem import Problem
from solver.settings import Settings
from solver.stages import solve
from solver.state import Progress


class Result(NamedTuple):
    problem: str
    parts: int
    operations: int
    method: str
    status: str
    cost: float | None
    lower_bound: float | None
    seconds: float
    first_design_seconds: float | None
    best_design_seconds: float | None


class TableRow(NamedTuple):
    """Deviations are in percent of the best known cost, over the problems that got a design."""

    parts: int
    method: str
    problems: int
    nsol: int
    nopt: int
    avt: float
    aved: float | None
    mind: float | None
    maxd: float | None


def measure(name: str, problem: Problem, settings: Settings, should_stop: Callable[[], bool] | None = None) -> Result:
    found_at: list[float] = []

    def note(event: Progress) -> None:
        if event.found:
            found_at.append(round(event.seconds, 2))

    began = time.monotonic()
    solution = solve(problem, settings, on_event=note, should_stop=should_stop)
    seconds = round(time.monotonic() - began, 2)
    outcome = (solution.status, solution.cost, solution.lower_bound, seconds)
    found = (min(found_at, default=None), max(found_at, default=None))
    return Result(name, len(problem.parts), len(problem.operations), settings.method, *outcome, *found)


def tabulate(results: Iterable[Result], reference: dict[str, float]) -> list[TableRow]:
    """The best known cost is the lowest of the reference's and these results'."""
    best = dict(reference)
    groups: dict[tuple[int, str], list[Result]] = {}
    for result in sorted(results, key=lambda each: each.parts):
        groups.setdefault((result.parts, result.method), []).append(result)
        if result.cost is not None:
            best[result.problem] = min(result.cost, best.get(result.problem, math.inf))
    rows = []
    for key, group in groups.items():
        deviations = [_deviation(each.cost, best[each.problem]) for each in group if each.cost is not None]
        counts = (len(group), len(deviations), sum(each.status == "optimal" for each in group))
        spread = (fmean(deviations), min(deviations), max(deviations)) if deviations else (None, None, None)
        rows.append(TableRow(*key, *counts, fmean(each.seconds for each in group), *spread))
    return rows


def _deviation(cost: float, best: float) -> float:
    return 100 * (cost / best - 1) if best else math.inf if cost else 0.0
