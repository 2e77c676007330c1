"""`rtm-solution/1`: a design with its figures and what is proved about it."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any, Literal, get_args

from pydantic import ConfigDict

from solver.faults import JsonPath
from solver.fields import Direction, Flag, Id, Number, Record, Whole, absent, off

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
AlternativeKind = Literal["fastest", "different", "faster", "what_if"]
RemedyKind = Literal["feed", "split", "time", "batches", "limit", "size", "demand"]
REMEDY_KINDS: tuple[RemedyKind, ...] = get_args(RemedyKind)
"""The least drastic first."""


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


class Change(Record):
    """Put `value` at `path` in the problem's JSON, or remove what is there if it is null.

    An index just past the end of a list adds to the list.
    """

    path: JsonPath
    value: Any


def changed(problem: dict[str, Any], changes: Iterable[Change]) -> dict[str, Any]:
    """A copy of a problem's JSON with the changes made, one after another."""
    result = deepcopy(problem)
    for change in changes:
        *steps, last = change.path
        holder: Any = result
        for step in steps:
            holder = holder.setdefault(step, []) if isinstance(step, str) else holder[step]
        if change.value is None:
            del holder[last]
        elif last == len(holder):
            holder.append(deepcopy(change.value))
        else:
            holder[last] = deepcopy(change.value)
    return result


class Remedy(Record):
    """A change under which a checked design of this `cost` exists: `value` at `path`, or its removal if null."""

    text: str
    path: JsonPath
    value: Flag | Number | None
    cost: Number
    kind: RemedyKind | None = absent()

    @property
    def changes(self) -> tuple[Change, ...]:
        return (Change(path=self.path, value=self.to_json()["value"]),)


class CompoundRemedy(Record):
    """A remedy that takes more than one plain value. All its `changes` must be made; `path` leads to their subject."""

    text: str
    path: JsonPath
    changes: tuple[Change, ...]
    cost: Number
    kind: RemedyKind


class TimeUse(Record):
    """What a machine spends these minutes on."""

    text: str
    minutes: Number


class Explanation(Record):
    """Why there is no design. The `conflict` is proved, and is empty when nothing was proved."""

    summary: str
    causes: tuple[Reason, ...] = off(())
    """What the summary's first sentence names."""
    conflict: tuple[Reason, ...] = ()
    conflict_cut_short: Flag = off(False)
    """The conflict is true, but may hold demands that play no part in it."""
    time_uses: tuple[TimeUse, ...] = off(())
    """Of the fastest machine found that keeps every rule."""
    remedies: tuple[Remedy, ...] = ()
    compound_remedies: tuple[CompoundRemedy, ...] = off(())
    remedies_cut_short: Flag = off(False)

    def numbered_remedies(self) -> list[tuple[int, Remedy | CompoundRemedy]]:
        """Of both lists, the least drastic first. The numbers of the compound ones follow on from the others'."""
        remedies: list[Remedy | CompoundRemedy] = [*self.remedies, *self.compound_remedies]
        return sorted(enumerate(remedies), key=lambda pair: REMEDY_KINDS.index(pair[1].kind or "demand"))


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
