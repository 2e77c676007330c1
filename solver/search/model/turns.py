"""Reduce the batches to their distinct turns, so that no search depends on the number of repeats."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from solver.problem import Batch, Problem
from solver.search.kernels.arrays import Floats, Ints, Turns
from solver.search.model.loads import ALLOWANCE


def count_turns(problem: Problem, rare: float = 0.02) -> Turns:
    """A turn is rare if it comes less than `rare` times as often as the commonest of its batch."""
    positions = problem.machine.positions
    number = {part.id: index for index, part in enumerate(problem.parts)}
    first_of_batch, first_rare, standing = [0], [], []
    weights: list[int] = []
    of_part: list[list[int]] = [[] for _ in problem.parts]
    for batch in problem.batches:
        counts = _turns_of(batch, positions, number)
        if not (problem.machine.times.loading or problem.machine.rigid_vertical_head):
            del counts[(-1,) * positions]  # Nothing else makes an empty table cut.
        counted = counts.most_common()
        frequent = [parts for parts, weight in counted if weight >= rare * counted[0][1]]
        for turn, parts in enumerate(frequent, len(weights)):
            for part in set(parts) - {-1}:
                of_part[part].append(turn)
        first_rare.append(len(weights) + len(frequent))
        standing += [parts for parts, _ in counted]
        weights += [weight for _, weight in counted]
        first_of_batch.append(len(weights))
    return Turns(
        first_of_batch=np.array(first_of_batch, np.int64),
        first_rare=np.array(first_rare, np.int64),
        weight=np.array(weights, np.float64),
        standing=np.array(standing, np.int64).reshape(-1, positions),
        first_of_part=np.cumsum([0, *map(len, of_part)]),
        of_part=np.array([turn for turns in of_part for turn in turns], np.int64),
        loads_part=loads_part(problem),
        loading=float(problem.machine.times.loading),
        cutting_budget=cutting_budget(problem, problem.available_time),
    )


def batch_of_turns(turns: Turns) -> list[int]:
    return np.repeat(np.arange(len(turns.first_rare)), np.diff(turns.first_of_batch)).tolist()


def turns_by_batch(turns: Turns) -> Floats:
    """How many turns of each batch can take time."""
    return np.array([turns.weight[first:end].sum() for first, end in pairwise(turns.first_of_batch)])


def loads_part(problem: Problem) -> Ints:
    """By batch and part: whether the part is in the batch."""
    loaded = [set(batch.sequence) for batch in problem.batches]
    rows = [[part.id in names for part in problem.parts] for names in loaded]
    return np.array(rows, np.int64).reshape(-1, len(problem.parts))


def cutting_budget(problem: Problem, available_time: float) -> float:
    return available_time * ALLOWANCE - idle_time(problem)


def idle_time(problem: Problem) -> float:
    """Setups and table indexing, which no design changes."""
    machine = problem.machine
    return math.fsum(
        batch.setup_time + (batch.repeats * len(batch.sequence) + machine.positions - 1) * machine.times.table_index
        for batch in problem.batches
    )


def _turns_of(batch: Batch, positions: int, number: dict[str, int]) -> Counter[tuple[int, ...]]:
    sequence = [-1 if part is None else number[part] for part in batch.sequence]
    length, loads = len(sequence), batch.repeats * len(sequence)

    def table(newest: int) -> tuple[int, ...]:
        return tuple(
            sequence[load % length] if 0 <= load < loads else -1 for load in range(newest, newest - positions, -1)
        )

    counts = Counter(table(newest) for newest in range(positions - 1))
    counts.update(table(newest) for newest in range(max(loads, positions - 1), loads + positions - 1))
    for newest in range(positions - 1, min(loads, positions - 1 + length)):
        counts[table(newest)] += (loads - newest + length - 1) // length
    return counts
