"""The MIP: its variables, its cost, and every rule but the output. Fixed tasks enter it as constants."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, TypeAlias

import pulp

from solver.search.kernels.arrays import HORIZONTAL, MODULE_MASK, POSITION_SHIFT, UNIT_SHIFT, VERTICAL, broken_by
from solver.search.model.instance import Instance, Plan
from solver.search.model.prices import PriceList, WholePrices
from solver.search.model.requirements import MODULE_SHIFT, HeadWork, Requirements, Weights, scaled

Term: TypeAlias = Any
"""A PuLP variable or expression, or a plain number."""
LARGEST_PRICE = 10**6
"""Larger whole prices would not survive CBC's tolerances."""
# CBC goes wrong when a design lies just at a limit, and people set limits at or next to a design's figures.
ALLOWANCE = 1.37e-4


class Mip:
    """`fixed` gives the place of each task that is not to move, and must itself break no rule."""

    def __init__(self, instance: Instance, requirements: Requirements, fixed: dict[int, int]) -> None:
        self.instance, self.requirements, self.fixed = instance, requirements, fixed
        self.model = pulp.LpProblem("machine", pulp.LpMinimize)
        self._numbers = count()
        self.turned = [self._choice(self._orientations_left(part)) for part in instance.parts]
        self.at = [self._choice(self._places_left(task)) for task in range(len(instance.operations))]
        self.exists: dict[int, Term] = defaultdict(int)
        self._modules_exist_where_used()
        # The modules that exist leave exactly one of these, so they need not be whole numbers.
        self.verticals = {option: self.variable() for option in instance.space.verticals if self._may_have(option)}
        self.is_rigid = pulp.lpSum(
            chosen for option, chosen in self.verticals.items() if instance.space.is_rigid(option)
        )
        self._orientation()
        self._vertical_equipment()
        self._precedence()
        self._inclusion()
        self._exclusion()
        self._one_side_per_unit()
        self._loads()
        self._fixed_tooling()
        self._rigid_head()

    def variable(self, category: str = pulp.LpContinuous) -> pulp.LpVariable:
        """Numbered, since names made of users' ids could collide."""
        return self.model.add_variable(f"v{next(self._numbers)}", 0, None, category)

    def at_most(self, smaller: Term, larger: Term) -> None:
        excess = pulp.lpSum([smaller]) - larger
        if len(excess):
            self.model.addConstraint(excess <= 0)
        elif excess.constant > 1e-9:
            self.model.addConstraint(self.variable() <= -1)

    def within(self, task: int, shift: int) -> dict[int, Term]:
        if shift == MODULE_SHIFT:
            return self.at[task]
        groups = defaultdict(list)
        for place, chosen in self.at[task].items():
            groups[place >> shift].append(chosen)
        return {key: pulp.lpSum(group) for key, group in groups.items()}

    def cost(self, prices: WholePrices) -> pulp.LpAffineExpression:
        price_list = PriceList(self.instance.problem, prices)
        vertical = pulp.lpSum(price_list.vertical(option) * chosen for option, chosen in self.verticals.items())
        return vertical + pulp.lpSum(
            price_list.added_by(place >> POSITION_SHIFT, place & MODULE_MASK) * exists
            for place, exists in self.exists.items()
            if place >> UNIT_SHIFT & 1 == HORIZONTAL
        )

    def sum_in(self, weights: Weights, place: int) -> pulp.LpAffineExpression:
        return pulp.lpSum(weight * self.at[task][place] for task, weight in weights.items() if place in self.at[task])

    def when(self, conditions: list[Term], excess: Term) -> Term:
        """A term that is the excess if all the conditions are 1, and otherwise not above 0."""
        excess = pulp.lpSum([excess])
        most = excess.constant + sum(weight for weight in excess.values() if weight > 0)
        return excess - most * pulp.lpSum(1 - condition for condition in conditions) if most > 0 else 0

    def under_rigid_head(self, work: HeadWork) -> Term:
        """1 if the head is rigid and has this work, and otherwise not above 0."""
        return self.is_rigid + self.turned[work.part].get(work.orientation, 0) - 1

    def head_work_left(self, batch: list[HeadWork]) -> list[HeadWork]:
        return [work for work in batch if len(self.is_rigid) and work.orientation in self.turned[work.part]]

    def start_from(self, plan: Plan) -> None:
        """CBC works out the other variables."""
        for choices, values in (self.at, plan.place), (self.turned, plan.orientation):
            for options, value in zip(choices, values.tolist(), strict=True):
                for option, chosen in options.items() if len(options) > 1 else ():
                    chosen.setInitialValue(int(option == value))
        used = set(plan.place.tolist())
        for place, exists in self.exists.items():
            if isinstance(exists, pulp.LpVariable):
                exists.setInitialValue(int(place in used))

    def plan(self) -> Plan:
        plan = self.instance.empty_plan()
        for choices, values in (self.at, plan.place), (self.turned, plan.orientation):
            values[:] = [max(options, key=lambda option: pulp.value(options[option]) or 0) for options in choices]
        return plan

    def _choice(self, options: list[int]) -> dict[int, Term]:
        if len(options) == 1:
            return {options[0]: 1}
        chosen = {option: self.variable(pulp.LpBinary) for option in options}
        self._equal(pulp.lpSum(chosen.values()), 1)
        return chosen

    def _equal(self, one: Term, other: Term) -> None:
        if len(difference := pulp.lpSum([one]) - other):
            self.model.addConstraint(difference == 0)
        else:
            self.at_most(abs(difference.constant), 0)

    def _orientations_left(self, part: int) -> list[int]:
        held = [task for task in self.instance.tasks_of(part) if task in self.fixed]
        return [
            orientation
            for orientation, directions in enumerate(
                self.instance.tasks.direction[: len(self.instance.orientations[part])]
            )
            if all(directions[task] == self.fixed[task] >> UNIT_SHIFT & 1 for task in held)
        ]

    def _places_left(self, task: int) -> list[int]:
        if task in self.fixed:
            return [self.fixed[task]]
        instance, links = self.instance, self.instance.links
        directions = {
            instance.tasks.direction[orientation, task] for orientation in self.turned[instance.tasks.part[task]]
        }
        own = slice(links.first[task], links.first[task + 1])
        held = [
            (requires, self.fixed[other])
            for other, requires in zip(links.other[own].tolist(), links.requires[own].tolist(), strict=True)
            if other in self.fixed
        ]
        return [
            place
            for place in instance.places_of(task, tuple(instance.space.most))
            if place >> UNIT_SHIFT & 1 in directions
            and not any(requires & broken_by(place, there) for requires, there in held)
        ]

    def _free(self, tasks: Iterable[int]) -> list[int]:
        """Rules between a free task and a fixed one are already in the free one's places."""
        return [task for task in tasks if task not in self.fixed]

    def _modules_exist_where_used(self) -> None:
        users = defaultdict(list)
        for places in self.at:
            for place, chosen in places.items():
                users[place].append(chosen)
        for place in sorted(users):
            if any(isinstance(user, int) for user in users[place]):
                self.exists[place] = 1
            else:
                self.exists[place] = self.variable(pulp.LpBinary)
                self.at_most(self.exists[place], pulp.lpSum(users[place]))
                for user in users[place]:
                    self.at_most(user, self.exists[place])
            if place & MODULE_MASK:
                self.at_most(self.exists[place], self.exists[place - 1])
        for unit, fewest in enumerate(self.instance.space.fewest):
            if fewest:
                self.at_most(1, self.exists[(unit << UNIT_SHIFT) + fewest - 1])

    def _orientation(self) -> None:
        for part, options in enumerate(self.turned):
            for task in self._free(self.instance.tasks_of(part)) if len(options) > 1 else ():
                directions = self.instance.tasks.direction[:, task]
                upright = pulp.lpSum(chosen for option, chosen in options.items() if directions[option] == VERTICAL)
                above = pulp.lpSum(
                    chosen for place, chosen in self.at[task].items() if place >> UNIT_SHIFT & 1 == VERTICAL
                )
                self._equal(upright, above)

    def _may_have(self, vertical: tuple[int, ...]) -> bool:
        offered, used, _ = self.instance.space.places_of_vertical(vertical)
        held = {place for place in self.fixed.values() if place >> UNIT_SHIFT & 1 == VERTICAL}
        return held.issubset(offered) and all(place in self.exists for place in used)

    def _vertical_equipment(self) -> None:
        self._equal(pulp.lpSum(self.verticals.values()), 1)
        offering, using, barring = (defaultdict[int, list[Term]](list) for _ in range(3))
        for option, chosen in self.verticals.items():
            places = self.instance.space.places_of_vertical(option)
            for options, some in zip((offering, using, barring), places, strict=True):
                for place in set(some):
                    options[place].append(chosen)
        for place, exists in self.exists.items():
            if place >> UNIT_SHIFT & 1 == VERTICAL:
                self.at_most(exists, pulp.lpSum(offering[place]))
                self.at_most(pulp.lpSum(using[place]), exists)
            elif place in barring:
                self.at_most(exists + pulp.lpSum(barring[place]), 1)

    def _precedence(self) -> None:
        def step(task: int) -> Term:
            size = self.instance.turret_size
            return pulp.lpSum(
                ((place >> POSITION_SHIFT) * size + (place & MODULE_MASK)) * x for place, x in self.at[task].items()
            )

        for before, after, strict in self.requirements.order:
            if len(self._free((before, after))) == 2:
                self.at_most(step(before) + int(strict), step(after))
                later = self.within(after, UNIT_SHIFT)
                for unit, there in self.within(before, UNIT_SHIFT).items():
                    if unit ^ 1 in later:
                        self.at_most(there + later[unit ^ 1], 1)

    def _inclusion(self) -> None:
        for shift, members in self.requirements.together:
            leader = self.within(members[0], shift)
            for task in members[1:]:
                partner = self.within(task, shift)
                for key in sorted(leader.keys() | partner.keys()):
                    self._equal(leader.get(key, 0), partner.get(key, 0))

    def _exclusion(self) -> None:
        for shift, members in self.requirements.apart:
            rivals = defaultdict(list)
            for task in self._free(members):
                for key, there in self.within(task, shift).items():
                    rivals[key].append(there)
            for group in rivals.values():
                if len(group) > 1:
                    self.at_most(pulp.lpSum(group), 1)

    def _one_side_per_unit(self) -> None:
        for sides in self.requirements.sides:
            users: dict[int, dict[int, list[Term]]] = defaultdict(lambda: defaultdict(list))
            for side, tasks in enumerate(sides):
                for task in self._free(tasks):
                    for unit, there in self.within(task, UNIT_SHIFT).items():
                        users[unit][side].append(there)
            for by_side in (by_side for by_side in users.values() if len(by_side) > 1):
                faced = {side: self.variable() for side in by_side}
                self.at_most(pulp.lpSum(faced.values()), 1)
                for side, group in by_side.items():
                    for there in group:
                        self.at_most(there, faced[side])

    def _loads(self) -> None:
        for task, shares in self.requirements.loads:
            for place in list(self.exists if task is None else self.at[task]):
                self._within_limit(shares, place, [] if task is None else [self.at[task][place]])

    def _within_limit(self, shares: Weights, place: int, conditions: list[Term]) -> None:
        load = self.sum_in({task: min(share, 2) for task, share in shares.items()}, place)
        self.at_most(self.when(conditions, load - 1 - ALLOWANCE), 0)

    def _fixed_tooling(self) -> None:
        meets: dict[tuple[int, int], Term] = {}
        for task, mate, twins in self.requirements.needs:
            for place, there in self.at[task].items():
                if (mate, place) not in meets:
                    meets[mate, place] = self._meets_tools(mate, place)
                self.at_most(there + meets[mate, place] - 1, self.sum_in(dict.fromkeys(twins, 1), place))

    def _meets_tools(self, part: int, place: int) -> Term:
        """1 at least where the module's tools advance on the part."""
        causes = [self.at[task][place] for task in self.instance.tasks_of(part) if place in self.at[task]]
        if any(isinstance(cause, int) for cause in causes):
            return 1
        meets = self.variable()
        for cause in causes + [self.is_rigid] * (place >> UNIT_SHIFT & 1 == VERTICAL):
            self.at_most(cause, meets)
        return meets

    def _rigid_head(self) -> None:
        for batch in map(self.head_work_left, self.requirements.head_work):
            for work in batch:
                for other in (other for other in batch if other.pace > work.slowest):
                    self.at_most(self.under_rigid_head(work) + self.under_rigid_head(other), 1)
                for part in dict.fromkeys(other.part for other in batch):
                    shares = scaled(self.requirements.draws[part], 1 / work.slowest)
                    for position in range(self.instance.positions):
                        self._within_limit(shares, position << POSITION_SHIFT, [self.under_rigid_head(work)])
