"""The process sheet of each part: its way through the machine."""

from dataclasses import dataclass
from itertools import groupby

import solver
from designs.variants.analysis.machine import Analysis, unit_name
from solver.appraisal.strokes import under_rigid_head


@dataclass(frozen=True)
class Step:
    """One part at one unit. `time` is that of its `cuts` and of the turret's `indexing`.

    `sides` face a horizontal unit, one after another. `turn_from` faced the one before, if that was another side.
    `rigid_strokes` are those of a rigid head, by batch; `cuts` then has the slowest.
    """

    position: int
    unit: str
    is_turret: bool
    cuts: list[solver.Cut]
    indexing: float
    time: float
    slowest: bool
    sides: list[str]
    turn_from: str | None
    rigid_strokes: dict[str, solver.Cut]

    @property
    def facing(self) -> str:
        if not self.sides:
            return ""
        words = f"Side “{self.sides[0]}” faces the unit."
        if self.turn_from is not None:
            words = f"The fixture turns from side “{self.turn_from}”, so that side “{self.sides[0]}” faces the unit."
        if self.sides[1:]:
            others = ", ".join(f"“{side}”" for side in self.sides[1:])
            words += f" It also works on {others}: the fixture must turn here, or the head needs angled spindles."
        return words


@dataclass(frozen=True)
class ProcessSheet:
    part: solver.Part
    orientation: solver.Orientation
    steps: list[Step]
    longest_time: float

    @property
    def fixture_turns(self) -> bool:
        return len({side for step in self.steps for side in step.sides}) > 1


def process_sheet(analysis: Analysis, part: solver.Part) -> ProcessSheet:
    report, longest = analysis.report, analysis.longest_time(part.id)
    steps, faced = [], None
    own_cuts = (cut for cut in analysis.cuts if cut.part == part.id)
    for unit, group in groupby(own_cuts, key=lambda cut: (cut.position, cut.direction)):
        cuts, modules, time = list(group), report.modules[unit], analysis.unit_times[part.id, *unit]
        worked = [each.side for cut in cuts for each in cut.operations] if unit[1] == "horizontal" else []
        sides = list(dict.fromkeys(worked))
        step = Step(
            position=unit[0],
            unit=f"{unit[1]} {unit_name(modules)}".capitalize(),
            is_turret=modules > 1,
            cuts=cuts,
            indexing=analysis.problem.machine.times.turret_index * modules if modules > 1 else 0,
            time=time,
            slowest=time == longest,
            sides=sides,
            turn_from=faced if sides and faced != sides[0] else None,
            rigid_strokes=under_rigid_head(cuts[0], report.batches),
        )
        steps.append(step)
        faced = worked[-1] if worked else faced
    chosen = next(option for option in part.orientations if option.id == analysis.design.orientations[part.id])
    return ProcessSheet(part, chosen, steps, longest)


def process_sheets(analysis: Analysis) -> list[ProcessSheet]:
    return [process_sheet(analysis, part) for part in analysis.problem.parts]


def tied_operations(problem: solver.Problem, *kinds: str) -> dict[str, frozenset[str]]:
    """For each operation, itself and all that rules of these kinds tie to it, directly or through others."""
    ties = {operation.id: frozenset([operation.id]) for operation in problem.operations}
    for rule in problem.rules:
        if rule.kind in kinds:
            joined = frozenset().union(*{ties[name] for name in rule.operations})
            ties.update(dict.fromkeys(joined, joined))
    return ties
