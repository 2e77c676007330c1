"""Dividing what is told of a very large variant, so that no page holds more than a browser can take."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import solver
from solver.formats.workbook.sheets import Sheet

# In characters of HTML, roughly.
ROOM = 800_000
_TABLE_ROW, _RULE, _TOOL_CHANGE, _PROCESS_STEP = 250, 100, 60, 600

NOTHING, ALL = slice(0), slice(None)


@dataclass(frozen=True)
class Volume:
    """Which of the problem's batches and parts it tells of, and which rows of the lists of tools and of rules."""

    title: str
    has_summary: bool = False
    batches: slice = field(default_factory=lambda: NOTHING)
    parts: slice = field(default_factory=lambda: NOTHING)
    tools: slice = field(default_factory=lambda: NOTHING)
    rules: slice = field(default_factory=lambda: NOTHING)


def report_volumes(problem: solver.Problem) -> list[Volume]:
    """One, for all but the largest problems."""
    sizes = {
        "batches": _batch_sizes(problem),
        "parts": [_PROCESS_STEP * len(part.operations) for part in problem.parts],
        "tools": [2 * _TABLE_ROW] * len(problem.operations),
        "rules": _rule_sizes(problem),
    }
    if sum(map(sum, sizes.values())) <= 2 * ROOM:
        return [Volume("", True, ALL, ALL, ALL, ALL)]
    titles = {"batches": "Batches", "parts": "Process sheets", "tools": "Tools and loads", "rules": "Rules"}
    volumes = [Volume("Summary", has_summary=True)]
    for key, title in titles.items():
        pages = _pages(sizes[key])
        for number, page in enumerate(pages, 1):
            named = Volume(f"{title}, {number} of {len(pages)}" if pages[1:] else title)
            volumes.append(replace(named, **{key: page}))  # type: ignore[arg-type]
    return volumes


def batch_pages(problem: solver.Problem) -> list[slice]:
    return _pages(_batch_sizes(problem)) or [ALL]


def rows_of(sheet: Sheet, rows: slice) -> Sheet:
    return replace(sheet, rows=list(sheet.rows)[rows])


def _batch_sizes(problem: solver.Problem) -> list[int]:
    operations = {part.id: len(part.operations) for part in problem.parts}
    return [
        _TOOL_CHANGE * sum(operations[part] for part in set(batch.sequence) if part)
        + _TABLE_ROW * (2 * len(batch.sequence) + 2 * problem.machine.positions)
        for batch in problem.batches
    ]


def _rule_sizes(problem: solver.Problem) -> list[int]:
    """In the order of the table of rules."""
    pins = problem.pins
    others = len(pins.orientations) + len(pins.operations) + len(pins.equipment) + len(problem.installed)
    name = max(len(operation.id) for operation in problem.operations) + 2
    return [
        *[_RULE + 2 * name] * len(problem.precedence),
        *(_RULE + name * len(rule.operations) for rule in problem.rules),
        *[_RULE + name] * others,
    ]


def _pages(sizes: Sequence[int]) -> list[slice]:
    starts, room = [], 0
    for index, size in enumerate(sizes):
        if size > room:
            starts.append(index)
            room = ROOM
        room -= size
    return [slice(start, stop) for start, stop in zip(starts, [*starts[1:], None], strict=False)]
