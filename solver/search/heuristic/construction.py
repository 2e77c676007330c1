"""The paper's construction: fill the machine module by module with tasks whose predecessors are placed.

Two changes make it useful when the output is tight. A unit takes a task only while it stays within a time allowance,
and a start that leaves tasks over is handed on for repair instead of being thrown away.
"""

from random import Random

import numpy as np

from solver.kernels.layout import HORIZONTAL, NOT_EARLIER, TOGETHER, UNIT_SHIFT, broken_by, in_reach
from solver.search.instance import Instance, Plan


def construct(instance: Instance, random: Random) -> Plan:
    return _Construction(instance, random).run()


class _Construction:
    def __init__(self, instance: Instance, random: Random) -> None:
        self.instance, self.random = instance, random
        tasks, links, turns = instance.tasks, instance.links, instance.turns
        self.orientation = np.array([random.randrange(count) for count in tasks.orientations])
        self.direction = tasks.direction[self.orientation[tasks.part], np.arange(len(tasks.part))].tolist()
        self.allowance = turns.cutting_budget / max(1, turns.weight.sum()) * random.choice((1, 1, 1.2, 1.5))
        self.place = [-1] * len(tasks.part)
        self.links = [
            list(zip(links.other[start:end].tolist(), links.requires[start:end].tolist(), strict=True))
            for start, end in zip(links.first[:-1], links.first[1:], strict=True)
        ]
        self.waits_for = [sum(requires & NOT_EARLIER > 0 for _, requires in own) for own in self.links]
        # Tasks that many others wait for go first, and long ones before short ones.
        urgency = (tasks.latest.max() + 1 - tasks.latest) * (tasks.stroke * tasks.pace + tasks.advance + 1e-9)
        self.waiting = sorted(range(len(self.place)), key=lambda task: -urgency[task] * random.uniform(0.5, 1.5))

    def run(self) -> Plan:
        catalogue = self.instance.catalogue
        heads = [option for option in catalogue.verticals if max(option) <= 1]
        widest_head = heads and self.random.random() < 0.7
        vertical = max(heads, key=sum) if widest_head else self.random.choice(list(catalogue.verticals))
        turret_share = self.random.uniform(0.2, 1.5)
        for position, count in enumerate(vertical):
            self._fill_unit(2 * position, count)
            sizes = catalogue.horizontal_sizes(position, count)
            largest = (
                sizes.stop - 1 if self.random.random() < turret_share else max(sizes.start, min(1, sizes.stop - 1))
            )
            self._fill_unit(2 * position + HORIZONTAL, largest)
        return Plan(np.array(self.place), self.orientation)

    def _fill_unit(self, unit: int, most_modules: int) -> None:
        spent: dict[int, float] = {}
        for module in range(most_modules):
            cuts = self._fill_module((unit << UNIT_SHIFT) + module, spent)
            if not cuts:
                return
            for part, time in cuts.items():
                spent[part] = spent.get(part, 0) + time + self.instance.tasks.turret_index

    def _fill_module(self, place: int, spent: dict[int, float]) -> dict[int, float]:
        """Gives each part's time in the module."""
        tasks = self.instance.tasks
        strokes: dict[int, tuple[float, float]] = {}
        for task in self.waiting:
            if self.waits_for[task] or self.direction[task] != place >> UNIT_SHIFT & 1 or not self._may_go(task, place):
                continue
            part = int(tasks.part[task])
            stroke, pace = strokes.get(part, (0.0, 0.0))
            stroke, pace = max(stroke, tasks.stroke[task]), max(pace, tasks.pace[task])
            first_in_unit = part not in spent and part not in strokes
            if first_in_unit or spent.get(part, 0) + stroke * pace + tasks.advance <= self.allowance:
                strokes[part], self.place[task] = (stroke, pace), place
                for other, _ in self.links[task]:
                    self.waits_for[other] -= bool(self.instance.relations[other, task] & NOT_EARLIER)
        self.waiting = [task for task in self.waiting if self.place[task] < 0]
        return {part: stroke * pace + tasks.advance for part, (stroke, pace) in strokes.items()}

    def _may_go(self, task: int, place: int) -> bool:
        """A task whose partner is already out of reach goes anyway: repair brings them together."""
        return in_reach(self.instance.tasks, task, place) and not any(
            self.place[other] >= 0 and requires & ~TOGETHER & broken_by(place, self.place[other])
            for other, requires in self.links[task]
        )
