"""What a module's sheet says: the same tables and notes on its page, and in its SVG and DXF files."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import solver
from designs.common.numbers import figure
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.modules import Clash, Module, Tool, modules_of
from designs.variants.analysis.retrofit import ModuleWork, work_by_module
from designs.variants.analysis.tooling import tool_list
from designs.variants.speeds import CuttingData
from designs.variants.tables import number, words
from solver.appraisal.checks import stray_in_words
from solver.appraisal.strokes import under_rigid_head
from solver.appraisal.wording import counted, listed
from solver.checker.physical import stray_tools
from solver.checker.report import TOLERANCE
from solver.formats.workbook.sheets import Sheet, Value

MOST_STRAYS_TOLD = 100
MOST_CLASHES_TOLD = 6
SAME_DEPTH = 0.01
VIEWPOINT = (
    "Lengths are in mm. Coordinates are as the tool sees the part, from the datum that all parts share. "
    "Seen from the part, the head is the mirror image."
)
SPEEDS = "Speeds follow from the feed and the cutting data that the library has today."


@dataclass(frozen=True)
class ModuleSheet:
    """`number` counts the machine's modules from 1. `warnings` call for action, and `notes` qualify the figures."""

    number: int
    module: Module
    spacing: float | None
    tables: list[Sheet]
    warnings: list[str]
    notes: list[str]
    retrofit: ModuleWork | None = None


def module_sheets(analysis: Analysis, cutting: Mapping[str, CuttingData], only: int | None = None) -> list[ModuleSheet]:
    """Of all modules, or `only` of the one with this number."""
    work = work_by_module(analysis)
    return [
        _Writer(analysis, module, cutting).sheet(number, work.get(module.place))
        for number, module in enumerate(modules_of(analysis), 1)
        if only in (None, number)
    ]


def module_warnings(analysis: Analysis, module: Module) -> list[str]:
    return _Writer(analysis, module, {}).warnings()


def tool_table(analysis: Analysis, modules: list[Module] | None = None) -> Sheet:
    columns = [words("Tool", 30), words("Process"), number("Ø, mm"), number("Quantity", 0)]
    rows: list[Sequence[Value]] = [
        [
            tool.name if tool.is_named else f"Tool for {tool.name}",
            ", ".join(tool.processes) or None,
            tool.diameter,
            tool.quantity,
            "; ".join(map(str, tool.places)).capitalize(),
            ", ".join(tool.parts),
        ]
        for tool in tool_list(analysis, modules)
    ]
    return Sheet("Tool list", [*columns, words("Where", 50), words("Parts", 30)], rows)


def rigid_head_table(analysis: Analysis, shown: slice = slice(None)) -> Sheet:
    """The sums are those of the heaviest turn that the loading sequence brings about. It may have no rows."""
    columns = [words("Batch"), number("Stroke, mm"), number("Feed, mm/min"), number("Time, s")]
    rows: list[Sequence[Value]] = []
    for batch, timed in analysis.batches[shown]:
        if (head := timed.rigid_head) is None:
            continue
        cuts = {(cut.part, cut.position): cut for cut in head.cuts}
        positions, length = sorted({cut.position for cut in head.cuts}), len(batch.sequence)
        turns = [
            [cuts[key] for at in positions if (key := (batch.sequence[(turn - at) % length] or "", at)) in cuts]
            for turn in range(length)
        ]
        operations = [each for cut in head.cuts for each in cut.operations]
        power = max(math.fsum(cut.power_at(head.feed) for cut in turn) for turn in turns)
        thrust = max(math.fsum(cut.thrust for cut in turn) for turn in turns)
        sums = _if_known(power, [each.power for each in operations]), _if_known(thrust, [o.thrust for o in operations])
        rows.append([batch.id, head.stroke, head.feed, 60 * head.time, ", ".join(map(str, positions)), *sums])
    sum_columns = [words("Positions", 12), number("Power of all, kW"), number("Thrust of all, N", 0)]
    return Sheet("Rigid head", [*columns, *sum_columns], rows)


