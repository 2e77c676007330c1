"""Prove that no machine at any price makes the output, by bounding each batch's time as if it were the only one.

The sieve would have to refute all equipment for that, and the richest takes it longest.
"""

import math
from dataclasses import dataclass
from random import Random

from solver.problem import Batch, Pins, Problem
from solver.search.model.instance import Instance
from solver.search.model.subproblems import only_parts
from solver.search.model.turns import idle_time
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState

_MARGIN = 1e-6  # far more than the model's tolerance and all rounding
_FIRST_EFFORT, _GROWTH = 0.5, 3


@dataclass
class _Bounds:
    """On the time of one batch, in minutes."""

    alone: Problem
    floor: float
    """Proved: no design takes less."""
    reached: float = math.inf
    """No higher floor can be proved."""
    hope: float = 0
    """The highest floor that may still be proved with the present effort."""


def prove_shortfall(shared: SharedState, random: Random) -> Job:
    """Raise the floors until their sum passes the available time. Ends when that is out of reach, or needless."""
    problem, available = shared.instance.problem, shared.instance.problem.available_time
    batches = [_bounds_of(problem, batch) for batch in problem.batches]
    loads = [batch.repeats * len(batch.sequence) for batch in problem.batches]
    effort = _FIRST_EFFORT / _GROWTH
    while (floor := math.fsum(each.floor for each in batches)) <= available * (1 + _MARGIN):
        lacking = available * (1 + 2 * _MARGIN) - floor
        if shared.best or sum(each.reached - each.floor for each in batches) <= lacking:
            return
        room = sum(each.hope - each.floor for each in batches)
        if room <= 1.1 * lacking:
            effort *= _GROWTH
            open_loads = sum(count for each, count in zip(batches, loads, strict=True) if each.reached > each.floor)
            for each, count in zip(batches, loads, strict=True):
                each.hope = min(each.reached, each.floor + 2 * available * count / open_loads)
            room = max(lacking, sum(each.hope - each.floor for each in batches))
        for each in (each for each in batches if each.hope > each.floor and not shared.best):
            target = each.floor + (each.hope - each.floor) * lacking / room
            _probe(each, target, shared, effort, random)
            yield Slice.PROGRESSED if each.floor == target else Slice.WORKED
    shared.raise_bound(math.inf)


def _bounds_of(problem: Problem, batch: Batch) -> _Bounds:
    """Any design of the problem, without the other parts and the modules that only they use, is one of `alone`."""
    places = tuple(pin.replace(module=None) for pin in problem.pins.operations)
    loosened = problem.replace(batches=(batch,), pins=Pins(orientations=problem.pins.orientations, operations=places))
    alone = only_parts(loosened, set(filter(None, batch.sequence)))
    floor = idle_time(alone)
    return _Bounds(alone, floor, math.inf if alone.parts and Instance(alone).fits_one_model else floor, floor)


def _probe(bounds: _Bounds, minutes: float, outer: SharedState, effort: float, random: Random) -> None:
    from solver.search.sat.engine import Engine

    shared = SharedState(Instance(bounds.alone.replace(available_time=minutes)), halt=outer.halt)
    capacity, seed = tuple(shared.instance.space.most), random.randrange(2**30)
    if shared.settled or Engine(shared, capacity, lambda _: None).solve(effort, seed).bound == math.inf:
        bounds.floor = minutes
    elif shared.best:
        bounds.reached = bounds.hope = min(minutes, shared.best.time)
    else:
        bounds.hope = minutes
