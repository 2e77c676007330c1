"""Smaller problems whose bounds hold for the whole."""

from collections.abc import Collection

from solver.problem import Problem
from solver.search.model.clashes import combination_tools


def only_parts(problem: Problem, names: Collection[str]) -> Problem:
    """The problem with the other parts' fixtures left empty. It allows all that the whole allows these parts."""
    parts = tuple(part for part in problem.parts if part.id in names)
    operations = {operation.id for part in parts for operation in part.operations}
    rules = (
        rule.replace(operations=tuple(name for name in rule.operations if name in operations)) for rule in problem.rules
    )
    smaller = problem.replace(
        parts=parts,
        precedence=tuple(arc for arc in problem.precedence if arc.before in operations),
        rules=tuple(rule for rule in rules if len(rule.operations) > 1),
        batches=tuple(
            batch.replace(sequence=tuple(part if part in names else None for part in batch.sequence))
            for batch in problem.batches
        ),
        pins=problem.pins.replace(
            orientations=tuple(pin for pin in problem.pins.orientations if pin.part in names),
            operations=tuple(pin for pin in problem.pins.operations if pin.operation in operations),
        ),
    )
    if problem.machine.spindle_spacing is not None and _tools_in_parts(smaller, problem) < _tools_in_parts(
        smaller, smaller
    ):
        # Another part's operations joined two of these into a combination tool, which spacing would now forbid.
        return smaller.replace(machine=problem.machine.replace(spindle_spacing=None))
    return smaller


def _tools_in_parts(problem: Problem, joined_by: Problem) -> int:
    tool_of = combination_tools(joined_by)
    return sum(len({tool_of[operation.id] for operation in part.operations}) for part in problem.parts)
