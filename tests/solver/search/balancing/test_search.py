"""The search of a line, against trying every order of its tasks, and on lines built around a known best."""

from functools import cache
from itertools import chain, pairwise, repeat
from random import Random

import numpy as np
import pytest

from solver.search.balancing import branching, search
from solver.search.balancing.line import Line, fewest_stations, ordered
from solver.search.balancing.search import LineSearch
from solver.search.balancing.states import new_states


def line_of(times, cycle_time, most_tasks, density, random):
    """Tasks precede only later ones of `times`, and are then shuffled."""
    size = len(times)
    precedes = np.array([[one < other and random.random() < density for other in range(size)] for one in range(size)])
    for task in range(size):
        precedes |= precedes[:, [task]] & precedes[task]
    order = random.sample(range(size), size)
    return Line(np.array(times)[order], precedes[np.ix_(order, order)], cycle_time, most_tasks)


@cache
def small_line(seed):
    """With its fewest stations."""
    random = Random(seed)
    cycle_time = random.choice([4, 6, 9, 12, 20, 60])
    longest = random.choice([cycle_time // 2, 2 * cycle_time // 3, cycle_time])
    times = [random.randint(0, longest) for _ in range(random.randint(5, 10))]
    line = line_of(times, cycle_time, random.choice([2, 3, 10, 10]), random.choice([0.1, 0.25, 0.4]), random)
    needs = [sum(1 << before for before in np.flatnonzero(column).tolist()) for column in line.precedes.T]
    tasks = [(1 << task, needs[task], time) for task, time in enumerate(line.time.tolist())]
    stations, reached = 0, {0}
    while 2 ** len(times) - 1 not in reached:
        stations, loads = stations + 1, {(done, 0) for done in reached}
        for _ in range(line.most_tasks):
            loads = {
                (done | bit, load + time)
                for done, load in loads
                for bit, needed, time in tasks
                if not (done & bit or needed & ~done) and load + time <= cycle_time
            }
            reached |= {done for done, _ in loads}
    return line, stations


def planted_line(seed, stations, most_tasks=4):
    """Every station is full, so no fewer will do, and few other lines are as good."""
    random = Random(seed)
    cycle_time, times = random.choice([12, 30, 200]), []
    for _ in range(stations):
        cuts = sorted(random.choices(range(cycle_time + 1), k=random.randrange(1, most_tasks)))
        times += [end - start for start, end in pairwise([0, *cuts, cycle_time])]
    return line_of(times, cycle_time, random.choice([most_tasks, 24]), random.choice([1, 3, 6]) / len(times), random)


def fewest(line, most_stations):
    """What the search proves, after checking that it has such a line."""
    found = LineSearch(line, most_stations)
    for _ in found.steps():
        pass
    if found.fewest <= most_stations:
        station = found.station_of
        assert set(station.tolist()) == set(range(found.fewest))
        assert np.bincount(station, line.time).max() <= line.cycle_time
        assert np.bincount(station).max() <= line.most_tasks
        assert not (line.precedes & (station[:, None] > station)).any()
    return found.fewest


@pytest.fixture
def pausing_at_every_step(monkeypatch):
    monkeypatch.setattr(search, "fastest", lambda kernel: kernel)
    monkeypatch.setattr(search, "_FIRST_ROOM", 4)
    monkeypatch.setattr(branching, "_STEPS_PER_VISIT", 0)
    monkeypatch.setattr(branching, "_STATES_PER_VISIT", 1)


def test_it_finds_and_proves_the_fewest_stations():
    needed_a_search = 0
    for seed in range(500):
        line, stations = small_line(seed)
        for most_stations in (stations - 1, stations, 10):
            assert fewest(line.reversed() if seed % 2 else line, most_stations) == stations, f"line {seed}"
        needed_a_search += fewest_stations(ordered(line)[0]) < stations
    assert needed_a_search > 10


def test_it_finds_a_planted_line_without_idle_time():
    for seed in range(300):
        stations = 4 + seed % 7
        assert fewest(planted_line(seed, stations), stations + seed % 3) == stations, f"line {seed}"


def test_sets_of_more_tasks_than_a_word_has_bits():
    for seed in range(6):
        line = planted_line(seed, stations=24, most_tasks=8)
        assert len(line.time) > 64
        assert fewest(line, 32) == 24, f"line {seed}"


def test_pauses_and_restarts_with_more_memory_lose_nothing(pausing_at_every_step):
    for seed in range(50):
        line, stations = small_line(seed)
        assert fewest(line, 10) == stations, f"line {seed}"
        assert fewest(planted_line(seed, 4), 7) == 4, f"line {seed}"


def test_each_end_alone_finds_a_planted_line_after_worse_ones():
    improved = 0
    for seed in range(150):
        end, found = search._FromOneEnd(planted_line(seed, stations=10), seed % 2 == 1, most_stations=14), [15]
        while found[-1] > 10:
            outcome = end.advance(found[-1] - 1)
            assert outcome != branching.EXHAUSTED, f"line {seed}"
            if outcome > 0:
                found.append(end.stations_in(outcome).max() + 1)
            elif outcome == branching.OUT_OF_MEMORY:
                assert end.start_with_more_memory(14)
        improved += len(found) > 2
    assert improved > 10


def test_a_paused_listing_misses_no_load_when_fewer_stations_are_wanted(pausing_at_every_step):
    def first_loads(line, stations, visits_with_more):
        states, loading = new_states(len(line.time), 10, room=256), branching.new_loading(line)
        limits = chain([10] * visits_with_more, repeat(stations))
        while states.queue[0]:
            loading.next_level[0] = 0
            branching.branch(line, states, loading, next(limits), steps=1)
        return set(states.done[: states.used[0], 0].tolist())

    # In line 1474, which is rare in this, a task that the paused load had left out becomes due.
    for seed in [*range(50), 1474]:
        line, stations = ordered(small_line(seed)[0])[0], small_line(seed)[1]
        wanted = first_loads(line, stations, 0)
        for visits in (2, 3, 5, 8):
            assert first_loads(line, stations, visits) >= wanted, f"line {seed}"


def test_nothing_is_proved_when_the_memory_runs_out(pausing_at_every_step, monkeypatch):
    monkeypatch.setattr(search, "_MOST_BYTES_PER_END", 400)
    found = LineSearch(planted_line(0, stations=8), 10)
    for _ in found.steps():
        pass
    assert (found.fewest, found.most_stations, found.station_of) == (8, 10, None)
