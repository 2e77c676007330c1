"""Importing a table of operations: each part in it is created, or gets a new revision."""

from dataclasses import dataclass, field

from django.core.files import File
from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.codes import look_alike_warnings, stored_codes
from designs.catalogue.parts.content import Content, contents_of_revisions
from designs.catalogue.parts.diff import diff_parts
from designs.catalogue.parts.revisions import add_revisions
from designs.catalogue.parts.saving import clean_content, code_faults, revise_part
from designs.common.errors import Invalid
from designs.common.hashing import content_hash
from designs.imports.part_sheets import notes_on_sheets, open_part_sheets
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
from designs.imports.table_reading import TableOptions, reading_of
from designs.models import Part, Role, User
from solver import Fault, InvalidInput, limits
from solver.formats.workbook.cells.grid import refuse
from solver.formats.workbook.operations import OPERATION_COLUMNS
from solver.formats.workbook.origins import in_reading_order
from solver.formats.workbook.tables.sources import read_grids
from solver.formats.workbook.tables.table import SheetRow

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
    try:
        grids = read_grids(file_bytes(file), OPERATION_COLUMNS, options.encoding)
        sheets = open_part_sheets(grids, options)
        if len(sheets.rows) > MOST_PARTS:
            refuse(f"has more than the limit of {MOST_PARTS:,} parts; import it in pieces")
        plan = _plan_parts(sheets.rows)
    except InvalidInput as error:
        return _Plan(Preview(faults=error.faults))
    plan.preview.faults = in_reading_order([fault for table in sheets.tables for fault in table.faults] + plan.faults)
    plan.preview.notes = notes_on_sheets(sheets, grids)
    plan.preview.notes += [*look_alike_warnings(plan.new), _ORIENTATIONS_NOTE] if plan.new else []
    plan.preview.reading = reading_of(sheets.tables[0], grids)
    plan.preview.fingerprint = fingerprint_of(plan.touched)
    return plan


def _plan_parts(written: dict[str, list[SheetRow]]) -> _Plan:
    stored = stored_codes(written)
    rows: dict[str, list[SheetRow]] = {}
    for code, records in written.items():
        rows.setdefault(stored.get(code, code), []).extend(records)
    parts = {part.code: part for part in Part.objects.filter(code__in=rows).select_related("latest_revision")}
    revisions = {code: part.latest_revision for code, part in parts.items() if part.latest_revision}
    contents = dict(zip(revisions, contents_of_revisions(revisions.values()), strict=True))
    plan = _Plan()
    for code, records in rows.items():
        if len(plan.faults) <= limits.FAULTS_LISTED:
            _plan_part(plan, code, records, parts.get(code), contents.get(code))
    return plan


def _plan_part(plan: _Plan, code: str, records: list[SheetRow], part: Part | None, known: Content | None) -> None:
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
