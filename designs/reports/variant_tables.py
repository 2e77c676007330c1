"""The inputs and the working of a variant's figures, so that a reader can recompute each. For its page and workbook."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import solver
from designs.models import RuleKind, Version
from designs.reports.volumes import ALL
from designs.variants.analysis.machine import Analysis, unit_name
from designs.variants.tables import number, words
from designs.versions.diff import SHIFT_LABELS, pins_in_words
from designs.versions.parts import revisions_of
from solver.appraisal.pace import Pace
from solver.formats.workbook.sheets import Column, Sheet, Value
from solver.problem import MACHINE_FIELDS

Rows = list[Sequence[Value]]

METHOD = {
    "Cost": "A turret costs its price and that of each module. A spindle head costs its price, and the vertical one "
    "also the span price for each position from its first to its last. A retrofit costs only what its "
    "installed equipment lacks.",
    "Feed": "In a module, a part runs at the lowest of its operations' highest feeds. Power is given at an operation's "
    "highest feed and falls in proportion; the feed is lowered until the sum is within the limit.",
    "Module": "The longest stroke / the feed, plus the advance.",
    "Unit": "The sum of the part's modules. A turret adds its index time for each module that it has, used or not.",
    "Rigid head": "Where there is one, it makes the longest stroke of the batch at the lowest feed of the batch, "
    "plus the advance.",
    "Turn": "The table's index time, plus the longest of: any unit with the part that stands at it, the loading, and "
    "the rigid head.",
    "Batch": "The setup, and loads + positions − 1 turns, where loads are repeats × places in the sequence. "
    "In turn i, position k holds load i − k + 1, if there is one.",
    "Cycle time": "The time without setup / the parts made. It includes filling and emptying the table.",
    "Takt": "The time available, less all setups, / the parts made. For a batch, its cycle time × (1 + headroom).",
    "Headroom": "The takt / the cycle time − 1, over all batches.",
}
SETTING_COLUMNS = [Column("Item", 34), Column("Value", 16), Column("Unit", 16)]


def method_table() -> Sheet:
    return Sheet("Method", [Column("Figure", 14), words("How it is worked out", 110)], list(METHOD.items()))


def machine_table(version: Version) -> Sheet:
    rows: Rows = []
    for field in MACHINE_FIELDS:
        value, unit = field.value_in(version.problem["machine"]), field.label.unit
        if field.kind == "flag":
            value = "Yes" if value else "No"
        elif field.kind == "ids":
            value = ", ".join(value or ()) or None
        elif unit == "min":
            value, unit = 60 * (value or 0), "s"
        elif field.label.group == "Prices":
            unit = version.cost_unit
        rows.append([field.label.title, "Not set", None] if value is None else [field.label.title, value, unit or None])
    return Sheet("Machine", SETTING_COLUMNS, rows)


def working_time_table(version: Version) -> Sheet:
    """Shifts that do not come to the available time, which was then entered outright, are left out."""
    shifts, available = version.planning.get("shifts") or {}, version.problem["available_time"]
    rows: Rows = [[title, shifts[key]] for key, title in SHIFT_LABELS.items() if key in shifts]
    if not math.isclose(0.6 * math.prod(shifts.values()), available):
        rows = []
    return Sheet("Working time", SETTING_COLUMNS[:2], [*rows, ["Available time, min", available]])


def parts_table(version: Version, analysis: Analysis) -> Sheet:
    revisions, rows = revisions_of(version), []
    for part in analysis.problem.parts:
        revision, chosen = revisions[part.id], analysis.design.orientations[part.id]
        vertical = next(option.vertical for option in part.orientations if option.id == chosen)
        rows.append([part.id, part.name, revision.part.code, revision.number, chosen, vertical or "none"])
    columns = [words("Part"), words("Name", 30), words("In the catalogue"), number("Revision", 0)]
    return Sheet("Parts", [*columns, words("Orientation"), words("Side on top")], rows)


def output_table(version: Version, analysis: Analysis, shown: slice = ALL) -> Sheet:
    """A row for each batch, for each part of a mixed batch, and for all batches."""

    def figures(pace: Pace) -> list[Value]:
        return [pace.quantity, pace.cycle_seconds, pace.parts_per_hour, pace.takt_seconds]

    rows: Rows = []
    for batch in analysis.batch_paces[shown]:
        asked = version.planning.get("quantities", {}).get(batch.batch, {})
        rows += [[batch.batch, part, asked.get(part), *figures(pace)] for part, pace in batch.parts.items()]
        if len(batch.parts) > 1:
            rows.append([batch.batch, "All its parts", sum(asked.values()) or None, *figures(batch.pace)])
    if analysis.pace and len(analysis.batch_paces) > 1:
        rows.append(["All batches", None, None, *figures(analysis.pace)])
    columns = [words("Batch"), words("Part"), number("Asked for", 0), number("Made", 0), number("Cycle time, s")]
    return Sheet("Output", [*columns, number("Parts an hour", 1), number("Takt, s")], rows)


def turns_table(analysis: Analysis, shown: slice = ALL) -> Sheet:
    """The turns of each batch, gathered by how long they take. With the setup they add up to the batch's time."""
    rows: Rows = []
    for batch, timed in analysis.batches[shown]:
        turns: Counter[tuple[bool, float, str]] = Counter()
        for is_full, time, holder, count in _turns(analysis, batch, timed):
            turns[is_full, time, holder] += count
        for (is_full, time, holder), count in sorted(turns.items(), reverse=True):
            state = "Full" if is_full else "Filling or emptying"
            rows.append([batch.id, state, holder, count, 60 * time, count * time])
    columns = [words("Batch"), words("The table is"), words("It waits for", 36), number("Turns", 0)]
    return Sheet("Turns", [*columns, number("Each with index, s", 3), number("Together, min")], rows)


