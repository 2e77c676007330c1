"""A part in the editor."""

import json
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import FiniteFloat, TypeAdapter, ValidationError

from designs.catalogue.parts.content import Content
from designs.catalogue.parts.type_uses import Link
from designs.common.validation import text_faults
from designs.models import OperationType, RuleKind
from designs.pages.catalogue.grids.layout import Column, GridDraft, GridLayout, Row, Table, column_of, row_of
from designs.pages.catalogue.grids.reading import Cells, Reading
from solver.formats.validation.raw import suggestion
from solver.labels import flat_row, from_flat_row
from solver.names import composed
from solver.problem import OPERATION_FIELDS

_FIELDS = {field.key: column_of(field) for field in OPERATION_FIELDS}
# In a part's own grid these can only mean the operation; in a file, they may mean the part.
_FIELDS["id"] = replace(_FIELDS["id"], aliases=(*_FIELDS["id"].aliases, "id", "code"))
_FIELDS["side"] = replace(_FIELDS["side"], refers_to="sides")
_LEADING = ("id", "name", "side", "stroke", "feed_min", "feed_max")

OPERATIONS = (
    *(_FIELDS[key] for key in _LEADING),
    Column(
        "after",
        "After",
        5,
        "Operations that must be finished first, such as 10, 20.",
        refers_to="operations",
        is_list=True,
    ),
    Column(
        "after_or_with",
        "After or with",
        5,
        "Operations that come first, or in the same module by a combination tool.",
        refers_to="operations",
        is_list=True,
    ),
    Column("type", "Library type", 7, "Choosing one fills in the tool, its feeds and its loads.", aliases=("type",)),
    *(column for key, column in _FIELDS.items() if key not in (*_LEADING, "orientations")),
    replace(_FIELDS["orientations"], refers_to="orientations"),
)
ORIENTATIONS = (
    Column("id", "Orientation", 9, "A name for one way of clamping the part."),
    Column("vertical", "Vertical side", 9, "Leave it empty if all sides are machined horizontally.", refers_to="sides"),
)
RULES = (
    Column("kind", "Rule", 10, "Alt+↓ lists the kinds.", aliases=("kind",), choices=tuple(map(str, RuleKind.labels))),
    Column("operations", "Operations", 20, "Two or more, such as 10, 20.", refers_to="operations", is_list=True),
)
LAYOUT = GridLayout(
    (Column("code", "Code"), Column("name", "Name")),
    (
        Table("sides", "Sides", ("name",), (Column("name", "Side", 9, "A face that tools come from."),)),
        Table("orientations", "Orientations", ("id",), ORIENTATIONS),
        Table("operations", "Operations", ("id",), OPERATIONS, namesakes_differ=True),
        Table("rules", "Rules", ("kind", "operations"), RULES),
    ),
)
# A hidden cell: what the row took from its library type, which may have changed by the time it is saved.
TAKEN = "_taken"
_TAKEN_CELL = TypeAdapter(tuple[int, dict[str, bool | int | FiniteFloat | str | None]])
_PRECEDENCE_COLUMNS = {"after": False, "after_or_with": True}


def draft_of(code: str, content: Content, type_cells: Mapping[str, Row]) -> GridDraft:
    """`type_cells` has the `link_cells` of each operation that follows a library type."""
    tables = {
        "sides": [{"name": side} for side in content["sides"]],
        "orientations": [row_of(item) for item in content["orientations"]],
        "operations": operation_rows(content, type_cells),
        "rules": [row_of(rule | {"kind": str(RuleKind(rule["kind"]).label)}) for rule in content["rules"]],
    }
    return GridDraft(fields=row_of({"code": code, "name": content.get("name")}), tables=tables)


def operation_rows(content: Content, type_cells: Mapping[str, Row]) -> list[Row]:
    earlier: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for pair in content["precedence"]:
        earlier[pair["after"], pair.get("may_share_module", False)].append(pair["before"])
    return [
        row_of(
            flat_row(OPERATION_FIELDS, operation)
            | {key: earlier[operation["id"], may_share] for key, may_share in _PRECEDENCE_COLUMNS.items()}
            | type_cells.get(operation["id"], {})
        )
        for operation in content["operations"]
    ]


