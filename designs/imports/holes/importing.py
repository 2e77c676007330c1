"""Saving a part from its holes, with the file and the choices that it came from."""

from pathlib import PurePath

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction
from django.http import HttpResponse

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts import type_uses
from designs.catalogue.parts.saving import create_part, revise_part
from designs.common.downloads import download
from designs.common.errors import Stale
from designs.imports.holes.planning import HoleOptions, HolePreview, Reader, digest_of, plan_import, read_file
from designs.imports.preview import file_bytes, file_name
from designs.models import HoleFile, HoleImport, Part, Role, User
from designs.models.base import NAME_LENGTH


def preview_holes(user: User, file: File, options: HoleOptions, read: Reader | None = None) -> HolePreview:
    """Changes nothing. `read` gives the file's holes, where the caller has them already."""
    require_role(user, Role.DESIGNER)
    return plan_import(file, read or read_file(file, options), options)


def import_holes(
    user: User,
    file: File,
    options: HoleOptions,
    read: Reader | None = None,
    *,
    fingerprint: str | None = None,
    basis: str | None = None,
) -> HolePreview:
    """Gives what was done. With a preview's `fingerprint`, or only its `basis`, it may raise `Stale`."""
    require_role(user, Role.DESIGNER)
    read = read or read_file(file, options)
    with transaction.atomic():
        lock_catalogue()
        plan = plan_import(file, read, options)
        if basis not in (None, plan.basis) and not plan.faults:
            raise Stale("The part or the library is not the one that the preview was of. Nothing was imported.")
        plan.require_applicable(fingerprint)
        if plan.changes_something or plan.is_new_source:
            plan.part = _save_part(user, plan, f"Imported from {file_name(file).name}")
            _keep_source(user, plan.part, plan, file)
    return plan


def source_download(record: HoleImport) -> HttpResponse:
    name = PurePath(record.name)
    return download(bytes(record.file.content), name.stem, name.suffix, "application/octet-stream")


def source_file(record: HoleImport) -> File:
    return ContentFile(bytes(record.file.content), record.name)


def _save_part(user: User, plan: HolePreview, message: str) -> Part:
    assert plan.generated and plan.content
    codes = {row["id"] for row in plan.content["operations"]}
    types = {code: row for code, row in plan.generated.types.items() if code in codes}
    if plan.part is None or plan.part.latest_revision is None:
        return create_part(user, plan.code, plan.content, message=message, types=types)
    latest = plan.part.latest_revision
    own = codes - {row["id"] for row in plan.generated.content["operations"]}
    types |= {code: link.type for code, link in type_uses.links_of(latest).items() if code in own}
    revise_part(user, plan.part, plan.content, base=latest.number, message=message, types=types)
    return plan.part


def _keep_source(user: User, part: Part, plan: HolePreview, file: File) -> None:
    assert plan.generated and plan.toolbox and part.latest_revision
    stored, _ = HoleFile.objects.defer("content").get_or_create(
        digest=digest_of(file), defaults={"content": file_bytes(file)}
    )
    record = HoleImport.objects.create(
        revision=part.latest_revision,
        file=stored,
        name=file_name(file).name[-NAME_LENGTH:],
        library=plan.toolbox.library,
        choices=plan.choices.to_json(),
        holes=plan.holes,
        notes=plan.notes,
        generated=plan.generated.content,
        codes=plan.generated.codes,
    )
    trail.record(
        user, "part.holes_imported", part, after={"revision": part.latest_revision.number, "file": record.name}
    )
