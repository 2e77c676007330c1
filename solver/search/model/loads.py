"""What each task asks of its module's feed, power and thrust."""

from typing import NamedTuple

import numpy as np

from solver.problem import Machine, Operation
from solver.search.kernels.arrays import NO_LIMIT, Floats

# The model's tolerance, and a little for rounding: a search may accept too much, as the checker has the last word.
ALLOWANCE = 1 + 1.001e-9
TOLERANCE = 1e-9
_TOO_MUCH = 2.0


class Loads(NamedTuple):
    """By task, as `Tasks` describes them."""

    pace: Floats
    slowest: Floats
    draw: Floats
    thrust: Floats


def loads_of(machine: Machine, tasks: list[list[Operation]]) -> Loads:
    def thrust_share(thrust: float) -> float:
        if machine.max_thrust is None or not thrust:
            return 0
        return thrust / machine.max_thrust / ALLOWANCE if thrust < _TOO_MUCH * machine.max_thrust else _TOO_MUCH

    power_per_feed = np.array([sum((step.power or 0) / step.feed[1] for step in task) for task in tasks])
    draw = power_per_feed / (machine.max_power or np.inf)
    lowest_feeds = np.array([max(step.feed[0] for step in task) for task in tasks], np.float64)
    return Loads(
        pace=np.maximum(draw, [1 / min(step.feed[1] for step in task) for task in tasks]),
        slowest=ALLOWANCE / np.maximum(lowest_feeds, 1 / NO_LIMIT),
        draw=draw,
        thrust=np.array([thrust_share(sum(step.thrust or 0 for step in task)) for task in tasks], np.float64),
    )
