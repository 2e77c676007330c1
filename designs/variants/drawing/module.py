"""A module's spindles to scale, and its whole sheet for paper."""

import math
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, count

from designs.common.numbers import figure
from designs.variants.analysis.modules import Module, Spindle
from designs.variants.drawing.equipment import HORIZONTAL, VERTICAL, WHITE, Paint
from designs.variants.drawing.labels import ALERT, INK, MUTED
from designs.variants.drawing.shapes import LETTER_WIDTH, Box, Circle, Group, Outline, Pen, Picture, Shape, Text
from designs.variants.module_sheets import ModuleSheet
from designs.variants.tables import in_words

UNITS_PER_MM = 4
# On paper: the most that the spindles may take up, in mm. The rest is in the picture's units.
VIEW_SIZE = 130
FONT, LINE = 12, 17
LINE_LETTERS, CELL_LETTERS = 120, 30
CORNERS = (1 - 1j, -1 - 1j, 1 + 1j, -1 + 1j)
GRID = "#dfe5ea"
HEAD_PAINTS = [
    HORIZONTAL,
    VERTICAL,
    Paint("#17633c", "#2c8a57", "#d5eedf"),
    Paint("#4b2a73", "#6b3fa0", "#e6daf5"),
]


def views_of(module: Module) -> dict[str, list[Spindle]]:
    """The spindles that have a position, by the side that they are seen on."""
    views: dict[str, list[Spindle]] = {}
    for spindle in module.spindles:
        if spindle.at:
            views.setdefault(spindle.view, []).append(spindle)
    return views


def diameters_of(spindle: Spindle) -> list[float]:
    return sorted({each.diameter for tool in spindle.tools for each in tool.operations if each.diameter}, reverse=True)


def heads_of(module: Module, spindle: Spindle) -> list[int]:
    return sorted({module.heads[batch] for batch in spindle.batches}) or [1]


def spindle_pictures(sheet: ModuleSheet) -> list[Picture]:
    return [_View(sheet, side, spindles).picture() for side, spindles in views_of(sheet.module).items()]


def whole_sheet(sheet: ModuleSheet, origin: str) -> Picture:
    """`origin` says which variant it is of."""
    groups = [Group("", [Text(0, sheet.module.name, 1.6 * FONT, INK, bold=True, flush_left=True)])]
    groups.append(Group("", [Text(1.5j * LINE, origin, FONT, MUTED, flush_left=True)]))
    top = 3.0 * LINE
    for picture in spindle_pictures(sheet):
        shift = complex(-picture.frame.left, top - picture.frame.top)
        groups += [Group(group.title, [_moved(shape, shift) for shape in group.shapes]) for group in picture.groups]
        top += picture.frame.height + LINE
    groups.append(Group("", [_moved(text, 1j * (top + LINE)) for text in sheet_texts(sheet)]))
    frame = Box.holding((shape.box for group in groups for shape in group.shapes), margin=10 * UNITS_PER_MM)
    return Picture(f"Sheet of {sheet.module.name}. {origin}", frame, groups)


def sheet_texts(sheet: ModuleSheet) -> Iterator[Text]:
    """The warnings, the tables and the notes, from the origin downwards."""
    lines = count()

    def paragraph(text: str, colour: str, bold: bool = False) -> Iterator[Text]:
        for line in textwrap.wrap(text, LINE_LETTERS):
            yield Text(1j * LINE * next(lines), line, FONT, colour, bold, flush_left=True)

    for warning in [*([str(sheet.retrofit)] if sheet.retrofit else []), *sheet.warnings]:
        yield from paragraph(warning, ALERT)
    for table in sheet.tables:
        next(lines)
        yield from paragraph(table.name, INK, bold=True)
        rows = [[textwrap.wrap(cell.text, CELL_LETTERS) for cell in row] for row in in_words(table)]
        letters = [max(len(line) for cell in column for line in cell) + 2 for column in zip(*rows, strict=True)]
        lefts = [0, *accumulate(FONT * LETTER_WIDTH[False] * each for each in letters)]
        for index, row in enumerate(rows):
            tops = [LINE * next(lines) for _ in range(max(map(len, row)))]
            for left, cell in zip(lefts, row, strict=False):
                for top, line in zip(tops, cell, strict=False):
                    yield Text(complex(left, top), line, FONT, INK if index else MUTED, flush_left=True)
    next(lines)
    for note in sheet.notes:
        yield from paragraph(note, MUTED)


def _moved(shape: Shape, shift: complex) -> Shape:
    if isinstance(shape, Outline):
        return replace(shape, points=[point + shift for point in shape.points])
    return replace(shape, centre=shape.centre + shift)


def _round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 … and their tenths that is at least this."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)


