"""`rtm-problem/1`: the parts, the machine that may be built, and the output it must make.

Units are millimetres, minutes, mm/min, kW and N.
Use `parse_problem` to build one: it also checks what refers to what.
"""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import Field

from solver import limits, titles
from solver.fields import Amount, Coordinate, Direction, Flag, Id, Name, Number, Price, Record, Whole, absent, off
from solver.labels import Label, labelled_fields

RuleKind = Literal[
    "same_position",
    "same_unit",
    "same_module",
    "same_spindle",
    "different_position",
    "different_unit",
    "different_module",
]


_layout = partial(Label, group="Layout")
_limit = partial(Label, group="Physical limits")
_time = partial(Label, group="Times", unit="min")
_price = partial(Label, group="Prices")


class Times(Record):
    advance: Annotated[Amount, _time("Advance", "Rapid advance and return, for each module used.", key="advance_time")]
    turret_index: Annotated[Amount, _time("Turret index", "For each module of a turret.", key="turret_index_time")]
    table_index: Annotated[Amount, _time("Table index", "For each turn of the table.", key="table_index_time")]
    loading: Annotated[
        Amount, _time("Loading", "To unload and load a fixture. No turn cuts for less.", key="loading_time")
    ] = off(0)


class Costs(Record):
    turret: Annotated[Price, _price("Turret", "Without its modules.", key="turret_cost")]
    turret_module: Annotated[Price, _price("Turret module", "For each module of a turret.", key="turret_module_cost")]
    spindle_head: Annotated[Price, _price("Spindle head", "A unit with one module.", key="spindle_head_cost")]
    vertical_span: Annotated[
        Price, _price("Vertical span", "For each further position under the vertical head.", key="vertical_span_cost")
    ]


class Machine(Record):
    positions: Annotated[
        Whole, Field(ge=1, le=limits.POSITIONS), _layout("Working positions", "The loading position is not counted.")
    ]
    max_turret_modules: Annotated[
        Whole,
        Field(ge=1, le=limits.TURRET_MODULES),
        _layout("Most modules in a turret", "1 allows only spindle heads."),
    ]
    one_side_per_unit: Annotated[
        Flag, _layout("One side per unit", "A unit works on at most one side of each part.")
    ] = False
    vertical_turret_stands_alone: Annotated[
        Flag, _layout("Vertical turret stands alone", "No horizontal unit at the vertical turret's position.")
    ] = False
    spindle_spacing: Annotated[
        Amount | None, _limit("Spindle spacing", "The least distance between two spindles of a module.", unit="mm")
    ] = absent()
    max_thrust: Annotated[Amount | None, _limit("Most thrust", "Of all the tools of a module together.", unit="N")] = (
        absent()
    )
    max_power: Annotated[
        Annotated[Amount, Field(ge=limits.SMALLEST_POWER_LIMIT)] | None,
        _limit("Most power", "At the tools of a module. Its feed is lowered to fit.", unit="kW"),
    ] = absent()
    separate_processes: Annotated[
        tuple[Id, ...],
        Field(max_length=limits.SEPARATE_PROCESSES),
        _limit("Separate processes", "Those that share a module with no other, such as tap."),
    ] = off(())
    fixed_tooling: Annotated[
        Flag, _limit("Fixed tooling", "Parts of one batch share a module only if they need the same tools in it.")
    ] = off(False)
    rigid_vertical_head: Annotated[
        Flag, _limit("Rigid vertical head", "A head over several positions is one slide, with one feed and stroke.")
    ] = off(False)
    times: Times
    costs: Costs


class Orientation(Record):
    id: Id
    vertical: Id | None


class Operation(Record):
    id: Annotated[
        Id,
        Label(
            "Operation",
            "Its number or code.",
            header="operation",
            other_titles=titles.OPERATION,
            width=15,
        ),
    ]
    name: Annotated[Name | None, Label("Name", other_titles=titles.NAME, width=28)] = absent()
    side: Annotated[
        Id, Label("Side", "The side of the part that the tool comes from.", other_titles=titles.SIDE, width=12)
    ]
    stroke: Annotated[
        Amount,
        Label(
            "Stroke",
            "The way at working feed, with approach and overrun.",
            unit="mm",
            other_titles=titles.STROKE,
            width=12,
        ),
    ]
    feed: Annotated[
        tuple[Amount, Annotated[Amount, Field(ge=limits.SLOWEST_FEED)]],
        Label(
            "Feed min",
            "The slowest feed that still cuts well.",
            unit="mm/min",
            key="feed_min",
        ),
        Label(
            "Feed max",
            "The fastest feed allowed.",
            unit="mm/min",
            key="feed_max",
        ),
    ]
    orientations: Annotated[
        Annotated[tuple[Id, ...], Field(min_length=1)] | None,
        Label("Only in orientations", "Leave it empty if any orientation will do.", width=18),
    ] = absent()
    process: Annotated[
        Name | None,
        Label(
            "Process",
            "Such as drill or tap. A machine may keep some processes separate.",
            other_titles=titles.PROCESS,
            width=13,
        ),
    ] = absent()
    tool: Annotated[
        Name | None,
        Label(
            "Tool", "Parts share a spindle where tool, side, X and Y are the same.", other_titles=titles.TOOL, width=24
        ),
    ] = absent()
    diameter: Annotated[
        Amount | None, Label("Diameter", "Of the tool, where it cuts.", unit="mm", other_titles=titles.DIAMETER)
    ] = absent()
    at: Annotated[
        tuple[Coordinate, Coordinate] | None,
        Label(
            "X",
            "The tool's axis, to the right of the datum as the tool sees the side.",
            unit="mm",
            key="x",
            other_titles=("at x",),
            width=10,
        ),
        Label(
            "Y",
            "The tool's axis, above the datum as the tool sees the side.",
            unit="mm",
            key="y",
            other_titles=("at y",),
            width=10,
        ),
    ] = absent()
    power: Annotated[
        Amount | None,
        Label("Power", "What the cut draws at the fastest feed.", unit="kW", other_titles=titles.POWER, width=11),
    ] = absent()
    thrust: Annotated[
        Amount | None,
        Label("Thrust", "The force along the tool's axis.", unit="N", other_titles=titles.THRUST, width=11),
    ] = absent()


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


OPERATION_FIELDS = labelled_fields(Operation)
MACHINE_FIELDS = labelled_fields(Machine)
