"""The paper's construction: fill the machine module by module with tasks whose predecessors are placed.

Four changes make it useful when the output is tight:
- a unit takes a task only while it stays within a time allowance;
- each unit is filled several times, and the fullest fillings go on (a beam search);
- half the starts work backwards from the last position;
- a start that leaves tasks over, or parts tasks that belong together, is handed on for repair.
"""

from collections.abc import Callable, Collection
from random import Random
from typing import NamedTuple

import numpy as np

from solver.search.kernels import arrays
from solver.search.kernels.arrays import HORIZONTAL, UNIT_SHIFT, Ints, in_window
from solver.search.model.instance import Instance, Plan
from solver.search.model.relations import Relations
from solver.search.model.twins import Need

_LONG_TASKS_FIRST = 1.01
"""Of two fillings that are as full, prefer the one with longer tasks: short ones fit in more easily later."""
_LONGEST_HEAD_SHARE, _ALIKE_SHARE = 0.55, 0.8
_BARS_FROM_UNIT = arrays.OTHER_UNIT | arrays.OTHER_POSITION
_BARS_FROM_OPPOSITE_UNIT = arrays.OTHER_POSITION | arrays.NOT_LATER | arrays.NOT_EARLIER


class _Cut(NamedTuple):
    """One part's tasks in a module, as `Tasks` describes a single one."""

    stroke: float
    pace: float
    slowest: float
    draw: float
    thrust: float

    @property
    def is_possible(self) -> bool:
        return self.pace <= self.slowest and self.thrust <= 1

    def joined(self, other: "_Cut") -> "_Cut":
        draw, slowest = self.draw + other.draw, min(self.slowest, other.slowest)
        pace = max(self.pace, other.pace, draw)
        return _Cut(max(self.stroke, other.stroke), pace, slowest, draw, self.thrust + other.thrust)


class _Filling(NamedTuple):
    work: float
    place: Ints
    waits_for: list[int]
    ready: list[int]


def construct(instance: Instance, random: Random, width: int, halted: Callable[[], bool]) -> Plan:
    """Tasks that are left over have a negative place."""
    construction = _Construction(instance, random, width)
    beam = [construction.empty]
    for places in construction.units:
        if places and beam[0].ready:
            fillings = [construction.fill_unit(each, places) for each in beam for _ in range(width) if not halted()]
            distinct = {frozenset(each.ready): each for each in fillings or beam}
            beam = sorted(distinct.values(), key=lambda each: -each.work)[:width]
    return instance.without_gaps(Plan(beam[0].place, construction.orientation))


