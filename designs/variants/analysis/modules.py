"""Each module as its builder sees it: the spindles of all batches together, and the heads that can carry them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import solver
from designs.variants.analysis.machine import Analysis, Place
from designs.variants.analysis.sheets import tied_operations
from solver.checker.physical import SAME_AXIS
from solver.checker.report import TOLERANCE

Spot = tuple[float, float]


@dataclass(frozen=True)
class Tool:
    """What one part needs on one spindle. With several `operations` it is a combination tool."""

    name: str
    is_named: bool
    part: str
    operations: tuple[solver.Operation, ...]
    batches: tuple[str, ...]

    @property
    def stroke(self) -> float:
        return max(each.stroke for each in self.operations)

    @property
    def diameter(self) -> float | None:
        return max((each.diameter for each in self.operations if each.diameter), default=None)


@dataclass(eq=False)
class Spindle:
    """`view` is the side, where a part is machined from several in this module; else all sides share one view."""

    at: Spot | None
    view: str
    number: int = 0
    tools: list[Tool] = field(default_factory=list)
    operations: set[str] = field(default_factory=set)

    @cached_property
    def batches(self) -> frozenset[str]:
        return frozenset(batch for tool in self.tools for batch in tool.batches)


@dataclass(frozen=True)
class Clash:
    """Two spindles that are too close for one head. Where no batch needs both, exchanging the head resolves it."""

    one: Spindle
    other: Spindle
    distance: float

    @property
    def is_within_a_batch(self) -> bool:
        return not self.one.batches.isdisjoint(self.other.batches)


@dataclass(frozen=True)
class Module:
    """`heads` gives each batch that uses the module the number of its head, from 1."""

    place: Place
    name: str
    cuts: list[solver.Cut]
    spindles: list[Spindle]
    clashes: list[Clash]
    heads: dict[str, int]

    @property
    def head_count(self) -> int:
        return max(self.heads.values(), default=1)

    def tools_in(self, batch: str) -> set[tuple[int, str]]:
        """Each spindle's number, and the name of its tool."""
        return self._tools_by_batch.get(batch, set())

    @cached_property
    def _tools_by_batch(self) -> dict[str, set[tuple[int, str]]]:
        tools = defaultdict(set)
        for spindle in self.spindles:
            for tool in spindle.tools:
                fitted = spindle.number, tool.name
                for batch in tool.batches:
                    tools[batch].add(fitted)
        return tools


def modules_of(analysis: Analysis) -> list[Module]:
    """In the order of the positions."""
    cuts = defaultdict(list)
    for cut in analysis.report.cuts:
        cuts[Place.of(cut)].append(cut)
    tooling = _Tooling(analysis.problem)
    modules = []
    for place in sorted(cuts):
        spindles = tooling.spindles(cuts[place])
        clashes = list(_clashes(spindles, analysis.problem.machine.spindle_spacing))
        heads = _heads([batch.id for batch in analysis.problem.batches], spindles, clashes)
        modules.append(Module(place, _name(analysis, place), cuts[place], spindles, clashes, heads))
    return modules


def _name(analysis: Analysis, place: Place) -> str:
    count = analysis.report.modules[place.unit]
    kind = f"turret, module {place.module} of {count}" if count > 1 else "spindle head"
    return f"Position {place.position}, {place.direction} {kind}"


