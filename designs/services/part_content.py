"""A part's content as plain data, taken from a problem or from a revision. Equal parts give equal content.

Content has the keys `name`, `sides`, `orientations` and `operations` of a part in an rtm-problem/1, and that format's
`precedence` and `rules` within the part. Optional keys that say nothing are left out.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import prefetch_related_objects

from designs.models import Operation, PartRevision

Content = dict[str, Any]

DESCRIPTIVE_KEYS = ("name", "process", "tool", "diameter")


def contents_in_problem(problem: dict[str, Any]) -> dict[str, Content]:
    """The content of each part of a valid rtm-problem/1, by the part's id. Rules across parts are in none."""
    contents = {part["id"]: _without_relations(part) for part in problem["parts"]}
    owner = {operation["id"]: part["id"] for part in problem["parts"] for operation in part["operations"]}
    for pair in problem.get("precedence", ()):
        contents[owner[pair["before"]]]["precedence"].append(
            _pair(pair["before"], pair["after"], pair.get("may_share_module", False))
        )
    for rule in problem.get("rules", ()):
        owners = {owner[operation] for operation in rule["operations"]}
        if len(owners) == 1:
            contents[owners.pop()]["rules"].append({"kind": rule["kind"], "operations": _unique(rule["operations"])})
    return contents


def contents_of_revisions(revisions: Iterable[PartRevision]) -> list[Content]:
    """Takes the same few queries for any number of revisions."""
    listed = list(revisions)
    prefetch_related_objects(
        listed, "sides", "orientations", "operations__orientations", "precedence", "rules__operations"
    )
    return [_from_rows(revision) for revision in listed]


def _from_rows(revision: PartRevision) -> Content:
    sides: dict[int | None, str] = {side.pk: side.name for side in revision.sides.all()}
    codes = {operation.pk: operation.code for operation in revision.operations.all()}
    part = {
        "name": revision.name,
        "sides": list(sides.values()),
        "orientations": [
            {"id": row.code, "vertical": sides.get(row.vertical_id)} for row in revision.orientations.all()
        ],
        "operations": [_operation_from_row(row, sides[row.side_id]) for row in revision.operations.all()],
    }
    return _without_relations(part) | {
        "precedence": [
            _pair(codes[row.before_id], codes[row.after_id], row.may_share_module) for row in revision.precedence.all()
        ],
        "rules": [
            {"kind": row.kind, "operations": [operation.code for operation in row.operations.all()]}
            for row in revision.rules.all()
        ],
    }


def _operation_from_row(row: Operation, side: str) -> dict[str, Any]:
    return {
        "id": row.code,
        "side": side,
        "stroke": row.stroke,
        "feed": [row.feed_min, row.feed_max],
        "orientations": [orientation.code for orientation in row.orientations.all()],
    } | {key: getattr(row, key) for key in DESCRIPTIVE_KEYS}


def _without_relations(part: dict[str, Any]) -> Content:
    return ({"name": part["name"]} if part.get("name") else {}) | {
        "sides": list(part["sides"]),
        "orientations": [{"id": item["id"], "vertical": item.get("vertical")} for item in part["orientations"]],
        "operations": [_operation(operation) for operation in part["operations"]],
        "precedence": [],
        "rules": [],
    }


def _operation(given: dict[str, Any]) -> dict[str, Any]:
    operation = {"id": given["id"], "side": given["side"], "stroke": given["stroke"], "feed": list(given["feed"])}
    if given.get("orientations"):
        operation["orientations"] = _unique(given["orientations"])
    return operation | {key: given[key] for key in DESCRIPTIVE_KEYS if given.get(key) not in (None, "")}


def _pair(before: str, after: str, may_share_module: bool) -> dict[str, Any]:
    return {"before": before, "after": after} | ({"may_share_module": True} if may_share_module else {})


def _unique(ids: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(ids))
