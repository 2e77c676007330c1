"""What the checker finds out about a design."""

import math
from dataclasses import dataclass, field

from solver.faults import Fault
from solver.fields import Direction
from solver.problem import Operation

Unit = tuple[int, Direction]

# Sums, distances, feeds and the output are all compared with this relative tolerance.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Cut:
    """One part's stroke in one module. `time` includes the advance."""

    part: str
    position: int
    direction: Direction
    module: int
    operations: tuple[Operation, ...]
    stroke: float
    feed: float
    time: float

    @property
    def place(self) -> str:
        return f"position {self.position}, {self.direction} module {self.module}"

    @property
    def thrust(self) -> float:
        return math.fsum(operation.thrust or 0 for operation in self.operations)

    @property
    def lowest_feed(self) -> float:
        return max(operation.feed[0] for operation in self.operations)

    def power_at(self, feed: float) -> float:
        return math.fsum((operation.power or 0) * feed / operation.feed[1] for operation in self.operations)


@dataclass(frozen=True)
class HeadStroke:
    """The one stroke of a rigid vertical head in a batch, and the cuts that it carries. `time` includes the advance."""

    cuts: tuple[Cut, ...]
    stroke: float
    feed: float
    time: float


@dataclass(frozen=True)
class CostItem:
    """`cost` is what must be bought. `reused` says that installed equipment spares some or all of the price."""

    name: str
    direction: Direction
    positions: tuple[int, ...]
    modules: int
    cost: float
    reused: bool = False


@dataclass(frozen=True)
class BatchTime:
    """`time` includes the setup. No turn cuts for less than `shortest_cut`: the loading, or the rigid head's stroke."""

    batch: str
    turns: int
    setup_time: float
    time: float
    shortest_cut: float = 0
    rigid_head: HeadStroke | None = None


@dataclass(frozen=True)
class Report:
    """The figures are None, and the details empty, when the design does not place every operation once."""

    faults: list[Fault]
    cost: float | None = None
    total_time: float | None = None
    modules: dict[Unit, int] = field(default_factory=dict)
    cost_items: list[CostItem] = field(default_factory=list)
    cuts: list[Cut] = field(default_factory=list)
    unit_times: dict[tuple[str, int, Direction], float] = field(default_factory=dict)
    batches: list[BatchTime] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        return not self.faults