class _Construction:
    """The random choices of one start."""

    def __init__(self, instance: Instance, random: Random, width: int) -> None:
        self.instance, self.random = instance, random
        tasks, turns = instance.tasks, instance.turns
        self._part = tasks.part.tolist()
        self._cut = list(map(_Cut, *(getattr(tasks, name).tolist() for name in _Cut._fields)))
        self._needs: list[list[Need]] = [[] for _ in self._part]
        for need in instance.tooling.needs:
            self._needs[need.task].append(need)
        self._work = ((tasks.stroke * tasks.pace + tasks.advance + 1e-9) ** _LONG_TASKS_FIRST).tolist()
        vertical = self._choose_vertical()
        self.orientation = self._choose_orientations(has_vertical=any(vertical))
        self._direction = tasks.direction[self.orientation[tasks.part], np.arange(len(tasks.part))].tolist()
        generous = width == 1 and random.random() < 0.25
        self._allowance = turns.cutting_budget / max(1, turns.weight.sum()) * (1.3 if generous else 1)
        self.units, arcs = self._choose_units(vertical), instance.arcs
        if random.random() < 0.5:
            self.units, arcs = [places[::-1] for places in reversed(self.units)], [arc[::-1] for arc in arcs]
        self._followers: list[list[int]] = [[] for _ in self._part]
        waits_for = [0] * len(self._part)
        for first, then in arcs:
            self._followers[first].append(then)
            waits_for[then] += 1
        ready = [task for task, count in enumerate(waits_for) if not count]
        self.empty = _Filling(0, np.full(len(waits_for), -1), waits_for, ready)

    def fill_unit(self, before: _Filling, places: range) -> _Filling:
        filling = _Filling(0, before.place.copy(), before.waits_for.copy(), before.ready.copy())
        opposite = self.instance.relations[before.place >> UNIT_SHIFT == places[0] >> UNIT_SHIFT ^ 1]
        barred = np.bitwise_or.reduce(opposite, axis=0) & _BARS_FROM_OPPOSITE_UNIT
        spent: dict[int, float] = {}
        work = before.work
        for place in places:
            self.random.shuffle(filling.ready)
            if not (placed := self._fill_module(filling, place, barred.copy(), spent)):
                break
            for task in placed:
                work += self._work[task]
                barred |= self.instance.relations[task] & _BARS_FROM_UNIT
                filling.ready.remove(task)
        return filling._replace(work=work)

    def _choose_vertical(self) -> tuple[int, ...]:
        space = self.instance.space
        heads = [option for option in space.verticals if max(option) <= 1]
        wants_longest = heads and self.random.random() < _LONGEST_HEAD_SHARE
        return max(heads, key=sum) if wants_longest else space.any_vertical(self.random)

    def _choose_orientations(self, has_vertical: bool) -> Ints:
        """Mates mostly lie alike, or they could share no vertical tool."""
        usable, random = self.instance.orientations, self.random
        chosen = np.array([random.randrange(len(options)) for options in usable])
        for part, options in enumerate(() if has_vertical else usable):
            chosen[part] = next((n for n, option in enumerate(options) if option.vertical is None), chosen[part])
        for leader, *others in self.instance.tooling.families:
            for part in others if others and random.random() < _ALIKE_SHARE else ():
                sides, wanted = [option.vertical for option in usable[part]], usable[leader][chosen[leader]].vertical
                chosen[part] = sides.index(wanted) if wanted in sides else chosen[part]
        return chosen

    def _choose_units(self, vertical: tuple[int, ...]) -> list[range]:
        """The places that each unit may have, in the order of the positions."""
        space, random = self.instance.space, self.random
        turret_share = 1 if space.modules_are_free else random.uniform(0.2, 1.5)
        units = []
        for position, count in enumerate(vertical):
            sizes = space.horizontal_sizes(position, count)
            largest = sizes.stop - 1 if random.random() < turret_share else max(sizes.start, min(1, sizes.stop - 1))
            for unit, modules in (2 * position, count), (2 * position + HORIZONTAL, largest):
                units.append(range(unit << UNIT_SHIFT, (unit << UNIT_SHIFT) + modules))
        return units

    def _fill_module(self, filling: _Filling, place: int, barred: Relations, spent: dict[int, float]) -> list[int]:
        """Gives the tasks placed, and adds to each part's time `spent` in the unit."""
        tasks = self.instance.tasks
        placed: list[int] = []
        cuts: dict[int, _Cut] = {}

        def is_admissible(task: int) -> bool:
            if barred[task] or self._direction[task] != place >> UNIT_SHIFT & 1:
                return False
            part = self._part[task]
            cut = cuts[part].joined(self._cut[task]) if part in cuts else self._cut[task]
            on_time = spent.get(part, 0) + cut.stroke * cut.pace + tasks.advance <= self._allowance
            is_first = part not in spent and part not in cuts
            is_ready = filling.place[task] < 0 and not filling.waits_for[task]
            return is_ready and (is_first or (on_time and cut.is_possible)) and in_window(tasks, task, place)

        for ready in filling.ready:  # it grows meanwhile, by the tasks that a combination tool may take along
            for task in self._with_twins(ready, cuts, is_admissible) if is_admissible(ready) else ():
                part = self._part[task]
                cuts[part] = cuts[part].joined(self._cut[task]) if part in cuts else self._cut[task]
                filling.place[task] = place
                placed.append(task)
                barred |= self.instance.relations[task] & arrays.APART
                for follower in self._followers[task]:
                    filling.waits_for[follower] -= 1
                    if not filling.waits_for[follower]:
                        filling.ready.append(follower)
        for part, cut in cuts.items():
            spent[part] = spent.get(part, 0) + cut.stroke * cut.pace + tasks.advance + tasks.turret_index
        return placed

    def _with_twins(self, task: int, present: Collection[int], is_admissible: Callable[[int], bool]) -> list[int]:
        """What must join the module with the task under fixed tooling; nothing if that cannot be.

        The first task of a family decides which of its mates share the module: all that can.
        """
        part, needs = self._part[task], self._needs[task]
        if part not in present and any(need.mate in present for need in needs):
            return []
        together = [task]
        for need in needs:
            if need.mate in present or part not in present:
                twin = next(filter(is_admissible, need.twins), None)
                if twin is None and need.mate in present:
                    return []
                together += [] if twin is None or twin in together else [twin]
        return together
