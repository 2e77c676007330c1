"""What is allowed in a problem, but probably not meant."""

from collections.abc import Iterator
from math import gcd

from solver.faults import Fault
from solver.names import difference, look_alikes
from solver.problem import Problem


def problem_warnings(problem: Problem) -> list[Fault]:
    warnings = list(_names_that_look_alike(problem))
    fixtures = problem.machine.positions + 1
    for index, batch in enumerate(problem.batches):
        stride = gcd(len(batch.sequence), fixtures)
        for first in range(stride):
            sharing = list(dict.fromkeys(part for part in batch.sequence[first::stride] if part is not None))
            if len(sharing) > 1:
                message = (
                    f"one fixture would have to hold different parts ({', '.join(sharing)}); "
                    f"a sequence of {fixtures} places gives each part its own fixtures"
                )
                warnings.append(Fault(f"batch {batch.id!r}", message, ("batches", index, "sequence")))
                break
    loaded = {part for batch in problem.batches for part in batch.sequence}
    return warnings + [
        Fault(
            f"part {part.id!r}",
            "is in no batch: the machine is equipped for it, but it takes no time",
            ("parts", index),
        )
        for index, part in enumerate(problem.parts)
        if part.id not in loaded
    ]


def _names_that_look_alike(problem: Problem) -> Iterator[Fault]:
    groups = [("part", [part.id for part in problem.parts])]
    for part in problem.parts:
        groups.append((f"part {part.id!r}, side", list(part.sides)))
        groups.append((f"part {part.id!r}, operation", [operation.id for operation in part.operations]))
    for kind, names in groups:
        for name, other in look_alikes(names):
            yield Fault(
                f"{kind} {name!r}", f"is not the same as {other!r}, though it differs only {difference(name, other)}"
            )
