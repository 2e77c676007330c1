"""What the shop floor needs: a process sheet for each part, and what to change from one batch to the next."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

import solver
from designs.variants.analysis.machine import Analysis, Place, unit_name


@dataclass(frozen=True)
class Step:
    """One part at one unit. `time` is that of its `cuts` and of the turret's `indexing`."""

    position: int
    unit: str
    is_turret: bool
    cuts: list[solver.Cut]
    indexing: float
    time: float
    slowest: bool


@dataclass(frozen=True)
class ProcessSheet:
    part: solver.Part
    orientation: solver.Orientation
    steps: list[Step]
    longest_time: float


@dataclass(frozen=True)
class Retooling:
    place: Place
    remove: list[str]
    fit: list[str]


@dataclass(frozen=True)
class Changeover:
    """The parts whose fixtures come off and go on, and the tools of each module that changes."""

    before: solver.Batch
    after: solver.Batch
    remove: list[str]
    fit: list[str]
    modules: list[Retooling]


def process_sheet(analysis: Analysis, part: solver.Part) -> ProcessSheet:
    report, longest = analysis.report, analysis.longest_time(part.id)
    steps = []
    own_cuts = (cut for cut in report.cuts if cut.part == part.id)
    for unit, cuts in groupby(own_cuts, key=lambda cut: (cut.position, cut.direction)):
        modules, time = report.modules[unit], report.unit_times[part.id, *unit]
        indexing = analysis.problem.machine.times.turret_index * modules if modules > 1 else 0
        name = f"{unit[1]} {unit_name(modules)}".capitalize()
        steps.append(Step(unit[0], name, modules > 1, list(cuts), indexing, time, slowest=time == longest))
    chosen = next(option for option in part.orientations if option.id == analysis.design.orientations[part.id])
    return ProcessSheet(part, chosen, steps, longest)


def process_sheets(analysis: Analysis) -> list[ProcessSheet]:
    return [process_sheet(analysis, part) for part in analysis.problem.parts]


def changeovers(analysis: Analysis) -> list[Changeover]:
    """From each batch to the next, in the order of the problem."""
    spindles = tied_operations(analysis.problem, "same_spindle")
    return [_changeover(analysis, *batches, spindles) for batches in pairwise(analysis.problem.batches)]


def tied_operations(problem: solver.Problem, *kinds: str) -> dict[str, frozenset[str]]:
    """For each operation, itself and all that rules of these kinds tie to it, directly or through others."""
    ties = {operation.id: frozenset([operation.id]) for operation in problem.operations}
    for rule in problem.rules:
        if rule.kind in kinds:
            joined = frozenset().union(*{ties[name] for name in rule.operations})
            ties.update(dict.fromkeys(joined, joined))
    return ties


def _changeover(
    analysis: Analysis, before: solver.Batch, after: solver.Batch, spindles: dict[str, frozenset[str]]
) -> Changeover:
    old, new = (_tools(analysis, batch, spindles) for batch in (before, after))
    modules = [
        Retooling(
            place,
            remove=[tool for spindle, tool in old[place].items() if spindle not in new[place]],
            fit=[tool for spindle, tool in new[place].items() if spindle not in old[place]],
        )
        for place in sorted(old.keys() | new.keys())
        if old[place].keys() != new[place].keys()
    ]
    return Changeover(before, after, _only_in(analysis, before, after), _only_in(analysis, after, before), modules)


def _only_in(analysis: Analysis, batch: solver.Batch, other: solver.Batch) -> list[str]:
    parts = set(batch.sequence) - set(other.sequence)
    return [f"{part} ({analysis.design.orientations[part]})" for part in sorted(filter(None, parts))]


def _tools(
    analysis: Analysis, batch: solver.Batch, spindles: dict[str, frozenset[str]]
) -> dict[Place, dict[frozenset[str], str]]:
    """Tools of the same name may stand at different spots of a module: only `same_spindle` makes them one."""
    tools: dict[Place, dict[frozenset[str], str]] = defaultdict(dict)
    parts = set(batch.sequence)
    for cut in analysis.report.cuts:
        for operation in cut.operations if cut.part in parts else ():
            name = operation.tool or operation.name
            place = Place(cut.position, cut.direction, cut.module)
            tools[place].setdefault(spindles[operation.id], f"{name} ({operation.id})" if name else operation.id)
    return tools
