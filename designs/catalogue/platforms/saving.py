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
from designs.models.currency import COST_UNIT_FIELDS, CostUnit
from solver.formats.validation.shape import validate_shape
from solver.labels import from_flat_row
from solver.problem import MACHINE_FIELDS, Machine

SETTINGS = (*MACHINE_FIELDS, *COST_UNIT_FIELDS)
SETTING_KEYS = tuple(field.key for field in SETTINGS)
FIELDS = ("name", "description", *SETTING_KEYS)


def values_of(platform: Platform) -> dict[str, Any]:
    return {key: getattr(platform, key) for key in FIELDS}


@transaction.atomic
def create_platform(user: User, values: Mapping[str, Any]) -> Platform:
    """`values` has the keys `FIELDS`, of which the description and what is optional in a machine may be left out."""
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
            value = values[key].strip() if isinstance(values[key], str) else values[key]
            setattr(platform, key, getattr(Platform(), key) if value is None and key in SETTING_KEYS else value)
    faults += _setting_faults(platform)
    try:
        validate(platform, exclude=("created_by", *SETTING_KEYS))
    except Invalid as error:
        faults += error.faults
    if faults:
        raise Invalid(faults)


def _setting_faults(platform: Platform) -> Iterator[Fault]:
    """By a problem's own limits, so that a design can be made of every platform that is saved."""
    for shape, fields in ((Machine, MACHINE_FIELDS), (CostUnit, COST_UNIT_FIELDS)):
        for fault in validate_shape(shape, from_flat_row(fields, values_of(platform)))[1]:
            key = next(field.key for field in fields if fault.path[: len(field.path)] == field.path)
            yield Fault(key, fault.message, (key,))
