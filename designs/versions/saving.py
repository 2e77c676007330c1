"""Making designs and saving their versions. Every new version goes through `save_version`."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from designs import signals
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Fault, Invalid, Stale
from designs.common.hashing import problem_hash
from designs.common.stale import require_unchanged
from designs.common.validation import text_faults, validate
from designs.models import Design, Effort, PartRevision, Platform, Role, User, Version, VersionPart
from designs.models.currency import Priced
from designs.versions.diff import diff_problems
from designs.versions.locks import lock_design
from solver import Problem, problem_warnings

MOST_CHANGES_TOLD = 50


@transaction.atomic
def create_design(user: User, name: str, description: str = "") -> Design:
    """A design without a version: call `save_version` in the same transaction."""
    require_role(user, Role.DESIGNER)
    design = Design(name=name.strip(), description=description, created_by=user)
    validate(design, exclude=("latest_version",))
    design.save()
    trail.record(user, "design.created", design, design=design, after={"name": design.name})
    return design


@transaction.atomic
def rename_design(
    user: User, design: Design, name: str, description: str | None = None, *, base: datetime | None = None
) -> Design:
    """The description stays unless one is given. With the `updated_at` that the user saw as `base`, may be `Stale`."""
    require_role(user, Role.DESIGNER)
    lock_design(design.pk)
    current = Design.objects.get(pk=design.pk)
    require_unchanged(current, base)
    before = {"name": current.name, "description": current.description}
    current.name, current.description = name.strip(), current.description if description is None else description
    validate(current, exclude=("latest_version",))
    after = {"name": current.name, "description": current.description}
    if after != before:
        current.save(update_fields=["name", "description", "updated_at"])
        trail.record(user, "design.renamed", current, design=current, before=before, after=after)
    return current


@transaction.atomic
def archive_design(user: User, design: Design, *, archived: bool = True, base: datetime | None = None) -> Design:
    """An archived design leaves the list and takes no new versions or runs. Asking twice does no harm."""
    require_role(user, Role.DESIGNER)
    lock_design(design.pk)
    current = Design.objects.get(pk=design.pk)
    if current.is_archived != archived:
        require_unchanged(current, base)
        current.archived_at = timezone.now() if archived else None
        current.save(update_fields=["archived_at", "updated_at"])
        trail.record(user, "design.archived" if archived else "design.unarchived", current, design=current)
    return current


@transaction.atomic
def save_version(
    user: User,
    design: Design,
    problem: Problem,
    revisions: Mapping[str, PartRevision],
    *,
    base: Version | None,
    message: str = "",
    effort: str = Effort.NORMAL,
    platform: Platform | None = None,
    planning: dict[str, Any] | None = None,
    warnings: Sequence[str] = (),
    priced_as: Priced | None = None,
) -> Version:
    """Freeze `problem` as the design's next version, and start its run.

    `revisions` gives the revision behind each part of the problem, by the part's id there. `base` is the version that
    the user started from; unless it is still the latest, this raises `Stale`. For version 1 it is None, or the
    version that is forked. `priced_as` has the currency and scale of the problem's prices.
    """
    require_role(user, Role.DESIGNER)
    frozen = problem.to_json()
    if faults := [*text_faults(frozen), *text_faults({"message": message, "planning": planning})]:
        raise Invalid(faults)
    if effort not in Effort.values:
        raise Invalid.at("effort", f"Choose one of {', '.join(Effort.values)}.")

    latest = lock_latest(design, base)
    version = Version.objects.create(
        design=design,
        number=latest.number + 1 if latest else 1,
        parent=base,
        author=user,
        message=message,
        effort=effort,
        platform=platform,
        currency=priced_as.currency if priced_as else "",
        cost_scale=priced_as.cost_scale if priced_as else None,
        problem=frozen,
        problem_hash=problem_hash(frozen),
        planning=planning or {},
        warnings=[*warnings, *map(str, problem_warnings(problem))],
        part_count=len(problem.parts),
        operation_count=sum(len(part.operations) for part in problem.parts),
    )
    VersionPart.objects.bulk_create(
        VersionPart(version=version, revision=revisions[part.id], id_in_problem=part.id) for part in problem.parts
    )
    design.latest_version = version
    design.save(update_fields=["latest_version", "updated_at"])
    before = _summary(latest) if latest else None
    trail.record(user, "version.saved", version, design=design, before=before, after=_summary(version))
    signals.version_saved.send(Version, user=user, version=version)
    return version


def lock_latest(design: Design, base: Version | None) -> Version | None:
    """Lock the design, so that of two saves from one base the second waits and is then refused."""
    lock_design(design.pk)
    current = Design.objects.get(pk=design.pk)
    if current.is_archived:
        raise Conflict("This design is archived. Bring it back from the archive to save a new version.")
    latest = Version.objects.defer("problem").filter(pk=current.latest_version_id or 0).first()
    if latest and latest != base:
        raise _stale(base, latest)
    return latest


def _stale(base: Version | None, latest: Version) -> Stale:
    """Its further faults tell what has changed since `base`."""
    reason = f" (“{latest.message}”)" if latest.message else ""
    error = Stale(f"{latest.author} has saved version {latest.number}{reason} since you started. Nothing was saved.")
    for change in diff_problems(base.problem, latest.problem)[:MOST_CHANGES_TOLD] if base else ():
        values = [f"{item.label} changed from {item.before} to {item.after}" for item in change.details]
        told = "; ".join(values) if change.kind == "changed" else change.kind
        error.faults.append(Fault(f"{change.section}, {change.subject}", told))
    return error


def _summary(version: Version) -> dict[str, Any]:
    return {"version": version.number, "hash": version.problem_hash, "message": version.message}
