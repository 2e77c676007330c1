"""The paper's construction: fill the machine module by module with tasks whose predecessors are placed.

Four changes make it useful when the output is tight. A unit takes a task only while it stays within a time allowance.
Each unit is filled several times, and the fullest fillings go on (a beam search). Half the starts work backwards from the last position. A start that leaves tasks over is handed on for
repair instead of being thrown away.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from solver.kernels.layout import APART, HORIZONTAL, NOT_EARLIER, NOT_LATER, TOGETHER, UNIT_SHIFT, broken_by, in_reach
from solver.search.instance import Instance, Plan

_LONG_TASKS_FIRST = 1.01
"""Of two fillings that are as full, prefer the one with longer tasks: short ones fit in more easily later."""


class _Filling(NamedTuple):
    work: float
    place: list[int]
    waits_for: list[int]
    ready: list[int]


class Constructor:
    def __init__(self, instance: Instance, random: Random) -> None:
        self.instance, self.random = instance, random
        tasks, links = instance.tasks, instance.links
        self._part, self._stroke, self._pace = tasks.part.tolist(), tasks.stroke.tolist(), tasks.pace.tolist()
        self._links = [
            list(zip(links.other[start:end].tolist(), links.requires[start:end].tolist(), strict=True))
            for start, end in zip(links.first[:-1], links.first[1:], strict=True)
        ]
        self._neighbours = {
            order: [[other for other, requires in own if requires & order] for own in self._links]
            for order in (NOT_LATER, NOT_EARLIER)
        }
        self._work = (tasks.stroke * tasks.pace + tasks.advance + 1e-9).tolist()
        self._direction: list[int] = []
        self._followers: list[list[int]] = []
        self._allowance = 0.0

    def construct(self, width: int, halted: Callable[[], bool]) -> Plan:
        instance, random, catalogue = self.instance, self.random, self.instance.catalogue
        tasks, turns = instance.tasks, instance.turns
        orientation = np.array([random.randrange(count) for count in tasks.orientations])
        self._direction = tasks.direction[orientation[tasks.part], np.arange(len(tasks.part))].tolist()
        self._allowance = (
            turns.cutting_budget / max(1, turns.weight.sum()) * (1.3 if width == 1 and random.random() < 0.25 else 1)
        )
        heads = [option for option in catalogue.verticals if max(option) <= 1]
        vertical = max(heads, key=sum) if heads and random.random() < 0.7 else random.choice(list(catalogue.verticals))
        turret_share = 1 if catalogue.modules_are_free else random.uniform(0.2, 1.5)
        units = []
        for position, count in enumerate(vertical):
            sizes = catalogue.horizontal_sizes(position, count)
            largest = sizes.stop - 1 if random.random() < turret_share else max(sizes.start, min(1, sizes.stop - 1))
            for unit, modules in (2 * position, count), (2 * position + HORIZONTAL, largest):
                units.append(range(unit << UNIT_SHIFT, (unit << UNIT_SHIFT) + modules))
        backwards = random.random() < 0.5
        self._followers = self._neighbours[NOT_EARLIER if backwards else NOT_LATER]
        waits_for = list(map(len, self._neighbours[NOT_LATER if backwards else NOT_EARLIER]))
        so_far = _Filling(
            0, [-1] * len(waits_for), waits_for, [task for task, count in enumerate(waits_for) if not count]
        )
        beam = [so_far]
        for places in [places[::-1] for places in reversed(units)] if backwards else units:
            if places and beam[0].ready:
                fillings = [self._fill_unit(each, places) for each in beam for _ in range(width) if not halted()]
                distinct = {frozenset(each.ready): each for each in fillings or beam}
                beam = sorted(distinct.values(), key=lambda each: -each.work)[:width]
        return instance.without_gaps(Plan(np.array(beam[0].place), orientation))

    def _fill_unit(self, before: _Filling, places: range) -> _Filling:
        filling = _Filling(0, before.place.copy(), before.waits_for.copy(), before.ready.copy())
        spent: dict[int, float] = {}
        work = before.work
        for place in places:
            self.random.shuffle(filling.ready)
            placed = self._fill_module(filling, place, spent)
            if not placed:
                break
            work += sum(self._work[task] ** _LONG_TASKS_FIRST for task in placed)
            filling.ready[:] = [task for task in filling.ready if filling.place[task] < 0]
        return filling._replace(work=work)

    def _fill_module(self, filling: _Filling, place: int, spent: dict[int, float]) -> list[int]:
        """Gives the tasks placed, and adds to each part's time `spent` in the unit."""
        tasks, placed = self.instance.tasks, []
        cuts: dict[int, tuple[float, float]] = {}
        for task in filling.ready:  # it grows meanwhile, by the tasks that a combination tool may take along
            part = self._part[task]
            stroke, pace = cuts.get(part, (0.0, 0.0))
            stroke, pace = max(stroke, self._stroke[task]), max(pace, self._pace[task])
            on_time = spent.get(part, 0) + stroke * pace + tasks.advance <= self._allowance
            if (on_time or (part not in spent and part not in cuts)) and self._may_go(filling, task, place, placed):
                cuts[part], filling.place[task] = (stroke, pace), place
                placed.append(task)
                for follower in self._followers[task]:
                    filling.waits_for[follower] -= 1
                    if not filling.waits_for[follower]:
                        filling.ready.append(follower)
        for part, (stroke, pace) in cuts.items():
            spent[part] = spent.get(part, 0) + stroke * pace + tasks.advance + tasks.turret_index
        return placed

    def _may_go(self, filling: _Filling, task: int, place: int, beside: list[int]) -> bool:
        """A task whose partner is already out of reach goes anyway: repair brings them together."""
        if self._direction[task] != place >> UNIT_SHIFT & 1 or (
            beside and self.instance.relations[task, beside[-1]] & APART
        ):
            return False
        return in_reach(self.instance.tasks, task, place) and not any(
            (there := filling.place[other]) >= 0 and requires & ~TOGETHER & broken_by(place, there)
            for other, requires in self._links[task]
        )
