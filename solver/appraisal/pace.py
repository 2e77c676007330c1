"""Cycle time and takt, defined once. Times are in minutes.

The cycle time is the running time for each part made: it includes filling and emptying the table, and no setup.
The takt is the cycle time at which the batches would just fill the time available. Batches share that time, so each
is allowed its own running time, stretched in the same proportion.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from solver.appraisal.wording import amount, seconds
from solver.checker.report import TOLERANCE, BatchTime
from solver.problem import Batch, Problem


@dataclass(frozen=True)
class Pace:
    """`quantity` parts are made in `running_time`, and may take `allowed_time`."""

    quantity: int
    running_time: float
    allowed_time: float

    @property
    def cycle_time(self) -> float:
        return self.running_time / self.quantity

    @property
    def takt(self) -> float:
        return self.allowed_time / self.quantity

    @property
    def cycle_seconds(self) -> float:
        return 60 * self.cycle_time

    @property
    def takt_seconds(self) -> float:
        return 60 * self.takt

    @property
    def parts_per_hour(self) -> float:
        return 60 / self.cycle_time

    @property
    def headroom(self) -> float:
        """The percentage more that the same time would make. Negative when the output is missed."""
        excess = self.allowed_time / self.running_time - 1
        return 0 if abs(excess) <= TOLERANCE else 100 * excess

    @property
    def stated_headroom(self) -> float:
        """To a tenth, and towards the weaker claim."""
        return math.floor(round(10 * self.headroom, 9)) / 10

    @property
    def headroom_in_words(self) -> str:
        percent = self.stated_headroom
        if percent == 0:
            return "has no time to spare"
        if percent > 0:
            return f"makes {amount(percent)} % more in the same time"
        return f"makes {amount(-percent)} % too few in the time available"

    def __str__(self) -> str:
        rate = f"{seconds(self.cycle_time)} a part, {amount(self.parts_per_hour)} parts an hour"
        return f"{rate}; the takt is {seconds(self.takt)}"


@dataclass(frozen=True)
class BatchPace:
    """A part's own pace says how often that part comes off the machine while the batch runs."""

    batch: str
    pace: Pace
    parts: dict[str, Pace]


def machine_pace(batches: Sequence[Batch], total_time: float, available_time: float) -> Pace | None:
    """Over all batches. None where nothing is made, or nothing takes time."""
    setups = math.fsum(batch.setup_time for batch in batches)
    quantity = sum(quantities(batch).total() for batch in batches)
    if not quantity or total_time <= setups:
        return None
    return Pace(quantity, total_time - setups, max(0, available_time - setups))


def batch_paces(problem: Problem, times: Sequence[BatchTime]) -> list[BatchPace]:
    """Of the batches that make something and take time."""
    whole = machine_pace(problem.batches, math.fsum(timed.time for timed in times), problem.available_time)
    paces = []
    for batch, timed in zip(problem.batches, times, strict=True):
        made, running = quantities(batch), timed.time - timed.setup_time
        if whole and made and running > 0:
            allowed = running * whole.allowed_time / whole.running_time
            parts = {part: Pace(quantity, running, allowed) for part, quantity in made.items()}
            paces.append(BatchPace(batch.id, Pace(made.total(), running, allowed), parts))
    return paces


def quantities(batch: Batch) -> Counter[str]:
    places = Counter(part for part in batch.sequence if part is not None)
    return Counter({part: count * batch.repeats for part, count in places.items()})
