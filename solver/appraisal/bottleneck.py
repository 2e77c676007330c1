"""What the table waits for, why, and what relieving it would gain."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solver.appraisal.pace import machine_pace
from solver.appraisal.wording import amount, seconds
from solver.checker.report import TOLERANCE, BatchTime, Cut, HeadStroke, Report
from solver.checker.timing import UnitTimes, batch_times
from solver.problem import Batch, Problem

Cause = Literal["stroke", "other_feed", "power", "loading"]

# What a turn can wait for is a working position, or one of these.
LOADING, RIGID_HEAD = 0, -1
RIGID_HEAD_NAME = "the rigid vertical head"


@dataclass(frozen=True)
class Limit:
    """What the full table waits for longest, in `share` percent of its turns. Loading is at position 0.

    It holds a turn for `time`. `operation` has the longest stroke of the longest module there.
    """

    name: str
    position: int
    share: float
    time: float
    cause: Cause
    part: str | None
    operation: str | None
    reason: str


@dataclass(frozen=True)
class Bottleneck(Limit):
    """Were it to take no time, the batches would take `relieved_time`, and wait for the `next_limit`."""

    next_limit: Limit | None
    relieved_time: float
    gain: str

    def __str__(self) -> str:
        share = "every turn" if self.share > 99.95 else f"{amount(self.share)} % of its turns"
        return f"The full table waits for {self.name} in {share}. {self.reason} {self.gain}"


def bottleneck_of(problem: Problem, report: Report) -> Bottleneck | None:
    """None when no turn waits for anything."""
    machine = _Turns(problem, report.cuts, report.unit_times, report.batches)
    if (waits := machine.longest_waits()) is None:
        return None
    relieved = machine.without(waits.holder)
    next_waits = relieved.longest_waits()
    next_limit = relieved.limit(next_waits) if next_waits else None
    gain = _gain(problem, machine.total_time, relieved.total_time, next_limit)
    return Bottleneck(**vars(machine.limit(waits)), next_limit=next_limit, relieved_time=relieved.total_time, gain=gain)


@dataclass(frozen=True)
class _Waits:
    """`subject` is the part that the position is slowest with, or the batch that the rigid head is slowest in."""

    holder: int
    subject: str
    share: float


@dataclass(frozen=True)
class _Turns:
    problem: Problem
    cuts: list[Cut]
    unit_times: UnitTimes
    batches: list[BatchTime]

    @property
    def total_time(self) -> float:
        return math.fsum(batch.time for batch in self.batches)

    def longest_waits(self) -> _Waits | None:
        waited: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        turns: Counter[int] = Counter()
        at_position: dict[tuple[str | None, int], float] = {}
        for (part, position, _), time in self._own_strokes().items():
            at_position[part, position] = max(time, at_position.get((part, position), 0))
        for batch, timed in zip(self.problem.batches, self.batches, strict=True):
            for holder, subject, time in self._slowest_of_each_turn(batch, timed, at_position):
                waited[holder][subject] += time * batch.repeats
                turns[holder] += batch.repeats
        if not turns:
            return None
        holder = max(sorted(waited), key=lambda each: sum(waited[each].values()))
        loads = sum(batch.repeats * len(batch.sequence) for batch in self.problem.batches)
        return _Waits(holder, max(waited[holder], key=waited[holder].__getitem__), 100 * turns[holder] / loads)

    def without(self, holder: int) -> "_Turns":
        problem, cuts, times = self.problem, self.cuts, self.unit_times
        if holder == LOADING:
            machine = problem.machine
            problem = problem.replace(machine=machine.replace(times=machine.times.replace(loading=0)))
        elif holder == RIGID_HEAD:
            cuts, times = [cut for cut in cuts if cut.direction != "vertical"], self._own_strokes()
        else:
            times = {key: time for key, time in times.items() if key[1] != holder}
        return _Turns(problem, cuts, times, batch_times(problem, times, cuts))

    def limit(self, waits: _Waits) -> Limit:
        if waits.holder == LOADING:
            time = self.problem.machine.times.loading
            reason = f"Unloading and loading take {seconds(time)}."
            return Limit("loading", LOADING, waits.share, time, "loading", None, None, reason)
        if waits.holder == RIGID_HEAD:
            head = next(batch.rigid_head for batch in self.batches if batch.batch == waits.subject)
            assert head is not None
            lead = f"In batch {waits.subject} the head takes {seconds(head.time)}: "
            return _limit(RIGID_HEAD_NAME, waits.share, head.time, head, lead)
        units = {key: time for key, time in self._own_strokes().items() if key[:2] == (waits.subject, waits.holder)}
        unit = max(units, key=units.__getitem__)
        cuts = [cut for cut in self.cuts if (cut.part, cut.position, cut.direction) == unit]
        cut = max(cuts, key=lambda each: each.time)
        lead = f"{cut.part} takes {seconds(units[unit])} in its {cut.direction} "
        lead += f"turret, {seconds(cut.time)} of them in module {cut.module}: " if units[unit] > cut.time else "unit: "
        stroke = HeadStroke((cut,), cut.stroke, cut.feed, cut.time)
        return _limit(f"position {waits.holder}", waits.share, units[unit], stroke, lead)

    def _own_strokes(self) -> UnitTimes:
        """Without those that a rigid head makes."""
        is_rigid = any(batch.rigid_head for batch in self.batches)
        return {key: time for key, time in self.unit_times.items() if not (is_rigid and key[2] == "vertical")}

    def _slowest_of_each_turn(
        self, batch: Batch, timed: BatchTime, at_position: dict[tuple[str | None, int], float]
    ) -> Iterator[tuple[int, str, float]]:
        floors = [(LOADING, "", self.problem.machine.times.loading)]
        floors += [(RIGID_HEAD, batch.id, timed.rigid_head.time)] if timed.rigid_head else []
        for turn in range(len(batch.sequence)):
            times = list(floors)
            for position in range(1, self.problem.machine.positions + 1):
                part = batch.sequence[(turn - position) % len(batch.sequence)]
                times.append((position, part or "", at_position.get((part, position), 0)))
            longest = max(time for _, _, time in times)
            yield from (entry for entry in times if entry[2] == longest > 0)


def _limit(name: str, share: float, time: float, stroke: HeadStroke, lead: str) -> Limit:
    operations = [(cut, operation) for cut in stroke.cuts for operation in cut.operations]
    cut, longest = max(operations, key=lambda pair: (pair[1].stroke, -pair[1].feed[1]))
    slowest = min((operation for _, operation in operations), key=lambda operation: operation.feed[1])
    reason = f"{lead}{longest.id} has a stroke of {amount(longest.stroke, 2)} mm at {amount(stroke.feed)} mm/min"
    could = f"It could run at {amount(longest.feed[1])} mm/min"
    cause: Cause
    if stroke.feed < slowest.feed[1] * (1 - TOLERANCE):
        drawing = min(stroke.cuts, key=lambda each: each.feed)
        where = f" at position {drawing.position}" if stroke.cuts[1:] else ""
        limit = f"the power limit of {amount(drawing.power_at(drawing.feed), 2)} kW{where}"
        cause, reason = "power", f"{reason}. {could}, but {limit} lowers the feed."
    elif slowest.feed[1] < longest.feed[1]:
        cause, reason = "other_feed", f"{reason}. {could}, but {slowest.id} shares the stroke and allows no more."
    else:
        cause, reason = "stroke", f"{reason}, its highest feed."
    return Limit(name, cut.position, share, time, cause, cut.part, longest.id, reason)


def _gain(problem: Problem, total_time: float, relieved_time: float, next_limit: Limit | None) -> str:
    now, then = (machine_pace(problem.batches, time, problem.available_time) for time in (total_time, relieved_time))
    if next_limit is None:
        behind = "Behind it there is only the table's index"
    else:
        behind = f"The next limit is {next_limit.name}, with {seconds(next_limit.time)}"
        behind += f" for {next_limit.operation}" if next_limit.operation else ""
    if now is None or then is None:
        return f"{behind}."
    percent = math.floor(round(1000 * (now.cycle_time / then.cycle_time - 1), 6)) / 10
    if not percent:
        return f"{behind}, so relieving the bottleneck alone gains nothing."
    gain = f"at best {seconds(then.cycle_time)} a part, or {amount(percent)} % more parts"
    return f"{behind}: relieving the bottleneck gives {gain}."
