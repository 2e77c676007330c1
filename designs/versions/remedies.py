"""Applying a remedy that a run confirmed for a version without a machine."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.content import Content, contents_in_problem
from designs.catalogue.parts.saving import revise_part
from designs.common.errors import Conflict, Invalid
from designs.common.numbers import figure
from designs.models import PartRevision, Role, Run, User, Version
from designs.versions.building import draft_of
from designs.versions.draft import DraftBatch, Shifts
from designs.versions.editing import save_copy
from designs.versions.loading import derive_sequence, wanted_quantities
from designs.versions.parts import free_id, operation_ids, rename_operations, revisions_of
from designs.versions.saving import lock_latest
from solver import Explanation, Remedy, limits
from solver.solution import CompoundRemedy, changed


@transaction.atomic
def apply_remedy(user: User, run: Run, index: int, *, more_shifts: bool = False) -> Version:
    """Save the run's version again with the remedy of this number in its explanation.

    A remedy within a part makes a new revision of that part in the catalogue, since a version holds only revisions.
    More time is found by more working days, or by `more_shifts` a day.
    """
    require_role(user, Role.DESIGNER)
    remedies = dict(Explanation.from_json(run.explanation).numbered_remedies()) if run.explanation else {}
    if index not in remedies:
        raise Invalid.at("remedy", "This run has no such remedy.")
    version, remedy = run.version, remedies[index]
    lock_catalogue()
    lock_latest(version.design, version)
    problem, planning = changed(version.problem, remedy.changes), dict(version.planning)
    message, shifts = f"Applied a remedy: {remedy.text}", _shifts_followed(version)
    if more_shifts:
        if (shifts := with_more_shifts(version, remedy)) is None:
            raise Invalid.at("more_shifts", "This remedy cannot be had by more shifts a day.")
        message = f"Applied a remedy: {shifts_in_words(version, shifts)}"
    elif shifts and problem["available_time"] != shifts.minutes:
        shifts = _shifts_for(problem["available_time"], shifts)
        message += f", as {figure(shifts.days)} working days"
    if shifts:
        problem["available_time"], planning["shifts"] = shifts.minutes, shifts.to_json()
    batches = list(draft_of(version).batches)
    if remedy.kind == "batches":
        batches = _separated(batches, version.problem["batches"], problem["batches"])
        planning["quantities"] = {batch.id: wanted for batch in batches if (wanted := wanted_quantities(batch))}
    if kept := _sequences_to_keep(batches, problem):
        planning["kept_sequences"] = kept
    else:
        planning.pop("kept_sequences", None)
    revised = _revise_parts(user, version, problem, message)
    return save_copy(user, version, problem, base=version, message=message, revised=revised, planning=planning)


def with_more_shifts(version: Version, remedy: Remedy | CompoundRemedy) -> Shifts | None:
    """The fewest shifts a day that give a remedy's time, if a day has room for them. Its design confirms them too."""
    shifts = _shifts_followed(version)
    if shifts is None or remedy.path != ("available_time",):
        return None
    counts = range(math.floor(shifts.shifts_per_day) + 1, math.floor(min(24, 24 / shifts.hours_per_shift)) + 1)
    longer = (shifts.replace(shifts_per_day=count) for count in counts)
    return next((each for each in longer if each.minutes >= remedy.changes[0].value), None)


def shifts_in_words(version: Version, shifts: Shifts) -> str:
    before = figure(version.planning["shifts"]["shifts_per_day"])
    return f"Feasible with {figure(shifts.shifts_per_day)} shifts a day instead of {before}"


def _shifts_followed(version: Version) -> Shifts | None:
    shifts = Shifts.from_json(version.planning["shifts"]) if version.planning.get("shifts") else None
    return shifts if shifts and shifts.minutes == version.problem["available_time"] else None


def _separated(
    drafted: Sequence[DraftBatch], before: list[dict[str, Any]], after: list[dict[str, Any]]
) -> list[DraftBatch]:
    """The draft's batches, where those of `after` that are new follow from their part's quantity.

    They stand in the place of the mixed batch. Its surplus parts are taken off `after`, which only saves time.
    """
    staying, entries, batches = {entry["id"] for entry in after}, iter(after), []
    for batch, frozen in zip(drafted, before, strict=True):
        if batch.id in staying:
            batches.append(batch)
            next(entries)
            continue
        for entry in islice(entries, len(set(frozen["sequence"]) - {None})):
            [part] = entry["sequence"]
            # Repeats that were set by hand ask for more than the quantities.
            if batch.repeats is None:
                entry["repeats"] = batch.quantities.get(part) or entry["repeats"]
            batches.append(DraftBatch(id=entry["id"], quantities={part: entry["repeats"]}))
    return batches


def _shifts_for(minutes: float, shifts: Shifts) -> Shifts:
    """The same shifts for as many days, to a hundredth, as give at least this time. So the time still follows them."""
    hundredths = math.ceil(round(100 * minutes / shifts.replace(days=1).minutes, 6))
    longer = shifts.replace(days=hundredths / 100)
    if longer.days > limits.LARGEST_NUMBER:
        raise Conflict("This remedy needs more working days than a design can have.")
    return longer if longer.minutes >= minutes else shifts.replace(days=(hundredths + 1) / 100)


def _sequences_to_keep(batches: Sequence[DraftBatch], problem: dict[str, Any]) -> list[str]:
    """The derived sequences that would now come out differently. The remedy is confirmed only with the old ones."""
    sequences = {batch["id"]: tuple(batch["sequence"]) for batch in problem["batches"]}
    kept = []
    for batch in (batch for batch in batches if batch.sequence is None and batch.id in sequences):
        with suppress(Invalid):
            if derive_sequence(wanted_quantities(batch), problem["machine"]["positions"]) == sequences[batch.id]:
                continue
        kept.append(batch.id)
    return kept


def _revise_parts(user: User, version: Version, problem: dict[str, Any], message: str) -> dict[str, PartRevision]:
    before, used = contents_in_problem(version.problem), revisions_of(version)
    revised = {}
    for part, content in contents_in_problem(problem).items():
        if content != before[part]:
            revision = used[part]
            if revision.part.latest_revision_id != revision.pk:
                raise Conflict(f"Part {part} has been revised since. Update the design first, or edit the part itself.")
            codes = {id_: code for (_, code), id_ in operation_ids(version).items()}
            in_catalogue = rename_operations(content, codes | _new_codes(content, before[part], codes))
            revised[part] = revise_part(user, revision.part, in_catalogue, base=revision.number, message=message)
    return revised


def _new_codes(content: Content, before: Content, codes: dict[str, str]) -> dict[str, str]:
    """For the first strokes of a split operation, whose ids are the operation's with a number after a dot."""
    taken, new = {codes[operation["id"]] for operation in before["operations"]}, {}
    for id_ in (operation["id"] for operation in content["operations"] if operation["id"] not in codes):
        source, _, number = id_.rpartition(".")
        new[id_] = free_id(f"{codes[source]}.{number}", taken)
        taken.add(new[id_])
    return new
