"""Adding parts and revisions to the catalogue."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.codes import free_code, look_alike_warnings, stored_codes
from designs.catalogue.parts.content import Content
from designs.catalogue.parts.revision_rows import insert_rows
from designs.common.hashing import content_hash
from designs.models import Part, PartRevision, Role, User
from solver.names import composed


@transaction.atomic
def add_revisions(user: User, changes: Sequence[tuple[Part, Content]], message: str = "") -> list[PartRevision]:
    """Give each part a new revision, first saving the parts that are new.

    The caller has validated the content, and has read the parts while holding `lock_catalogue()`.
    """
    require_role(user, Role.DESIGNER)
    parts = [part for part, _ in changes]
    Part.objects.bulk_create(part for part in parts if part.pk is None)
    revisions = PartRevision.objects.bulk_create(
        PartRevision(
            part=part,
            number=part.latest_revision.number + 1 if part.latest_revision else 1,
            name=content.get("name", ""),
            author=user,
            message=message,
            content_hash=content_hash(content),
            operation_count=len(content["operations"]),
        )
        for part, content in changes
    )
    insert_rows([(revision, content) for revision, (_, content) in zip(revisions, changes, strict=True)])
    for part, revision in zip(parts, revisions, strict=True):
        before = _summary(part.latest_revision) if part.latest_revision else None
        trail.record(user, "part.revised" if before else "part.created", part, before=before, after=_summary(revision))
        part.latest_revision, part.name, part.updated_at = revision, revision.name, timezone.now()
    Part.objects.bulk_update(parts, ["latest_revision", "name", "updated_at"])
    return revisions


@transaction.atomic
def adopt_parts(user: User, contents: Mapping[str, Content]) -> tuple[dict[str, PartRevision], list[str]]:
    """A revision for each imported part, by its id, and warnings. Reuses identical parts and overwrites none."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    taken = stored_codes(contents)
    revisions = _identical_revisions(contents)
    alike = look_alike_warnings([code for code in contents if code not in taken])
    reserved = set(contents)
    new: dict[str, Part] = {}
    for code in (code for code in contents if code not in revisions):
        if code in taken:
            new[code] = Part(code=free_code(code, reserved), imported_as=code, created_by=user)
            reserved.add(new[code].code)
        else:
            new[code] = Part(code=code, created_by=user)
    added = add_revisions(user, [(part, contents[code]) for code, part in new.items()], "Imported")
    revisions.update(zip(new, added, strict=True))
    warnings = [
        f"Part “{code}” differs from the catalogue's part “{code}”, which is unchanged. "
        f"The imported one is in the catalogue as “{revision.part.code}”."
        for code, revision in revisions.items()
        if composed(revision.part.code) != composed(code)
    ]
    return revisions, warnings + alike


def _identical_revisions(contents: Mapping[str, Content]) -> dict[str, PartRevision]:
    hashes = {code: content_hash(content) for code, content in contents.items()}
    codes: dict[str, list[str]] = {}
    for code in contents:
        codes.setdefault(composed(code), []).append(code)
    candidates = (
        PartRevision.objects.filter(content_hash__in=hashes.values())
        .filter(Q(part__code__composed__in=codes) | Q(part__imported_as__composed__in=codes))
        .select_related("part")
        .order_by(F("part__archived_at").asc(nulls_first=True), "part_id", "-number")
    )
    found: dict[str, PartRevision] = {}
    for revision in candidates:
        for stored in (revision.part.code, revision.part.imported_as):
            # A problem may hold one code in two spellings, and one revision cannot stand for both.
            spellings = codes.get(composed(stored), [])
            for code in spellings if len(spellings) == 1 else {stored} & set(spellings):
                if hashes[code] == revision.content_hash:
                    found.setdefault(code, revision)
    return found


def _summary(revision: PartRevision) -> dict[str, object]:
    return {"revision": revision.number, "hash": revision.content_hash}
