"""The ways to a new version: from a draft, or from another version with one thing changed.

`base` is always the version that the user was looking at. Unless it is still its design's latest, `Stale` is raised.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Invalid
from designs.models import Design, PartRevision, Role, User, Version
from designs.models.currency import Priced
from designs.versions.building import Built, build_problem, draft_json_of, draft_of
from designs.versions.built_machine import built_machine_of
from designs.versions.draft import Draft
from designs.versions.parts import operation_ids, revisions_of
from designs.versions.saving import create_design, lock_latest, save_version
from solver import InvalidInput, Pins, parse_problem

# What makes two pins of a kind say something about the same thing.
PIN_SUBJECTS = {"orientations": ("part",), "operations": ("part", "operation"), "equipment": ("position", "direction")}


@transaction.atomic
def create_from_draft(user: User, name: str, draft: Draft, *, description: str = "", message: str = "") -> Version:
    """Version 1 of a new design."""
    return _save_draft(user, create_design(user, name, description), None, draft, message)


@transaction.atomic
def save_draft(user: User, base: Version, draft: Draft, *, message: str = "") -> Version:
    require_role(user, Role.DESIGNER)
    # A stale draft is told so first, since its faults may be gone once it has met the newer version.
    lock_latest(base.design, base)
    return _save_draft(user, base.design, base, draft, message)


@transaction.atomic
def restore_version(user: User, version: Version, *, base: Version, message: str = "") -> Version:
    """Save an earlier version again as the latest. The versions in between stay in the history."""
    require_role(user, Role.DESIGNER)
    if version.design_id != base.design_id:
        raise Invalid.at("base", "must be a version of the same design")
    if version == base:
        raise Conflict(f"Version {version.number} cannot be restored over itself.")
    return save_copy(user, version, version.problem, base=base, message=message or f"Restored version {version.number}")


@transaction.atomic
def fork_version(user: User, version: Version, name: str, *, description: str = "") -> Version:
    """Version 1 of a new design that starts from this version."""
    design = create_design(user, name, description)
    problem = version.problem | {"name": design.name}
    return save_copy(user, version, problem, base=version, design=design, message=f"Forked from {version}")


def newer_revisions(version: Version) -> dict[str, tuple[PartRevision, PartRevision]]:
    """For each part that has been revised since, by its id: the revision in use and the latest."""
    return {
        used.id_in_problem: (used.revision, latest)
        for used in version.parts.select_related("revision__part__latest_revision__author")
        if (latest := used.revision.part.latest_revision) and latest.number > used.revision.number
    }


def updated_draft(base: Version, revisions: Iterable[PartRevision]) -> tuple[Draft, str]:
    """The draft of `base` with other revisions of its parts, and a message that says so."""
    chosen = {revision.part_id: revision for revision in revisions}
    used = revisions_of(base)
    if strangers := set(chosen) - {revision.part_id for revision in used.values()}:
        raise Invalid.at("revisions", f"part {chosen[min(strangers)].part.code!r} is not in version {base.number}")
    changes = {part: new for part, old in used.items() if (new := chosen.get(old.part_id, old)) != old}
    if not changes:
        raise Conflict(f"Version {base.number} has no part to update.")
    draft = draft_of(base)
    parts = tuple(part.replace(revision=changes[part.id].pk) if part.id in changes else part for part in draft.parts)
    listed = ", ".join(f"{part} to revision {revision.number}" for part, revision in changes.items())
    return draft.replace(parts=parts), f"Updated {listed}"


@transaction.atomic
def update_parts(user: User, base: Version, revisions: Iterable[PartRevision] | None = None) -> Version:
    """Move to these revisions; by default, to the latest of every part. `Invalid` if a rule or pin no longer fits."""
    require_role(user, Role.DESIGNER)
    if revisions is None:
        revisions = [latest for _, latest in newer_revisions(base).values()]
    draft, message = updated_draft(base, revisions)
    return save_draft(user, base, draft, message=message)


@transaction.atomic
def save_with_pins(user: User, base: Version, pins: Pins, *, message: str = "") -> Version:
    """Add pins, by the problem's own ids. Each replaces an earlier pin of the same part, operation or unit."""
    require_role(user, Role.DESIGNER)
    if built_machine_of(base):
        return save_draft(user, base, _draft_with_pins(base, pins), message=message or "Added pins")
    earlier, added = base.problem.get("pins", {}), pins.to_json()
    merged = _joined_pins(earlier, added)
    return save_copy(user, base, base.problem | {"pins": merged}, base=base, message=message or "Added pins")


def _joined_pins(earlier: dict[str, Any], added: dict[str, Any]) -> dict[str, Any]:
    return {
        kind: list({tuple(map(pin.get, subject)): pin for pin in [*earlier.get(kind, ()), *added[kind]]}.values())
        for kind, subject in PIN_SUBJECTS.items()
    }


def _draft_with_pins(base: Version, pins: Pins) -> Draft:
    """In a draft, the pins that keep parts as built give way to these."""
    names = {id_: {"part": part, "operation": code} for (part, code), id_ in operation_ids(base).items()}
    draft, added = draft_json_of(base), pins.to_json()
    if unknown := [pin.operation for pin in pins.operations if pin.operation not in names]:
        raise Invalid.at("pins", f"unknown operation {unknown[0]!r}")
    added["operations"] = [pin | names[pin["operation"]] for pin in added["operations"]]
    return Draft.from_json(draft | {"pins": _joined_pins(draft["pins"], added)})


def save_copy(
    user: User,
    source: Version,
    problem: dict[str, Any],
    *,
    base: Version,
    message: str,
    design: Design | None = None,
    revised: Mapping[str, PartRevision] | None = None,
    planning: dict[str, Any] | None = None,
    effort: str | None = None,
) -> Version:
    """A version with this problem and all else as in `source`. Where a part differs, `revised` has its revision."""
    try:
        parsed = parse_problem(problem)
    except InvalidInput as error:
        raise Invalid(error.faults) from error
    return save_version(
        user,
        design or source.design,
        parsed,
        {**revisions_of(source), **(revised or {})},
        base=base,
        message=message,
        effort=effort or source.effort,
        platform=source.platform,
        planning=source.planning if planning is None else planning,
        priced_as=source,
    )


def _save_draft(user: User, design: Design, base: Version | None, draft: Draft, message: str) -> Version:
    built = build_problem(draft, design.name, base)
    return save_version(
        user,
        design,
        built.problem,
        built.revisions,
        base=base,
        message=message,
        effort=draft.effort,
        platform=built.platform,
        planning=built.planning,
        priced_as=_priced_as(built, base),
    )


def _priced_as(built: Built, base: Version | None) -> Priced | None:
    """A platform may have been given other prices, in another unit, since `base` took its own from it."""
    platform = built.platform
    if platform is None:
        return base
    has_its_prices = platform.machine()["costs"] == built.problem.machine.costs.to_json()
    return base if base and base.platform_id == platform.pk and not has_its_prices else platform
