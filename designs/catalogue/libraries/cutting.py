"""What follows from an operation type's cutting data: its feed range, and the stroke that a depth needs."""

import math
from collections.abc import Mapping
from typing import Any

APPROACH = 2.0
# The length of a 118° drill point, as a share of the diameter.
DRILL_POINT = 0.3
TAP_LEAD_THREADS = 3
FEED_DIGITS = 4


def supplies(data: Mapping[str, Any]) -> dict[str, Any]:
    """What an operation takes from a valid type."""
    low, high = feed_range(data)
    described = {key: data.get(key) or None for key in ("process", "tool", "diameter")}
    return described | {"feed_min": low, "feed_max": high, "allowance": allowance(data)}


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
    process = (data.get("process") or "").casefold()
    if process in ("drill", "drilling"):
        return round(APPROACH + DRILL_POINT * (data.get("diameter") or 0), 1)
    if process in ("tap", "tapping"):
        return round(APPROACH + TAP_LEAD_THREADS * (data.get("feed_per_rev_max") or 0), 1)
    return APPROACH


def suggested_stroke(data: Mapping[str, Any]) -> float | None:
    """For the type's usual depth, if it has one."""
    return None if data.get("depth") is None else round(data["depth"] + allowance(data), 6)
