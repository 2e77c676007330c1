"""A table of operations, as both the problem workbook and the import of parts use it."""

from typing import Any

from solver.faults import JsonPath
from solver.formats.workbook.fields import Field
from solver.formats.workbook.origins import Origins
from solver.formats.workbook.tables.table import Record
from solver.formats.workbook.units import FEED, LENGTH

PART = Field("part", required=True, aliases=("part id", "part code", "part no", "part number"))
OPERATION = Field("operation", required=True, aliases=("operation id", "operation code", "operation no", "op", "op no"))
AFTER = Field(
    "after",
    "ids",
    aliases=("predecessors", "predecessor"),
    width=22,
    hint="The operations of the same part that must be done first, with commas between them.",
)
OPERATION_FIELDS = (
    PART,
    OPERATION,
    Field("name", "text", aliases=("operation name", "description"), width=28, hint="Optional."),
    Field("side", required=True, width=12, hint="The side of the part that the tool works on."),
    Field("stroke", "number", True, LENGTH, ("working stroke",), hint="The working stroke, with approach and overrun."),
    Field("feed min", "number", True, FEED, ("min feed", "minimum feed", "feed from"), hint="The lowest feed allowed."),
    Field("feed max", "number", True, FEED, ("max feed", "maximum feed", "feed to"), hint="The highest feed allowed."),
    AFTER,
    Field("process", "text", width=12, hint="Optional, for the process sheets."),
    Field("tool", "text", width=24, hint="Optional, for the process sheets."),
    Field("diameter", "number", quantity=LENGTH, width=12, hint="Optional, for the process sheets."),
)
OPTIONAL_KEYS = ("name", "process", "tool", "diameter", "orientations")

_TITLES = {"id": "operation", "side": "side", "stroke": "stroke"} | {key: key for key in OPTIONAL_KEYS}


def read_operation(record: Record, path: JsonPath, origins: Origins) -> dict[str, Any]:
    """The row as an operation of an rtm-problem/1, not yet validated."""
    for step, title in (((), "feed min"), ((0,), "feed min"), ((1,), "feed max")):
        origins.note((*path, "feed", *step), record, title)
    return origins.entry(path, record, _TITLES) | {"feed": [record.get("feed min"), record.get("feed max")]}


def read_predecessors(record: Record, precedence: list[dict[str, Any]], origins: Origins) -> None:
    """Add the pairs of the row's `after` cell to `precedence`."""
    if operation := record.get("operation"):
        for before in record.get("after") or ():
            origins.note(("precedence", len(precedence)), record, "after")
            precedence.append({"before": before, "after": operation})


def operation_rows(
    part: str, operations: list[dict[str, Any]], precedence: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """The values of each operation's row, by field title."""
    after: dict[str, list[str]] = {}
    for pair in precedence:
        after.setdefault(pair["after"], []).append(pair["before"])
    return [
        {title: operation.get(key) for key, title in _TITLES.items()}
        | {"part": part, "feed min": operation["feed"][0], "feed max": operation["feed"][1]}
        | {"after": after.get(operation["id"])}
        for operation in operations
    ]
