"""The sheets of the problem workbook: their columns, and what they tell the person who fills them in."""

from dataclasses import dataclass, replace
from typing import get_args

from solver.fields import Direction
from solver.formats.workbook.fields import Field, sheet_field
from solver.formats.workbook.operations import ONLY_IN_ORIENTATIONS, OPERATION, OPERATION_COLUMNS, PART
from solver.formats.workbook.units import TIME
from solver.problem import MACHINE_FIELDS, RuleKind

# An optional key with nothing in it has no row, so a document property lists those that the problem spelt out.
EMPTY_KEYS_PROPERTY = "rtm empty keys"
GUIDE = "Read me"


@dataclass(frozen=True)
class Layout:
    """Where a sheet's rows are one list of the problem, `path` leads to it, and `keys` are its fields' keys."""

    name: str
    note: str
    fields: tuple[Field, ...]
    required: bool = False
    path: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()

    @property
    def titles(self) -> dict[str, str]:
        return {key: field.title for key, field in zip(self.keys, self.fields, strict=True)}


SETTINGS: dict[tuple[str, ...], Field] = {
    ("name",): Field("name", "text", hint="What the design is called. Optional."),
    ("available_time",): Field(
        "available time", "number", True, TIME, hint="The time in which all batches must be made."
    ),
    **{("machine", *map(str, field.path)): sheet_field(field) for field in MACHINE_FIELDS},
}

_POSITION = Field("position", "whole", True, hint="1 is the first working position.")
_DIRECTION = Field("direction", "choice", choices=get_args(Direction))

MACHINE = Layout(
    "Machine",
    "The time available, the machine that may be built, and its prices in one currency. Fill in the column “value”.",
    (
        Field("setting", required=True, width=30),
        Field("value", "cell", True, width=30),
        Field("unit", "text", width=8, hint="Times may be in min, s or h."),
        Field("meaning", "cell", width=76),
    ),
    required=True,
)
PARTS = Layout(
    "Parts",
    "One row for each part, with the sides on which it is machined.",
    (
        PART,
        Field("name", "text", width=36, hint="Optional."),
        Field("sides", "ids", True, width=44, hint="Names of your choice, with commas between them."),
    ),
    required=True,
    keys=("id", "name", "sides"),
)
ORIENTATIONS = Layout(
    "Orientations",
    "One row for each way to clamp a part. The vertical side is machined from above, all others horizontally.",
    (
        replace(PART, fills_down=True),
        Field("orientation", required=True, width=24, hint="A name of your choice."),
        Field(
            "vertical side", aliases=("vertical",), width=24, hint="Leave it empty if no side is machined from above."
        ),
    ),
    required=True,
)
OPERATIONS = Layout(
    "Operations",
    "One row for each cut, with an id that no other has in any part. The columns after the feeds are optional.",
    (*OPERATION_COLUMNS, ONLY_IN_ORIENTATIONS),
    required=True,
)
BATCHES = Layout(
    "Batches",
    "The output. A sequence lists parts in loading order (- for an empty fixture), and is loaded “repeats” times.",
    (
        Field("batch", required=True),
        Field("sequence", "sequence", True, width=56, hint="Such as: A, B, -"),
        Field("repeats", "whole", True, hint="A, A, B repeated 100 times makes 200 of A and 100 of B."),
        Field("setup time", "number", quantity=TIME, hint="Optional: the changeover before this batch."),
    ),
    required=True,
    path=("batches",),
    keys=("id", "sequence", "repeats", "setup_time"),
)
PRECEDENCE = Layout(
    "Precedence",
    "Optional. Pairs of operations in order, like “after” in Operations, but here a pair may share a module.",
    (
        Field("first", required=True, aliases=("before",), width=24, hint="The operation that is done first."),
        Field("then", required=True, aliases=("after",), width=24, hint="The operation that follows it."),
        Field("may share module", "flag", hint="yes: one combination tool can do both in one stroke."),
    ),
    path=("precedence",),
    keys=("before", "after", "may_share_module"),
)
RULES = Layout(
    "Rules",
    "Optional. Operations, of any parts, that must be together or apart. A rule holds for every pair in its list.",
    (
        Field("rule", "choice", True, aliases=("kind",), choices=get_args(RuleKind), width=22),
        Field("operations", "ids", True, width=70, hint="Two or more, with commas between them."),
    ),
    path=("rules",),
    keys=("kind", "operations"),
)
ORIENTATION_PINS = Layout(
    "Orientation pins",
    "Optional. Fixes how a part is clamped, instead of leaving it to the search.",
    (PART, Field("orientation", required=True, width=24)),
    path=("pins", "orientations"),
    keys=("part", "orientation"),
)
OPERATION_PINS = Layout(
    "Operation pins",
    "Optional. Holds an operation at a position and, where given, in a direction and a module.",
    (replace(OPERATION, hint=""), _POSITION, _DIRECTION, Field("module", "whole")),
    path=("pins", "operations"),
    keys=("operation", "position", "direction", "module"),
)
EQUIPMENT_PINS = Layout(
    "Equipment pins",
    "Optional. Fixes a unit's modules: 0 for no unit, 1 for a spindle head, more for a turret.",
    (_POSITION, replace(_DIRECTION, required=True), Field("modules", "whole", True)),
    path=("pins", "equipment"),
    keys=("position", "direction", "modules"),
)
INSTALLED = Layout(
    "Installed",
    "Optional. The units that a built machine already has. A design's cost is then what must be bought.",
    (
        _POSITION,
        replace(_DIRECTION, required=True),
        Field("installed modules", "whole", True, width=20, hint="1 for a spindle head, more for a turret."),
    ),
    path=("installed",),
    keys=("position", "direction", "modules"),
)
LISTS = (BATCHES, PRECEDENCE, RULES, ORIENTATION_PINS, OPERATION_PINS, EQUIPMENT_PINS, INSTALLED)
LAYOUTS = (MACHINE, PARTS, ORIENTATIONS, OPERATIONS, *LISTS)

GUIDANCE = (
    (
        "Position",
        "A station of the round table. At each index, every part moves one position on, and all positions cut.",
    ),
    ("Unit", "The equipment at one position in one direction, vertical or horizontal."),
    (
        "Module",
        "A multi-spindle head whose tools cut in one stroke. A unit with one is a spindle head; with more, a turret.",
    ),
    ("Same spindle", "A rule: the operations share a module, and also one tool."),
    ("Units", "mm, min, mm/min, kW and N. Another unit may stand in the title or the cell: stroke (in), 6 s."),
    (
        "Lists",
        'Put commas between ids. An id with a comma, a semicolon or outer spaces goes in quotes: "M8, fine".',
    ),
    ("Your notes", "Add sheets as you like. A column of your own needs the title “notes”, or one that starts with #."),
)
