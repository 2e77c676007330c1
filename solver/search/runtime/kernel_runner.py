"""One thread's access to the kernels."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np

from solver.formats.validation import parse_problem
from solver.search.kernels.annealing import new_shop
from solver.search.kernels.arrays import MODULE_MASK, UNIT_SHIFT, Ints, Turns
from solver.search.kernels.compiled import fastest
from solver.search.kernels.fitting import UNFITTABLE, fit, new_notes
from solver.search.kernels.placement_state import new_bench
from solver.search.kernels.proof_cache import new_ledger
from solver.search.kernels.refuting import refute
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance, Plan

_STEPS_PER_TASK = 40


class Trial(NamedTuple):
    """A plan on some equipment, with how many rules it breaks and its cutting time."""

    equipment: Equipment
    plan: Plan
    broken: int
    time: float

    def meets(self, goal: float) -> bool:
        return self.broken == 0 and self.time <= goal


class Workshop:
    def __init__(self, instance: Instance, halt: Ints, random: Random) -> None:
        self.instance, self.random = instance, random
        self.shop = new_shop(instance.tasks, instance.turns, halt, random.randrange(1, 2**32))
        self.notes = new_notes(self.shop)
        self.bench = new_bench(instance.tasks, instance.links, instance.positions, halt)
        self.ledger = new_ledger(instance.tasks, instance.turns)
        self._pinned_modules = np.array(instance.catalogue.fewest)
        for pin in instance.problem.pins.operations:
            for direction in instance.directions_of(instance.task_of[pin.operation]):
                unit = 2 * (pin.position - 1) + direction
                self._pinned_modules[unit] = max(self._pinned_modules[unit], pin.module or 0)

    def fit(self, equipment: Equipment, start: Plan, goal: float, patience: int, care: int = 1) -> Trial:
        """Anneal from the start towards a valid plan within `goal` minutes of cutting. No patience only judges it."""
        instance, shop, prices = self.instance, self.shop, self.instance.catalogue.prices
        shop.modules[:], shop.place[:], shop.orientation[:] = equipment, start.place, start.orientation
        # Where a smaller unit is dearer, leaving a module unused would raise the cost.
        must_be_full = [count * (max(prices[: count + 1]) > prices[count]) for count in equipment]
        shop.required[:] = np.maximum(must_be_full, np.minimum(self._pinned_modules, equipment))
        shop.mean_turn[0] = goal / max(1, instance.turns.weight.sum())
        arguments = (shop, self.notes, float(goal), patience, _STEPS_PER_TASK * care)
        broken, time = fastest(fit)(instance.tasks, instance.links, instance.turns, *arguments)
        plan = start if broken == UNFITTABLE else Plan(self.notes.best_place, self.notes.best_orientation).copy()
        return Trial(equipment, plan, int(broken), float(time))

    def screen(self, rows: Sequence[Equipment] | np.ndarray, turns: Turns, nodes: int) -> Ints:
        """Each equipment's verdict, as `refuting` gives them."""
        self.bench.permitted[:] = -1
        return self.refute(rows, turns, nodes, resume=False)

    def refute(self, rows: Sequence[Equipment] | np.ndarray, turns: Turns, nodes: int, resume: bool) -> Ints:
        verdicts = np.zeros(len(rows), np.int64)
        counts = np.array(rows, np.int64).reshape(len(rows), 2 * self.instance.positions)
        self.ledger.witness[:] = -1
        tasks, links = self.instance.tasks, self.instance.links
        fastest(refute)(tasks, links, turns, self.bench, self.ledger, counts, nodes, resume, verdicts)
        return verdicts

    def proposed_plan(self) -> Plan:
        """What the last equipment to survive `refute` is on time with. It may break rules across parts."""
        return self.plan_with(self.bench.slot_place[self.ledger.proposal])

    def plan_with(self, place: Ints) -> Plan:
        """These places, with the orientations that they imply."""
        tasks = self.instance.tasks
        wrong = np.add.reduceat(tasks.direction != (place >> UNIT_SHIFT & 1), tasks.first_of_part[:-1], axis=1)
        return Plan(place.copy(), np.argmin(wrong, axis=0))


def carried_over(plan: Plan, old: Equipment, new: Equipment) -> Plan:
    """The plan on other equipment. Units keep their order if their number is the same, and otherwise their position."""
    units = np.arange(len(old))
    for direction in (0, 1):
        before, after = ([unit for unit in units[direction::2] if counts[unit]] for counts in (old, new))
        if len(before) == len(after):
            units[before] = after
    moved = (units[plan.place >> UNIT_SHIFT] << UNIT_SHIFT) + (plan.place & MODULE_MASK)
    return Plan(np.where(plan.place < 0, -1, moved), plan.orientation)


def sample_calls() -> dict[Callable[..., Any], tuple[Any, ...]]:
    """A call of each kernel with the types that it always gets, to compile it."""
    operations = [{"id": "hole", "side": "top", "stroke": 1, "feed": [1, 1]}]
    machine = {
        "positions": 2,
        "max_turret_modules": 1,
        "times": dict.fromkeys(("advance", "turret_index", "table_index"), 0),
        "costs": dict.fromkeys(("turret", "turret_module", "spindle_head", "vertical_span"), 1),
    }
    part = {
        "id": "part",
        "sides": ["top"],
        "orientations": [{"id": "flat", "vertical": None}],
        "operations": operations,
    }
    problem = {"format": "rtm-problem/1", "machine": machine, "available_time": 1, "parts": [part], "batches": []}
    instance = Instance(parse_problem(problem))
    room = Workshop(instance, np.zeros(1, np.int64), Random(0))
    shared = (instance.tasks, instance.links, instance.turns)
    return {
        fit: (*shared, room.shop, room.notes, 0.0, 0, 0),
        refute: (*shared, room.bench, room.ledger, np.zeros((0, 4), np.int64), 0, False, np.zeros(0, np.int64)),
    }
