"""How long a design takes, from one stroke up to a whole batch."""

import math
from collections import defaultdict

from solver.checker.report import BatchTime, Cut, HeadStroke, Unit
from solver.fields import Direction
from solver.problem import Batch, Operation, Problem, Times
from solver.solution import Design

UnitTimes = dict[tuple[str, int, Direction], float]


def cuts_of(problem: Problem, design: Design) -> list[Cut]:
    """In the order of the parts, and then of each part's way through the machine."""
    rows = {row.operation: row for row in design.assignments}
    cuts = []
    for part in problem.parts:
        together: dict[tuple[int, Direction, int], list[Operation]] = defaultdict(list)
        for operation in part.operations:
            row = rows[operation.id]
            together[row.position, row.direction, row.module].append(operation)
        for place, operations in sorted(together.items()):
            stroke = max(operation.stroke for operation in operations)
            feed = min(operation.feed[1] for operation in operations)
            power_per_feed = math.fsum((operation.power or 0) / operation.feed[1] for operation in operations)
            if problem.machine.max_power is not None and power_per_feed:
                feed = min(feed, problem.machine.max_power / power_per_feed)
            time = stroke / feed + problem.machine.times.advance
            cuts.append(Cut(part.id, *place, tuple(operations), stroke, feed, time))
    return cuts


def unit_times(times: Times, cuts: list[Cut], modules: dict[Unit, int]) -> UnitTimes:
    result: UnitTimes = {}
    for cut in cuts:
        count = modules[cut.position, cut.direction]
        key = (cut.part, cut.position, cut.direction)
        result[key] = result.get(key, times.turret_index * count if count > 1 else 0) + cut.time
    return result


def batch_times(problem: Problem, times: UnitTimes, cuts: list[Cut]) -> list[BatchTime]:
    at_position: dict[tuple[str | None, int], float] = {}
    for (part, position, _), time in times.items():
        at_position[part, position] = max(time, at_position.get((part, position), 0))
    vertical = [cut for cut in cuts if cut.direction == "vertical"]
    is_rigid = problem.machine.rigid_vertical_head and len({cut.position for cut in vertical}) > 1
    return [
        _batch_time(problem, batch, at_position, _head_stroke(problem, batch, vertical) if is_rigid else None)
        for batch in problem.batches
    ]


def _head_stroke(problem: Problem, batch: Batch, vertical: list[Cut]) -> HeadStroke | None:
    parts = set(batch.sequence)
    cuts = tuple(cut for cut in vertical if cut.part in parts)
    if not cuts:
        return None
    stroke, feed = max(cut.stroke for cut in cuts), min(cut.feed for cut in cuts)
    return HeadStroke(cuts, stroke, feed, stroke / feed + problem.machine.times.advance)


def _batch_time(
    problem: Problem, batch: Batch, at_position: dict[tuple[str | None, int], float], head: HeadStroke | None
) -> BatchTime:
    shortest_cut = max(problem.machine.times.loading, head.time if head else 0)
    positions, length = problem.machine.positions, len(batch.sequence)
    loads = batch.repeats * length
    turns = loads + positions - 1

    def turn_time(turn: int) -> float:
        occupied = range(max(1, turn - loads + 1), min(positions, turn) + 1)
        longest = max(
            at_position.get((batch.sequence[(turn - position) % length], position), 0) for position in occupied
        )
        return problem.machine.times.table_index + max(shortest_cut, longest)

    # From turn `positions` to turn `loads` the table is full, and those turns repeat with the sequence.
    filling_and_emptying = [*range(1, positions), *range(max(positions, loads + 1), turns + 1)]
    first_round = range(positions, min(positions + length, loads + 1))
    time = math.fsum(
        [
            batch.setup_time,
            *map(turn_time, filling_and_emptying),
            *(turn_time(turn) * ((loads - turn) // length + 1) for turn in first_round),
        ]
    )
    return BatchTime(batch.id, turns, batch.setup_time, time, shortest_cut, head)
