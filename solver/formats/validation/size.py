"""Refuse an oversized problem before any work is spent on it."""

from typing import Any

from solver import limits
from solver.faults import Fault, JsonPath
from solver.formats.validation.raw import at, fault_at, is_number, items, quoted


def size_faults(data: dict[str, Any]) -> list[Fault]:
    parts, rules, batches = (items(data, key) for key in ("parts", "rules", "batches"))
    sizes: list[tuple[JsonPath, Any, int, str]] = [
        (("machine", "positions"), at(data, "machine", "positions"), limits.POSITIONS, "positions"),
        (
            ("machine", "max_turret_modules"),
            at(data, "machine", "max_turret_modules"),
            limits.TURRET_MODULES,
            "modules",
        ),
        (("parts",), len(parts), limits.PARTS, "parts"),
        (("parts",), _total(parts, "operations"), limits.OPERATIONS, "operations"),
        (("precedence",), len(items(data, "precedence")), limits.PRECEDENCE, "precedence pairs"),
        (("rules",), len(rules), limits.RULES, "rules"),
        (("rules",), _total(rules, "operations"), limits.RULE_MEMBERS, "operations named in rules"),
        (("batches",), len(batches), limits.BATCHES, "batches"),
        (("batches",), _total(batches, "sequence"), limits.SEQUENCE_PLACES, "places in all sequences"),
        (("pins", "operations"), len(items(data, "pins", "operations")), limits.OPERATIONS, "pinned operations"),
        (("pins", "orientations"), len(items(data, "pins", "orientations")), limits.OPERATIONS, "pins"),
        (("pins", "equipment"), len(items(data, "pins", "equipment")), limits.OPERATIONS, "pins"),
        (("installed",), len(items(data, "installed")), limits.OPERATIONS, "entries"),
        (("parts",), _total(parts, "orientations"), limits.PARTS * limits.ORIENTATIONS, "orientations"),
    ]
    sizes += [
        (("batches", index, "sequence"), len(items(batch, "sequence")), limits.SEQUENCE_LENGTH, "places in a sequence")
        for index, batch in enumerate(batches[: limits.BATCHES])
    ]
    return [
        fault_at(data, path, f"{quoted(size)} is past the limit of {limit:,} {what}")
        for path, size, limit, what in sizes
        if is_number(size) and size > limit
    ]


def _total(entries: list[Any], key: str) -> int:
    return sum(len(items(entry, key)) for entry in entries)
