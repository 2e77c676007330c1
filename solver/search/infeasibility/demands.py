"""A problem as a list of demands that can be dropped one by one, each in the user's own words."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations
from typing import Any

from solver import limits
from solver.appraisal.wording import duration, listed
from solver.faults import JsonPath
from solver.problem import Machine, Operation, Pins, Problem
from solver.search.model.clashes import combination_tools
from solver.search.model.subproblems import only_parts
from solver.solution import Reason

OUTPUT = ("available_time",)
LOADING = ("machine", "times", "loading")
POWER, THRUST, SPACING = ("machine", "max_power"), ("machine", "max_thrust"), ("machine", "spindle_spacing")
FIXED_TOOLING = ("machine", "fixed_tooling")
# Each with the value that demands nothing.
_MACHINE_DEMANDS: dict[str, Any] = {
    "one_side_per_unit": False,
    "vertical_turret_stands_alone": False,
    "spindle_spacing": None,
    "max_thrust": None,
    "max_power": None,
    "separate_processes": (),
    "fixed_tooling": False,
    "rigid_vertical_head": False,
}


def demands_of(problem: Problem, parts: Collection[str] | None = None) -> list[Reason]:
    """Those that bear on the parts. What is easy to understand and to change comes first, as a conflict prefers it."""
    chosen = [part for part in problem.parts if parts is None or part.id in parts]
    demands = _demands(problem, {part.id for part in chosen}, {step.id for part in chosen for step in part.operations})
    return [Reason(text=text, path=path) for path, text in demands]


def operation_paths(problem: Problem) -> dict[str, JsonPath]:
    return {
        operation.id: ("parts", part_index, "operations", index)
        for part_index, part in enumerate(problem.parts)
        for index, operation in enumerate(part.operations)
    }


def operation_names(problem: Problem) -> dict[str, str]:
    """By id, with the part in front unless the id begins with it: a bare 030 does not say where to look."""
    return {
        operation.id: operation.id if operation.id.startswith(part.id) else f"{part.id}/{operation.id}"
        for part in problem.parts
        for operation in part.operations
    }


def _demands(problem: Problem, parts: set[str], operations: set[str]) -> Iterator[tuple[JsonPath, str]]:
    pins, paths = problem.pins, operation_paths(problem)
    names = {id_: repr(name) for id_, name in operation_names(problem).items() if id_ in operations}
    for index, turned in enumerate(pins.orientations):
        if turned.part in parts:
            text = f"Part {turned.part!r} is pinned to orientation {turned.orientation!r}"
            yield ("pins", "orientations", index), text
    for index, pin in enumerate(pins.operations):
        place = (
            f"position {pin.position}"
            + f", {pin.direction}" * bool(pin.direction)
            + f", module {pin.module}" * bool(pin.module)
        )
        if pin.operation in names:
            yield ("pins", "operations", index), f"{names[pin.operation]} is pinned to {place}"
    for index, unit in enumerate(pins.equipment):
        what = {0: "be absent", 1: "be a spindle head"}.get(unit.modules, f"be a turret with {unit.modules} modules")
        yield ("pins", "equipment", index), f"The {unit.direction} unit at position {unit.position} is pinned to {what}"
    for index, rule in enumerate(problem.rules):
        relation, scope = rule.kind.split("_")
        must = f"share a {scope}" if relation == "same" else f"be in different {scope}s"
        if sum(id_ in names for id_ in rule.operations) > 1:
            members = [names[id_] for id_ in rule.operations if id_ in names]
            yield ("rules", index), f"{listed(members, most=12)} must {must}"
    for index, arc in enumerate(problem.precedence):
        if arc.before in names:
            text = f"{names[arc.before]} must come before {names[arc.after]}"
            yield ("precedence", index), text + ", or share its module" * arc.may_share_module
    own = [operation for operation in problem.operations if operation.id in names]
    for operation in own:
        if operation.orientations:
            allowed = " or ".join(map(repr, operation.orientations))
            yield (*paths[operation.id], "orientations"), f"{names[operation.id]} needs orientation {allowed}"
    yield from _machine_demands(problem.machine)
    for operation in own:
        if operation.feed[0]:
            feeds = f"{operation.feed[0]:g} to {operation.feed[1]:g} mm/min"
            yield (*paths[operation.id], "feed"), f"{names[operation.id]} needs a feed of {feeds}"
    yield OUTPUT, f"All batches must be made in {problem.available_time:,.10g} min"


def _machine_demands(machine: Machine) -> Iterator[tuple[JsonPath, str]]:
    texts = {
        "one_side_per_unit": "A unit works on at most one side of each part",
        "vertical_turret_stands_alone": "No horizontal unit may share the vertical turret's position",
        "spindle_spacing": f"The spindle spacing is at least {machine.spindle_spacing or 0:,.10g} mm",
        "max_thrust": f"A module's thrust is limited to {machine.max_thrust or 0:,.10g} N",
        "max_power": f"A module's power is limited to {machine.max_power or 0:,.10g} kW",
        "separate_processes": f"No other process may share a module with {' or '.join(machine.separate_processes)}",
        "fixed_tooling": "The tooling is fixed within a batch",
        "rigid_vertical_head": "The vertical head is rigid, with one feed and stroke",
    }
    for key, nothing in _MACHINE_DEMANDS.items():
        if getattr(machine, key) != nothing:
            yield ("machine", key), texts[key]
    if machine.times.loading:
        yield LOADING, f"Loading takes {duration(machine.times.loading)}"


def keeping(problem: Problem, kept: Collection[JsonPath], parts: Collection[str] | None = None) -> Problem:
    """The problem with only these demands and parts. Every design of the whole is one of it, and is no slower there."""
    paths, machine = operation_paths(problem), problem.machine

    def loosened(operation: Operation) -> Operation:
        # The highest feed stays, since the power is stated for it.
        return operation.replace(
            orientations=operation.orientations if (*paths[operation.id], "orientations") in kept else None,
            feed=operation.feed if (*paths[operation.id], "feed") in kept else (0, operation.feed[1]),
        )

    def some(entries: tuple, *path: str) -> tuple:
        return tuple(entry for index, entry in enumerate(entries) if (*path, index) in kept)

    dropped = {key: nothing for key, nothing in _MACHINE_DEMANDS.items() if ("machine", key) not in kept}
    fewer = problem.replace(
        machine=machine.replace(
            **dropped, times=machine.times if LOADING in kept else machine.times.replace(loading=0)
        ),
        available_time=problem.available_time if OUTPUT in kept else limits.LONGEST_AVAILABLE_TIME**2,
        parts=tuple(part.replace(operations=tuple(map(loosened, part.operations))) for part in problem.parts),
        precedence=some(problem.precedence, "precedence"),
        rules=some(problem.rules, "rules"),
        pins=Pins(**{kind: some(entries, "pins", kind) for kind, entries in problem.pins}),
    )
    if parts is not None:
        fewer = only_parts(fewer, parts)
    if fewer.machine.fixed_tooling and _loses_twins(fewer, problem, kept):
        fewer = fewer.replace(machine=fewer.machine.replace(fixed_tooling=False))
    return fewer if fewer.machine.spindle_spacing is None else _allowing_combination_tools(fewer, problem)


def _loses_twins(fewer: Problem, whole: Problem, kept: Collection[JsonPath]) -> bool:
    """A `same_spindle` rule also permits: under fixed tooling, it lets two parts use one module."""
    members = {operation.id: (part.id, operation) for part in fewer.parts for operation in part.operations}
    return any(
        part != other_part
        and not (one.tool and one.at and (one.tool, one.side, one.at) == (other.tool, other.side, other.at))
        for index, rule in enumerate(whole.rules)
        if rule.kind == "same_spindle" and ("rules", index) not in kept
        for (part, one), (other_part, other) in combinations(filter(None, map(members.get, rule.operations)), 2)
    )


def _allowing_combination_tools(fewer: Problem, whole: Problem) -> Problem:
    """A dropped rule or arc may have let operations share an axis. Spacing must then not keep them apart."""
    before, now = combination_tools(whole), combination_tools(fewer)
    steps = defaultdict(list)
    for part in fewer.parts:
        for operation in (operation for operation in part.operations if operation.at):
            steps[part.id, operation.side, before[operation.id]].append(operation.id)
    parted = {id_ for first, *others in steps.values() for id_ in others if now[id_] != now[first]}
    if not parted:
        return fewer
    if fewer.machine.fixed_tooling:  # Twins are known by their spots, so those must stay.
        return fewer.replace(machine=fewer.machine.replace(spindle_spacing=None))
    parts = (
        part.replace(operations=tuple(step.replace(at=None) if step.id in parted else step for step in part.operations))
        for part in fewer.parts
    )
    return fewer.replace(parts=tuple(parts))
