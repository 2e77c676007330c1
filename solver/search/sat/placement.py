"""The variables of the CP-SAT model, and every rule but the output."""

from collections import defaultdict

from ortools.sat.python.cp_model import CpModel, CpSolverSolutionCallback, IntVar, LinearExpr

from solver.search.kernels.arrays import HORIZONTAL, MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT, VERTICAL
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance, Plan
from solver.search.model.requirements import MODULE_SHIFT, Requirements


class Placement:
    """Designs with at most `capacity` modules in each unit."""

    def __init__(self, instance: Instance, requirements: Requirements, capacity: Equipment) -> None:
        self.instance, self.requirements, self.capacity = instance, requirements, capacity
        self.model = model = CpModel()
        self.exists = {
            (unit << UNIT_SHIFT) + module: model.new_bool_var("")
            for unit, count in enumerate(capacity)
            for module in range(count)
        }
        self.turned = [[model.new_bool_var("") for _ in usable] for usable in instance.orientations]
        self.at = [
            {place: model.new_bool_var("") for place in instance.places_of(task, capacity)}
            for task in range(len(instance.operations))
        ]
        self._within: dict[tuple[int, int], dict[int, IntVar]] = {}
        self._one_place_each()
        self._modules_exist_where_used()
        self._orientation()
        self._vertical_equipment()
        self._precedence()
        self._inclusion()
        self._exclusion()
        self._one_side_per_unit()

    def within(self, task: int, shift: int) -> dict[int, IntVar]:
        """Whether the task is in each module, unit or position that it can reach."""
        if shift == MODULE_SHIFT:
            return self.at[task]
        if (task, shift) not in self._within:
            groups = defaultdict(list)
            for place, chosen in self.at[task].items():
                groups[place >> shift].append(chosen)
            self._within[task, shift] = {key: self._one_of(group) for key, group in groups.items()}
        return self._within[task, shift]

    def plan(self, values: CpSolverSolutionCallback) -> Plan:
        plan = self.instance.empty_plan()
        plan.place[:] = [next(place for place, chosen in places.items() if values.value(chosen)) for places in self.at]
        plan.orientation[:] = [[values.value(option) for option in options].index(1) for options in self.turned]
        return plan

    def hint(self, plan: Plan) -> None:
        self.model.clear_hints()
        for places, hinted in zip(self.at, plan.place.tolist(), strict=True):
            for place, chosen in places.items() if hinted in places else ():
                self.model.add_hint(chosen, place == hinted)

    def forbid_gaps(self) -> None:
        """No position is used after an empty one."""
        units = defaultdict(list)
        for place, exists in self.exists.items():
            if not place & MODULE_MASK:
                units[place >> POSITION_SHIFT].append(exists)
        for position in range(1, self.instance.positions):
            for exists in units[position]:
                self.model.add_bool_or([*units[position - 1], ~exists])

    def _one_of(self, options: list[IntVar]) -> IntVar:
        if len(options) == 1:
            return options[0]
        any_one = self.model.new_bool_var("")
        self.model.add_exactly_one([*options, ~any_one])
        return any_one

    def _one_place_each(self) -> None:
        for places in self.at:
            self.model.add_exactly_one(places.values())

    def _modules_exist_where_used(self) -> None:
        for place, exists in self.exists.items():
            users = [places[place] for places in self.at if place in places]
            self.model.add_bool_or([*users, ~exists])
            self.model.add_bool_and([~user for user in users]).only_enforce_if(~exists)
            if place & MODULE_MASK:
                self.model.add_implication(exists, self.exists[place - 1])
        for unit, fewest in enumerate(self.instance.space.fewest):
            if fewest:
                self.model.add_bool_or([self.exists[(unit << UNIT_SHIFT) + fewest - 1]])

    def _orientation(self) -> None:
        for part, options in enumerate(self.turned):
            self.model.add_exactly_one(options)
            for task in self.instance.tasks_of(part):
                if len(self.instance.directions_of(task)) > 1:
                    directions = self.instance.tasks.direction[:, task]
                    lying = [option for index, option in enumerate(options) if directions[index] == HORIZONTAL]
                    above = [there for unit, there in self.within(task, UNIT_SHIFT).items() if unit & 1 == VERTICAL]
                    self.model.add_exactly_one(lying + above)

    def _vertical_equipment(self) -> None:
        first_modules = [position << POSITION_SHIFT for position in range(self.instance.positions)]
        for first in first_modules:
            if first + 1 in self.exists:
                barred = [other for other in first_modules if other != first]
                if self.instance.problem.machine.vertical_turret_stands_alone:
                    barred.append(first + (HORIZONTAL << UNIT_SHIFT))
                absent = [~self.exists[place] for place in barred if place in self.exists]
                self.model.add_bool_and(absent).only_enforce_if(self.exists[first + 1])

    def _precedence(self) -> None:
        size = self.instance.turret_size
        steps = {}
        for task in sorted({task for before, after, _ in self.requirements.order for task in (before, after)}):
            values = [(place >> POSITION_SHIFT) * size + (place & MODULE_MASK) for place in self.at[task]]
            steps[task] = self.model.new_int_var(min(values, default=0), max(values, default=0), "")
            self.model.add(steps[task] == LinearExpr.weighted_sum(list(self.at[task].values()), values))
        for before, after, strict in self.requirements.order:
            self.model.add(steps[after] >= steps[before] + int(strict))
            later = self.within(after, UNIT_SHIFT)
            for unit, there in self.within(before, UNIT_SHIFT).items():
                if unit ^ 1 in later:
                    self.model.add_implication(there, ~later[unit ^ 1])

    def _inclusion(self) -> None:
        for shift, (leader, *others) in self.requirements.together:
            for other in others:
                for one, two in ((leader, other), (other, leader)):
                    partner = self.within(two, shift)
                    for key, there in self.within(one, shift).items():
                        self.model.add_bool_or([~there, partner[key]] if key in partner else [~there])

    def _exclusion(self) -> None:
        for shift, members in self.requirements.apart:
            rivals = defaultdict(list)
            for task in members:
                for key, there in self.within(task, shift).items():
                    rivals[key].append(there)
            for group in rivals.values():
                if len(group) > 1:
                    self.model.add_at_most_one(group)

    def _one_side_per_unit(self) -> None:
        for sides in self.requirements.sides:
            for unit in range(len(self.capacity)):
                faced = []
                for tasks in sides:
                    if users := [units[unit] for task in tasks if unit in (units := self.within(task, UNIT_SHIFT))]:
                        faced.append(self.model.new_bool_var(""))
                        self.model.add_bool_and([~user for user in users]).only_enforce_if(~faced[-1])
                self.model.add_at_most_one(faced)
