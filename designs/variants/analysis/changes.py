"""Changes made by hand to a design."""

from dataclasses import dataclass

import solver
from designs.common.errors import Invalid
from designs.variants.analysis.machine import Place, design_with, places_of
from designs.variants.analysis.sheets import tied_operations
from designs.variants.analysis.turning import turn_part


@dataclass(frozen=True)
class Move:
    """Put an operation in a module of the unit that its side calls for. With `insert`, in a new one of that number.

    The operations that must share its module go with it.
    """

    operation: str
    position: int
    module: int
    insert: bool = False


@dataclass(frozen=True)
class Turn:
    """Clamp a part in an orientation, and place its operations afresh."""

    part: str
    orientation: str


Change = Move | Turn


def apply_change(problem: solver.Problem, design: solver.Design, change: Change) -> tuple[solver.Design, str]:
    """The new design, and what was done in words. It may break rules, but a change that means nothing is `Invalid`."""
    return _move(problem, design, change) if isinstance(change, Move) else _turn(problem, design, change)


def pins_for(problem: solver.Problem, design: solver.Design, changes: list[Change]) -> solver.Pins:
    """What holds the changes that led to `design`. Only a turret's modules are pinned, so a head may still grow."""
    owners = {operation.id: part.id for part in problem.parts for operation in part.operations}
    turned: dict[str, str] = {}
    moved: list[str] = []
    for change in changes:
        if isinstance(change, Move):
            moved.append(change.operation)
        else:
            turned[change.part] = change.orientation
            moved = [name for name in moved if owners[name] != change.part]
    places = places_of(design)
    turrets = {place.unit for place in places.values() if place.module > 1}
    operations = [
        solver.OperationPin(
            operation=name,
            position=place.position,
            direction=place.direction,
            module=place.module if place.unit in turrets else None,
        )
        for name, place in {name: places[name] for name in moved}.items()
    ]
    orientations = [solver.OrientationPin(part=part, orientation=chosen) for part, chosen in turned.items()]
    return solver.Pins(orientations=tuple(orientations), operations=tuple(operations))


def _move(problem: solver.Problem, design: solver.Design, move: Move) -> tuple[solver.Design, str]:
    places, machine = places_of(design), problem.machine
    if move.operation not in places:
        raise Invalid.at("operation", f"{move.operation!r} is not in this version")
    if not 1 <= move.position <= machine.positions:
        raise Invalid.at("position", f"must be from 1 to {machine.positions}")
    target = Place(move.position, places[move.operation].direction, move.module)
    modules = max((place.module for place in places.values() if place.unit == target.unit), default=0)
    if not 1 <= move.module <= modules + 1:
        raise Invalid.at("module", f"must be from 1 to {modules + 1}, since that unit has {modules} now")
    if move.insert:
        behind = {name: place for name, place in places.items() if place.unit == target.unit and place >= target}
        places |= {name: place._replace(module=place.module + 1) for name, place in behind.items()}
    tied = tied_operations(problem, "same_module", "same_spindle")[move.operation]
    moving = [name for name in places if name in tied and places[name].direction == target.direction]
    changed = design_with(design.orientations, places | dict.fromkeys(moving, target))
    words = f"Moved {move.operation} to {places_of(changed)[move.operation]}"
    words += " (new)" if move.insert or move.module > modules else ""
    if others := [name for name in moving if name != move.operation]:
        words += f", together with {', '.join(others)}, which must share its module"
    return changed, words


def _turn(problem: solver.Problem, design: solver.Design, turn: Turn) -> tuple[solver.Design, str]:
    part = next((part for part in problem.parts if part.id == turn.part), None)
    if part is None:
        raise Invalid.at("part", f"{turn.part!r} is not in this version")
    orientation = next((option for option in part.orientations if option.id == turn.orientation), None)
    if orientation is None:
        raise Invalid.at("orientation", f"part {part.id!r} has no orientation {turn.orientation!r}")
    words = f"Turned {part.id} to {orientation.id}, and placed its operations afresh"
    return turn_part(problem, design, part, orientation), words
