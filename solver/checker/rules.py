"""The rules of the model other than the output and the physical limits, one function each."""

from collections import defaultdict
from collections.abc import Iterator

from solver.checker.report import TOLERANCE, Cut, Unit
from solver.faults import Fault
from solver.problem import Problem
from solver.solution import Assignment, Design

Rows = dict[str, Assignment]
Numbers = dict[Unit, set[int]]


def broken_rules(problem: Problem, design: Design, cuts: list[Cut], numbers: Numbers) -> Iterator[Fault]:
    rows = {row.operation: row for row in design.assignments}
    yield from _machine_size(problem, rows)
    yield from _module_numbers(numbers)
    yield from _orientation(problem, design, rows)
    yield from _vertical_equipment(problem, numbers)
    yield from _feed(cuts)
    yield from _precedence(problem, rows)
    yield from _inclusion_and_exclusion(problem, rows)
    yield from _one_side_per_unit(problem, cuts)
    yield from _pins(problem, design, rows, numbers)


def _where(row: Assignment | Cut) -> str:
    return f"position {row.position}, {row.direction} module {row.module}"


def _unit(position: int, direction: str) -> str:
    return f"{direction} unit at position {position}"


def _machine_size(problem: Problem, rows: Rows) -> Iterator[Fault]:
    positions, modules = problem.machine.positions, problem.machine.max_turret_modules
    for name, row in rows.items():
        if not (1 <= row.position <= positions and 1 <= row.module <= modules):
            message = f"is at {_where(row)}, outside a machine of {positions} positions with up to {modules} modules"
            yield Fault(f"operation {name!r}", message, ("machine",))


def _module_numbers(numbers: Numbers) -> Iterator[Fault]:
    for unit, used in numbers.items():
        if sorted(used) != list(range(1, len(used) + 1)):
            yield Fault(_unit(*unit), f"its modules must be numbered from 1 without gaps, but are {sorted(used)}")


def _orientation(problem: Problem, design: Design, rows: Rows) -> Iterator[Fault]:
    for part_index, part in enumerate(problem.parts):
        chosen = next(option for option in part.orientations if option.id == design.orientations[part.id])
        for index, operation in enumerate(part.operations):
            place, path = f"operation {operation.id!r}", ("parts", part_index, "operations", index)
            direction = "vertical" if operation.side == chosen.vertical else "horizontal"
            if rows[operation.id].direction != direction:
                yield Fault(place, f"needs a {direction} unit while {part.id!r} is in orientation {chosen.id!r}", path)
            if operation.orientations is not None and chosen.id not in operation.orientations:
                yield Fault(place, f"cannot be machined while {part.id!r} is in orientation {chosen.id!r}", path)


def _vertical_equipment(problem: Problem, numbers: Numbers) -> Iterator[Fault]:
    vertical = sorted(position for position, direction in numbers if direction == "vertical")
    for position in vertical:
        if len(numbers[position, "vertical"]) == 1:
            continue
        place = f"vertical turret at position {position}"
        if others := [str(other) for other in vertical if other != position]:
            yield Fault(
                place, f"must be the only vertical equipment, but there is more at position {', '.join(others)}"
            )
        if problem.machine.vertical_turret_stands_alone and (position, "horizontal") in numbers:
            path = ("machine", "vertical_turret_stands_alone")
            yield Fault(place, "must stand alone, but a horizontal unit shares its position", path)


def _feed(cuts: list[Cut]) -> Iterator[Fault]:
    for cut in cuts:
        fast = max(cut.operations, key=lambda operation: operation.feed[0])
        slow = min(cut.operations, key=lambda operation: operation.feed[1])
        if fast.feed[0] * (1 - TOLERANCE) > slow.feed[1]:
            needs = f"{fast.id!r} needs at least {fast.feed[0]:g} mm/min, and {slow.id!r} at most {slow.feed[1]:g}"
            yield Fault(_where(cut), f"no common feed for part {cut.part!r}: {needs}")


def _precedence(problem: Problem, rows: Rows) -> Iterator[Fault]:
    for index, arc in enumerate(problem.precedence):
        first, second = rows[arc.before], rows[arc.after]
        if first.position != second.position:
            holds = first.position < second.position
        elif first.direction != second.direction:
            holds = False
        else:
            holds = first.module < second.module or (first.module == second.module and arc.may_share_module)
        if not holds:
            message = f"{arc.before!r} ({_where(first)}) must come before {arc.after!r} ({_where(second)})"
            yield Fault("precedence", message, ("precedence", index))


def _inclusion_and_exclusion(problem: Problem, rows: Rows) -> Iterator[Fault]:
    wider = {
        "position": {name: f"position {row.position}" for name, row in rows.items()},
        "unit": {name: f"the {_unit(row.position, row.direction)}" for name, row in rows.items()},
    }
    modules = {name: _where(row) for name, row in rows.items()}
    for index, rule in enumerate(problem.rules):
        relation, scope = rule.kind.split("_")
        by_place = defaultdict(list)
        for name in rule.operations:
            by_place[wider.get(scope, modules)[name]].append(repr(name))
        place, path = f"{rule.kind} rule", ("rules", index)
        if relation == "same" and len(by_place) > 1:
            found = "; ".join(f"{', '.join(names)} at {where}" for where, names in by_place.items())
            yield Fault(place, f"these must share a {scope}, but are apart: {found}", path)
        for where, names in by_place.items():
            if relation == "different" and len(names) > 1:
                yield Fault(place, f"{' and '.join(names)} must not share a {scope}, but share {where}", path)


def _one_side_per_unit(problem: Problem, cuts: list[Cut]) -> Iterator[Fault]:
    if not problem.machine.one_side_per_unit:
        return
    sides: dict[tuple[str, int, str], set[str]] = defaultdict(set)
    for cut in cuts:
        sides[cut.part, cut.position, cut.direction].update(operation.side for operation in cut.operations)
    for (part, position, direction), used in sides.items():
        if len(used) > 1:
            message = f"may work on one side of part {part!r}, but works on {' and '.join(sorted(used))}"
            yield Fault(_unit(position, direction), message, ("machine", "one_side_per_unit"))


def _pins(problem: Problem, design: Design, rows: Rows, numbers: Numbers) -> Iterator[Fault]:
    for index, turned in enumerate(problem.pins.orientations):
        if (chosen := design.orientations[turned.part]) != turned.orientation:
            message = f"is pinned to orientation {turned.orientation!r}, but is in {chosen!r}"
            yield Fault(f"part {turned.part!r}", message, ("pins", "orientations", index))
    for index, pin in enumerate(problem.pins.operations):
        row = rows[pin.operation]
        pinned = {key: value for key in ("position", "direction", "module") if (value := getattr(pin, key)) is not None}
        if any(getattr(row, key) != value for key, value in pinned.items()):
            wanted = ", ".join(f"{key} {value}" for key, value in pinned.items())
            message = f"is pinned to {wanted}, but is at {_where(row)}"
            yield Fault(f"operation {pin.operation!r}", message, ("pins", "operations", index))
    for index, unit in enumerate(problem.pins.equipment):
        if (count := len(numbers.get((unit.position, unit.direction), ()))) != unit.modules:
            message = f"is pinned to {unit.modules} modules, but has {count}"
            yield Fault(_unit(unit.position, unit.direction), message, ("pins", "equipment", index))
