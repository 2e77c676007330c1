"""Check what refers to what. This reads the raw data, so that it still works beside faults of shape."""

import graphlib
from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import chain
from typing import Any

from solver.faults import Fault, JsonPath
from solver.formats.validation.raw import at, fault_at, first_faults, is_number, items, quoted, suggestion, texts

Finding = tuple[JsonPath, str]
_MOST_CYCLES_SHOWN = 20


def reference_faults(data: dict[str, Any]) -> list[Fault]:
    parts = list(texts(data, "parts", key="id"))
    operations = [
        entry
        for index in range(len(items(data, "parts")))
        for entry in texts(data, "parts", index, "operations", key="id")
    ]
    part_of = {name: at(data, *path[:2], "id") for path, name in operations}
    findings = chain(
        _repeated(parts, "part id"),
        _repeated(operations, "operation id"),
        (finding for index in range(len(items(data, "parts"))) for finding in _part(data, ("parts", index))),
        _precedence(data, part_of),
        _cycles(data),
        _rules(data, part_of),
        _batches(data, {name for _, name in parts}),
        _pins(data, {name: path[:2] for path, name in parts}, part_of),
        _installed(data),
    )
    return first_faults(fault_at(data, path, message) for path, message in findings)


def _repeated(entries: Iterable[tuple[JsonPath, Hashable]], what: str) -> Iterator[Finding]:
    seen = set()
    for path, value in entries:
        if value in seen:
            yield path, f"duplicate {what} {quoted(value)}"
        seen.add(value)


def _unknown(entries: Iterable[tuple[JsonPath, str]], known: Collection[str], what: str) -> Iterator[Finding]:
    for path, name in entries:
        if name not in known:
            yield path, f"unknown {what} {quoted(name)}{suggestion(name, known)}"


def _part(data: dict[str, Any], part: JsonPath) -> Iterator[Finding]:
    sides = list(texts(data, *part, "sides"))
    orientations = list(texts(data, *part, "orientations", key="id"))
    side_names, orientation_names = ({name for _, name in entries} for entries in (sides, orientations))
    yield from _repeated(sides, "side")
    yield from _repeated(orientations, "orientation id")
    if sides:
        yield from _unknown(texts(data, *part, "orientations", key="vertical"), side_names, "side")
        yield from _unknown(texts(data, *part, "operations", key="side"), side_names, "side")
    for index, operation in enumerate(items(data, *part, "operations")):
        path = (*part, "operations", index)
        yield from _unknown(texts(data, *path, "orientations"), orientation_names, "orientation")
        low, high = at(operation, "feed", 0), at(operation, "feed", 1)
        if is_number(low) and is_number(high) and low > high:
            yield (
                (*path, "feed"),
                f"the range is reversed: the lowest feed {quoted(low)} is above the highest {quoted(high)}",
            )


def _arcs(data: dict[str, Any]) -> Iterator[tuple[int, str, str]]:
    for index, arc in enumerate(items(data, "precedence")):
        before, after = at(arc, "before"), at(arc, "after")
        if isinstance(before, str) and isinstance(after, str):
            yield index, before, after


def _precedence(data: dict[str, Any], part_of: dict[str, Any]) -> Iterator[Finding]:
    for end in ("before", "after"):
        yield from _unknown(texts(data, "precedence", key=end), part_of, "operation")
    for index, before, after in _arcs(data):
        if before in part_of and after in part_of and part_of[before] != part_of[after]:
            owners = f"{quoted(part_of[before])} and {quoted(part_of[after])}"
            yield ("precedence", index), f"both operations must belong to one part, but these belong to {owners}"


def _cycles(data: dict[str, Any]) -> Iterator[Finding]:
    index_of = {(before, after): index for index, before, after in _arcs(data)}
    for _ in range(_MOST_CYCLES_SHOWN):
        sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
        for before, after in index_of:
            sorter.add(after, before)
        try:
            return sorter.prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1]
            yield ("precedence", index_of.pop((cycle[-2], cycle[-1]))), "closes a cycle: " + " → ".join(cycle)
    return None


def _rules(data: dict[str, Any], part_of: dict[str, Any]) -> Iterator[Finding]:
    for index in range(len(items(data, "rules"))):
        members = list(texts(data, "rules", index, "operations"))
        yield from _unknown(members, part_of, "operation")
        yield from _repeated(members, "operation")


def _batches(data: dict[str, Any], parts: set[str]) -> Iterator[Finding]:
    yield from _repeated(texts(data, "batches", key="id"), "batch id")
    for index in range(len(items(data, "batches"))):
        yield from _unknown(texts(data, "batches", index, "sequence"), parts, "part")


def _pins(data: dict[str, Any], part_paths: dict[str, JsonPath], part_of: dict[str, Any]) -> Iterator[Finding]:
    parts = list(texts(data, "pins", "orientations", key="part"))
    operations = list(texts(data, "pins", "operations", key="operation"))
    yield from _unknown(parts, part_paths, "part")
    yield from _unknown(operations, part_of, "operation")
    yield from _repeated(parts, "pin for part")
    yield from _repeated(operations, "pin for operation")
    for path, name in texts(data, "pins", "orientations", key="orientation"):
        part = at(data, *path[:-1], "part")
        if isinstance(part, str) and part in part_paths:
            known = {known for _, known in texts(data, *part_paths[part], "orientations", key="id")}
            yield from _unknown([(path, name)], known, "orientation")
    yield from _repeated(_units(data, "pins", "equipment"), "pin for the unit")
    for kind in ("operations", "equipment"):
        yield from _outside_machine(data, "pins", kind)


def _installed(data: dict[str, Any]) -> Iterator[Finding]:
    yield from _repeated(_units(data, "installed"), "installed unit")
    yield from _outside_machine(data, "installed")
    vertical = [path[:-1] for path, direction in texts(data, "installed", key="direction") if direction == "vertical"]
    for path in vertical if len(vertical) > 1 else ():
        if is_number(modules := at(data, *path, "modules")) and modules > 1:
            yield path, "a vertical turret must be the only vertical equipment"


def _units(data: dict[str, Any], *units: str) -> Iterator[tuple[JsonPath, str]]:
    for path, direction in texts(data, *units, key="direction"):
        yield path[:-1], f"{direction} at position {at(data, *path[:-1], 'position')}"


def _outside_machine(data: dict[str, Any], *entries: str) -> Iterator[Finding]:
    sizes = {"position": "positions", "module": "max_turret_modules", "modules": "max_turret_modules"}
    for index, entry in enumerate(items(data, *entries)):
        for key, size in sizes.items():
            value, most = at(entry, key), at(data, "machine", size)
            if is_number(value) and is_number(most) and value > most:
                yield (*entries, index, key), f"is {quoted(value)}, but the machine allows at most {most}"
