"""Which library type each operation of a part follows, and which values it took from it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from designs.catalogue.libraries.cutting import TAKEN_AS_IS
from designs.catalogue.parts.content import Content
from designs.models import OperationType, Part, TypeUse


def supplied_values(operation: Mapping[str, Any]) -> dict[str, Any]:
    """An operation's own values, under the keys of `OperationType.supplies`."""
    low, high = operation["feed"]
    return {key: operation.get(key) for key in TAKEN_AS_IS} | {"feed_min": low, "feed_max": high}


def link(part: Part, content: Content, types: Mapping[str, OperationType] | None, like: Part | None = None) -> None:
    """Replace the part's links. Without `types`, keep those that it, or the part `like`, has."""
    earlier = {use.operation: use for use in (like or part).type_uses.select_related("type")}
    if types is None:
        types = {code: use.type for code, use in earlier.items()}
    taken_before: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for use in earlier.values():
        if use.taken not in taken_before[use.type_id]:
            taken_before[use.type_id].append(use.taken)
    uses = []
    for operation in content["operations"]:
        if followed := types.get(operation["id"]):
            own = earlier.get(operation["id"])
            candidates = [own.taken] if own and own.type_id == followed.pk else []
            taken = _closest(operation, [*candidates, followed.supplies, *taken_before[followed.pk]])
            uses.append(TypeUse(part=part, operation=operation["id"], type=followed, taken=taken))
    part.type_uses.all().delete()
    TypeUse.objects.bulk_create(uses)


def _closest(operation: Mapping[str, Any], candidates: list[dict[str, Any]]) -> dict[str, Any]:
    """So a renumbered operation stays out of date, and one that was given the new values by hand does not."""
    values = supplied_values(operation)
    return max(candidates, key=lambda taken: sum(taken.get(key) == value for key, value in values.items()))


def codes(part: Part) -> dict[str, str]:
    return dict(part.type_uses.values_list("operation", "type__code"))


def codes_of(types: Mapping[str, OperationType]) -> dict[str, str]:
    return {operation: followed.code for operation, followed in types.items()}
