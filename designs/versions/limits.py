"""Solving again with the physical limits, for a design that was made without them."""

from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.common.errors import Conflict
from designs.models import Role, User, Version
from designs.versions.editing import save_copy
from solver.labels import LabelledField, by_group, from_flat_row
from solver.problem import MACHINE_FIELDS


def missing_limits(version: Version) -> dict[LabelledField, Any]:
    """Fixed tooling, and each limit that the version's platform has today, where the version has none of its own."""
    offered = (version.platform.machine() if version.platform else {}) | {"fixed_tooling": True}
    return {
        field: field.value_in(offered)
        for field in by_group(MACHINE_FIELDS)["Physical limits"]
        if field.is_left_out(field.value_in(version.problem["machine"]))
        and not field.is_left_out(field.value_in(offered))
    }


@transaction.atomic
def switch_on_limits(user: User, base: Version) -> Version:
    """Save the next version with its `missing_limits`, which starts a run. Earlier approvals stand."""
    require_role(user, Role.DESIGNER)
    if not (missing := missing_limits(base)):
        raise Conflict(f"Version {base.number} has the limits already.")
    machine = base.problem["machine"]
    machine = machine | from_flat_row(missing, {field.key: value for field, value in missing.items()})
    message = f"Switched on the limits: {', '.join(field.label.title.lower() for field in missing)}"
    return save_copy(user, base, base.problem | {"machine": machine}, base=base, message=message)
