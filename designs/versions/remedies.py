"""Applying a remedy that a run confirmed for a version without a machine."""

import copy
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.content import contents_in_problem
from designs.catalogue.parts.saving import revise_part
from designs.common.errors import Conflict, Invalid
from designs.models import PartRevision, Role, Run, User, Version
from designs.versions.editing import save_copy
from designs.versions.parts import operation_ids, rename_operations, revisions_of
from designs.versions.saving import lock_latest
from solver import Explanation, Remedy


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
    revised = _revise_parts(user, version, problem, message)
    return save_copy(user, version, problem, base=version, message=message, revised=revised)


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
