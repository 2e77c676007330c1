"""Importing a table of operations: each part in it is created, or gets a new revision."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from django.core.files import File
from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.content import Content, contents_of_revisions
from designs.catalogue.parts.diff import diff_parts
from designs.catalogue.parts.revisions import add_revisions
from designs.catalogue.parts.saving import clean_content, code_faults, revise_part
from designs.common.errors import Invalid
from designs.common.hashing import content_hash
from designs.common.validation import text_faults
from designs.imports.part_tables import PartRows
from designs.imports.preview import (
    NO_PART,
    Item,
    Preview,
    count_of,
    file_bytes,
    file_name,
    fingerprint_of,
    solver_faults,
)
from designs.imports.table_reading import TableOptions, notes_on, open_table, reading_of
from designs.models import Part, Role, User
from solver import Fault, InvalidInput
from solver.formats.workbook.cells.grid import refuse
from solver.formats.workbook.operations import OPERATION_COLUMNS, PART
from solver.formats.workbook.origins import in_reading_order
from solver.formats.workbook.tables.sources import read_grids
from solver.formats.workbook.tables.table import Record, Table
from solver.formats.workbook.texts import plain_spelling

MOST_PARTS = 1_000

_ORIENTATIONS_NOTE = (
    "A table cannot say how a part is clamped, so a new part may have any one side up, or none. "
    "Remove on its page the orientations that no fixture allows: the search would use them."
)


@dataclass
class _Plan:
    preview: Preview = field(default_factory=Preview)
    faults: list[Fault] = field(default_factory=list)
    new: dict[str, Content] = field(default_factory=dict)
    changed: list[tuple[Part, int, Content]] = field(default_factory=list)
    touched: list[tuple[str, int | None, Content]] = field(default_factory=list)


def preview_parts(user: User, file: File, options: TableOptions) -> Preview:
    """Changes nothing. Faults are in the preview, not raised."""
    require_role(user, Role.DESIGNER)
    return _plan(file, options).preview


@transaction.atomic
def import_parts(user: User, file: File, options: TableOptions, *, fingerprint: str | None = None) -> Preview:
    """Applied whole or not at all, and gives what was done. With a preview's `fingerprint`, may raise `Stale`."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    plan = _plan(file, options)
    plan.preview.require_applicable(fingerprint)
    message = f"Imported from {file_name(file).name}"
    add_revisions(user, [(Part(code=code, created_by=user), content) for code, content in plan.new.items()], message)
    for part, base, content in plan.changed:
        revise_part(user, part, content, base=base, message=message)
    return plan.preview


def _plan(file: File, options: TableOptions) -> _Plan:
    fields = [
        replace(field, required=False) if options.part and field is PART else field for field in OPERATION_COLUMNS
    ]
    try:
        grids = read_grids(file_bytes(file), fields, options.encoding)
        table = open_table(grids, fields, options)
        rows = _rows_by_part(table, options.part)
    except InvalidInput as error:
        return _Plan(Preview(faults=error.faults))
    plan = _Plan(faults=list(table.faults))
    parts = {part.code: part for part in Part.objects.filter(code__in=rows).select_related("latest_revision")}
    revisions = {code: part.latest_revision for code, part in parts.items() if part.latest_revision}
    contents = dict(zip(revisions, contents_of_revisions(revisions.values()), strict=True))
    for code, records in rows.items():
        _plan_part(plan, code, records, parts.get(code), contents.get(code))
    plan.preview.faults = in_reading_order(plan.faults)
    plan.preview.notes = notes_on(table, [grid for grid in grids if grid is not table.grid])
    plan.preview.notes += [*_similar_codes(plan.new), _ORIENTATIONS_NOTE] if plan.new else []
    plan.preview.reading = reading_of(table, grids)
    plan.preview.fingerprint = fingerprint_of(plan.touched)
    return plan


def _rows_by_part(table: Table, only_part: str) -> dict[str, list[Record]]:
    if only_part and "part" in table.columns:
        table.faults.append(Fault("part", "the table has a column for the part, so give no code for all its rows"))
    rows: dict[str, list[Record]] = {}
    for record in table.records:
        if (code := record.get("part") or only_part or None) is None:
            continue
        if unstorable := next(text_faults(code), None):
            table.faults.append(record.fault("part", unstorable.message))
        else:
            rows.setdefault(code, []).append(record)
    if len(rows) > MOST_PARTS:
        refuse(f"has more than the limit of {MOST_PARTS:,} parts; import it in pieces")
    return rows


def _plan_part(plan: _Plan, code: str, records: list[Record], part: Part | None, known: Content | None) -> None:
    rows = PartRows(records, known)
    latest = part.latest_revision if part else None
    plan.faults += rows.faults
    if part is None:
        plan.faults += [records[0].fault("part", fault.message) for fault in code_faults(code)]
    try:
        content = clean_content(rows.content)
    except Invalid as error:
        plan.faults += rows.origins.placed(solver_faults(error), records[0].table.faults)
        return
    plan.touched.append((code, latest.pk if latest else None, content))
    size = count_of(len(content["operations"]), "operation")
    if part is None or latest is None or known is None:
        plan.new[code] = content
        item = Item(code, "new", f"{size} on: {', '.join(content['sides'])}", diff_parts(NO_PART, content), rows.notes)
    elif content_hash(content) == latest.content_hash and content["operations"] == known["operations"]:
        item = Item(code, "unchanged", f"{size}, as in revision {latest.number}", (), rows.notes)
    else:
        plan.changed.append((part, latest.number, content))
        changes = diff_parts(known, content)
        removed = sum((change.section, change.kind) == ("Operations", "removed") for change in changes)
        size += f" ({removed} removed)" if removed else ""
        item = Item(code, "changed", f"{size}, becomes revision {latest.number + 1}", changes, rows.notes)
        if part.is_archived:
            plan.faults.append(records[0].fault("part", f"“{code}” is archived; restore it, or use another code"))
            plan.touched.pop()
    plan.preview.items.append(item)


def _similar_codes(new: Iterable[str]) -> list[str]:
    """A spreadsheet drops leading zeros, and people vary the case: either would make a second part."""

    def bare(code: str) -> str:
        return plain_spelling(code).lstrip("0")

    first = {bare(code): code for code in Part.objects.values_list("code", flat=True)}
    return [
        f"The new part “{code}” is not the same as “{other}”. If it should be, write its code exactly so."
        for code in new
        if (other := first.setdefault(bare(code), code)) != code
    ]
