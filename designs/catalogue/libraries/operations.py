"""Turning a library's types and routes into operations of a part."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count as count_from
from typing import Any

from django.db.models import Q

from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.patterns import Spot
from designs.common.errors import Invalid
from designs.models import OperationType, Part, Route, RouteStep
from solver import limits

NUMBERING_STEP = 10
MOST_COPIES = 100


def offered_types(part: Part | None = None) -> dict[str, OperationType]:
    """The types in use and those that the part follows, by a label: the code, with the library if that is needed."""
    offered = Q(removed=False, library__archived_at=None)
    if part:
        offered |= Q(pk__in=part.type_uses.values("type"))
    types = (
        OperationType.objects.filter(offered)
        .select_related("library")
        .order_by("library__name__natural", "library", "place")
    )
    codes = Counter(row.code for row in types)
    return {row.code if codes[row.code] == 1 else f"{row.code} ({row.library})": row for row in types}


def operations_from(
    source: OperationType | Route,
    *,
    side: str,
    taken_ids: Sequence[str] = (),
    name: str = "",
    depth: float | None = None,
    count: float = 1,
    spots: Sequence[Spot] = (),
) -> tuple[dict[str, Any], dict[str, OperationType]]:
    """The `operations` and `precedence` of `count` features, numbered on from `taken_ids`, and their types.

    With `spots`, there is one feature at each.
    """
    if spots:
        _check_spots(spots)
        count = len(spots)
    if count not in range(1, MOST_COPIES + 1):
        raise Invalid.at("count", f"must be a whole number from 1 to {MOST_COPIES}")
    if depth is not None and depth < 0:
        raise Invalid.at("depth", "must not be negative")
    steps = list(source.steps.select_related("type")) if isinstance(source, Route) else [RouteStep(type=source)]
    ids = next_ids(taken_ids)
    content: dict[str, Any] = {"operations": [], "precedence": []}
    types = {}
    for number in range(1, int(count) + 1):
        feature = f"{name or source} {number}" if count > 1 else name
        place = {"side": side} | ({"at": list(spots[number - 1])} if spots else {})
        previous = None
        for step in steps:
            code = next(ids)
            types[code] = step.type
            content["operations"].append({"id": code} | place | _operation(step, feature, depth))
            if previous:
                pair = {"before": previous, "after": code, "may_share_module": step.may_share_module}
                content["precedence"].append(pair)
            previous = code
    return content, types


def _check_spots(spots: Sequence[Spot]) -> None:
    if len(spots) > MOST_COPIES:
        raise Invalid.at("spots", f"{len(spots)} is past the limit of {MOST_COPIES} at a time")
    if any(abs(coordinate) > limits.LARGEST_NUMBER for spot in spots for coordinate in spot):
        raise Invalid.at("pattern", f"reaches past the limit of {limits.LARGEST_NUMBER:g} mm")
    (x, y), times = Counter(map(tuple, spots)).most_common(1)[0]
    if times > 1:
        raise Invalid.at("pattern", f"has the spot {x:g}, {y:g} more than once")


def _operation(step: RouteStep, feature: str, depth: float | None) -> dict[str, Any]:
    if step.fixed_depth is not None:
        depth = step.fixed_depth
    elif depth is None and step.type.depth is None:
        raise Invalid.at("depth", f"is needed, since {step.type} has no usual depth")
    elif depth is None:
        depth = step.type.depth or 0
    else:
        depth += step.extra_depth or 0
    supplies = step.type.supplies
    return {key: supplies[key] for key in cutting.TAKEN_AS_IS if key in supplies} | {
        "name": ", ".join(filter(None, [feature, step.type.name or step.type.code])),
        "stroke": cutting.stroke_for(depth, supplies),
        "feed": [supplies["feed_min"], supplies["feed_max"]],
    }


def next_ids(taken: Collection[str]) -> Iterator[str]:
    """10, 20, 30, or on in the manner of the last numbered id: after OP-040 comes OP-050."""
    numbered = [found.groups() for code in taken if (found := re.fullmatch(r"(.*?)([0-9]{1,9})", code))]
    prefix, digits = numbered[-1] if numbered else ("", "")
    highest = max((int(number) for start, number in numbered if start == prefix), default=0)
    width = len(digits) if digits.startswith("0") else 0
    first = highest - highest % NUMBERING_STEP + NUMBERING_STEP
    return (f"{prefix}{number:0{width}}" for number in count_from(first, NUMBERING_STEP))