class _Writer:
    def __init__(self, analysis: Analysis, module: Module, cutting: Mapping[str, CuttingData]) -> None:
        self.analysis, self.machine, self.module, self.cutting = analysis, analysis.problem.machine, module, cutting
        self.operations = [operation for cut in module.cuts for operation in cut.operations]

    @cached_property
    def strokes(self) -> dict[str, dict[solver.Cut, list[str]]]:
        """For each part, its cut as it is run, and the batches that run it so."""
        by_part: dict[str, dict[solver.Cut, list[str]]] = {}
        for cut in self.module.cuts:
            rigid = under_rigid_head(cut, self.analysis.report.batches)
            strokes = defaultdict(list)
            for batch in (batch.id for batch in self.analysis.problem.batches if cut.part in batch.sequence):
                strokes[rigid.get(batch, cut)].append(batch)
            by_part[cut.part] = strokes or {cut: []}
        return by_part

    def sheet(self, index: int, work: ModuleWork | None) -> ModuleSheet:
        tables, notes = [self._spindles(), self._loads()], list(self._notes())
        if self.module.place.direction == "vertical" and (rigid := rigid_head_table(self.analysis)).rows:
            tables.append(rigid)
            notes.append(
                "The rigid head is one slide, with one stroke and feed in each batch. The limits hold for each of its "
                "modules; the sums over all positions, in the heaviest turn, are not checked against any."
            )
        return ModuleSheet(index, self.module, self.machine.spindle_spacing, tables, self.warnings(), notes, work)

    def warnings(self) -> list[str]:
        analysis, strays = self.analysis, []
        if analysis.tool_warning:
            found = stray_tools(analysis.problem, self.module.cuts, analysis.report.batches, analysis.shared_tools)
            strays = [stray_in_words(stray) for stray in islice(found, MOST_STRAYS_TOLD + 1)]
        if strays[MOST_STRAYS_TOLD:]:
            strays[-1] = f"These are only the first {MOST_STRAYS_TOLD} such cases."
        return [*strays, *self._clashes(), *self._depths()]

    def _spindles(self) -> Sheet:
        rows: list[Sequence[Value]] = []
        for spindle in self.module.spindles:
            alike = defaultdict(list)
            for tool in spindle.tools:
                alike[tool.name, tool.operations[0].side, tool.stroke, self._rpm(tool)].append(tool)
            for (name, side, stroke, rpm), tools in alike.items():
                batches = list(dict.fromkeys(batch for tool in tools for batch in tool.batches))
                heads = sorted({self.module.heads[batch] for batch in batches}) if self.module.head_count > 1 else []
                rows.append(
                    [
                        spindle.number,
                        *(spindle.at or (None, None)),
                        side,
                        name if tools[0].is_named else None,
                        tools[0].diameter,
                        stroke,
                        rpm,
                        ", ".join(each.id for tool in tools for each in tool.operations),
                        ", ".join(batches) or "none",
                        ", ".join(map(str, heads)) or None,
                    ]
                )
        columns = [number("Spindle", 0), number("x", 3), number("y", 3), words("Side"), words("Tool"), number("Ø", 3)]
        columns += [number("Own stroke"), number("rpm", 0)]
        return Sheet("Spindles", [*columns, *map(words, ("Operations", "Batches", "Head"))], rows)

    def _rpm(self, tool: Tool) -> str | None:
        """A combination tool turns as slowly as its slowest step needs. A rigid head may have a feed for each batch."""
        speeds = []
        for cut in self.strokes[tool.part]:
            steps = [data.rpm_at(cut.feed) if (data := self.cutting.get(each.id)) else None for each in tool.operations]
            if None in steps:
                return None
            speeds.append(figure(min(filter(None, steps)), 0))
        return " / ".join(dict.fromkeys(speeds))

    def _loads(self) -> Sheet:
        rows: list[Sequence[Value]] = [
            [
                part,
                ", ".join(batches) or "none",
                cut.stroke,
                cut.feed,
                60 * cut.time,
                _against(cut.power_at(cut.feed), [each.power for each in cut.operations], self.machine.max_power, 2),
                _against(cut.thrust, [each.thrust for each in cut.operations], self.machine.max_thrust, 0),
                self._feed_limit(cut),
            ]
            for part, strokes in self.strokes.items()
            for cut, batches in strokes.items()
        ]
        figures = map(number, ("Stroke, mm", "Feed, mm/min", "Time, s", "Power, kW", "Thrust, N"))
        return Sheet("Strokes and loads", [words("Part"), words("Batches"), *figures, words("Feed set by")], rows)

    def _feed_limit(self, cut: solver.Cut) -> str:
        slowest = min(cut.operations, key=lambda operation: operation.feed[1])
        if cut.feed >= slowest.feed[1] * (1 - TOLERANCE):
            return slowest.id
        at_full_power = cut.power_at(cut.feed) >= (self.machine.max_power or math.inf) * (1 - TOLERANCE)
        return "the power limit" if at_full_power else "the rigid head"

    def _clashes(self) -> Iterator[str]:
        clashes, heads = self.module.clashes, defaultdict(list)
        for batch, head in self.module.heads.items():
            heads[head].append(batch)
        if len(heads) > 1:
            uses = "; ".join(f"head {head} for {listed(batches, 12)}" for head, batches in heads.items())
            yield f"No one head can carry the spindles of all batches, so it must be exchanged: {uses}."
        yield from map(self._clash, clashes[:MOST_CLASHES_TOLD])
        if clashes[MOST_CLASHES_TOLD:]:
            yield f"The drawing marks {counted(len(clashes) - MOST_CLASHES_TOLD, 'more such pair')}."

    def _clash(self, clash: Clash) -> str:
        one, other = (
            f"{each.number} ({listed(sorted(each.batches)) or 'no batch'})" for each in (clash.one, clash.other)
        )
        distance = figure(math.floor(round(100 * clash.distance, 6)) / 100)
        words = (
            f"Spindles {one} and {other} are {distance} mm apart, and need {figure(self.machine.spindle_spacing)} mm."
        )
        return words + (" One batch needs both, so exchanging the head does not help." * clash.is_within_a_batch)

    def _depths(self) -> Iterator[str]:
        """A tool is set back by what its stroke lacks of the module's, and keeps that setting throughout a batch."""
        unfit: dict[str, list[str]] = defaultdict(list)
        for spindle in (spindle for spindle in self.module.spindles if spindle.tools[1:]):
            setbacks = defaultdict(list)
            for tool in spindle.tools:
                for cut, batches in self.strokes[tool.part].items():
                    for batch in batches:
                        setbacks[batch].append(cut.stroke - tool.stroke)
            for batch, lengths in setbacks.items():
                if max(lengths) - min(lengths) > SAME_DEPTH:
                    unfit[batch].append(str(spindle.number))
        for batch, numbers in unfit.items():
            yield (
                f"Check the depths in batch {batch}: on spindle{'s' if numbers[1:] else ''} {listed(numbers, 12)}, no "
                "one setting of the tool gives each part its own stroke. The search does not check this."
            )

    def _notes(self) -> Iterator[str]:
        spindles, machine = self.module.spindles, self.machine
        if any(spindle.at for spindle in spindles):
            yield VIEWPOINT
        if unplaced := [str(spindle.number) for spindle in spindles if not spindle.at]:
            which = f"spindle{'s' if unplaced[1:] else ''} {listed(unplaced, 12)}"
            yield f"No position is known for {which}: not drawn, and the spacing is not checked."
        if machine.spindle_spacing is None and len(unplaced) < len(spindles):
            yield "The machine has no spindle spacing, so it is not checked whether one head can carry these spindles."
        for name, limit in (("power", machine.max_power), ("thrust", machine.max_thrust)):
            if missing := [each.id for each in self.operations if getattr(each, name) is None]:
                yield f"No {name} is known for {listed(missing)}, so it is neither counted nor checked."
            elif limit is None:
                yield f"The machine has no limit for {name}, so it is not checked."
        if any(self._rpm(tool) for spindle in spindles for tool in spindle.tools):
            yield SPEEDS
        if any(each.stroke < cut.stroke for cuts in self.strokes.values() for cut in cuts for each in cut.operations):
            yield "A tool whose own stroke is shorter than the module's must be set back by the difference."
        yield f"Times include {figure(60 * machine.times.advance)} s to advance."


def _if_known(total: float, parts: list[float | None]) -> float | None:
    return None if all(part is None for part in parts) else total


def _against(total: float, parts: list[float | None], limit: float | None, decimals: int) -> str | None:
    if _if_known(total, parts) is None:
        return None
    known = f"{'at least ' if None in parts else ''}{figure(total, decimals)}"
    return known if limit is None else f"{known} of {figure(limit, decimals)}"
