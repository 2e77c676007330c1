"""One thread's access to the kernels."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np

from solver.formats.validation import parse_problem
from solver.search.kernels.anneal_state import new_anneal_state
from solver.search.kernels.arrays import MODULE_MASK, UNIT_SHIFT, Ints, Turns
from solver.search.kernels.compiled import fastest
from solver.search.kernels.fitting import UNFITTABLE, fit, new_snapshots
from solver.search.kernels.placement_state import new_placement_state
from solver.search.kernels.proof_cache import new_proof_cache
from solver.search.kernels.refuting import refute
from solver.search.kernels.slowest_unit import quicken_slowest_unit
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance, Plan

_STEPS_PER_TASK = 40


class Candidate(NamedTuple):
    """A plan on some equipment, with how many rules it breaks and its cutting time."""

    equipment: Equipment
    plan: Plan
    broken: int
    time: float

    def meets(self, goal: float) -> bool:
        return self.broken == 0 and self.time <= goal


class KernelRunner:
    def __init__(self, instance: Instance, halt: Ints, random: Random) -> None:
        self.instance, self.random = instance, random
        self.anneal_state = new_anneal_state(instance.tasks, instance.turns, halt, random.randrange(1, 2**32))
        self.snapshots = new_snapshots(self.anneal_state)
        self.placement_state = new_placement_state(instance.tasks, instance.links, instance.positions, halt)
        self.cache = new_proof_cache(instance.tasks, instance.links, instance.turns)
        self._pinned_modules = np.array(instance.space.fewest)
        for pin in instance.problem.pins.operations:
            for direction in instance.directions_of(instance.task_of[pin.operation]):
                unit = 2 * (pin.position - 1) + direction
                self._pinned_modules[unit] = max(self._pinned_modules[unit], pin.module or 0)

    def fit(self, equipment: Equipment, start: Plan, goal: float, patience: int, care: int = 1) -> Candidate:
        """Anneal from the start towards a valid plan within `goal` minutes of cutting. No patience only judges it."""
        instance, anneal_state = self.instance, self.anneal_state
        anneal_state.modules[:], anneal_state.place[:], anneal_state.orientation[:] = (
            equipment,
            start.place,
            start.orientation,
        )
        must_be_full = [
            count * instance.space.is_dearer_with_fewer(unit, count) for unit, count in enumerate(equipment)
        ]
        anneal_state.required[:] = np.maximum(must_be_full, np.minimum(self._pinned_modules, equipment))
        anneal_state.mean_turn[0] = goal / max(1, instance.turns.weight.sum())
        arguments = (anneal_state, self.snapshots, float(goal), patience, _STEPS_PER_TASK * care)
        broken, time = fastest(fit)(instance.tasks, instance.links, instance.turns, *arguments)
        plan = (
            start if broken == UNFITTABLE else Plan(self.snapshots.best_place, self.snapshots.best_orientation).copy()
        )
        return Candidate(equipment, plan, int(broken), float(time))

    def screen(self, rows: Sequence[Equipment] | np.ndarray, turns: Turns, nodes: int) -> Ints:
        """Each equipment's verdict, as `refuting` gives them."""
        self.placement_state.permitted[:] = -1
        return self.refute(rows, turns, nodes, resume=False)

    def refute(self, rows: Sequence[Equipment] | np.ndarray, turns: Turns, nodes: int, resume: bool) -> Ints:
        verdicts = np.zeros(len(rows), np.int64)
        counts = np.array(rows, np.int64).reshape(len(rows), 2 * self.instance.positions)
        self.cache.witness[:] = -1
        tasks, links = self.instance.tasks, self.instance.links
        fastest(refute)(tasks, links, turns, self.placement_state, self.cache, counts, nodes, resume, verdicts)
        return verdicts

    def proposed_plan(self) -> Plan:
        """What the last equipment to survive `refute` is on time with. It may break rules across parts."""
        return self.plan_with(self.placement_state.slot_place[self.cache.proposal])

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
    runner = KernelRunner(instance, np.zeros(1, np.int64), Random(0))
    model = (instance.tasks, instance.links, instance.turns)
    return {
        fit: (*model, runner.anneal_state, runner.snapshots, 0.0, 0, 0),
        quicken_slowest_unit: (
            *model[:2],
            runner.placement_state,
            runner.placement_state.every_part,
            np.ones(4, np.int64),
            0.0,
            0.0,
            0,
            np.zeros(1, np.int64),
        ),
        refute: (
            *model,
            runner.placement_state,
            runner.cache,
            np.zeros((0, 4), np.int64),
            0,
            False,
            np.zeros(0, np.int64),
        ),
    }
