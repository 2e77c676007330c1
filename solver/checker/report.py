"""What the checker finds out about a design."""

from dataclasses import dataclass, field

from solver.faults import Fault
from solver.fields import Direction
from solver.problem import Operation

Unit = tuple[int, Direction]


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


@dataclass(frozen=True)
class CostItem:
    name: str
    direction: Direction
    positions: tuple[int, ...]
    modules: int
    cost: float


@dataclass(frozen=True)
class BatchTime:
    """`time` includes the setup."""

    batch: str
    turns: int
    setup_time: float
    time: float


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
