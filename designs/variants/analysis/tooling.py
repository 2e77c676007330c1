"""The tools of the whole machine, and what to change from one batch to the next."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import solver
from designs.variants.analysis.machine import Analysis, Place
from designs.variants.analysis.modules import Module, Tool, modules_of

# A spindle's number, and the name of its tool.
Fitted = tuple[int, str]


@dataclass(frozen=True)
class ListedTool:
    """`quantity` is the most that are in the machine at one time."""

    name: str
    is_named: bool
    processes: list[str]
    diameter: float | None
    quantity: int
    places: list[Place]
    parts: list[str]


@dataclass(frozen=True)
class Retooling:
    """`exchange` names the head that comes off and the one that goes on. The tools then are those of the latter."""

    place: Place
    remove: list[str]
    fit: list[str]
    keep: list[str]
    exchange: tuple[int, int] | None


@dataclass(frozen=True)
class Changeover:
    """The parts whose fixtures come off and go on, and each module that changes. `kept` tools stay at work."""

    before: solver.Batch
    after: solver.Batch
    remove: list[str]
    fit: list[str]
    modules: list[Retooling]
    kept: int
    is_last: bool = False


def tool_list(analysis: Analysis, modules: list[Module] | None = None) -> list[ListedTool]:
    modules = modules or modules_of(analysis)
    uses: dict[str, list[tuple[Place, Tool]]] = defaultdict(list)
    for module in modules:
        for spindle in module.spindles:
            for tool in spindle.tools:
                uses[tool.name].append((module.place, tool))
    most: Counter[str] = Counter()
    held = [_tools_held(analysis, module) for module in modules]
    for index in range(len(analysis.problem.batches)):
        most |= Counter(name for heads in held for tools in heads[index].values() for _, name in tools)
    listed = [
        ListedTool(
            name,
            is_named=used[0][1].is_named,
            processes=list(dict.fromkeys(each.process for _, tool in used for each in tool.operations if each.process)),
            diameter=max((tool.diameter for _, tool in used if tool.diameter), default=None),
            quantity=most[name],
            places=list(dict.fromkeys(place for place, _ in used)),
            parts=list(dict.fromkeys(tool.part for _, tool in used)),
        )
        for name, used in uses.items()
    ]
    return sorted(listed, key=lambda tool: (not tool.is_named, tool.processes, tool.diameter or 0, tool.name))


def changeovers(analysis: Analysis, shown: slice = slice(None)) -> list[Changeover]:
    """From each batch to the next, in the order of the problem, and from the last back to the first."""
    batches = analysis.problem.batches
    if len(batches) < 2 or not batches[shown]:
        return []
    modules = [(module, _tools_held(analysis, module)) for module in modules_of(analysis)]
    found = []
    for index, before in list(enumerate(batches))[shown]:
        following = (index + 1) % len(batches)
        after, changes, kept = batches[following], [], 0
        for module, held in modules:
            off, on = (_head_mounted(analysis, module, each) for each in (index, following))
            old, new = held[index][on], held[following][on]
            kept += len(old & new) if after.id in module.heads and off == on else 0
            if old != new or off != on:
                exchange = (off, on) if off != on else None
                changes.append(Retooling(module.place, _told(old - new), _told(new - old), _told(old & new), exchange))
        fixtures = _only_in(analysis, before, after), _only_in(analysis, after, before)
        found.append(Changeover(before, after, *fixtures, changes, kept, is_last=not following))
    return found


def _head_mounted(analysis: Analysis, module: Module, index: int) -> int:
    """A module that rests in this batch has the head of the last batch that used it."""
    batches = analysis.problem.batches
    earlier = (batches[index - back].id for back in range(len(batches)))
    return next((module.heads[batch] for batch in earlier if batch in module.heads), 1)


def _tools_held(analysis: Analysis, module: Module) -> list[dict[int, set[Fitted]]]:
    """For each batch, the tools in each of the module's heads, once the batches go round and round.

    A module that rests keeps its tools. Under a rigid head that works elsewhere it cannot rest, and is emptied.
    """
    heads: dict[int, set[Fitted]] = {number: set() for number in range(1, module.head_count + 1)}
    states = []
    for _ in range(2):
        for index, timed in enumerate(analysis.report.batches):
            if timed.batch in module.heads or (timed.rigid_head and module.place.direction == "vertical"):
                heads = heads | {_head_mounted(analysis, module, index): module.tools_in(timed.batch)}
            states.append(heads)
    return states[len(states) // 2 :]


def _told(tools: Collection[Fitted]) -> list[str]:
    spindles = defaultdict(list)
    for number, name in sorted(tools):
        spindles[name].append(str(number))
    return [f"{name}, spindle{'s' if numbers[1:] else ''} {', '.join(numbers)}" for name, numbers in spindles.items()]


def _only_in(analysis: Analysis, batch: solver.Batch, other: solver.Batch) -> list[str]:
    parts = set(batch.sequence) - set(other.sequence)
    return [f"{part} ({analysis.design.orientations[part]})" for part in sorted(filter(None, parts))]
