"""Places for the operations of one part, on given equipment, while all other operations stay where they are.

A backtracking search, bounded by steps and not by the clock, so that the same change always gives the same design.
It only proposes: the checker judges what comes of it.
"""

from collections import defaultdict
from collections.abc import Iterator

import solver
from designs.variants.analysis.machine import Place
from solver.checker.cost import cost_items
from solver.checker.report import Unit
from solver.fields import Direction

# For each operation, the places still open to it: one bit for each module of each position, in its own direction.
Options = dict[str, int]

STEPS_PER_SEARCH = 40_000
STEPS_IN_ALL = 400_000


class PartPlacer:
    def __init__(
        self, problem: solver.Problem, part: solver.Part, vertical: str | None, places: dict[str, Place]
    ) -> None:
        self.problem, self.before, self.size = problem, places, problem.machine.max_turret_modules
        self.operations = {operation.id: operation for operation in part.operations}
        self.directions: dict[str, Direction] = {
            operation.id: "vertical" if operation.side == vertical else "horizontal" for operation in part.operations
        }
        self.fixed = {name: place for name, place in places.items() if name not in self.operations}
        self.needed = equipment_of(self.fixed)
        self.arcs = [arc for arc in problem.precedence if arc.before in self.operations]
        self.rules: dict[str, list[solver.Rule]] = defaultdict(list)
        for rule in problem.rules:
            for name in rule.operations:
                self.rules[name].append(rule)
        self.steps = 0

    def drop_ties(self) -> None:
        """From now on, ignore the rules that tie these operations to those of other parts."""
        self.fixed, self.steps = {}, 0

    def search(self, equipment: dict[Unit, int], longest: float) -> dict[str, Place] | None:
        """Within `equipment`, and with no unit taking more than `longest` minutes. None proves nothing."""
        last_step = min(self.steps + STEPS_PER_SEARCH, STEPS_IN_ALL)
        start = self._first_options(equipment)
        pending: list[Iterator[tuple[dict[str, Place], Options]]] = [iter([({}, start)])]
        while pending and self.steps < last_step:
            if (state := next(pending[-1], None)) is None:
                pending.pop()
            elif len(state[0]) == len(self.operations):
                return state[0]
            elif self._keep_order(state[1]):
                pending.append(self._branches(*state, longest))
        return None

    def _first_options(self, equipment: dict[Unit, int]) -> Options:
        open_places = {"vertical": 0, "horizontal": 0}
        for (position, direction), modules in equipment.items():
            open_places[direction] |= ((1 << modules) - 1) << (position - 1) * self.size
        options = {name: open_places[direction] for name, direction in self.directions.items()}
        for pin in self.problem.pins.operations:
            if pin.operation in options:
                place = Place(pin.position, self.directions[pin.operation], pin.module or 1)
                options[pin.operation] &= self._shared("module" if pin.module else "position", place, pin.operation)
        for name, place in self.fixed.items():
            if name in self.rules:
                narrowed = options.copy()
                self._apply_rules(narrowed, name, place)
                # A tie that this orientation cannot keep is left broken, for turning the other part to mend.
                options = narrowed if all(narrowed.values()) else options
        return options

    def _branches(
        self, placed: dict[str, Place], options: Options, longest: float
    ) -> Iterator[tuple[dict[str, Place], Options]]:
        """The operation with the fewest places left, in each of them: the cheapest and then the quickest first."""
        name = min((name for name in options if name not in placed), key=lambda name: options[name].bit_count())
        equipment = equipment_of(placed, self.needed)
        ranked = []
        for bit in range(options[name].bit_length()):
            if options[name] >> bit & 1:
                place = self._place(bit, name)
                grown = equipment_of({name: place}, equipment)
                time = self._unit_time(placed | {name: place}, place.unit, grown[place.unit])
                added = time - self._unit_time(placed, place.unit, grown[place.unit])
                if time <= longest:
                    cost = sum(item.cost for item in cost_items(self.problem.machine.costs, grown))
                    ranked.append((cost, place != self.before[name], round(added, 9), place))
        for *_, place in sorted(ranked):
            yield placed | {name: place}, self._after_placing(options, name, place)

    def _after_placing(self, options: Options, name: str, place: Place) -> Options:
        options, operation = options.copy(), self.operations[name]
        self.steps += len(options)
        options[name] = self._shared("module", place, name)
        for other in self.operations.values():
            if other.side != operation.side and self.problem.machine.one_side_per_unit:
                options[other.id] &= ~self._shared("unit", place, other.id)
            elif other.feed[0] > operation.feed[1] or operation.feed[0] > other.feed[1]:
                options[other.id] &= ~self._shared("module", place, other.id)
        self._apply_rules(options, name, place)
        return options

    def _apply_rules(self, options: Options, name: str, place: Place) -> None:
        for rule in self.rules.get(name, ()):
            relation, scope = rule.kind.split("_")
            for other in rule.operations:
                if other != name and other in options:
                    shared = self._shared(scope, place, other)
                    options[other] &= shared if relation == "same" else ~shared

    def _keep_order(self, options: Options) -> bool:
        """Drop the places that precedence rules out. False when an operation has none left."""
        narrowed = True
        while narrowed and all(options.values()):
            narrowed = False
            self.steps += len(self.arcs)
            for arc in self.arcs:
                first, second = options[arc.before], options[arc.after]
                if not first or not second:
                    return False
                earliest, latest = (first & -first).bit_length() - 1, second.bit_length() - 1
                if self.directions[arc.before] != self.directions[arc.after]:
                    start, end = (earliest // self.size + 1) * self.size, latest // self.size * self.size
                else:
                    start, end = earliest + (not arc.may_share_module), latest + arc.may_share_module
                options[arc.before], options[arc.after] = first & (1 << end) - 1, second >> start << start
                narrowed |= (options[arc.before], options[arc.after]) != (first, second)
        return all(options.values())

    def _shared(self, scope: str, place: Place, name: str) -> int:
        """The places in which operation `name` would share that position, unit or module."""
        if scope != "position" and self.directions[name] != place.direction:
            return 0
        modules = (1 << self.size) - 1 if scope in ("position", "unit") else 1 << place.module - 1
        return modules << (place.position - 1) * self.size

    def _place(self, bit: int, name: str) -> Place:
        return Place(bit // self.size + 1, self.directions[name], bit % self.size + 1)

    def _unit_time(self, placed: dict[str, Place], unit: Unit, modules: int) -> float:
        self.steps += 1 + len(placed) // 8
        together = defaultdict(list)
        for name, place in placed.items():
            if place[:2] == unit:
                together[place.module].append(self.operations[name])
        times = self.problem.machine.times
        cutting = sum(
            max(each.stroke for each in cut) / min(each.feed[1] for each in cut) + times.advance
            for cut in together.values()
        )
        return cutting + (times.turret_index * modules if modules > 1 else 0)


def equipment_of(places: dict[str, Place], at_least: dict[Unit, int] | None = None) -> dict[Unit, int]:
    """The highest module of each unit."""
    equipment = dict(at_least or {})
    for place in places.values():
        equipment[place.unit] = max(place.module, equipment.get(place.unit, 0))
    return equipment
