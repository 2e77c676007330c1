"""Changes by hand as they stand in an address, so that a trial can be reloaded and shared.

`m7.3.2` moves the problem's seventh operation to module 2 of position 3, and `n7.3.2` to a new module 2 there.
`t1.2` turns the first part to its second orientation. Numbers keep the address short, and a version never changes.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import solver
from designs.common.errors import Invalid
from designs.variants.analysis.changes import Change, Move, Turn
from designs.variants.analysis.machine import Analysis, Place, places_of, unit_name

Item = TypeVar("Item")

_MOVE = re.compile(r"([mn])([0-9]{1,5})\.([0-9]{1,3})\.([0-9]{1,3})")
_TURN = re.compile(r"t([0-9]{1,5})\.([0-9]{1,3})")


def read_change(problem: solver.Problem, code: str) -> Change:
    if move := _MOVE.fullmatch(code):
        operation = numbered(problem.operations, move[2], "operation")
        return Move(operation.id, int(move[3]), int(move[4]), insert=move[1] == "n")
    if turn := _TURN.fullmatch(code):
        part = numbered(problem.parts, turn[1], "part")
        return Turn(part.id, numbered(part.orientations, turn[2], "orientation").id)
    raise Invalid.at("change", f"{code[:40]!r} is not a change. The address may have been cut short.")


def numbered(items: Sequence[Item], number: str, kind: str) -> Item:
    """Counting from 1."""
    if not re.fullmatch("[0-9]{1,5}", number) or not 1 <= int(number) <= len(items):
        raise Invalid.at(kind, f"there is no {kind} number {number[:20]}")
    return items[int(number) - 1]


def turn_choices(analysis: Analysis, part: solver.Part) -> list[tuple[str, solver.Orientation, list[str]]]:
    """The part's other orientations: the code of each, and the operations that cannot be machined in it."""
    number = analysis.problem.parts.index(part) + 1
    return [
        (
            f"t{number}.{index}",
            option,
            [each.id for each in part.operations if option.id not in (each.orientations or [option.id])],
        )
        for index, option in enumerate(part.orientations, 1)
        if option.id != analysis.design.orientations[part.id]
    ]


def move_choices(analysis: Analysis, part: solver.Part, operation: solver.Operation) -> dict[str, dict[str, str]]:
    """Under the name of each unit that the operation could go to, the words for each code."""
    places, number = places_of(analysis.design), analysis.problem.operations.index(operation) + 1
    now = places[operation.id]
    company = defaultdict(list)
    for other in part.operations:
        company[places[other.id]].append(other.name or other.id)
    choices = {}
    for position in analysis.positions:
        modules = analysis.report.modules.get((position, now.direction), 0)
        options = {}
        for module in range(1, modules + 2):
            place = Place(position, now.direction, module)
            if modules < analysis.problem.machine.max_turret_modules:
                where = f"before module {module}" if module <= modules else f"after module {modules}"
                words = f"a new module {where}" if modules else "a new spindle head"
                options[f"n{number}.{position}.{module}"] = f"Position {position}, {words}"
            if module <= modules and place != now:
                beside = f", with {', '.join(company[place][:2])}" if company[place] else ""
                options[f"m{number}.{position}.{module}"] = f"Position {position}, module {module}{beside}"
        unit = f"{now.direction} {unit_name(modules)}" if modules else f"no {now.direction} unit"
        choices[f"Position {position}: {unit}"] = dict(sorted(options.items(), key=lambda item: item[0][0]))
    return choices
