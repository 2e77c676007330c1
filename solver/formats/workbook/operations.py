"""A table of operations, as both the problem workbook and the import of parts use it."""

from dataclasses import replace
from typing import Any

from solver import titles
from solver.faults import JsonPath
from solver.formats.workbook.cutting_data import operation_feed
from solver.formats.workbook.fields import Field, sheet_field
from solver.formats.workbook.origins import Origins
from solver.formats.workbook.tables.table import SheetRow
from solver.labels import from_flat_row
from solver.problem import OPERATION_FIELDS

PART = Field("part", required=True, aliases=titles.PART)
_COLUMNS = {field.key: sheet_field(field) for field in OPERATION_FIELDS}
_COLUMNS |= {key: operation_feed(_COLUMNS[key]) for key in ("feed_min", "feed_max")}
OPERATION = _COLUMNS["id"]
# Only the problem workbook has a sheet that names orientations.
ONLY_IN_ORIENTATIONS = _COLUMNS["orientations"]
AFTER = Field(
    "after",
    "ids",
    aliases=titles.AFTER,
    width=22,
    hint="The operations of the same part that must be done first, with commas between them.",
)
# “After” takes the place of the orientations, between the feeds and what describes the tool.
OPERATION_COLUMNS = (
    replace(PART, fills_down=True),
    *(AFTER if column is ONLY_IN_ORIENTATIONS else column for column in _COLUMNS.values()),
)


def read_operation(record: SheetRow, path: JsonPath, origins: Origins) -> dict[str, Any]:
    """The row as an operation of an rtm-problem/1, not yet validated."""
    origins.note(path, record)
    # In reverse, so that a fault of a whole pair stands at its first half.
    for field in reversed(OPERATION_FIELDS):
        origins.note((*path, *field.path), record, field.header)
        origins.note((*path, field.path[0]), record, field.header)
    return from_flat_row(OPERATION_FIELDS, {field.key: record.get(field.header) for field in OPERATION_FIELDS})


def keys_without_column(record: SheetRow) -> set[str | int]:
    """The keys of an operation of which the row's table says nothing."""
    said = {field.path[0] for field in OPERATION_FIELDS if record.table.says(field.header)}
    return {field.path[0] for field in OPERATION_FIELDS} - said


def read_predecessors(record: SheetRow, precedence: list[dict[str, Any]], origins: Origins) -> None:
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
        {field.header: field.value_in(operation) for field in OPERATION_FIELDS}
        | {"part": part, "after": after.get(operation["id"])}
        for operation in operations
    ]
