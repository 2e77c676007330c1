"""Importing a problem: its parts join the catalogue, and it becomes version 1 of a new design."""

from collections.abc import Sequence

from django.core.files import File
from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.codes import look_alike_warnings, stored_codes
from designs.catalogue.parts.content import Content, contents_in_problem, contents_of_revisions
from designs.catalogue.parts.diff import diff_parts
from designs.catalogue.parts.revisions import adopt_parts
from designs.common.errors import Invalid
from designs.common.validation import UNSTORABLE, text_faults
from designs.imports.preview import NO_PART, Item, Preview, count_of, file_bytes, file_name, fingerprint_of
from designs.models import Design, Effort, Part, PartRevision, Role, User
from designs.models.base import NAME_LENGTH
from designs.versions.saving import create_design, save_version
from solver import InvalidInput, Problem, problem_warnings
from solver.formats.files import load_problem_with_notes


def preview_problem(user: User, file: File) -> tuple[Preview, Problem | None]:
    """Changes nothing. Faults are in the preview, not raised; with any, there is no problem."""
    require_role(user, Role.DESIGNER)
    try:
        problem, notes = _read(file)
    except Invalid as error:
        return Preview(faults=error.faults), None
    preview = _preview(user, problem)
    preview.notes = notes + preview.notes
    return preview, problem


@transaction.atomic
def import_file(
    user: User, file: File, *, name: str = "", effort: str = Effort.NORMAL, fingerprint: str | None = None
) -> Design:
    """Without a `name`, the design gets the `default_name`. With a preview's `fingerprint`, may raise `Stale`."""
    require_role(user, Role.DESIGNER)
    problem, notes = _read(file)
    if fingerprint is not None:
        lock_catalogue()
        _preview(user, problem).require_applicable(fingerprint)
    message = f"Imported from {file_name(file).name}"
    name = name or default_name(problem, file)
    return import_problem(user, problem, name=name, message=message, effort=effort, notes=notes)


def default_name(problem: Problem, file: File) -> str:
    return ((problem.name or "").strip() or file_name(file).stem)[:NAME_LENGTH]


def _read(file: File) -> tuple[Problem, list[str]]:
    """From JSON or from a workbook."""
    try:
        problem, notes = load_problem_with_notes(file_bytes(file))
    except InvalidInput as error:
        raise Invalid(error.faults) from error
    return problem, [UNSTORABLE.sub("", note) for note in notes]


@transaction.atomic
def import_problem(
    user: User,
    problem: Problem,
    *,
    name: str,
    description: str = "",
    message: str = "",
    effort: str = Effort.NORMAL,
    notes: Sequence[str] = (),
) -> Design:
    """Applied whole or not at all. The warnings, and `notes` on the file, are on the design's `latest_version`."""
    require_role(user, Role.DESIGNER)
    frozen = problem.to_json()
    if faults := list(text_faults(frozen)):
        raise Invalid(faults)
    design = create_design(user, name, description)
    revisions, warnings = adopt_parts(user, contents_in_problem(frozen))
    save_version(
        user, design, problem, revisions, base=None, message=message, effort=effort, warnings=[*notes, *warnings]
    )
    return design


def _preview(user: User, problem: Problem) -> Preview:
    frozen = problem.to_json()
    contents = contents_in_problem(frozen)
    # A trial that is rolled back cannot disagree with the import itself.
    with transaction.atomic():
        lock_catalogue()
        stored = stored_codes(contents)
        known = Part.objects.select_related("latest_revision").in_bulk(stored.values(), field_name="code")
        latest = {code: revision for code in stored if (revision := known[stored[code]].latest_revision)}
        alike = look_alike_warnings([code for code in contents if code not in stored])
        newest = PartRevision.objects.order_by("-pk").values_list("pk", flat=True).first() or 0
        revisions, _ = adopt_parts(user, contents)
        transaction.set_rollback(True)
    known_contents = dict(zip(latest, contents_of_revisions(latest.values()), strict=True))
    items = [
        _item(code, content, revisions[code], known_contents.get(code), is_reused=revisions[code].pk <= newest)
        for code, content in contents.items()
    ]
    touched = {code: revision.pk for code, revision in latest.items()}
    fingerprint = fingerprint_of(frozen, touched, [(item.state, item.summary) for item in items])
    return Preview(items, notes=[*alike, *map(str, problem_warnings(problem))], fingerprint=fingerprint)


def _item(code: str, content: Content, revision: PartRevision, known: Content | None, *, is_reused: bool) -> Item:
    size = count_of(len(content["operations"]), "operation")
    if is_reused:
        return Item(code, "unchanged", f"{size}, as in {revision}")
    if known is None:
        return Item(code, "new", size, diff_parts(NO_PART, content))
    summary = f"{size}, becomes the separate part “{revision.part.code}”; the catalogue's “{code}” stays as it is"
    return Item(code, "changed", summary, diff_parts(known, content))