def link_cells(label: str, link: Link) -> Row:
    return {"type": label, TAKEN: json.dumps([link.type.pk, link.taken], sort_keys=True)}


def read_content(reading: Reading) -> Content:
    rows = {table.name: reading.rows(table.name) for table in LAYOUT.tables}
    for table in LAYOUT.tables:
        for index, cells in enumerate(rows[table.name]):
            cells.becomes((table.name, index))
    return {
        "name": reading.fields.text("name"),
        "sides": [cells.text("name") for cells in rows["sides"]],
        "orientations": [
            {"id": cells.text("id", needed=True), "vertical": cells.text("vertical") or None}
            for cells in rows["orientations"]
        ],
        "operations": [_operation(cells, index) for index, cells in enumerate(rows["operations"])],
        "precedence": _precedence(rows["operations"]),
        "rules": [_rule(cells) for cells in rows["rules"]],
    }


def read_types(reading: Reading, offered: Mapping[str, OperationType]) -> dict[str, OperationType]:
    """A label holds even if another library has gained or lost a type of that code since the editor was opened."""
    namesakes: dict[str, dict[str, OperationType]] = defaultdict(dict)
    for label, row in offered.items():
        for name in (row.code, f"{row.code} ({row.library})"):
            namesakes[composed(name)][label] = row
    types = {}
    for cells in reading.rows("operations"):
        if not (label := cells.text("type")):
            continue
        meant = {label: offered[label]} if label in offered else namesakes[composed(label)]
        chosen = [row for row in meant.values() if len(meant) == 1 or row.pk == _taken_from(cells)]
        if chosen:
            types[cells.text("id")] = chosen[0]
        elif meant:
            cells.fault("type", f"several libraries have this type; choose one of {', '.join(map(repr, meant))}")
        else:
            cells.fault("type", f"no library has the type {label!r}{suggestion(label, offered)}")
    return types


def _taken_from(cells: Cells) -> int | None:
    with suppress(ValidationError):
        return _TAKEN_CELL.validate_json(cells.text(TAKEN))[0]
    return None


def read_taken(reading: Reading, types: Mapping[str, OperationType]) -> dict[str, Link]:
    """What the rows took from these types. Where a row does not say, the service tells it by the row's values."""
    links = {}
    for cells in reading.rows("operations"):
        if followed := types.get(cells.text("id")):
            with suppress(ValidationError):
                type_id, taken = _TAKEN_CELL.validate_json(cells.text(TAKEN))
                if type_id == followed.pk and _could_be_supplies(taken):
                    links[cells.text("id")] = Link(followed, taken)
    return links


def _could_be_supplies(taken: dict[str, Any]) -> bool:
    texts = {key for key, value in taken.items() if isinstance(value, str)}
    is_complete = all(taken.get(key) is not None for key in ("feed_min", "feed_max", "allowance"))
    return is_complete and texts <= {"process", "tool"} and not any(text_faults(taken))


def _operation(cells: Cells, index: int) -> dict[str, Any]:
    # In reverse, so that a fault of a whole pair stands at its first half.
    for field in reversed(OPERATION_FIELDS):
        cells.becomes(("operations", index, *field.path), field.key)
        cells.becomes(("operations", index, field.path[0]), field.key)
    values = cells.values(OPERATION_FIELDS)
    # The precedence graph is drawn while rows are still incomplete.
    return {"id": "", "side": ""} | from_flat_row(OPERATION_FIELDS, values)


def _precedence(operations: list[Cells]) -> list[dict[str, Any]]:
    pairs: list[dict[str, Any]] = []
    for cells in (cells for cells in operations if cells.text("id")):
        for key, may_share in _PRECEDENCE_COLUMNS.items():
            for before in cells.ids(key):
                cells.becomes(("precedence", len(pairs)), key)
                pairs.append({"before": before, "after": cells.text("id"), "may_share_module": may_share})
    return pairs


def _rule(cells: Cells) -> dict[str, Any]:
    kind = "_".join(cells.text("kind").casefold().split())
    if kind not in RuleKind.values:
        cells.fault("kind", f"must be one of: {', '.join(map(str, RuleKind.labels)).lower()}")
    return {"kind": kind, "operations": cells.ids("operations")}
