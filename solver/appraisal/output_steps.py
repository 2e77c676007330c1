"""What the cheapest machine costs at other outputs, from the designs and the bounds that searches have given.

An output is a percentage of the present one. As in `Pace.headroom`, the running time grows in proportion and the
setups stay. So more output is the same batches in less time, and a bound for one output holds for all above it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from solver.checker.report import TOLERANCE
from solver.solution import Solution, is_cheaper

LEAST_PERCENT, MOST_PERCENT, PERCENT_APART = 50, 200, 5
PERCENTS = range(LEAST_PERCENT, MOST_PERCENT + 1, PERCENT_APART)
# Far apart at first, so that a search that is stopped early has the outline.
SEARCH_ORDER = list(dict.fromkeys([100, 130, 50, 200, 160, *PERCENTS[::2], *PERCENTS]))


@dataclass(frozen=True)
class TimeBudget:
    """In minutes. `available` is more than the `setups`."""

    available: float
    setups: float

    def available_for(self, percent: float) -> float:
        """The time in which the present batches must be made, if this output is to fit the time available."""
        return self.setups + (self.available - self.setups) * (100 / percent)

    def allows(self, total_time: float, percent: float) -> bool:
        return total_time <= self.available_for(percent) * (1 + TOLERANCE)

    def capacity(self, total_time: float) -> float:
        """The output that a machine makes in the time available."""
        running = total_time - self.setups
        return 100 * (self.available - self.setups) / running if running > 0 else math.inf

    def extra_time(self, total_time: float, percent: float) -> float:
        """What a machine needs for this output, beyond the time available."""
        if self.allows(total_time, percent):
            return 0
        return self.setups + (total_time - self.setups) * percent / 100 - self.available


@dataclass(frozen=True)
class KnownMachine:
    """A checked design. It has the id of the side `run` that found it, or of the `variant` that it is."""

    solution: Solution
    cost: float
    total_time: float
    run: int | None = None
    variant: int | None = None


@dataclass(frozen=True)
class Step:
    """From `first` to `last` percent, the cheapest known `machine`. No machine costs less than `bound`."""

    first: int
    last: int
    machine: KnownMachine | None
    bound: float

    @property
    def is_proved(self) -> bool:
        """That the machine is the cheapest, or that there is none."""
        return not is_cheaper(self.bound, self.machine.cost if self.machine else math.inf)


@dataclass(frozen=True)
class OutputSteps:
    """`bounds` are by output. Infinity says that no machine makes it."""

    budget: TimeBudget
    machines: Sequence[KnownMachine]
    bounds: Mapping[int, float]

    def at(self, percent: int) -> Step:
        able = [each for each in self.machines if self.budget.allows(each.total_time, percent)]
        best = min(able, key=_preference, default=None)
        bounds = [bound for output, bound in self.bounds.items() if output <= percent and self._stands(output)]
        return Step(percent, percent, best, max(bounds, default=0))

    def steps(self) -> list[Step]:
        """A machine has two where it is proved cheapest only for the higher of its outputs."""
        groups = groupby(map(self.at, PERCENTS), key=lambda step: (step.machine, step.is_proved))
        alike = (list(group) for _, group in groups)
        return [Step(steps[0].first, steps[-1].last, steps[0].machine, steps[0].bound) for steps in alike]

    def unproved(self) -> list[int]:
        """In the order in which to search them."""
        return [percent for percent in SEARCH_ORDER if not self.at(percent).is_proved]

    def _stands(self, percent: int) -> bool:
        """A checked design outweighs a proof."""
        cheaper = (each for each in self.machines if is_cheaper(each.cost, self.bounds[percent]))
        return not any(self.budget.allows(each.total_time, percent) for each in cheaper)


def _preference(machine: KnownMachine) -> tuple[float, bool, float]:
    """At equal cost, the machine that the team knows comes first, and then the fastest."""
    return float(f"{machine.cost:.12g}"), machine.run is not None, machine.total_time
