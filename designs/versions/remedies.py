"""Applying a remedy that a run confirmed for a version without a machine."""

import copy
import math
from contextlib import suppress
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.content import contents_in_problem
from designs.catalogue.parts.saving import revise_part
from designs.common.errors import Conflict, Invalid
from designs.common.numbers import figure
from designs.models import PartRevision, Role, Run, User, Version
from designs.versions.building import draft_of
from designs.versions.draft import Draft, Shifts
from designs.versions.editing import save_copy
from designs.versions.loading import derive_sequence, wanted_quantities
from designs.versions.parts import operation_ids, rename_operations, revisions_of
from designs.versions.saving import lock_latest
from solver import Explanation, Remedy, limits


@transaction.atomic
def apply_remedy(user: User, run: Run, index: int) -> Version:
    """Save the run's version again with the remedy at this index of its explanation.

    A remedy within a part makes a new revision of that part in the catalogue, since a version holds only revisions.
    """
    require_role(user, Role.DESIGNER)
    remedies = Explanation.from_json(run.explanation).remedies if run.explanation else ()
    if not 0 <= index < len(remedies):
        raise Invalid.at("remedy", "This run has no such remedy.")
    version, remedy = run.version, remedies[index]
    lock_catalogue()
    lock_latest(version.design, version)
    problem = _remedied(version.problem, remedy)
    message = f"Applied a remedy: {remedy.text}"
    draft, planning = draft_of(version), dict(version.planning)
    if draft.shifts and draft.available_time is None and problem["available_time"] != draft.shifts.minutes:
        shifts = _shifts_for(problem["available_time"], draft.shifts)
        problem["available_time"], planning["shifts"] = shifts.minutes, shifts.to_json()
        message += f", as {figure(shifts.days)} working days"
    if kept := _sequences_to_keep(draft, problem):
        planning["kept_sequences"] = kept
    else:
        planning.pop("kept_sequences", None)
    revised = _revise_parts(user, version, problem, message)
    return save_copy(user, version, problem, base=version, message=message, revised=revised, planning=planning)


def _shifts_for(minutes: float, shifts: Shifts) -> Shifts:
    """The same shifts for as many days, to a hundredth, as give at least this time. So the time still follows them."""
    hundredths = math.ceil(round(100 * minutes / shifts.replace(days=1).minutes, 6))
    longer = shifts.replace(days=hundredths / 100)
    if longer.days > limits.LARGEST_NUMBER:
        raise Conflict("This remedy needs more working days than a design can have.")
    return longer if longer.minutes >= minutes else shifts.replace(days=(hundredths + 1) / 100)


def _sequences_to_keep(draft: Draft, problem: dict[str, Any]) -> list[str]:
    """The derived sequences that would now come out differently. The remedy is confirmed only with the old ones."""
    sequences = {batch["id"]: tuple(batch["sequence"]) for batch in problem["batches"]}
    kept = []
    for batch in (batch for batch in draft.batches if batch.sequence is None and batch.id in sequences):
        with suppress(Invalid):
            if derive_sequence(wanted_quantities(batch), problem["machine"]["positions"]) == sequences[batch.id]:
                continue
        kept.append(batch.id)
    return kept


def _remedied(problem: dict[str, Any], remedy: Remedy) -> dict[str, Any]:
    changed = copy.deepcopy(problem)
    holder: Any = changed
    for step in remedy.path[:-1]:
        holder = holder[step]
    if remedy.value is None:
        del holder[remedy.path[-1]]
    else:
        holder[remedy.path[-1]] = remedy.to_json()["value"]
    return changed


def _revise_parts(user: User, version: Version, problem: dict[str, Any], message: str) -> dict[str, PartRevision]:
    before, used = contents_in_problem(version.problem), revisions_of(version)
    revised = {}
    for part, content in contents_in_problem(problem).items():
        if content != before[part]:
            revision = used[part]
            if revision.part.latest_revision_id != revision.pk:
                raise Conflict(f"Part {part} has been revised since. Update the design first, or edit the part itself.")
            codes = {id_: code for (_, code), id_ in operation_ids(version).items()}
            in_catalogue = rename_operations(content, codes)
            revised[part] = revise_part(user, revision.part, in_catalogue, base=revision.number, message=message)
    return revised
