"""Saving a design's economic assumptions, and choosing those by which a variant is costed.

They have revisions of their own. Saving them makes no version and no run, and gives nobody a hand in a machine.
"""

from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from designs import signals
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Invalid, Stale
from designs.models import AssumptionsRevision, Design, ReviewState, Role, User, Variant, Version
from designs.versions.locks import lock_design
from solver.appraisal.economics import Assumptions

SIGNED_STATES = (ReviewState.OPEN, ReviewState.APPROVED, ReviewState.SUPERSEDED)


@dataclass(frozen=True)
class Basis:
    """The `revision` in use, and the `newest`. `note` tells how the former stands to the variant's review."""

    revision: AssumptionsRevision
    newest: AssumptionsRevision
    note: str = ""


@transaction.atomic
def save_assumptions(
    user: User, design: Design, assumptions: Assumptions | None, *, base: int, currency: str | None = None
) -> AssumptionsRevision | None:
    """None removes them. `base` is the number of the revision that the user saw, or 0, and `currency` what they saw."""
    require_role(user, Role.DESIGNER)
    lock_design(design.pk)
    current = Design.objects.filter(pk=design.pk).values("archived_at", "latest_version__currency").get()
    if current["archived_at"]:
        raise Conflict("This design is archived, so it takes no new assumptions.")
    values, in_force = assumptions.to_json() if assumptions else None, current["latest_version__currency"]
    if values and currency not in (None, in_force):
        raise Stale(f"The design's currency has become {in_force or 'none'} since you started.")
    newest = newest_revision(design.pk)
    if (newest.values if newest else None) == values and (not newest or not values or newest.currency == in_force):
        return newest
    if (newest.number if newest else 0) != base:
        if newest is None:
            raise Invalid.at("base", "must be 0, since this design has no assumptions yet")
        raise Stale(f"{newest.author} has saved revision {newest.number} of the assumptions since you started.")
    return _add(user, design, newest, values, in_force)


@receiver(signals.version_saved)
def carry_over_to_fork(user: User, version: Version, **_: Any) -> None:
    if version.number == 1 and version.parent:
        source = newest_revision(version.parent.design_id)
        if source and source.values:
            _add(user, version.design, None, source.values, source.currency)


def newest_revision(design_id: int) -> AssumptionsRevision | None:
    return AssumptionsRevision.objects.filter(design=design_id).select_related("author").first()


def newest_basis(design_id: int) -> Basis | None:
    newest = newest_revision(design_id)
    return Basis(newest, newest) if newest and newest.values else None


def basis_for(variant: Variant, number: int | None = None) -> Basis | None:
    """The revision with this `number`. By default the newest, or the one with which the variant went to review."""
    revisions = AssumptionsRevision.objects.filter(design=variant.design_id).select_related("author")
    newest = revisions.first()
    review = variant.reviews.filter(state__in=SIGNED_STATES).order_by("id").last()
    submitted = revisions.filter(created_at__lte=review.created_at).first() if review else None
    chosen = submitted if submitted and submitted.values else newest
    if number is not None:
        chosen = revisions.filter(number=number).first()
        if not (chosen and chosen.values):
            raise Invalid.at("assumptions", f"this design has no assumptions in a revision {number}")
    if not (chosen and newest and chosen.values):
        return None
    if review is None:
        return Basis(chosen, newest)
    which = "It is the one" if chosen == submitted else "It is not the one"
    if submitted is None:
        return Basis(chosen, newest, "There were none when this variant was submitted, so no review has covered them.")
    return Basis(chosen, newest, f"{which} that stood when this variant was submitted for review.")


def _add(
    user: User, design: Design, last: AssumptionsRevision | None, values: dict[str, Any] | None, currency: str
) -> AssumptionsRevision:
    revision = design.assumptions.create(
        number=last.number + 1 if last else 1, author=user, values=values, currency=currency
    )
    action = "design.assumptions_saved" if values else "design.assumptions_removed"
    before = _recorded(last) if last else None
    trail.record(user, action, design, design=design, before=before, after=_recorded(revision))
    return revision


def _recorded(revision: AssumptionsRevision) -> dict[str, Any]:
    return {"revision": revision.number, "currency": revision.currency, **(revision.values or {})}
