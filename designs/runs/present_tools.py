"""Steering a retrofit's new parts to the tools that the machine has, since retooling has no price to steer by."""

from collections import defaultdict
from collections.abc import Hashable

from designs.versions.built_machine import Before
from solver import Assignment, Design, Part, Problem


def design_to_stay_near(problem: Problem, before: Before) -> Design:
    """The built design, with each new part placed as the present one that has most of its tools.

    Only while all present operations are pinned: otherwise the search might move one of those to follow this guess.
    """
    design = before.design
    new_parts = [part for part in problem.parts if part.id not in design.orientations]
    pinned = {pin.operation for pin in problem.pins.operations}
    if not new_parts or any(row.operation not in pinned for row in design.assignments):
        return design
    built_problem, built = before.variant.version.load_problem(), before.variant.load_design()
    places = {row.operation: row for row in built.assignments}
    present = [_by_tool(part, built.orientations[part.id]) for part in built_problem.parts]
    orientations = dict(design.orientations)
    rows: list[Assignment] = list(design.assignments)
    for part in new_parts:
        needs = {orientation.id: _by_tool(part, orientation.id) for orientation in part.orientations}
        options = ((orientation, _pairs(needs[orientation], tools)) for orientation in needs for tools in present)
        orientation, pairs = max(options, key=lambda option: len(option[1]))
        if pairs:
            orientations[part.id] = orientation
            rows += [places[old].replace(operation=new) for new, old in pairs]
    return Design(orientations=orientations, assignments=tuple(rows))


def _by_tool(part: Part, orientation: str) -> dict[Hashable, list[str]]:
    """The operations whose tool and axis are known."""
    vertical = next(each.vertical for each in part.orientations if each.id == orientation)
    found: dict[Hashable, list[str]] = defaultdict(list)
    for operation in part.operations:
        if operation.tool and operation.at:
            found[operation.side == vertical, operation.tool, operation.at].append(operation.id)
    return found


def _pairs(new: dict[Hashable, list[str]], old: dict[Hashable, list[str]]) -> list[tuple[str, str]]:
    return [pair for tool in new for pair in zip(new[tool], old.get(tool, ()), strict=False)]
