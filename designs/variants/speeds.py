"""Spindle speeds. A problem has none, so they are known only where an operation follows a type of a library."""

import math
from dataclasses import dataclass

import solver
from designs.models import TypeUse, Version
from designs.versions.parts import operation_ids, revisions_of

# A type rounds its feeds to four digits.
ROUNDING = 1e-3


@dataclass(frozen=True)
class CuttingData:
    """The lowest and the highest rpm, and feed per revolution."""

    rpm: tuple[float, float]
    feed_per_rev: tuple[float, float]

    def rpm_at(self, feed: float) -> float | None:
        """Both rise together through their ranges, as they do from a type's lowest feed to its highest."""
        (slow, fast), (fine, coarse) = self.rpm, self.feed_per_rev
        if not slow * fine * (1 - ROUNDING) <= feed <= fast * coarse * (1 + ROUNDING):
            return None
        # The share of both ranges solves (slow + share × Δrpm) × (fine + share × Δfeed) = feed.
        square, linear = (fast - slow) * (coarse - fine), slow * (coarse - fine) + fine * (fast - slow)
        excess = max(0, feed - slow * fine)
        divisor = linear + math.sqrt(linear**2 + 4 * square * excess)
        return slow + (fast - slow) * min(1, 2 * excess / divisor if divisor else 0)


def cutting_data(version: Version, problem: solver.Problem) -> dict[str, CuttingData]:
    """By operation id. A library may have changed since, so a type counts only while it is for the same tool."""
    parts = {id_: revision.part_id for id_, revision in revisions_of(version).items()}
    uses = TypeUse.objects.filter(part__in=parts.values()).select_related("type")
    types = {(use.part_id, use.operation): use.type for use in uses}
    operations = {operation.id: operation for operation in problem.operations}
    found = {}
    for (part, code), id_ in operation_ids(version).items() if types else ():
        operation, followed = operations[id_], types.get((parts[part], code))
        if not followed or (followed.tool or None, followed.diameter) != (operation.tool, operation.diameter):
            continue
        slow, fast = followed.speed_min, followed.speed_max
        fine, coarse = followed.feed_per_rev_min, followed.feed_per_rev_max
        if followed.diameter and slow and fast and fine and coarse:
            per_speed = 1000 / (math.pi * followed.diameter)
            found[id_] = CuttingData((slow * per_speed, fast * per_speed), (fine, coarse))
    return found
