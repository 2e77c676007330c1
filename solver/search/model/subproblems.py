"""Smaller problems whose bounds hold for the whole."""

from collections.abc import Collection

from solver.problem import Problem


def only_parts(problem: Problem, names: Collection[str]) -> Problem:
    """The problem with the other parts' fixtures left empty."""
    parts = tuple(part for part in problem.parts if part.id in names)
    operations = {operation.id for part in parts for operation in part.operations}
    rules = (
        rule.replace(operations=tuple(name for name in rule.operations if name in operations)) for rule in problem.rules
    )
    return problem.replace(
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
