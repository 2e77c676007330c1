"""Creating, revising and copying parts. `part_content` says what a part's content is."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.archive import refuse_if_archived
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts import type_uses
from designs.catalogue.parts.content import Content, contents_in_problem, contents_of_revisions
from designs.catalogue.parts.revisions import add_revisions
from designs.common.errors import Fault, Invalid, Stale
from designs.common.hashing import content_hash
from designs.common.validation import text_faults
from designs.models import HoleImport, OperationType, Part, PartRevision, Role, User
from solver import InvalidInput, limits, parse_problem
from solver.names import composed
from solver.problem import Costs, Times

Types = Mapping[str, OperationType]
Links = Mapping[str, type_uses.Link]

_RELATIONS = ("precedence", "rules")
_STAND_IN = "part"
_ANY_MACHINE = {
    "positions": 1,
    "max_turret_modules": 1,
    "times": dict.fromkeys(Times.model_fields, 0),
    "costs": dict.fromkeys(Costs.model_fields, 0),
}


def content_of(revision: PartRevision) -> Content:
    return contents_of_revisions([revision])[0]


def clean_content(content: Mapping[str, Any]) -> Content:
    """The content as it would be stored. Raises `Invalid`, with paths such as `("operations", 3, "stroke")`."""
    part = {key: value for key, value in content.items() if key not in _RELATIONS} | {"id": _STAND_IN}
    problem = {"format": "rtm-problem/1", "machine": _ANY_MACHINE, "available_time": 1, "parts": [part], "batches": []}
    try:
        parsed = parse_problem(problem | {key: content.get(key, []) for key in _RELATIONS})
    except InvalidInput as error:
        raise Invalid(
            Fault(
                fault.place.removeprefix(f"part {_STAND_IN!r}").removeprefix(", ").removeprefix("parts"),
                fault.message,
                fault.path[2:] if fault.path[:1] == ("parts",) else fault.path,
            )
            for fault in error.faults
        ) from error
    cleaned = contents_in_problem(parsed.to_json())[_STAND_IN]
    if faults := list(text_faults(cleaned)):
        raise Invalid(faults)
    return cleaned


def code_faults(code: str, part: Part | None = None) -> list[Fault]:
    """Why `code` cannot be given to this part, or to a new one."""
    if faults := list(text_faults({"code": code})):
        return faults
    if not code.strip():
        message = "is missing"
    elif len(code) > limits.ID_LENGTH:
        message = f"is past the limit of {limits.ID_LENGTH} characters"
    elif part and code == part.code:
        return []
    elif (holder := Part.objects.filter(code__composed=composed(code)).first()) and holder != part:
        message = f"“{code}” is the code of {'an archived' if holder.is_archived else 'another'} part"
    else:
        return []
    return [Fault("code", message, ("code",))]


@transaction.atomic
def create_part(
    user: User,
    code: str,
    content: Content,
    *,
    message: str = "",
    types: Types | None = None,
    taken: Links | None = None,
) -> Part:
    """`types` gives the library type that an operation follows, by the operation's id.

    `taken` tells what operations took from their types, where the caller knows. Otherwise it is told by their values.
    """
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    part = Part(code=code.strip(), created_by=user)
    content = _checked(content, message, types, code_faults(part.code))
    add_revisions(user, [(part, content)], message)
    type_uses.link(part, content, types, taken)
    return part


@transaction.atomic
def revise_part(
    user: User,
    part: Part,
    content: Content,
    *,
    base: int,
    message: str = "",
    code: str | None = None,
    types: Types | None = None,
    taken: Links | None = None,
    edition: int | None = None,
) -> PartRevision:
    """Save the next revision, unless nothing differs from the latest, which is then returned.

    `base` is the number of the revision that the user started from; unless it is still the latest, this raises `Stale`.
    A `code` renames the part. Without `types`, operations keep the library types that they follow, also when
    they are renumbered. Code and types make no revision, so it takes the `edition` to notice that they changed.
    """
    latest = lock_for_revising(user, part, base)
    if edition not in (None, part.edition):
        raise Stale(f"Someone has changed the code or the library types of {part} since you started.")
    earlier_code, earlier_links = part.code, type_uses.links_of(latest)
    renamed = code.strip() if code is not None and code != part.code else part.code
    content = _checked(content, message, types, code_faults(renamed, part))
    if renamed != part.code:
        before, part.code = part.code, renamed
        part.save(update_fields=["code", "updated_at"])
        trail.record(user, "part.renamed", part, before={"code": before}, after={"code": renamed})
    known = type_uses.carried_over(earlier_links, content_of(latest), content) if earlier_links else {}
    links = type_uses.link(part, content, types, known | dict(taken or {}))
    if _differs(content, latest):
        type_uses.keep_as_former(latest, earlier_links)
        return add_revisions(user, [(part, content)], message)[0]
    if (before_links := type_uses.codes_of(earlier_links)) != (after := type_uses.codes_of(links)):
        trail.record(user, "part.relinked", part, before=before_links, after=after)
    if (part.code, links) != (earlier_code, earlier_links):
        part.amendments += 1
        part.save(update_fields=["amendments", "updated_at"])
    return latest


@transaction.atomic
def copy_part(user: User, revision: PartRevision, code: str, *, name: str | None = None) -> Part:
    """A new part with the content of `revision`. Its operations follow the same library types."""
    content = content_of(revision) | ({} if name is None else {"name": name})
    part = create_part(user, code, content, message=f"Copied from {revision}", taken=type_uses.links_of(revision))
    if part.latest_revision and (source := HoleImport.objects.behind(revision)):
        source.copy_to(part.latest_revision)
    return part


def lock_for_revising(user: User, part: Part, base: int) -> PartRevision:
    """Read `part` afresh under the catalogue's lock, and give its latest revision, which must be number `base`."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    part.refresh_from_db()
    refuse_if_archived(part)
    latest = part.revisions.get(pk=part.latest_revision_id or 0)
    if latest.number != base:
        reason = f" (“{latest.message}”)" if latest.message else ""
        raise Stale(f"{latest.author} has saved revision {latest.number} of {part}{reason} since you started.")
    return latest


def _checked(content: Content, message: str, types: Types | None, faults: list[Fault]) -> Content:
    faults = [*faults, *text_faults({"message": message})]
    try:
        content = clean_content(content)
    except Invalid as error:
        raise Invalid([*faults, *error.faults]) from error
    known = {operation["id"] for operation in content["operations"]}
    faults += [Fault("types", f"unknown operation {code!r}", ("types",)) for code in types or () if code not in known]
    if faults:
        raise Invalid(faults)
    return content


def _differs(content: Content, revision: PartRevision) -> bool:
    """The hash ignores order, but users care about the order of their operations."""
    order = [operation["id"] for operation in content["operations"]]
    return content_hash(content) != revision.content_hash or order != list(
        revision.operations.values_list("code", flat=True)
    )
