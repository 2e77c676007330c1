"""Patterns of holes on one side of a part. Millimetres; angles in degrees, anticlockwise from the x axis."""

import math

Spot = tuple[float, float]


def row(first: Spot, pitch: float, angle: float, count: int) -> list[Spot]:
    return [_from(first, index * pitch, angle) for index in range(count)]


def bolt_circle(centre: Spot, diameter: float, angle: float, count: int) -> list[Spot]:
    """`angle` is that of the first hole."""
    return [_from(centre, diameter / 2, angle + 360 * index / count) for index in range(count)]


def _from(origin: Spot, distance: float, angle: float) -> Spot:
    """To a micrometre, as a drawing would give it. Adding 0.0 turns −0 into 0."""
    x = origin[0] + distance * math.cos(math.radians(angle))
    y = origin[1] + distance * math.sin(math.radians(angle))
    return round(x, 3) + 0.0, round(y, 3) + 0.0
