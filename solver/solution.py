"""`rtm-solution/1`: a design with its figures and what is proved about it."""

from typing import Any, Literal

from pydantic import ConfigDict

from solver.faults import JsonPath
from solver.fields import Direction, Flag, Id, Number, Record, Whole, absent, off

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
AlternativeKind = Literal["fastest", "different", "faster", "what_if"]


class Assignment(Record):
    model_config = ConfigDict(extra="ignore")

    operation: Id
    position: Whole
    direction: Direction
    module: Whole


class Design(Record):
    """One orientation per part, and one place per operation."""

    orientations: dict[str, str]
    assignments: tuple[Assignment, ...]

    def moved_from(self, other: "Design") -> list[str]:
        """The operations of both designs that are in another place here."""
        before = {row.operation: row for row in other.assignments}
        return [row.operation for row in self.assignments if before.get(row.operation, row) != row]


class Reason(Record):
    """One requirement in a conflict. `path` leads to it in the problem's JSON."""

    text: str
    path: JsonPath


class Remedy(Record):
    """A change under which a checked design of this `cost` exists: `value` at `path`, or its removal if null."""

    text: str
    path: JsonPath
    value: Flag | Number | None
    cost: Number


class Explanation(Record):
    """Why there is no design. The `conflict` is proved, and is empty when nothing was proved."""

    summary: str
    conflict: tuple[Reason, ...] = ()
    remedies: tuple[Remedy, ...] = ()


class Solution(Record):
    # Other tools add keys of their own, and none of them can change the design.
    model_config = ConfigDict(extra="ignore")

    format: Literal["rtm-solution/1"] = "rtm-solution/1"
    status: Status
    kind: AlternativeKind | None = absent()
    label: str | None = absent()
    cheapest_for_its_time: Flag = off(False)
    """Proved: no cheaper machine is as fast."""
    what_if: Flag = off(False)
    available_time: Number | None = absent()
    cost: Number | None = absent()
    lower_bound: Number | None = None
    total_time: Number | None = absent()
    orientations: dict[str, str] | None = absent()
    assignments: tuple[Assignment, ...] | None = absent()
    alternatives: tuple["Solution", ...] = off(())
    explanation: Explanation | None = absent()
    warnings: tuple[str, ...] = off(())

    @property
    def design(self) -> Design | None:
        if self.orientations is None or self.assignments is None:
            return None
        return Design(orientations=self.orientations, assignments=self.assignments)

    @classmethod
    def of(cls, design: Design, cost: float, total_time: float, **keys: Any) -> "Solution":
        """A feasible solution, unless `keys` give another status."""
        figures = {"status": "feasible", "cost": cost, "total_time": total_time, **keys}
        return cls(orientations=design.orientations, assignments=design.assignments, **figures)


COST_TOLERANCE = 1e-10


def is_cheaper(cost: float, other: float) -> bool:
    """Sums of fractional prices differ in their last digits, so costs this close count as equal."""
    return cost < other * (1 - COST_TOLERANCE)
