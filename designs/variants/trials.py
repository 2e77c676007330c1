"""Trying changes to a variant by hand. A trial is stored nowhere: it is the variant and the list of changes."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

import solver
from designs.accounts.roles import require_role
from designs.common.errors import Conflict, Fault, Invalid
from designs.common.validation import text_faults
from designs.models import Role, User, Variant, VariantEditor, Version
from designs.variants.analysis.changes import Change, Move, Turn, apply_change, pins_for
from designs.variants.analysis.machine import Analysis
from designs.variants.kept_changes import kept_changes
from designs.variants.storing import store_variant
from designs.versions.editing import save_with_pins

__all__ = ["Change", "Move", "Trial", "Turn", "keep_changes", "keeping_notice", "pin_changes", "try_changes"]

MOST_CHANGES = 50
MOST_TURNS = 10
LABEL_LENGTH = 200


@dataclass(frozen=True)
class Trial:
    """`after.report.faults` are the broken rules. `steps` tells each change in words, and `pins` would hold them.

    The pins also hold the changes by hand that the variant itself was kept with.
    """

    before: Analysis
    after: Analysis
    steps: list[str]
    pins: solver.Pins


def try_changes(user: User, variant: Variant, changes: Sequence[Change]) -> Trial:
    """Apply the changes one after another. The same changes always give the same design."""
    require_role(user, Role.VIEWER)
    if len(changes) > MOST_CHANGES or sum(isinstance(change, Turn) for change in changes) > MOST_TURNS:
        limit = f"at most {MOST_CHANGES} can be tried at once, and {MOST_TURNS} of them may turn a part"
        raise Invalid.at("changes", f"{limit}. Keep or pin these, and go on from there.")
    before = Analysis.of(variant)
    problem, design, steps = before.problem, before.design, []
    for index, change in enumerate(changes):
        try:
            design, words = apply_change(problem, design, change)
        except Invalid as error:
            raise Invalid(
                Fault(f"change {index + 1}, {fault.place}", fault.message, ("changes", index, *fault.path))
                for fault in error.faults
            ) from error
        steps.append(words)
    after = Analysis(problem, design, variant.version) if changes else before
    return Trial(before, after, steps, pins_for(problem, design, [*kept_changes(variant, problem), *changes]))


def keep_changes(user: User, variant: Variant, changes: Sequence[Change], *, label: str = "") -> Variant:
    """Keep the result as a variant of the same version. Raises `Invalid` with every rule that it breaks."""
    require_role(user, Role.DESIGNER)
    if faults := list(text_faults({"label": label})):
        raise Invalid(faults)
    if len(label) > LABEL_LENGTH:
        raise Invalid.at("label", f"may have at most {LABEL_LENGTH} characters")
    if not changes:
        raise Invalid.at("changes", "there must be at least one")
    trial = try_changes(user, variant, changes)
    if trial.after.design == trial.before.design:
        raise Invalid.at("changes", "they lead back to this variant, so there is nothing new to keep")
    with transaction.atomic():
        kept = store_variant(
            user, variant.version, trial.after.design, label=label.strip(), problem=trial.after.problem
        )
        if kept.is_new:
            kept.hand_pins = trial.pins.to_json()
            kept.save(update_fields=["hand_pins"])
            earlier = variant.editors.exclude(user=user)  # Their changes are in the result too.
            VariantEditor.objects.bulk_create(VariantEditor(variant=kept, user_id=each.user_id) for each in earlier)
    return kept


def keeping_notice(kept: Variant) -> str:
    if kept.is_new:
        return f"The result is kept as variant {kept.number}."
    return f"This is already variant {kept.number}, which stays as it is."


def pin_changes(user: User, variant: Variant, changes: Sequence[Change], *, message: str = "") -> Version:
    """Save a new version with the changes as pins, which starts a run. The result need not keep the rules yet."""
    require_role(user, Role.DESIGNER)
    trial = try_changes(user, variant, changes)
    count = len(trial.pins.orientations) + len(trial.pins.operations)
    if not count:
        raise Invalid.at("changes", "there must be at least one, since this variant has none that were made by hand")
    if variant.version_id != variant.version.design.latest_version_id:
        raise Conflict("This variant is of an earlier version. Changes can be pinned only from the latest one.")
    message = message or f"Pinned {count} change{'' if count == 1 else 's'} tried on variant {variant.number}"
    return save_with_pins(user, variant.version, trial.pins, message=message)
