"""A problem as a list of demands that can be dropped one by one, each in the user's own words."""

from collections.abc import Collection, Iterator

from solver import limits
from solver.faults import JsonPath
from solver.problem import Operation, Pins, Problem
from solver.solution import Reason

OUTPUT = ("available_time",)
_SWITCHES = {
    "one_side_per_unit": "A unit works on at most one side of each part",
    "vertical_turret_stands_alone": "No horizontal unit may share the vertical turret's position",
}


def demands_of(problem: Problem) -> list[Reason]:
    """In the order in which a conflict prefers them: what is easy to understand and to change comes first."""
    return [Reason(text=text, path=path) for path, text in _demands(problem)]


def operation_paths(problem: Problem) -> dict[str, JsonPath]:
    return {
        operation.id: ("parts", part_index, "operations", index)
        for part_index, part in enumerate(problem.parts)
        for index, operation in enumerate(part.operations)
    }


def _demands(problem: Problem) -> Iterator[tuple[JsonPath, str]]:
    pins = problem.pins
    for index, turned in enumerate(pins.orientations):
        yield ("pins", "orientations", index), f"Part {turned.part!r} is pinned to orientation {turned.orientation!r}"
    for index, pin in enumerate(pins.operations):
        place = (
            f"position {pin.position}"
            + f", {pin.direction}" * bool(pin.direction)
            + f", module {pin.module}" * bool(pin.module)
        )
        yield ("pins", "operations", index), f"{pin.operation!r} is pinned to {place}"
    for index, unit in enumerate(pins.equipment):
        what = {0: "be absent", 1: "be a spindle head"}.get(unit.modules, f"be a turret with {unit.modules} modules")
        yield ("pins", "equipment", index), f"The {unit.direction} unit at position {unit.position} is pinned to {what}"
    for index, rule in enumerate(problem.rules):
        relation, scope = rule.kind.split("_")
        names = ", ".join(map(repr, rule.operations[:-1])) + f" and {rule.operations[-1]!r}"
        yield (
            ("rules", index),
            f"{names} must {'share a ' + scope if relation == 'same' else f'be in different {scope}s'}",
        )
    for index, arc in enumerate(problem.precedence):
        yield (
            ("precedence", index),
            f"{arc.before!r} must come before {arc.after!r}" + ", or share its module" * arc.may_share_module,
        )
    paths = operation_paths(problem)
    for operation in problem.operations:
        if operation.orientations:
            allowed = " or ".join(map(repr, operation.orientations))
            yield (*paths[operation.id], "orientations"), f"{operation.id!r} needs orientation {allowed}"
    for switch, text in _SWITCHES.items():
        if getattr(problem.machine, switch):
            yield ("machine", switch), text
    for operation in problem.operations:
        if operation.feed[0]:
            yield (
                (*paths[operation.id], "feed"),
                f"{operation.id!r} needs a feed of {operation.feed[0]:g} to {operation.feed[1]:g} mm/min",
            )
    yield OUTPUT, f"All batches must be made in {problem.available_time:,.10g} min"


def keeping(problem: Problem, kept: Collection[JsonPath]) -> Problem:
    """The problem with only these of its demands."""
    paths = operation_paths(problem)

    def loosened(operation: Operation) -> Operation:
        return operation.replace(
            orientations=operation.orientations if (*paths[operation.id], "orientations") in kept else None,
            feed=operation.feed if (*paths[operation.id], "feed") in kept else (0, operation.feed[1]),
        )

    def some(entries: tuple, *path: str) -> tuple:
        return tuple(entry for index, entry in enumerate(entries) if (*path, index) in kept)

    return problem.replace(
        machine=problem.machine.replace(**{switch: ("machine", switch) in kept for switch in _SWITCHES}),
        available_time=problem.available_time if OUTPUT in kept else limits.LONGEST_AVAILABLE_TIME**2,
        parts=tuple(part.replace(operations=tuple(map(loosened, part.operations))) for part in problem.parts),
        precedence=some(problem.precedence, "precedence"),
        rules=some(problem.rules, "rules"),
        pins=Pins(**{kind: some(entries, "pins", kind) for kind, entries in problem.pins}),
    )
