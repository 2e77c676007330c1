"""The changes by hand that a kept variant holds."""

import solver
from designs.models import Variant
from designs.variants.analysis.changes import Change, Move, Turn
from designs.variants.analysis.machine import places_of


def kept_changes(variant: Variant, problem: solver.Problem) -> list[Change]:
    """Nothing for a variant that a run found."""
    if variant.created_by_id is None:
        return []
    design = variant.load_design()
    if variant.hand_pins is None:
        turned, moved = _against_nearest_found(variant, problem, design)
    else:
        pins = solver.Pins.from_json(variant.hand_pins)
        turned, moved = [pin.part for pin in pins.orientations], [pin.operation for pin in pins.operations]
    places = places_of(design)
    turns = [Turn(part, design.orientations[part]) for part in turned]
    return [*turns, *(Move(name, places[name].position, places[name].module) for name in moved)]


def _against_nearest_found(
    variant: Variant, problem: solver.Problem, design: solver.Design
) -> tuple[list[str], list[str]]:
    """The parts turned and the operations moved, for a variant that was kept before rtm stored them."""
    found = Variant.objects.filter(version=variant.version_id, created_by=None, number__lt=variant.number)
    designs = (each.load_design() for each in found)
    nearest = min(designs, key=lambda other: len(design.moved_from(other)), default=design)
    turned = [part.id for part in problem.parts if design.orientations[part.id] != nearest.orientations[part.id]]
    placed_afresh = {each.id for part in problem.parts if part.id in turned for each in part.operations}
    return turned, [name for name in design.moved_from(nearest) if name not in placed_afresh]
