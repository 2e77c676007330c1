"""The output rule in whole numbers. Every time is rounded down, so the model never loses a valid design."""

import math

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solver.search.kernels.arrays import UNIT_SHIFT
from solver.search.sat.placement import Placement

COARSE, FINE = 2**18, 2**42
"""Ticks in the longest time that a part can spend at a position."""
_LARGEST_SUM = 2**60


def add_output(placement: Placement, resolution: int) -> None:
    instance, model = placement.instance, placement.model
    tasks, turns = instance.tasks, instance.turns
    size = max(placement.capacity)
    slowest_stroke = max(
        tasks.stroke[members].max() * tasks.pace[members].max() for members in map(instance.tasks_of, instance.parts)
    )
    longest = size * (slowest_stroke + tasks.advance + tasks.turret_index)
    if longest * turns.weight.sum() <= turns.cutting_budget:
        return
    longest = min(longest, turns.cutting_budget / turns.weight.min()) or longest
    variables = len(instance.parts) * (len(placement.exists) + instance.positions) + len(turns.weight)
    resolution = min(resolution, _LARGEST_SUM // variables, max(2**30, _LARGEST_SUM // int(turns.weight.sum())))
    weight_unit = math.ceil(turns.weight.sum() * resolution / _LARGEST_SUM)
    clock = _Clock(placement, resolution / longest, resolution)
    loaded = sorted(set(turns.standing.ravel().tolist()) - {-1})
    busy = {part: [clock.position_time(part, position) for position in range(instance.positions)] for part in loaded}
    durations = []
    for standing in turns.standing.tolist():
        durations.append(model.new_int_var(0, resolution, ""))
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
            self._add_workloads(users, busy)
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
        return time

    def _add_workloads(self, users: dict[int, IntVar], busy: IntVar) -> None:
        """Implied, but it prunes sooner: tasks that cannot share a module add up in a unit."""
        for _, members in self.placement.requirements.apart:
            if len(members) > 2 and (here := [task for task in members if task in users]):
                load = LinearExpr.weighted_sum([users[task] for task in here], list(map(self._stroke_ticks, here)))
                self.placement.model.add(busy >= load)
