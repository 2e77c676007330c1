"""The layout of a plan: the table in the middle, loading at the bottom, and the positions clockwise from there."""

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from designs.common.numbers import figure, seconds
from designs.variants.analysis.machine import Analysis, Place, unit_name
from designs.variants.analysis.retrofit import retrofit_of
from designs.variants.drawing import equipment
from designs.variants.drawing.equipment import SLIDE_END, UNIT_RADIUS, VERTICAL, VERTICAL_RADIUS, WHITE, Module
from designs.variants.drawing.labels import ALERT, INK, MUTED, Label, Line, fitted, place_labels
from designs.variants.drawing.retrofit import RetrofitMarks
from designs.variants.drawing.shapes import Box, Circle, Group, Outline, Pen, Picture, Shape, Text, arc, arrow, block
from solver import CostItem

STEEL, GREEN, VIOLET = "#84929e", "#17633c", "#6b3fa0"


def with_caption(picture: Picture, caption: str) -> Picture:
    """For a plan that travels without its page."""
    frame, size = picture.frame, picture.frame.width / max(32, 0.75 * len(caption))
    text = Text(complex((frame.left + frame.right) / 2, frame.bottom + 1.2 * size), caption, size, INK, bold=True)
    taller = replace(frame, bottom=frame.bottom + 2.4 * size)
    return Picture(picture.description, taller, [*picture.groups, Group("", [text])])


def plan_of(
    analysis: Analysis,
    *,
    part: str | None = None,
    changed: Collection[int] = (),
    small: bool = False,
    for_customer: bool = False,
) -> Picture:
    """With a `part`, its way through stands out. `changed` positions are marked. A `small` plan has no labels.

    One `for_customer` tells no cost and no bottleneck.
    """
    return _Plan(analysis, part, changed, small, for_customer).picture()


