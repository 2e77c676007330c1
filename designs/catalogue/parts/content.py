"""A part's content as plain data, taken from a problem or from a revision. Equal parts give equal content.

Content has the keys `name`, `sides`, `orientations` and `operations` of a part in an rtm-problem/1, and that format's
`precedence` and `rules` within the part. Optional keys that say nothing are left out.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from designs.models import Operation, Orientation, PartRevision, Precedence, Rule, Side
from solver.labels import flat_row, from_flat_row
from solver.problem import OPERATION_FIELDS

Content = dict[str, Any]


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
    """Takes the same few queries for any number of revisions. Rows are read as plain values, which is much faster."""
    listed = list(revisions)
    ids = [revision.pk for revision in listed]
    sides, orientations, operations, precedence, rules = (
        _grouped(model._default_manager.filter(revision__in=ids).values(), "revision_id")
        for model in (Side, Orientation, Operation, Precedence, Rule)
    )
    only_in = Operation.orientations.through.objects.filter(operation__revision__in=ids).order_by("orientation_id")
    allowed = _grouped(only_in.values("operation_id", "orientation_id"), "operation_id")
    in_rules = Rule.operations.through.objects.filter(rule__revision__in=ids).order_by("operation_id")
    members = _grouped(in_rules.values("rule_id", "operation_id"), "rule_id")

    def content(revision: PartRevision) -> Content:
        side = {row["id"]: row["name"] for row in sides[revision.pk]}
        orientation = {row["id"]: row["code"] for row in orientations[revision.pk]}
        code = {row["id"]: row["code"] for row in operations[revision.pk]}
        part = {
            "name": revision.name,
            "sides": side.values(),
            "orientations": [
                {"id": row["code"], "vertical": side.get(row["vertical_id"])} for row in orientations[revision.pk]
            ],
            "operations": [
                from_flat_row(OPERATION_FIELDS, row | {"id": row["code"], "side": side[row["side_id"]]})
                | {"orientations": [orientation[link["orientation_id"]] for link in allowed[row["id"]]]}
                for row in operations[revision.pk]
            ],
        }
        return _without_relations(part) | {
            "precedence": [
                _pair(code[row["before_id"]], code[row["after_id"]], row["may_share_module"])
                for row in precedence[revision.pk]
            ],
            "rules": [
                {"kind": row["kind"], "operations": [code[link["operation_id"]] for link in members[row["id"]]]}
                for row in rules[revision.pk]
            ],
        }

    return [content(revision) for revision in listed]


def _grouped(rows: Iterable[Any], key: str) -> dict[int, list[dict[str, Any]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def _without_relations(part: dict[str, Any]) -> Content:
    return ({"name": part["name"]} if part.get("name") else {}) | {
        "sides": list(part["sides"]),
        "orientations": [{"id": item["id"], "vertical": item.get("vertical")} for item in part["orientations"]],
        "operations": [_operation(operation) for operation in part["operations"]],
        "precedence": [],
        "rules": [],
    }


def _operation(given: dict[str, Any]) -> dict[str, Any]:
    row = flat_row(OPERATION_FIELDS, given)
    row["orientations"] = _unique(row["orientations"] or ())
    return from_flat_row(OPERATION_FIELDS, {key: value for key, value in row.items() if value not in ("", [])})


def _pair(before: str, after: str, may_share_module: bool) -> dict[str, Any]:
    return {"before": before, "after": after} | ({"may_share_module": True} if may_share_module else {})


def _unique(ids: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(ids))
