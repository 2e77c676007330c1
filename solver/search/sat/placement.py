"""The variables of the CP-SAT model, and every rule but the output."""

from collections import defaultdict

from ortools.sat.python.cp_model import CpModel, CpSolverSolutionCallback, IntVar, LinearExpr

from solver.search.kernels.arrays import HORIZONTAL, MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT, VERTICAL
from solver.search.model.equipment import Equipment
from solver.search.model.instance import Instance, Plan
from solver.search.model.requirements import MODULE_SHIFT, Requirements, Weights, scaled

_WHOLE_LIMIT = 2**20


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
        self.verticals = {
            option: model.new_bool_var("")
            for option in instance.space.verticals
            if all(count <= most for count, most in zip(option, capacity[0::2], strict=True))
        }
        """Which vertical equipment the design has."""
        self.is_rigid = self._one_of(
            [chosen for option, chosen in self.verticals.items() if instance.space.is_rigid(option)]
        )
        self._within: dict[tuple[int, int], dict[int, IntVar]] = {}
        self._one_place_each()
        self._modules_exist_where_used()
        self._orientation()
        self._vertical_equipment()
        self._precedence()
        self._inclusion()
        self._exclusion()
        self._one_side_per_unit()
        self._loads()
        self._fixed_tooling()
        self._rigid_head()

    @property
    def head_places(self) -> list[int]:
        return [place for place in self.exists if place >> UNIT_SHIFT & 1 == VERTICAL and not place & MODULE_MASK]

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
        self.model.add_exactly_one(self.verticals.values())
        offering = defaultdict(list)
        for option, chosen in self.verticals.items():
            offered, used, barred = self.instance.space.places_of_vertical(option)
            for place in offered:
                offering[place].append(chosen)
            absent = [~self.exists[place] for place in barred if place in self.exists]
            self.model.add_bool_and([*(self.exists[place] for place in used), *absent]).only_enforce_if(chosen)
        for place, exists in self.exists.items():
            if place >> UNIT_SHIFT & 1 == VERTICAL:
                self.model.add_bool_or([*offering[place], ~exists])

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

    def _loads(self) -> None:
        for task, shares in self.requirements.loads:
            for place in self.exists if task is None else self.at[task]:
                self._within_limit(shares, place, [] if task is None else [self.at[task][place]])

    def _within_limit(self, shares: Weights, place: int, when: list[IntVar]) -> None:
        """Shares are rounded down, so no valid design is lost."""
        here = {task: int(min(share, 2) * _WHOLE_LIMIT) for task, share in shares.items() if place in self.at[task]}
        if sum(here.values()) > _WHOLE_LIMIT:
            load = LinearExpr.weighted_sum([self.at[task][place] for task in here], list(here.values()))
            self.model.add(load <= _WHOLE_LIMIT).only_enforce_if(when)

    def _fixed_tooling(self) -> None:
        meets: dict[tuple[int, int], IntVar] = {}
        for task, mate, twins in self.requirements.needs:
            for place, there in self.at[task].items():
                if (mate, place) not in meets:
                    meets[mate, place] = self._meets_tools(mate, place)
                beside = [self.at[twin][place] for twin in twins if place in self.at[twin]]
                self.model.add_bool_or([~there, ~meets[mate, place], *beside])

    def _meets_tools(self, part: int, place: int) -> IntVar:
        """True at least where the module's tools advance on the part."""
        causes = [self.at[task][place] for task in self.instance.tasks_of(part) if place in self.at[task]]
        causes += [self.is_rigid] * (place >> UNIT_SHIFT & 1 == VERTICAL)
        meets = self.model.new_bool_var("")
        self.model.add_bool_and([~cause for cause in causes]).only_enforce_if(~meets)
        return meets

    def _rigid_head(self) -> None:
        for batch in self.requirements.head_work:
            for work in batch:
                when = [self.is_rigid, self.turned[work.part][work.orientation]]
                for other in (other for other in batch if other.pace > work.slowest):
                    self.model.add_bool_and([~self.turned[other.part][other.orientation]]).only_enforce_if(when)
                for part in dict.fromkeys(other.part for other in batch):
                    for place in self.head_places:
                        self._within_limit(scaled(self.requirements.draws[part], 1 / work.slowest), place, when)
