"""Where a machine's time goes: each turn is put down to what the table waits for in it."""

import math
from collections import defaultdict
from collections.abc import Sequence

from solver.appraisal.wording import duration
from solver.checker import check
from solver.checker.report import Cut, Report
from solver.search.infeasibility.demands import operation_names
from solver.search.model.instance import Instance
from solver.search.model.turns import batch_of_turns
from solver.solution import Design, TimeUse

_MOST_WAITS = 5
_LEAST_SHARE = 0.01
Wait = tuple[float, str]


def time_uses(instance: Instance, design: Design) -> tuple[TimeUse, ...]:
    """The longest waits first. They add up to the design's total time."""
    problem, turns = instance.problem, instance.all_turns
    report, names = check(problem, design, math.inf), operation_names(problem)
    at_position, loading = _waits_at_positions(report, names), problem.machine.times.loading
    floors: list[list[Wait]] = [[(loading, "loading")] for _ in report.batches]
    for floor, head in zip(floors, (batch.rigid_head for batch in report.batches), strict=True):
        floor += [(head.time, f"the rigid head with {_deciding(head.cuts, names)}")] if head else []
    minutes: dict[Wait, float] = defaultdict(float)
    for batch, standing, count in zip(
        batch_of_turns(turns), turns.standing.tolist(), turns.weight.tolist(), strict=True
    ):
        places = ((problem.parts[part].id, position) for position, part in enumerate(standing, 1) if part >= 0)
        waits = [*floors[batch], *filter(None, map(at_position.get, places))]
        longest = max(waits, key=lambda wait: wait[0])
        minutes[longest] += count * longest[0]
    ranked = sorted(minutes, key=minutes.__getitem__, reverse=True)
    shown = [wait for wait in ranked[:_MOST_WAITS] if minutes[wait] >= _LEAST_SHARE * (report.total_time or 0)]
    uses = [(f"Waiting for {what}, {duration(time)} a turn", minutes[time, what]) for time, what in shown]
    uses += [
        ("Waiting for other units", math.fsum(minutes[wait] for wait in ranked[len(shown) :])),
        ("Indexing the table", problem.machine.times.table_index * sum(batch.turns for batch in report.batches)),
        ("Setting up", math.fsum(batch.setup_time for batch in report.batches)),
    ]
    return tuple(TimeUse(text=text, minutes=time) for text, time in uses if time)


def _waits_at_positions(report: Report, names: dict[str, str]) -> dict[tuple[str, int], Wait]:
    """By part and position, the slower of the two units."""
    units = defaultdict(list)
    for cut in report.cuts:
        units[cut.part, cut.position, cut.direction].append(cut)
    waits = {}
    for unit in sorted(units, key=report.unit_times.__getitem__):
        what = _deciding([max(units[unit], key=lambda cut: cut.time)], names)
        waits[unit[:2]] = report.unit_times[unit], f"the turret with {what}" if units[unit][1:] else what
    return waits


def _deciding(cuts: Sequence[Cut], names: dict[str, str]) -> str:
    """The operation with the longest stroke, and what holds its feed down."""
    operations = [operation for cut in cuts for operation in cut.operations]
    longest = max(operations, key=lambda step: (step.stroke, -step.feed[1]))
    slowest = min(operations, key=lambda step: step.feed[1])
    if min(cut.feed for cut in cuts) < slowest.feed[1]:
        return f"{names[longest.id]} at the power limit"
    return names[longest.id] + f" at the feed of {names[slowest.id]}" * (slowest.feed[1] < longest.feed[1])