class _Plan:
    def __init__(
        self, analysis: Analysis, part: str | None, changed: Collection[int], small: bool, for_customer: bool
    ) -> None:
        self.analysis, self.report, self.part, self.changed = analysis, analysis.report, part, changed
        self.small, self.tells_cost = small, not for_customer
        self.pitch = math.tau / (len(analysis.positions) + 1)
        # The table grows until neighbouring fixtures and turrets have room, and the letters grow with it.
        chord = 2 * math.sin(self.pitch / 2)
        self.ring = max(164, (VERTICAL_RADIUS + 36) / chord, (2 * UNIT_RADIUS + 6) / chord - UNIT_RADIUS - 54)
        self.rim = self.ring + VERTICAL_RADIUS + 2
        self.unit_scale = max(1, min(1.35, chord * self.rim / (2.2 * UNIT_RADIUS)))
        self.unit_ring = self.rim + UNIT_RADIUS * self.unit_scale + 4
        self.reach = self.unit_ring + SLIDE_END * self.unit_scale + 10
        self.loading_end = self.rim + 84 if len(analysis.positions) < 10 else self.reach
        self.font = self.reach / 18 if small else 5.5 + self.reach / 31
        self.number_ring = self.ring - VERTICAL_RADIUS - 3 - self.font * 0.85
        self.bottleneck = analysis.bottleneck_positions if part is None and not for_customer else []
        self.vertical_is_slowest = bool(self.bottleneck) and analysis.waits_for_vertical_equipment
        retrofit = retrofit_of(analysis) if part is None and not small else None
        self.marks = RetrofitMarks(retrofit, self.tells_cost) if retrofit else None
        self.idle_units = self.marks.idle_units() if self.marks else {}
        self.tools: dict[Place, int] = {}
        self.own_tools: dict[Place, int] = {}
        for cut in self.report.cuts:
            place = Place.of(cut)
            self.tools[place] = max(len(cut.operations), self.tools.get(place, 0))
            if cut.part == part:
                self.own_tools[place] = len(cut.operations)

    def picture(self) -> Picture:
        groups = [*map(self._change, self.changed), self._table(), self._loading()]
        groups += [*map(self._position, self.analysis.positions), *self._equipment(), *self._idle_equipment()]
        words = [] if self.small else [*self._centre_words(), *place_labels(list(self._labels()), self.font)]
        groups.append(Group("", list(words)))
        items = "; ".join(f"{item.name.lower()} at {item.positions}" for item in self.analysis.equipment)
        description = f"Plan of the machine, with positions 1 to {len(self.analysis.positions)}: {items}."
        if self.part is not None:
            description += f" The modules that work on part {self.part} are filled."
        return Picture(description, self._frame(groups), groups)

    def _frame(self, groups: list[Group]) -> Box:
        if self.small:  # side by side, equal tables must come out equal
            return Box.around(0, 2 * self.reach, 2 * self.reach)
        drawn = Box.holding((shape.box for group in groups for shape in group.shapes), margin=5)
        # Choosing a part should not make the machine jump.
        return drawn if self.part is None else Box.holding([drawn, plan_of(self.analysis).frame])

    def _angle(self, position: float) -> float:
        return math.pi / 2 + position * self.pitch

    def _outwards(self, position: int) -> complex:
        return cmath.rect(1, self._angle(position))

    def _table(self) -> Group:
        shapes: list[Shape] = [
            Circle(0, self.rim, Pen("#dfe5ea", STEEL, 2)),
            Circle(0, self.rim - 7, Pen("#edf1f4")),
            Circle(0, self.number_ring, Pen(WHITE, "#c3ccd3")),
        ]
        if self.part is not None:
            way = arc(self.ring, self._angle(0), self._angle(0) + math.tau - 44 / self.ring)
            return Group("The table, with the part's way round it", [*shapes, *arrow(way, GREEN, 5)])
        half = min(self.pitch / 2 - 32 / self.ring, 26 / self.ring)
        for middle in (self._angle(0.5), self._angle(-0.5)):
            shapes += arrow(arc(self.ring, middle - half, middle + half - 6 / self.ring), STEEL, 3)
        return Group("The table, which turns clockwise", shapes)

    def _fixture(self, position: int, holds_part: bool) -> list[Shape]:
        outwards = self._outwards(position)
        centre = outwards * self.ring
        blank = Pen("#bfe3cd", GREEN, 2) if holds_part else Pen("#dfe5ea", STEEL, 1)
        return [block(centre, outwards, -22, 22, 44, Pen(WHITE, STEEL)), block(centre, outwards, -12, 12, 24, blank)]

    def _badge(self, position: int, text: str, fill: str | None) -> list[Shape]:
        centre = self._outwards(position) * self.number_ring
        return [
            Circle(centre, self.font * 0.85, Pen(fill or WHITE, fill or STEEL)),
            Text(centre, text, self.font * (1 if len(text) == 1 else 0.88), WHITE if fill else MUTED, bold=True),
        ]

    def _loading(self) -> Group:
        near, far = 1j * (self.rim + 18), 1j * (self.loading_end - 22)
        arrows = [*arrow([far + 8j - 15, near - 15], GREEN, 4), *arrow([near - 8j + 15, far + 15], GREEN, 4)]
        shapes = [*self._fixture(0, self.part is not None), *self._badge(0, "L", GREEN), *arrows]
        if 0 in self.bottleneck:
            return Group("Loading position: the bottleneck", [*shapes, self._ring(0)])
        return Group("Loading position", shapes)

    def _ring(self, position: int) -> Circle:
        centre = self._outwards(position) * self.number_ring
        return Circle(centre, self.font * 1.08, Pen(stroke=ALERT, width=self.font / 6))

    def _position(self, position: int) -> Group:
        equipped = any(place.position == position for place in self.tools)
        working = (self.part, position) in self.analysis.position_times if self.part is not None else equipped
        shapes = [*self._fixture(position, working and self.part is not None)]
        shapes += self._badge(position, str(position), INK if working else None)
        outwards = self._outwards(position)
        if (position, "horizontal") not in self.report.modules | self.idle_units:
            shapes += equipment.free_bay(outwards * self.unit_ring, outwards)
        title = f"Position {position}" + ("" if equipped else ": empty")
        if position in self.bottleneck:
            title += ": the bottleneck"
            shapes.append(self._ring(position))
        return Group(title, shapes)

    def _change(self, position: int) -> Group:
        angle, half = self._angle(position), min(0.48 * self.pitch, 0.32)
        sector = [*arc(self.reach - 7, angle - half, angle + half), 0]
        return Group(f"Position {position} has other equipment", [Outline(sector, Pen("#f0e8fa", VIOLET, 2.5, True))])

    def _module(self, place: Place) -> Module:
        idle = self.part is not None and place not in self.own_tools
        return Module(
            self.own_tools.get(place, self.tools[place]), idle, self.marks.paint(place) if self.marks else None
        )

    def _equipment(self) -> Iterator[Group]:
        for item, words in zip(self.report.cost_items, self.analysis.equipment, strict=True):
            places = [p for p in sorted(self.tools) if p.direction == item.direction and p.position in item.positions]
            modules, outwards = list(map(self._module, places)), self._outwards(item.positions[0])
            if item.direction == "horizontal":
                shapes = equipment.horizontal_unit(
                    outwards * self.unit_ring, outwards * self.unit_scale, modules, self.font
                )
            elif item.modules > 1:
                paint = equipment.paint_of_unit(modules, VERTICAL)
                shapes = equipment.turret(outwards * self.ring, outwards, VERTICAL_RADIUS, modules, paint, self.font)
            else:
                shapes = equipment.common_head(
                    self.ring, dict(zip(map(self._angle, item.positions), modules, strict=True))
                )
            notes = ", ".join(line.text for line in self._notes(item))
            yield Group(f"{words.name}, at {words.positions}{f': {notes}' if notes else ''}", shapes)

    def _idle_equipment(self) -> Iterator[Group]:
        for (position, direction), count in self.idle_units.items():
            modules, outwards = [Module(1, idle=True)] * count, self._outwards(position)
            if direction == "horizontal":
                centre = outwards * self.unit_ring
                shapes = equipment.horizontal_unit(centre, outwards * self.unit_scale, modules, self.font)
            elif count > 1:
                shapes = equipment.turret(
                    outwards * self.ring, outwards, VERTICAL_RADIUS, modules, equipment.IDLE, self.font
                )
            else:
                shapes = equipment.common_head(self.ring, {self._angle(position): modules[0]})
            yield Group(f"{direction.capitalize()} {unit_name(count)}, at {position}: unused", shapes)

    def _notes(self, item: CostItem) -> list[Line]:
        if self.marks:
            return self.marks.lines(item)
        return [Line(f"cost {figure(item.cost)}")] if self.tells_cost else []

    def _centre_words(self) -> list[Text]:
        """There is one piece of vertical equipment at most, so the middle of the table can name it."""
        items = [item for item in self.report.cost_items if item.direction == "vertical"]
        if len(items) != 1:
            return []
        kind = "turret" if items[0].modules > 1 else "spindle head"
        name = [Line(word, VERTICAL.dark, bold=True) for word in ("Vertical", kind)]
        cost = self._notes(items[0])
        flag = [Line("Bottleneck", ALERT, bold=True)] if self.vertical_is_slowest else []
        return fitted([[*name, *cost, *flag], [*name, *flag], name], self.number_ring - self.font, self.font)

    def _labels(self) -> Iterator[Label]:
        loading = [[Line(words, GREEN, bold=True)] for words in ("Loading", "Loading", "Load")]
        if 0 in self.bottleneck:
            loading = [[*loading[0], Line("Bottleneck", ALERT, bold=True)], *loading[1:]]
        yield Label(1j, self.loading_end, loading)
        costs = {item.positions[0]: item for item in self.report.cost_items if item.direction == "horizontal"}
        for position in self.analysis.positions:
            full, short, least = [], [], []
            is_idle = (position, "horizontal") in self.idle_units
            if item := costs.get(position):
                kind, _, size = unit_name(item.modules).partition(", ")
                full = [Line(kind.capitalize(), INK, bold=True), *([Line(size)] if size else [])]
                short = [Line("Turret" if size else "Head", INK, bold=True)]
            if self.part is not None:
                time = self.analysis.position_times.get((self.part, position))
                notes = [] if time is None else [Line(f"{seconds(time)} s", GREEN, bold=True)]
                least = [] if time is None else [Line(seconds(time), GREEN, bold=True)]
            else:
                notes = self._notes(item) if item else [Line("Unused")] if is_idle else []
                least = [Line(figure(item.cost))] if item and self.tells_cost else []
            flag = (
                [Line("Bottleneck", ALERT, bold=True)]
                if position in self.bottleneck and not self.vertical_is_slowest
                else []
            )
            distance = self.reach if item or is_idle or position in self.changed else self.unit_ring + 46
            wordings = [[*full, *notes, *flag], [*short, *notes, *flag], notes, least, []]
            yield Label(self._outwards(position), distance, wordings)
