"""Writes the content of new part revisions as rows, with one insert for each table however many there are."""

from collections.abc import Mapping, Sequence
from typing import Any

from designs.catalogue.parts.content import Content
from designs.models import Operation, Orientation, PartRevision, Precedence, Rule, Side
from solver.problem import OPERATION_FIELDS

NewRevisions = Sequence[tuple[PartRevision, Content]]
# A row of a revision, by the revision's id and the row's own code.
Key = tuple[int, str]

_PLAIN_FIELDS = [field for field in OPERATION_FIELDS if field.key not in ("id", "side", "orientations")]


def insert_rows(revisions: NewRevisions) -> None:
    sides = _insert_sides(revisions)
    orientations = _insert_orientations(revisions, sides)
    operations = _insert_operations(revisions, sides, orientations)
    _insert_precedence(revisions, operations)
    _insert_rules(revisions, operations)


def _insert_sides(revisions: NewRevisions) -> dict[Key, int]:
    rows = Side.objects.bulk_create(
        Side(revision_id=revision.pk, name=name) for revision, content in revisions for name in content["sides"]
    )
    return {(row.revision_id, row.name): row.pk for row in rows}


def _insert_orientations(revisions: NewRevisions, sides: dict[Key, int]) -> dict[Key, int]:
    rows = Orientation.objects.bulk_create(
        Orientation(revision_id=revision.pk, code=item["id"], vertical_id=sides.get((revision.pk, item["vertical"])))
        for revision, content in revisions
        for item in content["orientations"]
    )
    return {(row.revision_id, row.code): row.pk for row in rows}


def _insert_operations(revisions: NewRevisions, sides: dict[Key, int], orientations: dict[Key, int]) -> dict[Key, int]:
    items = [(revision.pk, item) for revision, content in revisions for item in content["operations"]]
    rows = Operation.objects.bulk_create(
        Operation(revision_id=revision_id, code=item["id"], side_id=sides[revision_id, item["side"]], **_columns(item))
        for revision_id, item in items
    )
    allowed = Operation.orientations.through
    allowed.objects.bulk_create(
        allowed(operation_id=row.pk, orientation_id=orientations[revision_id, code])
        for row, (revision_id, item) in zip(rows, items, strict=True)
        for code in item.get("orientations", ())
    )
    return {(row.revision_id, row.code): row.pk for row in rows}


def _columns(operation: Mapping[str, Any]) -> dict[str, Any]:
    """What the operation leaves out gets its column's default."""
    return {field.key: value for field in _PLAIN_FIELDS if (value := field.value_in(operation)) is not None}


def _insert_precedence(revisions: NewRevisions, operations: dict[Key, int]) -> None:
    Precedence.objects.bulk_create(
        Precedence(
            revision_id=revision.pk,
            before_id=operations[revision.pk, item["before"]],
            after_id=operations[revision.pk, item["after"]],
            may_share_module=item.get("may_share_module", False),
        )
        for revision, content in revisions
        for item in content["precedence"]
    )


def _insert_rules(revisions: NewRevisions, operations: dict[Key, int]) -> None:
    items = [(revision.pk, item) for revision, content in revisions for item in content["rules"]]
    rows = Rule.objects.bulk_create(Rule(revision_id=revision_id, kind=item["kind"]) for revision_id, item in items)
    member = Rule.operations.through
    member.objects.bulk_create(
        member(rule_id=row.pk, operation_id=operations[revision_id, code])
        for row, (revision_id, item) in zip(rows, items, strict=True)
        for code in item["operations"]
    )
