"""The few shapes that a plan is made of. A point is a complex number, with y downwards, so turning is multiplying."""

import cmath
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

# The widest of the usual sans-serif faces, DejaVu Sans, needs this much of the font size for an average letter.
LETTER_WIDTH = {False: 0.62, True: 0.7}


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, centre: complex, width: float, height: float) -> Self:
        x, y = centre.real, centre.imag
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @classmethod
    def holding(cls, boxes: Iterable["Box"], margin: float = 0) -> Self:
        lefts, tops, rights, bottoms = zip(*((box.left, box.top, box.right, box.bottom) for box in boxes), strict=True)
        return cls(min(lefts) - margin, min(tops) - margin, max(rights) + margin, max(bottoms) + margin)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


@dataclass(frozen=True)
class Pen:
    fill: str | None = None
    stroke: str | None = None
    width: float = 1.5
    dashed: bool = False


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float
    pen: Pen

    @property
    def box(self) -> Box:
        return Box.around(self.centre, 2 * self.radius, 2 * self.radius)


@dataclass(frozen=True)
class Outline:
    points: list[complex]
    pen: Pen
    closed: bool = True

    @property
    def box(self) -> Box:
        xs, ys = [point.real for point in self.points], [point.imag for point in self.points]
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True)
class Text:
    """With `flush_left`, it starts at `centre`."""

    centre: complex
    text: str
    size: float
    colour: str
    bold: bool = False
    flush_left: bool = False

    @property
    def box(self) -> Box:
        width = len(self.text) * self.size * LETTER_WIDTH[self.bold]
        return Box.around(self.centre + self.flush_left * width / 2, width, 1.25 * self.size)


Shape = Circle | Outline | Text


@dataclass(frozen=True)
class Group:
    """One thing on the plan. Its `title` shows when it is pointed at."""

    title: str
    shapes: list[Shape]


@dataclass(frozen=True)
class Picture:
    description: str
    frame: Box
    groups: list[Group]


def printable(text: str) -> str:
    """Neither XML nor DXF can hold control characters, and an id may."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", text)


def arc(radius: float, start: float, end: float, centre: complex = 0) -> list[complex]:
    """Angles are in radians, clockwise. The steps keep the chords within a twentieth of a unit of the circle."""
    steps = max(2, math.ceil(abs(end - start) * math.sqrt(radius / 0.4)))
    return [centre + cmath.rect(radius, start + (end - start) * step / steps) for step in range(steps + 1)]


def block(origin: complex, heading: complex, near: float, far: float, width: float, pen: Pen) -> Outline:
    """A rectangle with cut corners, from `near` to `far` along the unit vector `heading`."""
    half, cut = width / 2, min(4, width / 5, (far - near) / 5)
    side = [complex(near, half - cut), complex(near + cut, half), complex(far - cut, half), complex(far, half - cut)]
    return mirrored(origin, heading, side, pen)


def mirrored(origin: complex, heading: complex, side: list[complex], pen: Pen) -> Outline:
    """An outline that is symmetric about `heading`, from the points of one side: along it, and across."""
    points = [*side, *(point.conjugate() for point in reversed(side))]
    return Outline([origin + point * heading for point in points], pen)


def arrow(points: list[complex], colour: str, width: float) -> list[Shape]:
    heading = (points[-1] - points[-2]) / abs(points[-1] - points[-2])
    head = mirrored(points[-1], heading, [complex(-width, 2 * width), complex(3 * width, 0)], Pen(colour))
    return [Outline(points, Pen(stroke=colour, width=width), closed=False), head]
