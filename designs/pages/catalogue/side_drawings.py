"""Each side of a part with its holes, to one scale, as the tool sees it. `parts/sides.html` shows them."""

from dataclasses import dataclass
from typing import Any

from designs.catalogue.libraries.loads import process_of
from designs.catalogue.parts.content import Content
from designs.common.numbers import figure

# In the picture's own units, which are about pixels.
WIDTH, HEIGHT, MARGIN = 340, 260, 34
SMALLEST_RADIUS = 2
LETTER_WIDTH, LINE_HEIGHT = 6, 12
MOST_HOLES_DRAWN = 300

Operations = list[dict[str, Any]]
Holes = dict[tuple[float, float], Operations]


@dataclass(frozen=True)
class Hole:
    """`rings` has the radius of each tool, and whether it cuts a thread. `label` is empty where there is no room."""

    x: float
    y: float
    rings: list[tuple[float, bool]]
    label: str
    label_y: float
    description: str


@dataclass(frozen=True)
class SideDrawing:
    side: str
    hole_count: int
    holes: list[Hole]
    datum: tuple[float, float]
    without_position: int
    scale_length: float
    scale_width: float
    width: int = WIDTH
    height: int = HEIGHT


@dataclass(frozen=True)
class _Extent:
    """Of a side's holes and its datum."""

    left: float
    right: float
    bottom: float
    top: float

    @property
    def largest_scale(self) -> float:
        across, up = max(self.right - self.left, 20), max(self.top - self.bottom, 20)
        return min((WIDTH - 2 * MARGIN) / across, (HEIGHT - 2 * MARGIN) / up)

    def place(self, x: float, y: float, scale: float) -> tuple[float, float]:
        across, up = x - (self.left + self.right) / 2, y - (self.bottom + self.top) / 2
        return round(WIDTH / 2 + across * scale, 1), round(HEIGHT / 2 - up * scale, 1)


def side_drawings(content: Content) -> list[SideDrawing]:
    """Of the sides on which some operation has a position."""
    sides: dict[str, Holes] = {side: {} for side in content["sides"]}
    without_position = dict.fromkeys(sides, 0)
    for operation in content["operations"]:
        if "at" in operation:
            sides[operation["side"]].setdefault(tuple(operation["at"]), []).append(operation)
        else:
            without_position[operation["side"]] += 1
    extents = {side: _extent(holes) for side, holes in sides.items() if holes}
    scale = min((extent.largest_scale for extent in extents.values()), default=1)
    length = _round_length(WIDTH / 4 / scale)
    return [
        SideDrawing(
            side,
            len(sides[side]),
            _holes(sides[side], extent, scale),
            extent.place(0, 0, scale),
            without_position[side],
            length,
            round(length * scale, 1),
        )
        for side, extent in extents.items()
    ]


def _extent(holes: Holes) -> _Extent:
    circles = [(0.0, 0.0, 0.0)]
    circles += [(x, y, max(step.get("diameter", 0) for step in steps) / 2) for (x, y), steps in holes.items()]
    return _Extent(
        min(x - radius for x, _, radius in circles),
        max(x + radius for x, _, radius in circles),
        min(y - radius for _, y, radius in circles),
        max(y + radius for _, y, radius in circles),
    )


def _round_length(most: float) -> float:
    """The longest of 1, 2, 5, 10, 20… that fits."""
    lengths = (digit * 10**power for power in range(13) for digit in (1, 2, 5))
    return max((length for length in lengths if length <= most), default=1)


def _holes(holes: Holes, extent: _Extent, scale: float) -> list[Hole]:
    drawn: list[Hole] = []
    for spot, steps in list(holes.items())[:MOST_HOLES_DRAWN]:
        x, y = extent.place(*spot, scale)
        rings = sorted({(_radius(step, scale), process_of(step) == "tap") for step in steps}, reverse=True)
        label, label_y = _short_list([step["id"] for step in steps]), round(y + rings[0][0] + LINE_HEIGHT, 1)
        if any(_covers(other, label, x, label_y) for other in drawn):
            label = ""
        tools = "; ".join(f"{step['id']} {step.get('tool') or step.get('name', '')}".strip() for step in steps)
        drawn.append(Hole(x, y, rings, label, label_y, f"X {figure(spot[0], 3)}, Y {figure(spot[1], 3)}: {tools}"))
    return drawn


def _radius(operation: dict[str, Any], scale: float) -> float:
    return round(max(operation.get("diameter", 0) / 2 * scale, SMALLEST_RADIUS), 1)


def _short_list(ids: list[str]) -> str:
    listed = ", ".join(ids)
    return listed if len(listed) <= 13 else f"{ids[0][:12]}…"


def _covers(other: Hole, label: str, x: float, y: float) -> bool:
    reach = (len(label) + len(other.label)) * LETTER_WIDTH / 2
    return bool(other.label) and abs(other.label_y - y) < LINE_HEIGHT and abs(other.x - x) < reach
