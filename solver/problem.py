"""`rtm-problem/1`: the parts, the machine that may be built, and the output it must make.

Units are millimetres, minutes, mm/min, kW and N.
Use `parse_problem` to build one: it also checks what refers to what.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from solver import limits
from solver.fields import Amount, Coordinate, Direction, Flag, Id, Name, Number, Price, Record, Whole, absent, off

RuleKind = Literal[
    "same_position",
    "same_unit",
    "same_module",
    "same_spindle",
    "different_position",
    "different_unit",
    "different_module",
]


class Times(Record):
    advance: Amount
    turret_index: Amount
    table_index: Amount
    loading: Amount = off(0)


class Costs(Record):
    turret: Price
    turret_module: Price
    spindle_head: Price
    vertical_span: Price


class Machine(Record):
    positions: Annotated[Whole, Field(ge=1, le=limits.POSITIONS)]
    max_turret_modules: Annotated[Whole, Field(ge=1, le=limits.TURRET_MODULES)]
    one_side_per_unit: Flag = False
    vertical_turret_stands_alone: Flag = False
    spindle_spacing: Amount | None = absent()
    max_thrust: Amount | None = absent()
    max_power: Annotated[Amount, Field(ge=limits.SMALLEST_POWER_LIMIT)] | None = absent()
    separate_processes: Annotated[tuple[Id, ...], Field(max_length=limits.SEPARATE_PROCESSES)] = off(())
    fixed_tooling: Flag = off(False)
    rigid_vertical_head: Flag = off(False)
    times: Times
    costs: Costs


class Orientation(Record):
    id: Id
    vertical: Id | None


class Operation(Record):
    id: Id
    name: Name | None = absent()
    side: Id
    stroke: Amount
    feed: tuple[Amount, Annotated[Amount, Field(ge=limits.SLOWEST_FEED)]]
    orientations: Annotated[tuple[Id, ...], Field(min_length=1)] | None = absent()
    process: Name | None = absent()
    tool: Name | None = absent()
    diameter: Amount | None = absent()
    at: tuple[Coordinate, Coordinate] | None = absent()
    power: Amount | None = absent()
    thrust: Amount | None = absent()


class Part(Record):
    id: Id
    name: Name | None = absent()
    sides: Annotated[tuple[Id, ...], Field(min_length=1, max_length=limits.SIDES)]
    orientations: Annotated[tuple[Orientation, ...], Field(min_length=1, max_length=limits.ORIENTATIONS)]
    operations: Annotated[tuple[Operation, ...], Field(min_length=1)]


class Precedence(Record):
    before: Id
    after: Id
    may_share_module: Flag = False


class Rule(Record):
    kind: RuleKind
    operations: Annotated[tuple[Id, ...], Field(min_length=2)]


class Batch(Record):
    id: Id
    sequence: Annotated[tuple[Id | None, ...], Field(min_length=1)]
    repeats: Annotated[Whole, Field(ge=1, le=limits.REPEATS)]
    setup_time: Amount = 0


class OrientationPin(Record):
    part: Id
    orientation: Id


class OperationPin(Record):
    """Holds an operation at a position and, where given, in a direction and a module."""

    operation: Id
    position: Annotated[Whole, Field(ge=1)]
    direction: Direction | None = absent()
    module: Annotated[Whole, Field(ge=1)] | None = absent()


class EquipmentPin(Record):
    """Gives a unit exactly this many modules: 0 for no unit, 1 for a spindle head, more for a turret."""

    position: Annotated[Whole, Field(ge=1)]
    direction: Direction
    modules: Annotated[Whole, Field(ge=0)]


class Pins(Record):
    orientations: tuple[OrientationPin, ...] = ()
    operations: tuple[OperationPin, ...] = ()
    equipment: tuple[EquipmentPin, ...] = ()


class InstalledUnit(Record):
    """A unit that a built machine already has. A design's cost is then what must be bought."""

    position: Annotated[Whole, Field(ge=1)]
    direction: Direction
    modules: Annotated[Whole, Field(ge=1)]


class Problem(Record):
    format: Literal["rtm-problem/1"]
    name: Name | None = absent()
    machine: Machine
    available_time: Annotated[Number, Field(gt=0, le=limits.LONGEST_AVAILABLE_TIME)]
    parts: Annotated[tuple[Part, ...], Field(min_length=1)]
    precedence: tuple[Precedence, ...] = ()
    rules: tuple[Rule, ...] = ()
    batches: tuple[Batch, ...]
    pins: Pins = Field(default_factory=Pins)
    installed: tuple[InstalledUnit, ...] = off(())

    @property
    def operations(self) -> list[Operation]:
        return [operation for part in self.parts for operation in part.operations]

    def to_json(self) -> dict[str, Any]:
        """The file's content, with only the optional keys that it was given."""
        return self.model_dump(mode="json", exclude_unset=True)