class _View:
    def __init__(self, sheet: ModuleSheet, side: str, spindles: list[Spindle]) -> None:
        self.module, self.spacing, self.side, self.spindles = sheet.module, sheet.spacing, side, spindles
        sizes = [max(sheet.spacing or 0, *diameters_of(each), 10) for each in spindles]
        extent = Box.holding(Box.around(_spot(each), size, size) for each, size in zip(spindles, sizes, strict=True))
        self.reduction = _round_step(max(extent.width, extent.height, VIEW_SIZE / 2) / VIEW_SIZE)
        self.scale = UNITS_PER_MM / self.reduction
        self.step = 10 * self.reduction * (1 if max(map(abs, vars(extent).values())) < 1000 else 2)
        self.columns = range(math.floor(extent.left / self.step) - 1, math.ceil(extent.right / self.step) + 2)
        self.rows = range(math.floor(extent.top / self.step) - 1, math.ceil(extent.bottom / self.step) + 2)

    def picture(self) -> Picture:
        groups = [Group("", list(self._grid())), *map(self._spindle, self.spindles), *self._clashes()]
        groups.append(Group("", [*self._numbers(), *self._legend()]))
        frame = Box.holding((shape.box for group in groups for shape in group.shapes), margin=4)
        description = f"The spindles of {self.module.name}, to scale. The table gives their coordinates."
        return Picture(description, frame, groups)

    def _point(self, spot: complex) -> complex:
        """From the grid's upper left corner, and with y downwards."""
        return (spot - self.step * complex(self.columns[0], self.rows[-1])).conjugate() * self.scale

    def _node(self, column: int, row: int) -> complex:
        return self._point(self.step * complex(column, row))

    def _grid(self) -> Iterator[Shape]:
        for column in self.columns:
            ends = [self._node(column, self.rows[0]), self._node(column, self.rows[-1])]
            yield Outline(ends, Pen(stroke=GRID if column else MUTED, width=1), closed=False)
            if column % 2 == 0:
                yield Text(ends[0] + 1j * FONT, figure(column * self.step), 0.9 * FONT, MUTED)
        for row in self.rows:
            ends = [self._node(self.columns[0], row), self._node(self.columns[-1], row)]
            yield Outline(ends, Pen(stroke=GRID if row else MUTED, width=1), closed=False)
            if row % 2 == 0:
                label = Text(ends[0], figure(row * self.step), 0.9 * FONT, MUTED)
                yield replace(label, centre=ends[0] - label.box.width / 2 - 5)
        yield Text(self._node(self.columns[-1], self.rows[0]) + FONT, "x", FONT, INK, bold=True)
        yield Text(-1j * FONT, "y", FONT, INK, bold=True)

    def _paint(self, spindle: Spindle) -> Paint:
        heads = heads_of(self.module, spindle)
        return Paint(INK, MUTED, GRID) if heads[1:] else HEAD_PAINTS[(heads[0] - 1) % len(HEAD_PAINTS)]

    def _spindle(self, spindle: Spindle) -> Group:
        centre, paint = self._point(_spot(spindle)), self._paint(spindle)
        shapes: list[Shape] = [
            Circle(centre, diameter * self.scale / 2, Pen(None if self.module.clashes else paint.light, paint.dark))
            for diameter in diameters_of(spindle)
        ]
        if self.spacing:
            shapes.append(Circle(centre, self.spacing * self.scale / 2, Pen(stroke=paint.main, width=1, dashed=True)))
        shapes += [Outline([centre - arm, centre + arm], Pen(stroke=INK, width=1), closed=False) for arm in (5, 5j)]
        tools = ", ".join(dict.fromkeys(tool.name for tool in spindle.tools))
        spot = _spot(spindle)
        return Group(f"Spindle {spindle.number} at x {figure(spot.real, 3)}, y {figure(spot.imag, 3)}: {tools}", shapes)

    def _numbers(self) -> list[Text]:
        """Each beside its tool, in the corner that is farthest from other spindles and numbers."""
        taken = [self._point(_spot(each)) for each in self.spindles]
        numbers = []
        for index, spindle in enumerate(self.spindles):
            distance = max(diameters_of(spindle), default=0) * self.scale / 2 + FONT
            corners = [taken[index] + distance * corner / math.sqrt(2) for corner in CORNERS]
            near = [spot for spot in taken if 0 < abs(spot - taken[index]) < 2 * distance + 2 * FONT]
            centre = max(corners, key=lambda corner: min((abs(corner - spot) for spot in near), default=0))
            taken.append(centre)
            numbers.append(Text(centre, str(spindle.number), 1.15 * FONT, self._paint(spindle).dark, bold=True))
        return numbers

    def _clashes(self) -> Iterator[Group]:
        for clash in (clash for clash in self.module.clashes if clash.one.view == self.side):
            ends = [self._point(_spot(each)) for each in (clash.one, clash.other)]
            marks = [Circle(end, 2.5, Pen(ALERT, WHITE, 0.5)) for end in ends]
            title = f"Spindles {clash.one.number} and {clash.other.number} are too close for one head"
            yield Group(title, [Outline(ends, Pen(stroke=ALERT, width=2.5), closed=False), *marks])

    def _legend(self) -> Iterator[Text]:
        ratio = f"1:{figure(self.reduction)}" if self.reduction >= 1 else f"{figure(1 / self.reduction)}:1"
        side = f"Side “{self.side}”. " if self.side else ""
        lines = [(f"{side}Grid {figure(self.step)} mm; {ratio} in the SVG file", MUTED)]
        lines += [(f"Dashed: the Ø{figure(self.spacing)} that a spindle needs", MUTED)] if self.spacing else []
        if self.module.head_count > 1:
            heads = range(1, self.module.head_count + 1)
            lines += [
                (f"This colour: head {head} only", HEAD_PAINTS[(head - 1) % len(HEAD_PAINTS)].dark) for head in heads
            ]
        lines += [("Red line: too close for one head", ALERT)] if self.module.clashes else []
        start = self._node(self.columns[0], self.rows[0]) + 2j * LINE
        for index, (text, colour) in enumerate(lines):
            yield Text(start + 1j * LINE * index, text, FONT, colour, flush_left=True)


def _spot(spindle: Spindle) -> complex:
    return complex(*spindle.at or (0, 0))
