"""What follows from an operation type's cutting data: its feed range, its loads, and the stroke that a depth needs."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from designs.catalogue.libraries.loads import loads_at, material_of, process_of

APPROACH = 2.0
# The length of a 118° drill point, as a share of the diameter.
DRILL_POINT = 0.3
TAP_LEAD_THREADS = 3
FEED_DIGITS = 4
LOAD_DIGITS = 3
# What an operation takes from its type as it is, beside the feed range.
TAKEN_AS_IS = ("process", "tool", "diameter", "power", "thrust")

Materials = Iterable[Mapping[str, Any]]


def supplies(data: Mapping[str, Any], materials: Materials = ()) -> dict[str, Any]:
    """What an operation takes from a valid type. Stored values are compared whole, so unused extras are left out."""
    low, high = feed_range(data)
    described = {key: data.get(key) or None for key in ("process", "tool", "diameter")}
    extras = loads(data, materials) | {
        "back_at_feed": comes_back_at_feed(data) or None,
        # At the fastest feed, so that the dwell is long enough at any.
        "dwell_way": round(data["dwell"] / 60 * high, 3) if data.get("dwell") else None,
    }
    used = {key: value for key, value in extras.items() if value is not None}
    return described | {"feed_min": low, "feed_max": high, "allowance": allowance(data)} | used


def loads(data: Mapping[str, Any], materials: Materials) -> dict[str, float | None]:
    """`power` at the fastest feed, and `thrust`. One that is given outright wins over the estimate."""
    material = material_of(data, materials)
    estimate = loads_at(feed_limit(data, "max"), data, material) if material else None
    estimated = {key: float(f"{value:.{LOAD_DIGITS}g}") for key, value in vars(estimate).items()} if estimate else {}
    return {key: estimated.get(key) if data.get(key) is None else data[key] for key in ("power", "thrust")}


def feed_range(data: Mapping[str, Any]) -> tuple[float, float]:
    """In mm/min. An end that is given outright wins over the cutting data."""
    return feed_limit(data, "min"), feed_limit(data, "max")


def feed_limit(data: Mapping[str, Any], end: str) -> float:
    if data.get(f"feed_{end}") is not None:
        return data[f"feed_{end}"]
    revolutions = 1000 * data[f"speed_{end}"] / (math.pi * data["diameter"])
    return float(f"{revolutions * data[f'feed_per_rev_{end}']:.{FEED_DIGITS}g}")


def allowance(data: Mapping[str, Any]) -> float:
    """What the stroke needs beyond the depth: the approach, and a drill's point or a tap's lead."""
    if data.get("allowance") is not None:
        return data["allowance"]
    if process_of(data) == "drill":
        return round(APPROACH + DRILL_POINT * (data.get("diameter") or 0), 1)
    if process_of(data) == "tap":
        return round(APPROACH + TAP_LEAD_THREADS * (data.get("feed_per_rev_max") or 0), 1)
    return APPROACH


def comes_back_at_feed(data: Mapping[str, Any]) -> bool:
    """Unless the type says otherwise, a tap does: it has to unscrew."""
    return process_of(data) == "tap" if data.get("back_at_feed") is None else data["back_at_feed"]


def stroke_for(depth: float, supplied: Mapping[str, Any]) -> float:
    """The whole way at working feed, by a type's `supplies`."""
    return max(0, round((depth + supplied["allowance"]) * _passes(supplied) + supplied.get("dwell_way", 0), 6))


def depth_for(stroke: float, supplied: Mapping[str, Any]) -> float:
    return (stroke - supplied.get("dwell_way", 0)) / _passes(supplied) - supplied["allowance"]


def suggested_stroke(data: Mapping[str, Any]) -> float | None:
    """For the type's usual depth, if it has one."""
    return None if data.get("depth") is None else stroke_for(data["depth"], supplies(data))


def _passes(supplied: Mapping[str, Any]) -> int:
    return 2 if supplied.get("back_at_feed") else 1
