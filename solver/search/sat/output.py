"""The output rule in whole numbers. Every time is rounded down, so the model never loses a valid design."""

import math

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solver.search.kernels.arrays import UNIT_SHIFT
from solver.search.model.requirements import HeadWork, Weights, scaled
from solver.search.model.turns import batch_of_turns
from solver.search.sat.placement import Placement

COARSE, FINE = 2**18, 2**42
"""Ticks in the longest time that a part can spend at a position."""
_LARGEST_SUM = 2**60


def add_output(placement: Placement, resolution: int) -> None:
    instance, model = placement.instance, placement.model
    tasks, turns = instance.tasks, instance.turns
    size = max(placement.capacity)
    longest = max(turns.loading, size * (instance.longest_stroke_time + tasks.turret_index))
    if longest * turns.weight.sum() <= turns.cutting_budget:
        return
    longest = min(longest, turns.cutting_budget / turns.weight.min()) or longest
    variables = (
        len(instance.parts) * (len(placement.exists) + instance.positions) + 2 * len(turns.weight) + len(tasks.part)
    )
    resolution = min(resolution, _LARGEST_SUM // variables, max(2**30, _LARGEST_SUM // int(turns.weight.sum())))
    weight_unit = math.ceil(turns.weight.sum() * resolution / _LARGEST_SUM)
    clock = _Clock(placement, resolution / longest, resolution)
    loaded = sorted(set(turns.standing.ravel().tolist()) - {-1})
    busy = {part: [clock.position_time(part, position) for position in range(instance.positions)] for part in loaded}
    durations = []
    shortest = [clock.shortest_cut(work) for work in placement.requirements.head_work]
    for batch, standing in zip(batch_of_turns(turns), turns.standing.tolist(), strict=True):
        durations.append(model.new_int_var(0, resolution, ""))
        model.add(durations[-1] >= shortest[batch])
        for position, part in enumerate(standing):
            if part >= 0:
                model.add(durations[-1] >= busy[part][position])
    total = LinearExpr.weighted_sum(durations, [int(weight) // weight_unit for weight in turns.weight])
    model.add(total <= math.ceil(turns.cutting_budget * clock.ticks_per_minute / weight_unit))


class _Clock:
    def __init__(self, placement: Placement, ticks_per_minute: float, most: int) -> None:
        self.placement, self.ticks_per_minute, self.most = placement, ticks_per_minute, most

    def ticks(self, minutes: float) -> int:
        return math.floor(min(minutes * self.ticks_per_minute * (1 - 1e-14), self.most + 1))

    def shortest_cut(self, head_work: list[HeadWork]) -> IntVar | int:
        """What the loading and the rigid head make every turn of a batch take."""
        placement, model = self.placement, self.placement.model
        loading, advance = self.ticks(placement.instance.turns.loading), placement.instance.tasks.advance
        if not head_work:
            return loading
        shortest = model.new_int_var(0, self.most, "")
        model.add(shortest >= loading)
        for work in head_work:
            when = [placement.is_rigid, placement.turned[work.part][work.orientation]]
            for slow in (other for other in head_work if other is work or other.pace > work.pace):
                time = self.ticks(work.stroke * slow.pace + advance)
                model.add(shortest >= time).only_enforce_if(*when, placement.turned[slow.part][slow.orientation])
            for part in dict.fromkeys(other.part for other in head_work):
                for place in placement.head_places if placement.requirements.draws[part] else ():
                    minutes = scaled(placement.requirements.draws[part], work.stroke)
                    model.add(shortest >= self._time_under_load(minutes, place)).only_enforce_if(when)
        return shortest

    def _time_under_load(self, minutes: Weights, place: int) -> LinearExpr:
        at = self.placement.at
        here = [task for task in minutes if place in at[task]]
        cutting = LinearExpr.weighted_sum(
            [at[task][place] for task in here], [self.ticks(minutes[task]) for task in here]
        )
        return cutting + self.ticks(self.placement.instance.tasks.advance)

    def position_time(self, part: int, position: int) -> IntVar:
        placement, model = self.placement, self.placement.model
        busy = model.new_int_var(0, self.most, "")
        for unit in (2 * position, 2 * position + 1):
            places = range(unit << UNIT_SHIFT, (unit << UNIT_SHIFT) + placement.capacity[unit])
            users = {
                task: units[unit]
                for task in placement.instance.tasks_of(part)
                if unit in (units := placement.within(task, UNIT_SHIFT))
            }
            if not users:
                continue
            cutting = LinearExpr.sum([self._module_time(part, place) for place in places])
            model.add(busy >= cutting)
            if len(places) > 1 and (index := self.ticks(placement.instance.tasks.turret_index)):
                used = model.new_bool_var("")
                model.add_bool_and([~user for user in users.values()]).only_enforce_if(~used)
                modules = placement.exists[places[1]] + LinearExpr.sum(
                    [placement.exists[place] for place in places[1:]]
                )
                model.add(busy >= cutting + index * modules).only_enforce_if(used)
            self._add_workloads(part, users, busy)
        return busy

    def _stroke_ticks(self, task: int) -> int:
        tasks = self.placement.instance.tasks
        return self.ticks(tasks.stroke[task] * tasks.pace[task] + tasks.advance)

    def _module_time(self, part: int, place: int) -> IntVar:
        model, at = self.placement.model, self.placement.at
        time = model.new_int_var(0, self.most, "")
        for task in self.placement.instance.tasks_of(part):
            if place in at[task]:
                model.add(time >= self._stroke_ticks(task)).only_enforce_if(at[task][place])
        for long, slow, minutes in self.placement.requirements.slow_pairs[part]:
            if place in at[long] and place in at[slow]:
                model.add(time >= self.ticks(minutes)).only_enforce_if(at[long][place], at[slow][place])
        for task, shares in self.placement.requirements.slow_loads[part]:
            if place in at[task]:
                model.add(time >= self._time_under_load(shares, place)).only_enforce_if(at[task][place])
        return time

    def _add_workloads(self, part: int, users: dict[int, IntVar], busy: IntVar) -> None:
        """Implied, but it prunes sooner: tasks that cannot share a module add up in a unit."""
        for members in self.placement.requirements.rivals[part]:
            if here := [task for task in members if task in users]:
                load = LinearExpr.weighted_sum([users[task] for task in here], list(map(self._stroke_ticks, here)))
                self.placement.model.add(busy >= load)
