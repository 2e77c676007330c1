"""Saving machine platforms. A version copies a platform's figures, so nothing here changes a design."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.locks import lock_catalogue
from designs.common.errors import Fault, Invalid, Stale
from designs.common.validation import validate
from designs.models import Platform, Role, User
from designs.models.platforms import COSTS, TIMES
from solver import limits
from solver.formats.validation.raw import is_number

SIZES = {"positions": limits.POSITIONS, "max_turret_modules": limits.TURRET_MODULES}
AMOUNTS = (*(f"{key}_time" for key in TIMES), *(f"{key}_cost" for key in COSTS))
FIELDS = ("name", "description", *SIZES, *AMOUNTS, "one_side_per_unit", "vertical_turret_stands_alone")


def values_of(platform: Platform) -> dict[str, Any]:
    return {key: getattr(platform, key) for key in FIELDS}


@transaction.atomic
def create_platform(user: User, values: Mapping[str, Any]) -> Platform:
    """`values` has the keys `FIELDS`, of which the description and the switches may be left out."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    platform = Platform(created_by=user)
    _fill(platform, values)
    platform.save()
    trail.record(user, "platform.created", platform, after=values_of(platform))
    return platform


@transaction.atomic
def revise_platform(user: User, platform: Platform, changes: Mapping[str, Any], *, base: int) -> Platform:
    """`base` is the edition that the user started from. Returns the saved platform, and leaves the given one alone."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    platform = Platform.objects.get(pk=platform.pk)
    refuse_if_archived(platform)
    if platform.edition != base:
        raise Stale(f"Someone has saved the platform “{platform}” since you started.")
    before = values_of(platform)
    _fill(platform, changes)
    if values_of(platform) != before:
        platform.edition += 1
        platform.save()
        trail.record(user, "platform.changed", platform, before=before, after=values_of(platform))
    return platform


def check_platform(values: Mapping[str, Any], platform: Platform | None = None) -> None:
    """Raise `Invalid` if these values could not be saved as this platform, or as a new one."""
    _fill(copy(platform) if platform else Platform(), values)


def _fill(platform: Platform, values: Mapping[str, Any]) -> None:
    faults = [Fault(key, "is no setting of a platform", (key,)) for key in values if key not in FIELDS]
    for key in FIELDS:
        if key in values:
            setattr(platform, key, values[key].strip() if isinstance(values[key], str) else values[key])
    faults += _figure_faults(values_of(platform))
    try:
        validate(platform, exclude=("created_by", *SIZES, *AMOUNTS))
    except Invalid as error:
        faults += error.faults
    if faults:
        raise Invalid(faults)


def _figure_faults(values: Mapping[str, Any]) -> Iterator[Fault]:
    for key, most in SIZES.items():
        if not is_number(values[key]) or values[key] not in range(1, most + 1):
            yield Fault(key, f"Must be a whole number from 1 to {most}.", (key,))
    for key in AMOUNTS:
        if not is_number(values[key]) or not 0 <= values[key] <= limits.LARGEST_NUMBER:
            yield Fault(key, f"Must be a number from 0 to {limits.LARGEST_NUMBER:g}.", (key,))