class _Tooling:
    def __init__(self, problem: solver.Problem) -> None:
        self.ties = tied_operations(problem, "same_spindle")
        self.operations = {operation.id: operation for operation in problem.operations}
        self.order = {name: index for index, name in enumerate(self.operations)}
        self.combinable = defaultdict(set)
        for arc in problem.precedence:
            if arc.may_share_module:
                self.combinable[arc.before].add(arc.after)
                self.combinable[arc.after].add(arc.before)
        loaded = {batch.id: set(batch.sequence) for batch in problem.batches}
        self.batches = {part.id: tuple(id_ for id_ in loaded if part.id in loaded[id_]) for part in problem.parts}

    def spindles(self, cuts: list[solver.Cut]) -> list[Spindle]:
        has_views = any(len({each.side for each in cut.operations}) > 1 for cut in cuts)
        spindles: list[Spindle] = []
        for cut in cuts:
            for operations in self._combined(cut):
                tool = self._tool(cut.part, operations)
                at = next((each.at for each in operations if each.at), None)
                wanted = Spindle(at, operations[0].side if has_views else "")
                ties = {name for each in operations for name in self.ties[each.id]}
                spindle = next((each for each in spindles if self._serves(each, wanted, tool, ties)), wanted)
                if spindle is wanted:
                    spindles.append(spindle)
                spindle.at = spindle.at or at
                spindle.tools.append(tool)
                spindle.operations.update(each.id for each in operations)
        for number, spindle in enumerate(spindles, 1):
            spindle.number = number
        return spindles

    def _combined(self, cut: solver.Cut) -> list[list[solver.Operation]]:
        """The operations of each of the part's tools."""
        tools: list[list[solver.Operation]] = []
        for operation in cut.operations:
            joined = [tool for tool in tools if any(self._share_a_tool(operation, each) for each in tool)]
            for other in joined[1:]:
                joined[0].extend(other)
                tools.remove(other)
            if joined:
                joined[0].append(operation)
            else:
                tools.append([operation])
        return tools

    def _share_a_tool(self, one: solver.Operation, other: solver.Operation) -> bool:
        if one.at and other.at:
            return one.side == other.side and math.dist(one.at, other.at) <= SAME_AXIS
        return other.id in self.ties[one.id] or (one.side == other.side and other.id in self.combinable[one.id])

    def _tool(self, part: str, operations: list[solver.Operation]) -> Tool:
        """Operations of one `same_spindle` rule share a tool, so it has one name for all their parts."""
        tied = sorted({name for each in operations for name in self.ties[each.id]}, key=self.order.__getitem__)
        names = dict.fromkeys(filter(None, (self.operations[name].tool for name in tied)))
        first = self.operations[tied[0]]
        unnamed = f"{first.name} ({first.id})" if first.name else first.id
        return Tool(" + ".join(names) or unnamed, bool(names), part, tuple(operations), self.batches[part])

    def _serves(self, spindle: Spindle, wanted: Spindle, tool: Tool, ties: set[str]) -> bool:
        if spindle.at and wanted.at:
            return spindle.view == wanted.view and math.dist(spindle.at, wanted.at) <= SAME_AXIS
        if not ties.isdisjoint(spindle.operations):
            return True
        # Where no position is known, an equal tool of other batches is taken to stand on the same spindle.
        return (
            spindle.tools[0].name == tool.name
            and not (spindle.at or wanted.at)
            and spindle.view == wanted.view
            and all(
                held.name == tool.name and held.part != tool.part and set(held.batches).isdisjoint(tool.batches)
                for held in spindle.tools
            )
        )


def _clashes(spindles: list[Spindle], spacing: float | None) -> Iterator[Clash]:
    """An idle spindle carries no tool, so between batches only the spindles themselves need room."""
    placed = [(each.at, each) for each in spindles if each.at] if spacing else []
    for (here, one), (there, other) in combinations(placed, 2):
        distance = math.dist(here, there)
        if one.view == other.view and distance < (spacing or 0) * (1 - TOLERANCE):
            yield Clash(one, other, distance)


def _heads(batches: list[str], spindles: list[Spindle], clashes: list[Clash]) -> dict[str, int]:
    """Each batch takes the first head that has room for its spindles."""
    rivals: dict[str, set[str]] = defaultdict(set)
    for clash in clashes:
        for mine, theirs in ((clash.one, clash.other), (clash.other, clash.one)):
            for batch in mine.batches - theirs.batches:
                rivals[batch] |= theirs.batches - mine.batches
    using = {batch for spindle in spindles for batch in spindle.batches}
    heads: dict[str, int] = {}
    for batch in filter(using.__contains__, batches):
        taken = {heads.get(rival) for rival in rivals[batch]}
        heads[batch] = next(number for number in range(1, len(taken) + 2) if number not in taken)
    return heads
