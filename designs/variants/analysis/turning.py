"""Turning a part sends its sides to other units, so its operations are placed afresh."""

from collections.abc import Iterator
from functools import lru_cache

import solver
from designs.variants.analysis.machine import Analysis, Place, design_with, places_of
from solver.search.kernels.placement_state import MOST_SLOTS
from solver.search.one_part import PartPlacer, Units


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
    if not turning.place() and turning.placer.drop_ties():
        turning.place()
    return turning.best.design


class _Turning:
    def __init__(
        self, problem: solver.Problem, design: solver.Design, part: solver.Part, to: solver.Orientation
    ) -> None:
        self.problem, self.before = problem, places_of(design)
        self.orientations = design.orientations | {part.id: to.id}
        self.placer = PartPlacer(problem, design, part.id, to.id)
        turned = {
            operation.id: self.before[operation.id]._replace(
                direction="vertical" if operation.side == to.vertical else "horizontal"
            )
            for operation in part.operations
        }
        self.needed = _units_of({name: place for name, place in self.before.items() if name not in turned})
        self.best = self._judged(self.before | turned)

    def place(self) -> bool:
        """Whether any places were found."""
        found_any = False
        for units in [_units_of(self.before), *self._roomy_equipment()]:
            if found := self._placed_on(units):
                found_any, self.best = True, min(self.best, self._with_less_equipment(*found), key=_rank)
                if self.best.report.valid:
                    break
        return found_any

    def _placed_on(self, units: Units) -> tuple[Analysis, Units] | None:
        """With the equipment that it uses. The quickest places are looked for only if the first miss the output."""
        found = None
        for quickest in (False, True):
            if (design := self.placer.search(units, quickest)) is None:
                break
            found = self._judged(places_of(design)), _units_of(places_of(design))
            if not found[0].misses_output:
                break
        return found

    def _with_less_equipment(self, best: Analysis, units: Units) -> Analysis:
        """Give back what no other part needs, for as long as that is no worse."""
        while True:
            smaller = (
                self._placed_on(units | {unit: count})
                for unit in sorted(units, key=lambda unit: (-units[unit], -unit[0]))
                for count in dict.fromkeys((self.needed.get(unit, 0), units[unit] - 1))
                if self.needed.get(unit, 0) <= count < units[unit]
            )
            limit = _rank(best)[:-1]
            if (found := next((each for each in smaller if each and _rank(each[0])[:-1] <= limit), None)) is None:
                return best
            best, units = found

    def _judged(self, places: dict[str, Place]) -> Analysis:
        return Analysis(self.problem, design_with(self.orientations, places))

    def _roomy_equipment(self) -> Iterator[Units]:
        """Plenty of modules, once for each form that the other parts let the vertical equipment take."""
        machine, positions = self.problem.machine, self.best.positions
        pinned = {(pin.position, pin.direction): pin.modules for pin in self.problem.pins.equipment}
        vertical = {position: modules for (position, way), modules in self.needed.items() if way == "vertical"}
        forms: list[Units] = []
        if all(modules == 1 for modules in vertical.values()):
            forms.append({(position, "vertical"): 1 for position in positions})
        for position in (vertical or positions) if len(vertical) <= 1 else ():
            forms.append({(position, "vertical"): machine.max_turret_modules})
            if machine.vertical_turret_stands_alone:
                forms[-1][position, "horizontal"] = 0
        for form in forms:
            for size in range(machine.max_turret_modules, -1, -1):
                units: Units = {(k, "horizontal"): max(size, self.needed.get((k, "horizontal"), 0)) for k in positions}
                if sum((roomy := units | form | pinned).values()) <= MOST_SLOTS:
                    yield roomy
                    break


def _units_of(places: dict[str, Place]) -> Units:
    """The highest module of each unit."""
    units: Units = {}
    for place in places.values():
        units[place.unit] = max(place.module, units.get(place.unit, 0))
    return units


def _rank(analysis: Analysis) -> tuple[int, float, float, float]:
    return len(analysis.broken_rules), max(0, -analysis.spare_time), analysis.cost, analysis.total_time
