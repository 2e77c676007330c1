"""Search a line from both ends for its fewest stations."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from solver.search.balancing.branching import EXHAUSTED, OUT_OF_MEMORY, PAUSED, branch, new_loading
from solver.search.balancing.line import Line, fewest_stations, ordered
from solver.search.balancing.states import START, bytes_per_state, holds, new_states
from solver.search.kernels.arrays import Ints
from solver.search.kernels.compiled import fastest

_STEPS_PER_SLICE, _STEPS_UNCOMPILED = 100_000, 1000
_FIRST_ROOM, _GROWTH = 2**14, 8
_MOST_BYTES_PER_END = 128 * 2**20


class LineSearch:
    def __init__(self, line: Line, most_stations: int) -> None:
        self._line = line
        self.most_stations = most_stations
        """Only so many or fewer are still looked for."""
        self.fewest = 1
        """Proved: no fewer stations will do."""
        self.station_of: Ints | None = None
        """The best found: each task's station, counted from 0."""

    def steps(self) -> Iterator[None]:
        """Until the best is proved or the memory is used up. The ends take turns: mostly one has far fewer choices."""
        line = self._line
        if len(line.time) <= line.most_tasks and line.time.sum() <= line.cycle_time:
            self.station_of, self.most_stations = np.zeros_like(line.time), 0
        elif len(line.time) > self.most_stations * line.most_tasks:
            self.fewest = self.most_stations + 1
        else:
            yield from self._branch()
        yield

    def _branch(self) -> Iterator[None]:
        ends = [_FromOneEnd(self._line, backwards, self.most_stations) for backwards in (False, True)]
        self.fewest = min(max(fewest_stations(end.line) for end in ends), self.most_stations + 1)
        while ends and self.fewest <= self.most_stations:
            yield
            end = ends.pop(0)
            outcome = end.advance(self.most_stations)
            if outcome == EXHAUSTED:
                self.fewest = self.most_stations + 1
            elif outcome > PAUSED:
                self.station_of = end.stations_in(outcome)
                self.most_stations = int(self.station_of.max())
            if outcome != OUT_OF_MEMORY or end.start_with_more_memory(self.most_stations):
                ends.append(end)


class _FromOneEnd:
    def __init__(self, line: Line, backwards: bool, most_stations: int) -> None:
        self.line, self._order = ordered(line.reversed() if backwards else line)
        self._backwards = backwards
        self.loading = new_loading(self.line)
        self.states = new_states(len(line.time), most_stations, _FIRST_ROOM)

    def advance(self, most_stations: int) -> int:
        kernel = fastest(branch)
        steps = _STEPS_UNCOMPILED if kernel is branch else _STEPS_PER_SLICE
        return int(kernel(self.line, self.states, self.loading, most_stations, steps))

    def start_with_more_memory(self, most_stations: int) -> bool:
        tasks, room = len(self._order), len(self.states.stations)
        affordable = 1 << (_MOST_BYTES_PER_END // bytes_per_state(tasks)).bit_length() - 1
        if room < affordable:
            self.states = new_states(tasks, most_stations, min(_GROWTH * room, affordable))
        return room < affordable

    def stations_in(self, state: int) -> Ints:
        """Each task's station, counted from 0 at the start of the line."""
        station_of = np.zeros(len(self._order), np.int64)
        while state != START:
            state = self.states.parent[state]
            station_of[self._order] += [not holds(self.states.done, state, task) for task in range(len(station_of))]
        return station_of.max() - station_of if self._backwards else station_of - 1


def sample_calls() -> dict[Callable[..., Any], tuple[Any, ...]]:
    """A call of the kernel with the types that it always gets, to compile it."""
    end = _FromOneEnd(Line(np.ones(2, np.int64), np.zeros((2, 2), bool), 1, 1), False, 2)
    return {branch: (end.line, end.states, end.loading, 2, 0)}
