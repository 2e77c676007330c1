"""A draft: what a designer chooses for a version, before it is frozen into a problem.

A draft names a part by its id in the design, and an operation by its part and its code in the catalogue.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from designs.common.errors import Invalid
from solver import EquipmentPin, InstalledUnit, Machine, OrientationPin, RuleKind, limits
from solver.fields import Amount, Direction, Flag, Id, Number, Record, Whole, absent, off
from solver.formats.validation.shape import validate_shape

RowId = Annotated[Whole, Field(ge=1, le=2**63 - 1)]
Ordinal = Annotated[Whole, Field(ge=1)]
LoadingSequence = Annotated[tuple[Id | None, ...], Field(min_length=1, max_length=limits.SEQUENCE_LENGTH)]


class DraftPart(Record):
    """Without an `id`, the part goes by its code. One that is `free` need not stay as on the machine `as_built`."""

    revision: RowId
    id: Id | None = None
    free: Flag = off(False)


class Shifts(Record):
    """The working time in which all batches must be made. `availability` is the percentage of it left for cutting."""

    days: Annotated[Amount, Field(gt=0)]
    shifts_per_day: Annotated[Number, Field(gt=0, le=24)]
    hours_per_shift: Annotated[Number, Field(gt=0, le=24)]
    availability: Annotated[Number, Field(gt=0, le=100)] = 100

    @property
    def minutes(self) -> float:
        exact = self.days * self.shifts_per_day * self.hours_per_shift * 60 * self.availability / 100
        return float(f"{exact:.12g}")


class KeptSequence(Record):
    """The sequence with which a remedy was confirmed. It holds until the positions or the quantities change."""

    positions: Ordinal
    quantities: dict[str, Whole]
    sequence: LoadingSequence


class DraftBatch(Record):
    """A `sequence` or `repeats` that is left out follows from the `quantities`, which are by part id."""

    id: Id
    quantities: dict[str, Annotated[Whole, Field(ge=0, le=limits.REPEATS)]] = Field(default_factory=dict)
    sequence: LoadingSequence | None = None
    repeats: Annotated[Whole, Field(ge=1, le=limits.REPEATS)] | None = None
    setup_time: Amount = 0
    kept: KeptSequence | None = absent()


class PartOperation(Record):
    part: Id
    operation: Id


class DraftRule(Record):
    kind: RuleKind
    operations: Annotated[tuple[PartOperation, ...], Field(min_length=2)]


class DraftOperationPin(PartOperation):
    position: Ordinal
    direction: Direction | None = None
    module: Ordinal | None = None


class DraftPins(Record):
    orientations: tuple[OrientationPin, ...] = ()
    operations: tuple[DraftOperationPin, ...] = ()
    equipment: tuple[EquipmentPin, ...] = ()


class Draft(Record):
    """A `machine` that is left out is the `platform`'s, and an `available_time` follows from the `shifts`.

    A retrofit names a variant `as_built`, whose equipment is then installed, or else lists the `installed` units.
    """

    parts: Annotated[tuple[DraftPart, ...], Field(min_length=1, max_length=limits.PARTS)]
    platform: RowId | None = None
    machine: Machine | None = None
    shifts: Shifts | None = None
    available_time: Annotated[Number, Field(gt=0, le=limits.LONGEST_AVAILABLE_TIME)] | None = None
    batches: Annotated[tuple[DraftBatch, ...], Field(max_length=limits.BATCHES)] = ()
    rules: tuple[DraftRule, ...] = ()
    pins: DraftPins = Field(default_factory=DraftPins)
    as_built: RowId | None = absent()
    installed: Annotated[tuple[InstalledUnit, ...], Field(max_length=2 * limits.POSITIONS)] = off(())
    effort: Literal["quick", "normal", "thorough"] = "normal"


def parse_draft(data: Any) -> Draft:
    """Build a draft from JSON data, such as `Draft.to_json` gives. What refers to what is checked on saving."""
    if not isinstance(data, dict):
        raise Invalid.at("draft", "must be an object with keys")
    draft, faults = validate_shape(Draft, data)
    if draft is None:
        raise Invalid(faults)
    return draft
