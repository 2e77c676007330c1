"""The symbols for spindle heads and turrets, as seen from above."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass

from designs.variants.drawing.shapes import Circle, Outline, Pen, Shape, Text, arc, block, mirrored

WHITE = "#ffffff"
UNIT_RADIUS = 54
SLIDE_END = UNIT_RADIUS + 16
VERTICAL_RADIUS = 48


@dataclass(frozen=True)
class Paint:
    dark: str
    main: str
    light: str


HORIZONTAL = Paint("#0e456b", "#1f6fa8", "#d3e5f3")
VERTICAL = Paint("#7a4300", "#b25f00", "#fde3b8")
IDLE = Paint("#a9b4bd", "#c3ccd3", "#f1f4f6")
TO_BUY = Paint("#17633c", "#23824f", "#d5eedd")
TO_RETOOL = Paint("#6b3fa0", "#8458bd", "#ebe0f8")


@dataclass(frozen=True)
class Module:
    """A module that the chosen part does not use is idle, and is drawn hollow. A retrofit may `mark` it."""

    tools: int
    idle: bool
    mark: Paint | None = None

    def paint(self, usual: Paint) -> Paint:
        return IDLE if self.idle else self.mark or usual


def paint_of_unit(modules: Iterable[Module], usual: Paint) -> Paint:
    """That of its modules, if they all have one."""
    paints = {module.paint(usual) for module in modules}
    return paints.pop() if len(paints) == 1 else usual


def horizontal_unit(centre: complex, outwards: complex, modules: list[Module], font: float) -> list[Shape]:
    """The length of `outwards` is the scale."""
    paint = paint_of_unit(modules, HORIZONTAL)
    rail = Pen(stroke=paint.main, width=2)
    slide: list[Shape] = [block(centre, outwards, -8, SLIDE_END, 50, Pen(paint.light, paint.main))]
    for across in (-14, 14):
        ends = [centre + complex(along, across) * outwards for along in (0, SLIDE_END - 6)]
        slide.append(Outline(ends, rail, closed=False))
    if len(modules) > 1:
        return [*slide, *turret(centre, -outwards / abs(outwards), UNIT_RADIUS * abs(outwards), modules, paint, font)]
    body = WHITE if modules[0].idle else paint.main
    return [
        *slide,
        block(centre, outwards, -8, 36, 38, Pen(paint.light if modules[0].idle else paint.dark, paint.dark)),
        *_tools(centre, -outwards, 30, UNIT_RADIUS, 64, modules[0].tools, paint),
        block(centre, -outwards, 2, 34, 68, Pen(body, paint.dark)),
    ]


def free_bay(centre: complex, outwards: complex) -> list[Shape]:
    return [block(centre, outwards, -34, 34, 50, Pen(stroke=IDLE.main, dashed=True))]


def turret(
    centre: complex, facing: complex, radius: float, modules: list[Module], paint: Paint, font: float
) -> list[Shape]:
    """Module 1 is `facing` the part. Modules bear their numbers where those fit; if not, the hub bears their count."""
    inner, outer = 0.44 * radius, 0.84 * radius
    spread = math.tan(math.pi / max(len(modules), 3)) * 0.92
    inner_half, outer_half = (min(0.34 * radius, distance * spread) for distance in (inner, outer))
    numbered = font <= min(outer - inner, 0.9 * (inner_half + outer_half))
    shapes: list[Shape] = [Circle(centre, 0.68 * radius, Pen(paint.light, paint.dark))]
    for index, module in enumerate(modules):
        heading = facing * cmath.rect(1, math.tau * index / len(modules))
        own = module.paint(paint)
        side = [complex(inner, inner_half), complex(outer, outer_half)]
        shapes += _tools(centre, heading, outer, radius, 2 * outer_half, module.tools, own)
        shapes.append(mirrored(centre, heading, side, Pen(WHITE if module.idle else own.main, own.dark, 1)))
        if numbered:
            spot = centre + heading * (inner + outer) / 2
            shapes.append(Text(spot, str(index + 1), 0.9 * font, "#55636f" if module.idle else WHITE, bold=True))
    if numbered:
        return [*shapes, Circle(centre, 0.2 * radius, Pen(WHITE, paint.dark)), Circle(centre, 3, Pen(paint.dark))]
    count = Text(centre, str(len(modules)), min(1.1 * font, 0.52 * radius), "#1b2733", bold=True)
    return [*shapes, Circle(centre, 0.47 * radius, Pen(WHITE, paint.dark)), count]


def common_head(ring: float, spindles: dict[float, Module]) -> list[Shape]:
    """A beam over the table's `ring` of fixtures, with a module at each of the angles given."""
    paint = paint_of_unit(spindles.values(), VERTICAL)
    start, end, half = min(spindles), max(spindles), 15
    shapes: list[Shape] = []
    if start < end:
        beam = [*arc(ring + half, start, end), *arc(ring - half, end, start)]
        shapes.append(Outline(beam, Pen(paint.light, paint.dark)))
    for angle, module in spindles.items():
        centre, own = cmath.rect(ring, angle), module.paint(VERTICAL)
        shapes.append(Circle(centre, 29, Pen(own.light, own.dark)))
        shapes.append(Circle(centre, 22, Pen(WHITE if module.idle else own.main, own.dark, 1)))
        count = min(module.tools, 6)
        for index in range(count):
            offset = cmath.rect(11.5 if count > 1 else 0, angle + math.tau * index / count)
            shapes.append(Circle(centre + offset, 4.2, Pen(own.main if module.idle else WHITE)))
    return shapes


def _tools(
    centre: complex, heading: complex, near: float, far: float, width: float, count: int, paint: Paint
) -> list[Shape]:
    shown = max(1, min(count, int(width // 9)))
    pitch, half = min(14, width / shown), min(2.2, width / 5)
    side = [complex(near, half), complex(far - 3, half), complex(far, 0)]
    offsets = (1j * heading * pitch * (index - (shown - 1) / 2) for index in range(shown))
    return [mirrored(centre + offset, heading, side, Pen(paint.dark)) for offset in offsets]
