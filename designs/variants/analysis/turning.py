"""Turning a part sends its sides to other units, so its operations are placed afresh."""

import math
from collections.abc import Iterator
from functools import lru_cache

import solver
from designs.variants.analysis.machine import Analysis, Place, design_with, places_of
from designs.variants.analysis.placing import PartPlacer, equipment_of
from solver.checker.report import Unit

MOST_SPEED_UPS = 8


def turn_part(
    problem: solver.Problem, design: solver.Design, part: solver.Part, to: solver.Orientation
) -> solver.Design:
    """The best design found in which the other parts stay put: on the same equipment if it will do, or on more.

    If none is found, the operations only change direction, and the checker will say what that breaks.
    """
    return _turned(problem, design.model_dump_json(), part, to)


# Each page of a trial applies all its changes again.
@lru_cache(maxsize=12)
def _turned(problem: solver.Problem, design: str, part: solver.Part, to: solver.Orientation) -> solver.Design:
    turning = _Turning(problem, solver.Design.model_validate_json(design), part, to)
    if not turning.place():
        turning.placer.drop_ties()
        turning.place()
    turning.give_back_equipment()
    return turning.best.design


class _Turning:
    def __init__(
        self, problem: solver.Problem, design: solver.Design, part: solver.Part, to: solver.Orientation
    ) -> None:
        self.problem, self.part = problem, part
        self.before, self.orientations = places_of(design), design.orientations | {part.id: to.id}
        self.placer = PartPlacer(problem, part, to.vertical, self.before)
        self.places = {name: self.before[name]._replace(direction=way) for name, way in self.placer.directions.items()}
        self.best = self._judged(self.places)

    def place(self) -> bool:
        """Whether any places were found. While the output is missed, the part's slowest unit is held ever shorter."""
        found_any = False
        for equipment in [equipment_of(self.before), *self._roomy_equipment()]:
            longest = math.inf
            for _ in range(MOST_SPEED_UPS):
                if (places := self.placer.search(equipment, longest)) is None:
                    break
                found_any, candidate = True, self._offer(places)
                if not candidate.misses_output:
                    break
                longest = 0.98 * candidate.longest_time(self.part.id)
            if self.best.report.valid:
                break
        return found_any

    def give_back_equipment(self) -> None:
        """One module at a time, what no other part needs."""
        needed = self.placer.needed
        for unit in equipment_of(self.places):
            while (equipment := equipment_of(self.places, needed)).get(unit, 0) > needed.get(unit, 0):
                longest = self.best.longest_time(self.part.id) * (1 + 1e-9)
                places = self.placer.search(equipment | {unit: equipment[unit] - 1}, longest)
                if places is None or self._offer(places) is not self.best:
                    break

    def _offer(self, places: dict[str, Place]) -> Analysis:
        candidate = self._judged(places)
        if _rank(candidate) < _rank(self.best):
            self.best, self.places = candidate, places
        return candidate

    def _judged(self, places: dict[str, Place]) -> Analysis:
        return Analysis(self.problem, design_with(self.orientations, self.before | places))

    def _roomy_equipment(self) -> Iterator[dict[Unit, int]]:
        """All that may be built, once for each form that the other parts let the vertical equipment take."""
        machine, positions = self.problem.machine, self.best.positions
        pinned = {(pin.position, pin.direction): pin.modules for pin in self.problem.pins.equipment}
        horizontal: dict[Unit, int] = {(position, "horizontal"): machine.max_turret_modules for position in positions}
        vertical = {position: modules for (position, way), modules in self.placer.needed.items() if way == "vertical"}
        if all(modules == 1 for modules in vertical.values()):
            common_head: dict[Unit, int] = {(position, "vertical"): 1 for position in positions}
            yield horizontal | common_head | pinned
        for position in (vertical or positions) if len(vertical) <= 1 else ():
            equipment = horizontal.copy()
            equipment[position, "vertical"] = machine.max_turret_modules
            if machine.vertical_turret_stands_alone:
                equipment[position, "horizontal"] = 0
            yield equipment | pinned


def _rank(analysis: Analysis) -> tuple[int, float, float, float]:
    return len(analysis.broken_rules), max(0, -analysis.spare_time), analysis.cost, analysis.total_time
