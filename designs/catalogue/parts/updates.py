"""Bringing parts up to date with the libraries that their operations came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery

from designs.audit import trail
from designs.catalogue.libraries.cutting import TAKEN_AS_IS, depth_for, stroke_for
from designs.catalogue.parts.content import Content
from designs.catalogue.parts.diff import Change, diff_parts, show
from designs.catalogue.parts.saving import content_of, lock_for_revising, revise_part
from designs.catalogue.parts.type_uses import Link, supplied_values
from designs.common.errors import Stale
from designs.common.hashing import content_hash
from designs.models import Library, OperationType, Part, PartRevision, TypeUse, User


@dataclass(frozen=True)
class Update:
    """What bringing a part up to date would do. `kept` tells of values set by hand, which stay."""

    base: int
    content: Content
    changes: list[Change]
    kept: list[str]
    uses: list[TypeUse]

    @property
    def fingerprint(self) -> str:
        return content_hash(self.content)


def out_of_date_parts(library: Library | None = None) -> QuerySet[Part]:
    uses = TypeUse.objects.out_of_date().filter(part=OuterRef("pk"), type__in=_changed_types(library))
    return Part.objects.filter(Exists(uses), archived_at=None)


def _changed_types(library: Library | None) -> list[int]:
    """A type's uses all agree with it if the first and the last in the index do, so none between has to be read."""
    taken = TypeUse.objects.filter(type=OuterRef("pk")).values("taken")
    types = (library.types if library else OperationType.objects).alias(
        first=Subquery(taken.order_by("taken")[:1]), last=Subquery(taken.order_by("-taken")[:1])
    )
    return list(types.filter(Q(first__lt=F("supplies")) | Q(last__gt=F("supplies"))).values_list("pk", flat=True))


def plan_update(part: Part) -> Update:
    revision = part.revisions.get(pk=part.latest_revision_id or 0)
    content = content_of(revision)
    uses = {use.operation: use for use in TypeUse.objects.out_of_date().filter(part=part).select_related("type")}
    operations, kept = [], []
    for operation in content["operations"]:
        if use := uses.get(operation["id"]):
            operation, notes = _updated(operation, use.taken, use.type.supplies)
            kept += notes
        operations.append(operation)
    updated = content | {"operations": operations}
    return Update(revision.number, updated, diff_parts(content, updated), kept, list(uses.values()))


@transaction.atomic
def update_part(user: User, part: Part, *, base: int, fingerprint: str | None = None) -> PartRevision:
    """Apply `plan_update`. With the `fingerprint` of a plan that the user saw, no other plan is applied."""
    lock_for_revising(user, part, base)
    update = plan_update(part)
    if fingerprint not in (None, update.fingerprint):
        raise Stale("The library has changed again since you looked.")
    taken = {use.operation: Link(use.type, use.type.supplies) for use in update.uses}
    if update.uses:
        trail.record(user, "part.updated_from_library", part, after={"operations": [u.operation for u in update.uses]})
    return revise_part(
        user, part, update.content, base=base, taken=taken, message="Brought up to date with the library"
    )


def _updated(
    operation: dict[str, Any], taken: Mapping[str, Any], now: Mapping[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    own = supplied_values(operation)
    values: dict[str, Any] = {key: now.get(key) if own[key] == taken.get(key) else own[key] for key in own}
    if values["feed_min"] > values["feed_max"]:
        values |= {key: own[key] for key in ("feed_min", "feed_max")}
    kept = [
        f"Operation {operation['id']} keeps its own {key.replace('_', ' ')}, {show(value)}; "
        f"the library now has {show(now.get(key))}."
        for key, value in values.items()
        if taken.get(key) != now.get(key) != value
    ]
    updated = {key: value for key, value in operation.items() if key not in TAKEN_AS_IS}
    updated |= {key: values[key] for key in TAKEN_AS_IS if values[key] is not None}
    updated["feed"] = [values["feed_min"], values["feed_max"]]
    if any(now.get(key) != taken.get(key) for key in ("allowance", "back_at_feed", "dwell_way")):
        updated["stroke"] = stroke_for(depth_for(operation["stroke"], taken), now)
    return updated, kept
