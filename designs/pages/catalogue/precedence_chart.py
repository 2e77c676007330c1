"""A part's precedence as drawings, one for each group of connected operations, to be read from left to right."""

import graphlib
import textwrap
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from designs.catalogue.parts.content import Content

WIDTH, HEIGHT, GAP_ACROSS, GAP_DOWN, MARGIN = 156, 54, 36, 10, 2
# An arrow that passes a column has a thin lane of its own there, so that it crosses no box.
LANE = 4
LETTERS = 20
MOST_BOXES_AND_LANES = 4_000
SWEEPS = 4

Arc = tuple[str, str]


@dataclass(frozen=True)
class Box:
    x: int
    y: int
    code: str
    lines: list[str]
    title: str

    @property
    def corner(self) -> str:
        return f"{self.x} {self.y}"


@dataclass(frozen=True)
class Arrow:
    path: str
    may_share_module: bool


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    arrows: list[Arrow]


@dataclass(frozen=True)
class Graph:
    """`obstacle` says why there are no drawings. `free` counts the operations without any precedence."""

    drawings: list[Drawing] = field(default_factory=list)
    free: int = 0
    obstacle: str = ""
    box_width: str = str(WIDTH)
    box_height: str = str(HEIGHT)


def precedence_graph(content: Content) -> Graph:
    """The content may be a faulty draft's: pairs that name no operation are left out."""
    names = {operation["id"]: operation.get("name", "") for operation in content["operations"]}
    arcs: dict[Arc, bool] = {}
    for pair in content["precedence"]:
        if (arc := (pair["before"], pair["after"]))[0] in names and arc[1] in names:
            arcs[arc] = arcs.get(arc, True) and pair.get("may_share_module", False)
    try:
        columns = _columns(arcs)
    except graphlib.CycleError as error:
        return Graph(obstacle=f"The operations form a cycle: {' → '.join(error.args[1])}.")
    if len(columns) + sum(columns[after] - columns[before] - 1 for before, after in arcs) > MOST_BOXES_AND_LANES:
        return Graph(obstacle="The graph is too large to draw.")
    drawings = [_draw(group, columns, names) for group in _groups(arcs, list(names))]
    return Graph(drawings, free=len(names) - len(columns))


def _columns(arcs: dict[Arc, bool]) -> dict[str, int]:
    earlier = defaultdict(list)
    for before, after in arcs:
        earlier[after].append(before)
    columns: dict[str, int] = {}
    for code in graphlib.TopologicalSorter(earlier).static_order():
        columns[code] = max((columns[before] + 1 for before in earlier.get(code, ())), default=0)
    return columns


def _groups(arcs: dict[Arc, bool], order: list[str]) -> Iterator[dict[Arc, bool]]:
    touching = defaultdict(list)
    for arc in arcs:
        for code in arc:
            touching[code].append(arc)
    for start in order:
        group, waiting = {}, [start]
        while waiting:
            for arc in touching.pop(waiting.pop(0), ()):
                group[arc] = arcs[arc]
                waiting += arc
        if group:
            yield group


def _draw(arcs: dict[Arc, bool], columns: dict[str, int], names: dict[str, str]) -> Drawing:
    ways: dict[Arc, list[Hashable]] = {
        arc: [arc[0], *((arc, column) for column in range(columns[arc[0]] + 1, columns[arc[1]])), arc[1]]
        for arc in arcs
    }
    layers = _layers(ways, columns)
    heights = [sum(_height(stop) + GAP_DOWN for stop in layer) - GAP_DOWN for layer in layers]
    corners: dict[Hashable, tuple[int, int]] = {}
    for column, layer in enumerate(layers):
        y = MARGIN + (max(heights) - heights[column]) // 2
        for stop in layer:
            corners[stop] = MARGIN + column * (WIDTH + GAP_ACROSS), y
            y += _height(stop) + GAP_DOWN
    return Drawing(
        len(layers) * (WIDTH + GAP_ACROSS) - GAP_ACROSS + 2 * MARGIN,
        max(heights) + 2 * MARGIN,
        [
            Box(x, y, _short(stop, LETTERS - 4), _lines(names[stop]), f"{stop} {names[stop]}".strip())
            for stop, (x, y) in corners.items()
            if isinstance(stop, str)
        ],
        [Arrow(_path(way, corners), arcs[arc]) for arc, way in ways.items()],
    )


def _layers(ways: dict[Arc, list[Hashable]], columns: dict[str, int]) -> list[list[Hashable]]:
    """The stops of each column, sorted by where their neighbours lie, which removes most crossings."""
    stops: dict[int, dict[Hashable, None]] = defaultdict(dict)
    left, right = defaultdict(list), defaultdict(list)
    for arc, way in ways.items():
        for column, stop in enumerate(way, columns[arc[0]]):
            stops[column][stop] = None
        for first, second in pairwise(way):
            right[first].append(second)
            left[second].append(first)
    layers = [list(stops[column]) for column in sorted(stops)]
    level = {stop: (index + 0.5) / len(layer) for layer in layers for index, stop in enumerate(layer)}
    for sweep in range(SWEEPS):
        neighbours, in_turn = (left, layers) if sweep % 2 else (right, layers[::-1])
        for layer in in_turn:
            pull = {stop: fmean([level[other] for other in neighbours[stop] or [stop]]) for stop in layer}
            layer.sort(key=pull.__getitem__)
            level |= {stop: (index + 0.5) / len(layer) for index, stop in enumerate(layer)}
    return layers


def _path(way: list[Hashable], corners: dict[Hashable, tuple[int, int]]) -> str:
    points = [(corners[stop][0], corners[stop][1] + _height(stop) // 2) for stop in way]
    curves = [
        f"C{x - GAP_ACROSS // 2} {from_y} {x - GAP_ACROSS * 2 // 3} {y} {x - 7} {y}"
        for (_, from_y), (x, y) in pairwise(points)
    ]
    lanes = [f"H{x + WIDTH}" for x, _ in points[1:-1]] + ["h6"]
    return f"M{points[0][0] + WIDTH} {points[0][1]}" + "".join(map("".join, zip(curves, lanes, strict=True)))


def _height(stop: Hashable) -> int:
    return HEIGHT if isinstance(stop, str) else LANE


def _lines(name: str) -> list[str]:
    first, *rest = textwrap.wrap(name, _fitting(name, LETTERS)) or [""]
    return [first, _short(" ".join(rest), LETTERS)]


def _short(text: str, letters: int) -> str:
    """The middle goes, since the operations of one feature differ at the end."""
    most = _fitting(text, letters)
    return text if len(text) <= most else f"{text[: (most - 1) // 2]}…{text[-(most // 2) :]}"


def _fitting(text: str, letters: int) -> int:
    if any(unicodedata.east_asian_width(letter) in "WF" for letter in text):
        return letters // 2
    return letters * 4 // 5 if text.isupper() else letters
