"""The first sentence of an explanation: what to act on.

It names only what is proved to be too much by itself, or what a checked design exists for changing, or a conflict
from which nothing can be left out.
"""

from collections.abc import Sequence
from typing import NamedTuple

from solver.appraisal.wording import LONGEST_IN_SECONDS, amount, counted, duration, listed
from solver.checker.report import TOLERANCE
from solver.faults import JsonPath
from solver.problem import Operation, Problem
from solver.search.infeasibility.demands import (
    LOADING,
    POWER,
    THRUST,
    demands_of,
    operation_names,
    operation_paths,
)
from solver.search.infeasibility.slowness import Slowness
from solver.search.model.floors import own_times, rules_out_output
from solver.search.model.turns import idle_time
from solver.solution import Reason

_MOST_NAMED = 4


class Cause(NamedTuple):
    sentence: str
    named: tuple[Reason, ...] = ()


class Causes:
    def __init__(self, slowness: Slowness) -> None:
        self._slowness, self.problem = slowness, slowness.problem
        self._names, self._paths = operation_names(self.problem), operation_paths(self.problem)
        self._demands = {demand.path: demand for demand in demands_of(self.problem)}

    def overload(self) -> Cause | None:
        """An operation that no module can carry."""
        machine = self.problem.machine
        for path, limit, unit, load in (
            (THRUST, machine.max_thrust, "N", _thrust),
            (POWER, machine.max_power, "kW", _least_power),
        ):
            heaviest = max(self.problem.operations, key=load)
            if limit is not None and load(heaviest) > limit * (1 + 2 * TOLERANCE):
                what = "of thrust" if path == THRUST else "even at its lowest feed"
                name, needs = self._names[heaviest.id], f"needs {_apart(load(heaviest), limit)} {unit} {what}"
                reason = Reason(text=f"{name!r} {needs}", path=(*self._paths[heaviest.id], str(path[1])[len("max_") :]))
                return Cause(
                    f"{name} alone {needs}; the limit is {amount(limit, 9)} {unit}.", (reason, self._demands[path])
                )
        return None

    def lack_of_time(self) -> Cause | None:
        """What takes too long on any machine."""
        problem, slowness, times = self.problem, self._slowness, own_times(self.problem)
        if not rules_out_output(problem, times):
            return None
        if slowness.allowed <= 0:
            idle, available = _apart(idle_time(problem), problem.available_time), amount(problem.available_time, 9)
            return Cause(f"Setting up and indexing the table alone take {idle} min; the output allows {available} min.")
        loading = duration(problem.machine.times.loading)
        if rules_out_output(problem, {}):
            return Cause(
                f"Loading alone takes {loading}; {self._allowance(problem.machine.times.loading)}.",
                (self._demands[LOADING],),
            )
        is_power = not rules_out_output(problem, slowness.times)
        times = times if is_power else slowness.times
        if not (slow := slowness.too_slow(times)):
            return None
        named = tuple(self._time_of(operation, times) for operation in slow[:_MOST_NAMED])
        name, time = self._names[slow[0].id], duration(times[slow[0].id])
        clause = f"{name} alone takes {time}"
        if is_power:
            clause = f"The power limit of {problem.machine.max_power:,.10g} kW slows {name} to {time}"
            named += (self._demands[POWER],)
        if others := [self._names[operation.id] for operation in slow[1:]]:
            clause += f", and {listed(others, _MOST_NAMED - 1 + (len(others) < _MOST_NAMED))}"
            clause += f" {'are' if others[1:] else 'is'} too slow as well"
        if not rules_out_output(_without_loading(problem), times):
            clause, named = f"{clause}, and loading takes {loading}", (*named, self._demands[LOADING])
        return Cause(f"{clause}; {self._allowance(times[slow[0].id])}.", named)

    def outlier(self, sped_up: Sequence[Operation]) -> Cause | None:
        """An operation far slower than the rest of its part, if a higher feed for it alone gives a machine."""
        slowness = self._slowness
        if len(sped_up) != 1 or not slowness.stands_out(operation := sped_up[0]):
            return None
        name, named = self._names[operation.id], (self._time_of(operation, slowness.times),)
        if slowness.has_outlying_time(operation):
            time = slowness.times[operation.id]
            return Cause(f"{name} alone takes {duration(time)}; {self._allowance(time)}.", named)
        feeds = f"{amount(operation.feed[1])} mm/min, where the rest of its part allows"
        least = amount(slowness.next_lowest_feed(operation))
        return Cause(f"{name} holds back any stroke that it shares: it allows {feeds} {least} or more.", named)

    def demands(self, paths: set[JsonPath], lead: str) -> Cause | None:
        """Pins and rules come before limits, and those before the order of operations, which is seldom a choice."""
        blamed = [demand for path, demand in self._demands.items() if path in paths and path[-1] != "feed"]
        blamed = [demand for demand in blamed if demand.path[0] != "precedence"] or blamed
        blamed.sort(key=lambda demand: demand.path[0] == "machine" and _is_switch(self.problem, demand.path))
        named = tuple(blamed[: _MOST_NAMED - 1])
        return Cause(f"{lead} {_clauses(named, ', and ')}.", named) if named else None

    def conflict(self, demands: Sequence[Reason], size: str) -> Cause | None:
        """Of a long one, the demands that are easiest to change."""
        if not demands:
            return None
        if len(demands) > _MOST_NAMED:
            named = tuple(demands[:2])
            return Cause(f"{len(demands)} demands cannot all be met{size}, among them: {_clauses(named, '; ')}.", named)
        these = "These demands cannot all" if demands[1:] else "This demand cannot"
        return Cause(f"{these} be met{size}: {_clauses(demands, '; ')}.", tuple(demands))

    def highest_feeds(self, conflict: Sequence[Reason]) -> list[Reason]:
        """A highest feed is never dropped, so a conflict holds only the lowest feed that it falls short of."""
        return [
            Reason(
                text=f"{self._names[step.id]!r} allows a feed of at most {step.feed[1]:g} mm/min",
                path=(*self._paths[step.id], "feed", 1),
            )
            for step in self._slowness.holding_back(conflict)
        ]

    def size(self) -> str:
        machine = self.problem.machine
        modules = counted(machine.max_turret_modules, "module")
        return f" on {counted(machine.positions, 'position')} with at most {modules} in a unit"

    def _allowance(self, beside: float) -> str:
        """In the unit of the time that it is compared with, and with enough digits to differ from it."""
        allowed = self._slowness.allowed
        scale, unit = (60, "s") if beside < LONGEST_IN_SECONDS else (1, "min")
        return f"the output allows {_apart(scale * allowed, scale * beside, least=1)} {unit} a turn"

    def _time_of(self, operation: Operation, times: dict[str, float]) -> Reason:
        time, advance = times[operation.id], self.problem.machine.times.advance
        feed = operation.stroke / (time - advance) if time > advance else operation.feed[1]
        figures = f"{amount(operation.stroke, 2)} mm at {amount(feed)} mm/min" + ", and the advance" * bool(advance)
        text = f"{self._names[operation.id]!r} takes at least {duration(time)}: {figures}"
        return Reason(text=text, path=(*self._paths[operation.id], "stroke"))


def _thrust(operation: Operation) -> float:
    return operation.thrust or 0


def _least_power(operation: Operation) -> float:
    return (operation.power or 0) * operation.feed[0] / operation.feed[1]


def _without_loading(problem: Problem) -> Problem:
    return problem.replace(machine=problem.machine.replace(times=problem.machine.times.replace(loading=0)))


def _is_switch(problem: Problem, path: JsonPath) -> bool:
    return isinstance(getattr(problem.machine, str(path[1])), bool | tuple)


def _apart(value: float, other: float, least: int = 2) -> str:
    """With enough decimals to differ from the other."""
    differing = (places for places in range(least, 12) if round(value, places) != round(other, places))
    return amount(value, next(differing, least))


def _clauses(demands: Sequence[Reason], joint: str) -> str:
    return joint.join(demand.text[0].lower() + demand.text[1:] for demand in demands)
