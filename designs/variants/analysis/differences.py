"""How several designs differ from the first of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from designs.variants.analysis.machine import Analysis, Place, places_of

Value = TypeVar("Value")


@dataclass(frozen=True)
class Row(Generic[Value]):
    """One subject in each of the designs. A value is None where the design's version lacks the subject."""

    subject: str
    values: list[Value | None]

    @property
    def differs(self) -> bool:
        return any(value != self.values[0] for value in self.values)

    @property
    def cells(self) -> list[tuple[Value | None, bool]]:
        """Each value, and whether it differs from the first."""
        return [(value, value != self.values[0]) for value in self.values]


@dataclass(frozen=True)
class UnitRow(Row[int]):
    """The values count modules: 0 for no unit."""

    position: int
    direction: str


@dataclass(frozen=True)
class OperationRow(Row[Place]):
    part: str
    name: str


def equipment_rows(analyses: Sequence[Analysis]) -> list[UnitRow]:
    """Every unit that any of the designs has."""
    units = sorted({unit for analysis in analyses for unit in analysis.report.modules})
    return [
        UnitRow(f"Position {unit[0]}, {unit[1]}", [each.report.modules.get(unit, 0) for each in analyses], *unit)
        for unit in units
    ]


def orientation_rows(analyses: Sequence[Analysis]) -> list[Row[str]]:
    parts = dict.fromkeys(part.id for analysis in analyses for part in analysis.problem.parts)
    return [Row(part, [analysis.design.orientations.get(part) for analysis in analyses]) for part in parts]


def moved_operations(analyses: Sequence[Analysis]) -> list[OperationRow]:
    """Those that have two different places. One that a version merely lacks is a difference of the inputs."""
    places = [_places_by_part(analysis) for analysis in analyses]
    names = {
        (part.id, operation.id): operation.name or ""
        for analysis in analyses
        for part in analysis.problem.parts
        for operation in part.operations
    }
    rows = (OperationRow(key[1], [each.get(key) for each in places], key[0], name) for key, name in names.items())
    return [row for row in rows if len(set(row.values) - {None}) > 1]


def changed_positions(first: Analysis, other: Analysis) -> list[int]:
    """The positions of `other` at which the two have different equipment."""
    return sorted({row.position for row in equipment_rows([first, other]) if row.differs} & set(other.positions))


def equipment_beyond(analysis: Analysis, other: Analysis) -> list[str]:
    """In words, what `analysis` buys and `other` does not, wherever it stands."""
    beyond = _purchases(analysis) - _purchases(other)
    return [f"a {name}" if count == 1 else f"{count} × {name}" for name, count in beyond.items()]


def _purchases(analysis: Analysis) -> Counter[str]:
    return Counter(
        item.name + (f" over {span + 1} positions" if (span := item.positions[-1] - item.positions[0]) else "")
        for item in analysis.report.cost_items
    )


def _places_by_part(analysis: Analysis) -> Mapping[tuple[str, str], Place]:
    places = places_of(analysis.design)
    return {(part.id, each.id): places[each.id] for part in analysis.problem.parts for each in part.operations}
