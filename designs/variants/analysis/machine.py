"""The checker's report on one design, arranged for those who read it."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import solver
from designs.common.numbers import figure
from solver.appraisal.bottleneck import RIGID_HEAD_NAME, Bottleneck, bottleneck_of
from solver.appraisal.checks import Coverage, ToolWarning, coverage_of, tool_warning
from solver.appraisal.pace import BatchPace, Pace, batch_paces, machine_pace
from solver.appraisal.retrofit import EquipmentChanges
from solver.appraisal.strokes import as_run
from solver.checker.physical import SharedTools
from solver.checker.report import Unit
from solver.checker.timing import UnitTimes, unit_times
from solver.fields import Direction

if TYPE_CHECKING:
    from designs.models import Variant, Version


class Place(NamedTuple):
    position: int
    direction: Direction
    module: int

    def __str__(self) -> str:
        return f"position {self.position}, {self.direction} module {self.module}"

    @classmethod
    def of(cls, cut: solver.Cut) -> "Place":
        return cls(cut.position, cut.direction, cut.module)

    @property
    def unit(self) -> Unit:
        return self.position, self.direction


def places_of(design: solver.Design) -> dict[str, Place]:
    return {row.operation: Place(row.position, row.direction, row.module) for row in design.assignments}


def design_with(orientations: dict[str, str], places: dict[str, Place]) -> solver.Design:
    """Modules that nothing uses any more are dropped, and those behind them move up."""
    counts: Counter[Unit] = Counter()
    numbers = {}
    for place in sorted(set(places.values())):
        counts[place.unit] += 1
        numbers[place] = counts[place.unit]
    rows = (
        solver.Assignment(operation=name, position=place.position, direction=place.direction, module=numbers[place])
        for name, place in places.items()
    )
    return solver.Design(orientations=orientations, assignments=tuple(rows))


def unit_name(modules: int) -> str:
    return "none" if modules == 0 else "spindle head" if modules == 1 else f"turret, {modules} modules"


@dataclass(frozen=True)
class Equipment:
    """One item of the cost. `price` shows the sum, such as "38 + 3 × 9"."""

    name: str
    positions: str
    price: str
    cost: float
    share: float


class Analysis:
    """For a design that places every operation. It may break rules, as one changed by hand often does.

    The problem's `version` tells which machine a retrofit starts from.
    """

    def __init__(self, problem: solver.Problem, design: solver.Design, version: "Version | None" = None) -> None:
        self.problem, self.design, self.version = problem, design, version
        self.report = solver.check(problem, design)
        if self.report.cost is None or self.report.total_time is None:
            raise solver.InvalidInput(self.report.faults)
        self.cost: float = self.report.cost
        self.total_time: float = self.report.total_time
        self.positions = range(1, problem.machine.positions + 1)

    @classmethod
    def of(cls, variant: "Variant") -> Self:
        """Against the time that its version has, so a what-if misses the output."""
        return cls(variant.version.load_problem(), variant.load_design(), variant.version)

    @property
    def broken_rules(self) -> list[solver.Fault]:
        """All but the output."""
        return [fault for fault in self.report.faults if fault.path != ("available_time",)]

    @property
    def misses_output(self) -> bool:
        return len(self.broken_rules) < len(self.report.faults)

    @property
    def spare_time(self) -> float:
        """Negative when the output is missed."""
        spare = self.problem.available_time - self.total_time
        return spare if self.misses_output else max(spare, 0)

    @property
    def positions_in_use(self) -> int:
        return len({position for position, _ in self.report.modules})

    @property
    def has_rigid_head(self) -> bool:
        return any(batch.rigid_head for batch in self.report.batches)

    @property
    def batches(self) -> list[tuple[solver.Batch, solver.BatchTime]]:
        return list(zip(self.problem.batches, self.report.batches, strict=True))

    @cached_property
    def shared_tools(self) -> SharedTools:
        return SharedTools(self.problem)

    @cached_property
    def equipment(self) -> list[Equipment]:
        return [
            Equipment(
                name=f"{item.direction} {unit_name(item.modules)}".capitalize(),
                positions=", ".join(map(str, item.positions)),
                price=self._price(item),
                cost=item.cost,
                share=100 * item.cost / self.cost if self.cost else 0,
            )
            for item in self.report.cost_items
        ]

    @cached_property
    def cuts(self) -> list[solver.Cut]:
        """With the strokes and feeds that the machine runs."""
        return [as_run(cut, self.report.batches) for cut in self.report.cuts]

    @cached_property
    def unit_times(self) -> UnitTimes:
        return unit_times(self.problem.machine.times, self.cuts, self.report.modules)

    @cached_property
    def position_times(self) -> dict[tuple[str | None, int], float]:
        """A part's minutes at each position where it is machined."""
        times: dict[tuple[str | None, int], float] = {}
        for (part, position, _), time in self.unit_times.items():
            times[part, position] = max(time, times.get((part, position), 0))
        return times

    def longest_time(self, part: str) -> float:
        return max(self.position_times.get((part, position), 0) for position in self.positions)

    @cached_property
    def bottleneck(self) -> Bottleneck | None:
        return bottleneck_of(self.problem, self.report)

    @property
    def waits_for_rigid_head(self) -> bool:
        return self.bottleneck is not None and self.bottleneck.name == RIGID_HEAD_NAME

    @property
    def waits_for_vertical_equipment(self) -> bool:
        if self.waits_for_rigid_head or not self.bottleneck:
            return self.waits_for_rigid_head
        times = {unit: time for unit, time in self.report.unit_times.items() if unit[1] == self.bottleneck.position}
        return bool(times) and max(times, key=times.__getitem__)[2] == "vertical"

    @property
    def bottleneck_positions(self) -> list[int]:
        """0 is the loading position. A rigid head is the bottleneck at all of its positions."""
        if self.waits_for_rigid_head:
            return [position for position, direction in self.report.modules if direction == "vertical"]
        return [self.bottleneck.position] if self.bottleneck else []

    @cached_property
    def pace(self) -> Pace | None:
        return machine_pace(self.problem.batches, self.total_time, self.problem.available_time)

    @cached_property
    def batch_paces(self) -> list[BatchPace]:
        return batch_paces(self.problem, self.report.batches)

    @cached_property
    def coverage(self) -> Coverage:
        return coverage_of(self.problem, self.report)

    @cached_property
    def tool_warning(self) -> ToolWarning | None:
        return tool_warning(self.problem, self.report)

    def _price(self, item: solver.CostItem) -> str:
        costs, span = self.problem.machine.costs, item.positions[-1] - item.positions[0]
        if item.reused:
            bought = EquipmentChanges(self.problem.installed, [item]).to_buy
            return f"installed, and {bought[0].name}" if bought else "installed"
        if item.modules > 1:
            return f"turret {figure(costs.turret)} + {item.modules} × {figure(costs.turret_module)} per module"
        return f"head {figure(costs.spindle_head)} + span {span} × {figure(costs.vertical_span)}" if span else ""
