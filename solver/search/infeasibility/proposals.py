"""The changes that people make to a problem without a machine. Whether one helps is for `remedies` to find out."""

import math
from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, Context
from itertools import count, pairwise
from typing import Any, NamedTuple

from solver import limits
from solver.appraisal.pace import quantities
from solver.appraisal.wording import amount, duration, listed
from solver.faults import JsonPath
from solver.formats.validation.raw import at
from solver.problem import Operation, Problem
from solver.search.infeasibility.demands import (
    FIXED_TOOLING,
    LOADING,
    POWER,
    SPACING,
    THRUST,
    operation_names,
    operation_paths,
)
from solver.search.infeasibility.slowness import Slowness
from solver.solution import Change, Reason, RemedyKind

_SIZES = {
    "positions": (limits.POSITIONS, "Feasible with {} positions"),
    "max_turret_modules": (limits.TURRET_MODULES, "Feasible with turrets of up to {} modules"),
}
# Within a decade: the usual ratings of motors, and the preferred numbers R10.
_POWERS = (1.1, 1.5, 1.85, 2.2, 3, 4, 5.5, 7.5, 9)
_THRUSTS = (1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8)
_STEPS = 16
_SHORTEST_SHARE_OF_TURN = 1 / 3
_MOST_STROKES = 3
_MOST_BATCHES_TRIED_ALONE = 4
# A second tool would not find the first one's thread, and would leave a step in a finished bore.
_MADE_IN_ONE_STROKE = ("tap", "thread", "ream", "finish")


class Proposal(NamedTuple):
    """Without a `text` it only tests whether a demand is to blame: nobody should build the machine that it gives."""

    text: str | None
    changes: tuple[Change, ...]


class Series(NamedTuple):
    """Ever more drastic proposals about what `path` leads to. Those at the indices `first` are tried first."""

    kind: RemedyKind
    path: JsonPath
    proposals: list[Proposal]
    first: tuple[int, ...] = ()
    operations: tuple[Operation, ...] = ()


def rounded_up(value: float, digits: int) -> float:
    return float(Context(prec=digits, rounding=ROUND_CEILING).create_decimal(f"{value:.12g}"))


def larger_machines(problem: Problem) -> Iterator[Series]:
    for size, (most, text) in _SIZES.items():
        # More than one for each operation would only stay empty.
        now, useful = getattr(problem.machine, size), len(problem.operations)
        path, values = ("machine", size), range(now + 1, min(most, max(useful, now + 1)) + 1)
        # The largest machines take the longest to search.
        doubling = sorted({min(2**power - 2, len(values) - 1) for power in range(1, 6)})
        yield Series("size", path, [_setting(text.format(value), path, value) for value in values], tuple(doubling))


def higher_feeds(slowness: Slowness, operations: list[Operation]) -> Series:
    problem = slowness.problem
    names, paths = operation_names(problem), operation_paths(problem)
    longest = max(step.stroke / step.feed[1] for step in operations)
    shortest = _SHORTEST_SHARE_OF_TURN * min(longest, max(slowness.allowed, 0) or longest)
    # The last step makes the stroke short, and lets it share a module with any other.
    first = operations[0]
    most = max(longest / shortest if shortest else 1, slowness.highest_lowest_feed(first) / first.feed[1])
    proposals: list[Proposal] = []
    for step in range(1, 2 * _STEPS + 1):
        factor, texts, changes = most ** (step / (2 * _STEPS)), [], []
        for operation in operations:
            own, path = operation.feed[1], paths[operation.id]
            feed = rounded_up(factor * (operation.stroke / longest if longest else own), 2)
            if feed > own:
                texts.append(f"{names[operation.id]} at {amount(feed)} mm/min instead of {amount(own)}")
                changes.append(Change(path=(*path, "feed", 1), value=_whole(feed)))
                if operation.power:  # It is stated for the highest feed.
                    changes.append(Change(path=(*path, "power"), value=rounded_up(operation.power * feed / own, 4)))
        proposal = Proposal(f"Feasible with a higher feed: {listed(texts)}", tuple(changes))
        if changes and proposal not in proposals[-1:]:
            proposals.append(proposal)
    return Series("feed", (*paths[operations[0].id], "feed"), proposals, operations=tuple(operations))


def split_strokes(problem: Problem, operations: list[Operation]) -> Series:
    can_split = not any(word in (step.process or "").casefold() for step in operations for word in _MADE_IN_ONE_STROKE)
    counts = range(2, min(_MOST_STROKES, problem.machine.positions) + 1) if can_split else ()
    path = (*operation_paths(problem)[operations[0].id], "stroke")
    return Series(
        "split", path, [_split(problem, operations, strokes) for strokes in counts], tuple(range(len(counts)))
    )


