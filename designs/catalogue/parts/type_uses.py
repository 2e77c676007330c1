"""Which library type each operation of a part follows, and which values it took from it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from designs.catalogue.libraries.cutting import TAKEN_AS_IS
from designs.catalogue.parts.content import Content, contents_of_revisions
from designs.common.hashing import content_hash
from designs.common.merging import pair_by_content
from designs.models import FormerTypeUse, OperationType, Part, PartRevision, TypeUse

Supplies = dict[str, Any]


def supplied_values(operation: Mapping[str, Any]) -> dict[str, Any]:
    """An operation's own values, under the keys of `OperationType.supplies`."""
    low, high = operation["feed"]
    return {key: operation.get(key) for key in TAKEN_AS_IS} | {"feed_min": low, "feed_max": high}


@dataclass(frozen=True)
class Link:
    """`is_certain` says that the operation's values are those that it had when `taken` was noted."""

    type: OperationType
    taken: Supplies
    is_certain: bool = True


def links_of(revision: PartRevision) -> dict[str, Link]:
    """By the operation's id."""
    part = revision.part
    present = {use.operation: Link(use.type, use.taken) for use in part.type_uses.select_related("type")}
    if part.latest_revision is None or part.latest_revision == revision:
        return present
    if former := {use.operation: Link(use.type, use.taken) for use in revision.former_type_uses.select_related("type")}:
        return former
    return _links_traced_back(present, *contents_of_revisions([part.latest_revision, revision]))


def carried_over(links: Mapping[str, Link], old: Content, new: Content) -> dict[str, Link]:
    """The links of the operations of `old`, for the same operations in `new`, which may be renumbered."""
    return {
        now["id"]: replace(links[was["id"]], is_certain=supplied_values(was) == supplied_values(now))
        for was, now in _same_operations(old, new)
        if was["id"] in links
    }


def keep_as_former(revision: PartRevision, links: Mapping[str, Link]) -> None:
    FormerTypeUse.objects.bulk_create(
        FormerTypeUse(revision=revision, operation=code, type=each.type, taken=each.taken)
        for code, each in links.items()
    )


def link(
    part: Part, content: Content, types: Mapping[str, OperationType] | None, known: Mapping[str, Link] | None = None
) -> dict[str, Link]:
    """Replace the part's links. `known` tells what operations took; without `types`, it also gives their types."""
    known = known or {}
    if types is None:
        types = {code: each.type for code, each in known.items()}
    taken_before: dict[int, list[Supplies]] = defaultdict(list)
    for type_id, taken in part.type_uses.order_by().values_list("type", "taken").distinct():
        taken_before[type_id].append(taken)
    links = {}
    for operation in content["operations"]:
        if followed := types.get(operation["id"]):
            own = known.get(operation["id"])
            own = own if own and own.type == followed else None
            candidates = [own.taken, followed.supplies] if own else [followed.supplies]
            if not (own and own.is_certain):
                candidates += [*taken_before[followed.pk], *followed.former_supplies]
            links[operation["id"]] = Link(followed, _closest(operation, candidates))
    part.type_uses.all().delete()
    TypeUse.objects.bulk_create(
        TypeUse(part=part, operation=code, type=each.type, taken=each.taken) for code, each in links.items()
    )
    return links


def _links_traced_back(present: Mapping[str, Link], latest: Content, earlier: Content) -> dict[str, Link]:
    """For a revision without links of its own. Where a value follows the type today, it is taken to have done so."""
    links = {}
    for now, was in _same_operations(latest, earlier):
        if each := present.get(now["id"]):
            followed = [key for key, value in supplied_values(now).items() if each.taken.get(key) == value]
            changed = {key: value for key in followed if (value := supplied_values(was)[key]) != each.taken.get(key)}
            links[was["id"]] = Link(each.type, each.taken | changed)
    return links


def _same_operations(old: Content, new: Content) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    before, after = ({item["id"]: item for item in content["operations"]} for content in (old, new))
    old_hashes, new_hashes = (
        {code: content_hash(item | {"id": ""}) for code, item in side.items()} for side in (before, after)
    )
    return [(before[was], after[now]) for now, was in pair_by_content(old_hashes, new_hashes).items()]


def _closest(operation: Mapping[str, Any], candidates: list[dict[str, Any]]) -> dict[str, Any]:
    """The first that fits best. So an operation that was given the new values by hand is not out of date."""
    values = supplied_values(operation)
    return max(candidates, key=lambda taken: sum(taken.get(key) == value for key, value in values.items()))


def codes_of(links: Mapping[str, Link]) -> dict[str, str]:
    return {operation: each.type.code for operation, each in links.items()}
