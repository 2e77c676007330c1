"""Using a variant as built: the ways to a version whose cost is what must be bought for that machine."""

from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Invalid
from designs.models import Design, Role, User, Variant, Version
from designs.versions.building import build_problem, draft_json_of, draft_of
from designs.versions.built_machine import built_machine_of
from designs.versions.draft import Draft
from designs.versions.editing import save_copy, save_draft
from designs.versions.parts import operation_ids, revisions_of
from designs.versions.saving import create_design


@transaction.atomic
def use_as_built(user: User, variant: Variant, *, base: Version, free_parts: bool = False) -> Version:
    """Save the variant's version again after `base`, its design's latest, with the variant's equipment installed."""
    require_role(user, Role.DESIGNER)
    if base.design_id != variant.design_id:
        raise Invalid.at("base", "must be a version of the variant's design")
    message = f"Version {variant.version.number}, variant {variant.number}, as built"
    return _save(user, variant, as_built_draft(variant, free_parts=free_parts), variant.design, base, message)


@transaction.atomic
def fork_as_built(user: User, variant: Variant, name: str, draft: Draft, *, description: str = "") -> Version:
    """Version 1 of a new design. The `draft` is the variant's `as_built_draft`, with any changes."""
    design = create_design(user, name, description)
    return _save(user, variant, draft, design, variant.version, f"{variant}, as built")


def as_built_draft(variant: Variant, *, free_parts: bool = False) -> Draft:
    draft = draft_of(variant.version)
    parts = tuple(part.replace(free=free_parts) for part in draft.parts)
    return draft.replace(as_built=variant.pk, installed=(), parts=parts)


@transaction.atomic
def free_all_parts(user: User, base: Version) -> Version:
    """Save the next version, in which every part may be turned and placed afresh."""
    require_role(user, Role.DESIGNER)
    draft = draft_of(base)
    if not kept_parts(base):
        raise Conflict(f"Version {base.number} keeps no part in its places.")
    parts = tuple(part.replace(free=True) for part in draft.parts)
    return save_draft(user, base, draft.replace(parts=parts), message="Freed all parts")


def kept_parts(version: Version) -> list[str]:
    """Those that keep the orientation and places of the built machine."""
    if (built := built_machine_of(version)) is None:
        return []
    unchanged, draft = built.unchanged(revisions_of(version)), draft_json_of(version)
    turned = {
        pin["part"]
        for pin in draft["pins"]["orientations"]
        if pin["orientation"] != built.variant.layout["orientations"].get(unchanged.get(pin["part"]))
    }
    return [part["id"] for part in draft["parts"] if part["id"] in unchanged.keys() - turned and "free" not in part]


def own_pins(version: Version) -> dict[str, Any]:
    """The problem's pins, without those that keep parts as built."""
    if built_machine_of(version) is None:
        return version.problem.get("pins", {})
    pins, ids = draft_json_of(version)["pins"], operation_ids(version)
    return pins | {
        "operations": [pin | {"operation": ids[pin["part"], pin["operation"]]} for pin in pins["operations"]]
    }


def _save(user: User, variant: Variant, draft: Draft, design: Design, base: Version, message: str) -> Version:
    built = build_problem(draft, design.name, variant.version)
    return save_copy(
        user,
        variant.version,
        built.problem.to_json(),
        base=base,
        message=message,
        design=design,
        revised=built.revisions,
        planning=built.planning,
        effort=draft.effort,
    )
