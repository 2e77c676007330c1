"""The physical limits: whether each module can be built, and whether its tools suit every part that passes it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations

from solver.checker.report import TOLERANCE, BatchTime, Cut
from solver.faults import Fault
from solver.problem import Operation, Problem

SAME_AXIS = 0.01


def broken_limits(problem: Problem, cuts: list[Cut], batches: list[BatchTime]) -> Iterator[Fault]:
    yield from _spindle_spacing(problem, cuts)
    yield from _thrust(problem, cuts)
    yield from _power(problem, cuts)
    yield from _separate_processes(problem, cuts)
    yield from _fixed_tooling(problem, cuts, batches)
    yield from _rigid_head(problem, batches)


class SharedTools:
    """Which operations of two parts are twins: cut by one tool on one spindle."""

    def __init__(self, problem: Problem) -> None:
        self._spindle_rules: dict[str, set[int]] = defaultdict(set)
        for index, rule in enumerate(problem.rules):
            for name in rule.operations if rule.kind == "same_spindle" else ():
                self._spindle_rules[name].add(index)

    def are_twins(self, one: Operation, other: Operation) -> bool:
        if one.tool and (one.tool, one.side) == (other.tool, other.side) and on_one_axis(one, other):
            return True
        return one.id in self._spindle_rules and not self._spindle_rules[one.id].isdisjoint(
            self._spindle_rules.get(other.id, ())
        )


def on_one_axis(one: Operation, other: Operation) -> bool:
    return one.at is not None and other.at is not None and math.dist(one.at, other.at) <= SAME_AXIS


def _figure(value: float, beside: float) -> str:
    """Short, but with enough digits to differ from the figure that it is compared with."""
    digits = next((digits for digits in range(3, 12) if f"{value:.{digits}g}" != f"{beside:.{digits}g}"), 12)
    return f"{float(f'{value:.{max(digits, len(str(int(value))))}g}'):,.12g}"


def _combination_tools(problem: Problem) -> dict[str, str]:
    """For each operation that the problem lets be a step of a combination tool, one name for that tool."""
    linked: dict[str, list[str]] = defaultdict(list)
    links: list[Iterable[str]] = [(arc.before, arc.after) for arc in problem.precedence if arc.may_share_module]
    for first, *others in links + [rule.operations for rule in problem.rules if rule.kind == "same_spindle"]:
        linked[first].extend(others)
        for other in others:
            linked[other].append(first)
    tool_of: dict[str, str] = {}
    for start in linked:
        waiting = [start]
        while waiting:
            if (name := waiting.pop()) not in tool_of:
                tool_of[name] = start
                waiting.extend(linked[name])
    return tool_of


def _spindle_spacing(problem: Problem, cuts: list[Cut]) -> Iterator[Fault]:
    spacing = problem.machine.spindle_spacing
    if spacing is None:
        return
    tool_of, path = _combination_tools(problem), ("machine", "spindle_spacing")
    for cut in cuts:
        spots = sorted(((step.at, step) for step in cut.operations if step.at), key=lambda spot: spot[0])
        widest = max(SAME_AXIS, spacing, *(operation.diameter or 0 for operation in cut.operations))
        for index, (here, one) in enumerate(spots):
            for there, other in spots[index + 1 :]:
                if there[0] - here[0] > widest:
                    break
                if one.side != other.side:
                    continue
                distance = math.dist(here, there)
                needed = max(spacing, ((one.diameter or 0) + (other.diameter or 0)) / 2)
                if distance <= SAME_AXIS:
                    if tool_of.get(one.id, one.id) == tool_of.get(other.id, other.id):
                        continue
                    cause = "lie on one axis, and nothing allows a combination tool for them"
                elif distance < needed * (1 - TOLERANCE):
                    cause = f"are {_figure(distance, needed)} mm apart; their spindles need {needed:,.12g} mm"
                else:
                    continue
                yield Fault(cut.place, f"{one.id!r} and {other.id!r} {cause}", path)
                break  # One neighbour shows the fault, and all pairs of a crowded head would be millions.


def _thrust(problem: Problem, cuts: list[Cut]) -> Iterator[Fault]:
    limit = problem.machine.max_thrust
    for cut in cuts:
        if limit is not None and cut.thrust > limit * (1 + TOLERANCE):
            needs = f"needs {_figure(cut.thrust, limit)} N of thrust for part {cut.part!r}"
            yield Fault(cut.place, f"{needs}; the limit is {limit:,.12g} N", ("machine", "max_thrust"))


def _power(problem: Problem, cuts: list[Cut]) -> Iterator[Fault]:
    limit = problem.machine.max_power
    for cut in cuts:
        # Ranges without a common feed are a fault of their own.
        has_feed = not _is_too_slow(min(operation.feed[1] for operation in cut.operations), cut)
        if limit is not None and has_feed and _is_too_slow(cut.feed, cut):
            needs = f"needs {_figure(cut.power_at(cut.lowest_feed), limit)} kW for part {cut.part!r}"
            message = f"{needs} even at its lowest feed; the limit is {limit:,.12g} kW"
            yield Fault(cut.place, message, ("machine", "max_power"))


def _is_too_slow(feed: float, cut: Cut) -> bool:
    return feed < cut.lowest_feed * (1 - TOLERANCE)


def _separate_processes(problem: Problem, cuts: list[Cut]) -> Iterator[Fault]:
    separate = {name.casefold() for name in problem.machine.separate_processes}
    for cut in cuts if separate else ():
        by_process = {(operation.process or "").casefold(): operation for operation in reversed(cut.operations)}
        for process in sorted(separate & by_process.keys()) if len(by_process) > 1 else ():
            one = by_process[process]
            other = next(operation for name, operation in by_process.items() if name != process)
            message = f"{one.id!r} shares it with {other.id!r}, but the process {one.process!r} needs its own module"
            yield Fault(cut.place, message, ("machine", "separate_processes"))


@dataclass(frozen=True)
class StrayTools:
    """The `operations` of a cut whose tools advance on another part of the batch, which has no twin for them."""

    cut: Cut
    operations: tuple[Operation, ...]
    batch: str
    other_part: str
    other_operations: tuple[Operation, ...]


def stray_tools(
    problem: Problem, cuts: list[Cut], batches: list[BatchTime], tools: SharedTools | None = None
) -> Iterator[StrayTools]:
    """Whether or not the problem asks for fixed tooling."""
    tools, seen = tools or SharedTools(problem), set()
    by_part: dict[str, dict[str, Cut]] = defaultdict(dict)
    for cut in cuts:
        by_part[cut.part][cut.place] = cut
    for batch, timed in zip(problem.batches, batches, strict=True):
        for part, other in permutations(dict.fromkeys(filter(None, batch.sequence)), 2):
            if (part, other) in seen:
                continue
            seen.add((part, other))
            for place, cut in by_part[part].items():
                theirs = by_part[other].get(place)
                if theirs is None and not (timed.rigid_head and cut.direction == "vertical"):
                    continue
                twins = theirs.operations if theirs else ()
                strays = tuple(one for one in cut.operations if not any(tools.are_twins(one, twin) for twin in twins))
                if strays:
                    yield StrayTools(cut, strays, batch.id, other, twins)


def _fixed_tooling(problem: Problem, cuts: list[Cut], batches: list[BatchTime]) -> Iterator[Fault]:
    for stray in stray_tools(problem, cuts, batches) if problem.machine.fixed_tooling else ():
        names = ", ".join(repr(operation.id) for operation in stray.operations)
        why = "uses this module too" if stray.other_operations else "passes under the rigid head"
        message = (
            f"the {'tools' if stray.operations[1:] else 'tool'} of {names} would also cut "
            f"part {stray.other_part!r}, which {why} in batch {stray.batch!r}"
        )
        yield Fault(stray.cut.place, message, ("machine", "fixed_tooling"))


def _rigid_head(problem: Problem, batches: list[BatchTime]) -> Iterator[Fault]:
    for batch in batches:
        if (head := batch.rigid_head) is None:
            continue
        fast = max(head.cuts, key=lambda cut: cut.lowest_feed)
        slow = min(head.cuts, key=lambda cut: cut.feed)
        if fast is not slow and _is_too_slow(head.feed, fast):
            message = (
                f"has no common feed in batch {batch.batch!r}: part {fast.part!r} needs at least {fast.lowest_feed:g} "
                f"mm/min at position {fast.position}, and part {slow.part!r} at most "
                f"{_figure(slow.feed, fast.lowest_feed)} at position {slow.position}"
            )
            yield Fault("rigid vertical head", message, ("machine", "rigid_vertical_head"))