def sequence_table(problem: solver.Problem) -> Sheet:
    """A cell for each place, since an id may hold a comma."""
    rows = [[batch.id, place, part] for batch in problem.batches for place, part in enumerate(batch.sequence, 1)]
    return Sheet("Loading sequences", [words("Batch"), number("Place", 0), words("Part, or empty")], rows)


def loads_table(problem: solver.Problem) -> Sheet:
    rows = [
        [each.id, *(each.at or (None, None)), each.power, each.thrust]
        for each in problem.operations
        if (each.at, each.power, each.thrust) != (None, None, None)
    ]
    columns = [number("x, mm", 3), number("y, mm", 3), number("Power at the highest feed, kW", 4)]
    return Sheet("Positions and loads", [words("Operation"), *columns, number("Thrust, N", 1)], rows)


def rules_table(version: Version, problem: solver.Problem) -> Sheet:
    rows: Rows = []
    for arc in problem.precedence:
        rows.append(["Precedence", f"{arc.before} before {arc.after}{', or in one tool' * arc.may_share_module}"])
    rows += [[RuleKind(rule.kind).label, ", ".join(rule.operations)] for rule in problem.rules]
    rows += [["Pin", f"{what}: {', '.join(held.values())}"] for what, held in pins_in_words(version.problem).values()]
    for unit in problem.installed:
        rows.append(["Installed", f"Position {unit.position}, {unit.direction} {unit_name(unit.modules)}"])
    return Sheet("Precedence and rules", [Column("Kind", 20), words("What it says", 80)], rows)


def _turns(analysis: Analysis, batch: solver.Batch, timed: solver.BatchTime) -> Iterator[tuple[bool, float, str, int]]:
    """Whether the table is full, the turn's time, what it waits for, and how often it comes."""
    times, unit_times = analysis.problem.machine.times, analysis.report.unit_times
    positions, length = len(analysis.positions), len(batch.sequence)
    loads = batch.repeats * length
    floor = "The rigid head" if timed.shortest_cut > times.loading else "Loading" if times.loading else "Nothing"

    def turn_at(turn: int) -> tuple[float, str]:
        waits = [(timed.shortest_cut, floor)]
        for position in range(max(1, turn - loads + 1), min(positions, turn) + 1):
            part = batch.sequence[(turn - position) % length] or ""
            time = max(unit_times.get((part, position, direction), 0) for direction in ("vertical", "horizontal"))
            waits.append((time, f"{part} at position {position}"))
        time, holder = max(waits, key=lambda wait: wait[0])
        return times.table_index + time, holder

    for turn in [*range(1, positions), *range(max(positions, loads + 1), timed.turns + 1)]:
        yield False, *turn_at(turn), 1
    for turn in range(positions, min(positions + length, loads + 1)):
        yield True, *turn_at(turn), (loads - turn) // length + 1
