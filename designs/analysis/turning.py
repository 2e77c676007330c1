"""Turning a part sends its sides to other units, so its operations are placed afresh."""

import math
from collections.abc import Iterator

import solver
from designs.analysis.machine import Analysis, Place, design_with, places_of
from designs.analysis.placing import PartPlacer, equipment_of
from solver.checker.report import Unit

MOST_SPEED_UPS = 8


def turn_part(
    problem: solver.Problem, design: solver.Design, part: solver.Part, to: solver.Orientation
) -> solver.Design:
    """The best design found in which the other parts stay put: on the same equipment if it will do, or on more.

    If none is found, the operations only change direction, and the checker will say what that breaks.
    """
    places, orientations = places_of(design), design.orientations | {part.id: to.id}
    placer = PartPlacer(problem, part, to.vertical, places)

    def judged(found: dict[str, Place]) -> Analysis:
        return Analysis(problem, design_with(orientations, places | found))

    chosen = {name: places[name]._replace(direction=direction) for name, direction in placer.directions.items()}
    best = judged(chosen)
    for equipment in [equipment_of(places), *_roomy_equipment(problem, placer.needed)]:
        longest = math.inf
        for _ in range(MOST_SPEED_UPS):
            if (found := placer.search(equipment, longest)) is None:
                break
            candidate = judged(found)
            if _rank(candidate) < _rank(best):
                best, chosen = candidate, found
            if not candidate.misses_output:
                break
            longest = 0.98 * candidate.longest_time(part.id)
        if best.report.valid:
            break
    # Give back, one module at a time, what no other part needs.
    for unit in equipment_of(chosen):
        while (equipment := equipment_of(chosen, placer.needed)).get(unit, 0) > placer.needed.get(unit, 0):
            found = placer.search(equipment | {unit: equipment[unit] - 1}, best.longest_time(part.id) * (1 + 1e-9))
            if found is None or _rank(candidate := judged(found)) >= _rank(best):
                break
            best, chosen = candidate, found
    return best.design


def _rank(analysis: Analysis) -> tuple[int, float, float, float]:
    return len(analysis.broken_rules), max(0, -analysis.spare_time), analysis.cost, analysis.total_time


def _roomy_equipment(problem: solver.Problem, needed: dict[Unit, int]) -> Iterator[dict[Unit, int]]:
    """All that may be built, once for each form that the vertical equipment can take beside the `needed`."""
    machine, positions = problem.machine, range(1, problem.machine.positions + 1)
    pinned = {(pin.position, pin.direction): pin.modules for pin in problem.pins.equipment}
    horizontal: dict[Unit, int] = {(position, "horizontal"): machine.max_turret_modules for position in positions}
    vertical = {position: modules for (position, direction), modules in needed.items() if direction == "vertical"}
    if all(modules == 1 for modules in vertical.values()):
        yield horizontal | {(position, "vertical"): 1 for position in positions} | pinned
    for position in (vertical or positions) if len(vertical) <= 1 else ():
        equipment = horizontal | {(position, "vertical"): machine.max_turret_modules}
        if machine.vertical_turret_stands_alone:
            equipment[position, "horizontal"] = 0
        yield equipment | pinned
