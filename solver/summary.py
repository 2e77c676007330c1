"""A solution in plain words, for the terminal."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby

from solver.appraisal.bottleneck import bottleneck_of
from solver.appraisal.checks import coverage_of, limit_name, tool_warning
from solver.appraisal.pace import batch_paces, machine_pace
from solver.appraisal.retrofit import TOOLS_ARE_UNKNOWN, EquipmentChanges
from solver.appraisal.strokes import as_run
from solver.appraisal.wording import THOUSANDS, amount, counted, seconds
from solver.checker import check_solution
from solver.checker.report import Report
from solver.faults import Fault
from solver.problem import Problem
from solver.solution import Explanation, Solution

MOST_CASES = 8


def summarise(problem: Problem, solution: Solution) -> Iterator[str]:
    if problem.name:
        yield problem.name
    yield from map(_for_terminal, _design(problem, solution)) if solution.design else _no_design(solution)
    if solution.alternatives:
        yield from ("", "Alternatives")
    for other in solution.alternatives:
        pace = machine_pace(problem.batches, other.total_time or 0, problem.available_time)
        cycle = f", {seconds(pace.cycle_time)} a part" if pace else ""
        yield f"  cost {number(other.cost)}, {number(other.total_time)} min{cycle}: {other.label}{_proof_of(other)}"


def _proof_of(alternative: Solution) -> str:
    if alternative.kind != "faster":
        return ""
    return "; no cheaper machine is as fast" if alternative.cheapest_for_its_time else "; a cheaper one may be as fast"


def cautions(problem: Problem, report: Report) -> Iterator[str]:
    """What was checked and what was not, and whether a tool would run into the wrong part."""
    yield from map(_for_terminal, coverage_of(problem, report))
    if warning := tool_warning(problem, report):
        yield from ("", f"Warning: {warning.headline}. {warning.advice}")
        yield from (f"  - {case}" for case in warning.cases[:MOST_CASES])
        if warning.cases[MOST_CASES:]:
            yield f"  - and {len(warning.cases) - MOST_CASES} more"
        yield 'To solve again with the limit, set the machine\'s "fixed_tooling" to true (in a workbook, to yes).'


def breaches(faults: Iterable[Fault]) -> Iterator[str]:
    """Those of a physical limit stand together, under its name."""
    by_limit: dict[str, list[Fault]] = {"": []}
    for fault in faults:
        by_limit.setdefault(limit_name(fault), []).append(fault)
    for limit, found in by_limit.items():
        if limit:
            yield f"  {limit}"
        yield from (f"  {'  ' * bool(limit)}- {fault}" for fault in found)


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


def _for_terminal(line: str) -> str:
    """Thousands as `number` writes them, since not every terminal has the narrow space."""
    return line.replace(THOUSANDS, ",")


def _no_design(solution: Solution) -> Iterator[str]:
    explanation = solution.explanation
    if explanation is None:
        proved = solution.status == "infeasible"
        yield ("No machine exists: this is proved." if proved else "No design was found, and none was ruled out.")
        return
    yield from map(_for_terminal, _explained(explanation))


def _explained(explanation: Explanation) -> Iterator[str]:
    yield explanation.summary
    if remedies := explanation.numbered_remedies():
        yield from (
            "",
            "What would help, the least drastic first (a checked design confirms each; a cheaper may exist)",
        )
        yield from (f"  - {remedy.text}: cost {number(remedy.cost)}" for _, remedy in remedies)
    if explanation.remedies_cut_short:
        yield from ("", "The search for remedies was cut short. A longer run may find more, or milder ones.")
    if uses := explanation.time_uses:
        total = math.fsum(use.minutes for use in uses)
        yield from ("", f"Where the time goes in the fastest machine found ({amount(total)} min)")
        yield from (f"  {amount(use.minutes):>10} min {use.minutes / total:>5.0%}  {use.text}" for use in uses)
    if conflict := explanation.conflict:
        caution = " (not narrowed down, so some may play no part)" * explanation.conflict_cut_short
        yield from ("", f"What cannot all be met{caution}")
        yield from (f"  - {reason.text}" for reason in conflict[:MOST_CASES])
        if conflict[MOST_CASES:]:
            yield f"  - and {len(conflict) - MOST_CASES} more, which the solution file lists"


def _design(problem: Problem, solution: Solution) -> Iterator[str]:
    report = check_solution(problem, solution)
    cost, total = report.cost or 0, report.total_time or 0
    proof = what_is_proved(cost, solution.lower_bound, solution.status == "optimal")
    yield f"Cost {number(cost)} ({solution.status}). {proof}"
    if problem.installed:
        yield "This is a retrofit: the cost is new spending, and not the price of a whole machine."
    available = problem.available_time
    yield f"Time {number(total)} of {number(available)} min ({100 * total / available:.1f} %)."
    if pace := machine_pace(problem.batches, total, available):
        yield f"Cycle time {pace}. The machine {pace.headroom_in_words}."
    yield from cautions(problem, report)
    if bottleneck := bottleneck_of(problem, report):
        yield from ("", "Bottleneck", f"  {bottleneck}")
    yield from ("", "Equipment")
    for item in report.cost_items:
        first, last = item.positions[0], item.positions[-1]
        where = f"position {first}" if first == last else f"positions {first} to {last}"
        yield f"  {where}: {item.name}, cost {number(item.cost)}"
    if problem.installed:
        yield from _retrofit(EquipmentChanges(problem.installed, report.cost_items))
    yield from ("", "Batches")
    yield from _batches(problem, report)
    yield from _parts(solution, report)


def _retrofit(changes: EquipmentChanges) -> Iterator[str]:
    yield from ("", "Retrofit")
    if not changes.to_buy:
        yield "  Fits as it is: nothing must be bought."
    yield from (f"  to buy: {piece}, cost {number(piece.cost)}" for piece in changes.to_buy)
    yield from (f"  left unused: {piece}" for piece in changes.unused)
    yield f"  {TOOLS_ARE_UNKNOWN}"


def _batches(problem: Problem, report: Report) -> Iterator[str]:
    paces = {each.batch: each for each in batch_paces(problem, report.batches)}
    for batch in report.batches:
        yield f"  {batch.batch}: {batch.turns:,} turns, {number(batch.time)} min"
        if each := paces.get(batch.batch):
            yield f"    {counted(each.pace.quantity, 'part')}: {each.pace}"
            for part, pace in each.parts.items() if len(each.parts) > 1 else ():
                yield f"    {amount(pace.quantity)} of {part}: {pace}"
        if head := batch.rigid_head:
            yield f"    rigid head: {number(head.stroke)} mm at {number(head.feed)} mm/min, {seconds(head.time)}"


def _parts(solution: Solution, report: Report) -> Iterator[str]:
    for part, cuts in groupby(report.cuts, key=lambda cut: cut.part):
        yield from ("", f"Part {part}, in orientation {(solution.orientations or {})[part]}")
        for cut in (as_run(each, report.batches) for each in cuts):
            place = f"position {cut.position} {cut.direction:<10} module {cut.module}"
            figures = f"{number(cut.stroke):>5} mm at {number(cut.feed):>4} mm/min, {seconds(cut.time):>7}"
            yield f"  {place} {figures}: {', '.join(operation.id for operation in cut.operations)}"