def _split(problem: Problem, operations: list[Operation], strokes: int) -> Proposal:
    """The operation stays as the last stroke, with its pins, its rules and what follows it."""
    data, paths, names = problem.to_json(), operation_paths(problem), operation_names(problem)
    taken, changes, lengths = set(paths), [], dict[JsonPath, int]()
    arcs = [arc.to_json() for arc in problem.precedence]

    def add(path: JsonPath, entry: dict[str, Any]) -> None:
        lengths[path] = lengths.get(path, len(at(data, *path) or ())) + 1
        changes.append(Change(path=(*path, lengths[path] - 1), value=entry))

    for operation in operations:
        path, stroke = paths[operation.id], _whole(rounded_up(operation.stroke / strokes, 4))
        free = (id_ for number in count(1) if (id_ := f"{operation.id}.{number}") not in taken)
        ids = [*(next(free) for _ in range(strokes - 1)), operation.id]
        taken.update(ids)
        changes.append(Change(path=(*path, "stroke"), value=stroke))
        for id_, following in pairwise(ids):
            add(path[:-1], at(data, *path) | {"id": id_, "stroke": stroke})
            add(("precedence",), {"before": id_, "after": following})
            for rule in problem.rules:
                if rule.kind.startswith("different") and operation.id in rule.operations:
                    members = [id_ if each == operation.id else each for each in rule.operations]
                    add(("rules",), {"kind": rule.kind, "operations": members})
        for arc in (arc for arc in arcs if arc["after"] == operation.id):
            add(("precedence",), arc | {"after": ids[0]})
        add(("rules",), {"kind": "different_position", "operations": ids})
    subject = listed([names[operation.id] for operation in operations])
    if operations[1:]:
        return Proposal(f"Feasible with the strokes of {subject} each split over {strokes} positions", tuple(changes))
    text = f"Feasible with the stroke of {subject} split over {strokes} positions, {amount(stroke, 2)} mm at each"
    return Proposal(text, tuple(changes))


def separate_batches(problem: Problem) -> Series:
    """One mixed batch at a time, and then all of them."""
    mixed = [index for index, batch in enumerate(problem.batches) if len(quantities(batch)) > 1]
    choices = [[index] for index in mixed[:_MOST_BATCHES_TRIED_ALONE]] + [mixed] * (len(mixed) > 1)
    path: JsonPath = ("batches", mixed[0]) if len(mixed) == 1 else ("batches",)
    proposals = [_separated(problem, chosen) for chosen in choices]
    return Series("batches", path, proposals, tuple(range(len(proposals))))


def _separated(problem: Problem, chosen: list[int]) -> Proposal:
    batches, taken = problem.to_json()["batches"], {batch.id for batch in problem.batches}
    mixed = [problem.batches[index] for index in chosen]
    for index in reversed(chosen):
        batch, own = problem.batches[index], []
        for part, quantity in quantities(batch).items():
            ids = (f"{batch.id}: {part}" + f" ({number})" * (number > 1) for number in count(1))
            taken.add(id_ := next(id_ for id_ in ids if id_ not in taken))
            own.append(batches[index] | {"id": id_, "sequence": [part], "repeats": quantity})
        batches[index : index + 1] = own
    parts = list(dict.fromkeys(part for batch in mixed for part in quantities(batch)))
    setups = ", each with its own set-up" * any(batch.setup_time for batch in mixed)
    return _setting(f"Feasible with {listed(parts)} in batches of their own{setups}", ("batches",), batches)


def eased(problem: Problem, demand: Reason) -> Series:
    """A limit with a figure in steps, and any other demand removed."""
    machine, path = problem.machine, demand.path
    if path == POWER and machine.max_power:
        values = _preferred(_POWERS, machine.max_power, _most_of_a_part(problem, "power"))
        texts = [f"{amount(value, 2)} kW for each module instead of {amount(machine.max_power, 2)}" for value in values]
    elif path == THRUST and machine.max_thrust is not None:
        values = _preferred(_THRUSTS, machine.max_thrust, _most_of_a_part(problem, "thrust"))
        texts = [f"{amount(value)} N of thrust instead of {amount(machine.max_thrust)}" for value in values]
    elif path == SPACING and machine.spindle_spacing is not None:
        values = _smaller(machine.spindle_spacing)
        texts = [f"a spindle spacing of {amount(mm)} mm instead of {amount(machine.spindle_spacing)}" for mm in values]
    elif path == LOADING:
        values = [seconds / 60 for seconds in _smaller(60 * machine.times.loading)]
        texts = [f"loading in {duration(value)} instead of {duration(machine.times.loading)}" for value in values]
    else:
        is_switch = path[0] == "machine" and getattr(machine, str(path[1])) is True
        text = None if path == FIXED_TOOLING else f"Feasible without this: {demand.text}"
        return Series("demand", path, [_setting(text, path, False if is_switch else None)])
    proposals = [_setting(f"Feasible with {text}", path, _whole(v)) for text, v in zip(texts, values, strict=True)]
    return Series("limit", path, [*proposals, _setting(None, path, None)])


def removals(demands: Iterable[Reason]) -> tuple[Change, ...]:
    """Of entries of lists. The last goes first, so that the others keep their indices."""
    return tuple(Change(path=path, value=None) for path in sorted((each.path for each in demands), reverse=True))


def _setting(text: str | None, path: JsonPath, value: Any) -> Proposal:
    return Proposal(text, (Change(path=path, value=value),))


def _most_of_a_part(problem: Problem, key: str) -> float:
    return max(sum(getattr(step, key) or 0 for step in part.operations) for part in problem.parts)


def _preferred(decade: tuple[float, ...], above: float, enough: float) -> list[float]:
    """Up to the first that is enough."""
    first = math.floor(math.log10(above or 1))
    values = [float(f"{value}e{power}") for power in range(first, first + 6) for value in decade]
    return [value for value, last in zip(values, [0, *values], strict=False) if value > above and last < enough]


def _smaller(value: float) -> list[float]:
    """Round figures below the value and above zero, the largest first."""
    steps = (rounded_up(value * step / _STEPS, 2) for step in range(_STEPS - 1, 0, -1))
    whole = (math.ceil(each) if each > 3 else each for each in steps)
    return [each for each in dict.fromkeys(whole) if 0 < each < value]


def _whole(value: float) -> float:
    return int(value) if value == int(value) else value
