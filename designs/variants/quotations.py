"""The one price, and the terms, that a designer enters for the customer's copy of a variant."""

from decimal import Decimal

from django.db import transaction

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Stale
from designs.common.validation import validate
from designs.models import Quotation, Role, User, Variant
from designs.versions.locks import lock_design

TERMS = ("customer", "price", "currency", "assumptions", "exclusions")


@transaction.atomic
def quote(user: User, variant: Variant, *, base: int | None, **terms: str | Decimal) -> Quotation:
    """`base` is the id of the quotation that the user saw, if any. Earlier ones stay on record."""
    require_role(user, Role.DESIGNER)
    lock_design(variant.design_id)
    if variant.design.is_archived:
        raise Conflict("This design is archived, so it takes no new prices.")
    quotation, standing = Quotation(variant=variant, author=user, **terms), variant.quotations.first()
    validate(quotation)
    if standing and all(getattr(standing, key) == getattr(quotation, key) for key in TERMS):
        return standing
    if standing and standing.pk != base:
        raise Stale(f"{standing.author} has entered {standing.price} {standing.currency} since you started.")
    quotation.save()
    before = _recorded(standing) if standing else None
    trail.record(user, "variant.quoted", variant, design=variant.design, before=before, after=_recorded(quotation))
    return quotation


def _recorded(quotation: Quotation) -> dict[str, str]:
    return {key: f"{quotation.price:.2f}" if key == "price" else getattr(quotation, key) for key in TERMS}
