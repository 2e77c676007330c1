"""Changes that give an infeasible problem a design. Each is confirmed by a checked design for the changed problem."""

import math
from collections.abc import Generator, Iterable
from random import Random
from typing import NamedTuple

from solver.checker import check
from solver.faults import InvalidInput, JsonPath
from solver.formats.validation import parse_problem
from solver.problem import Operation, Problem
from solver.search.alternatives.fastest import seek_fastest
from solver.search.heuristic.local_search import LocalSearch
from solver.search.infeasibility.deciding import cheapened, find_design
from solver.search.infeasibility.demands import OUTPUT
from solver.search.infeasibility.proposals import Proposal, Series, eased, removals, rounded_up
from solver.search.infeasibility.what_ifs import as_what_if, more_time
from solver.search.runtime.kernel_runner import Candidate
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.solution import Change, CompoundRemedy, Design, Reason, Remedy, Solution, changed

_MOST_UNDECIDED = 2
_MOST_DESIGNS_REUSED = 6
_MOST_DEMANDS_TRIED = 8


class _Outcome(NamedTuple):
    """Of a changed problem: a checked design with its cost, or whether it is proved that there is none."""

    problem: Problem | None
    design: Design | None = None
    cost: float = 0
    is_decided: bool = True


class Remedies:
    def __init__(self, shared: SharedState, seconds_each: float) -> None:
        self.shared, self.problem, self._seconds_each = shared, shared.instance.problem, seconds_each
        self.found: dict[JsonPath, Remedy | CompoundRemedy] = {}
        self.to_blame: set[JsonPath] = set()
        """What there is a design for changing, alone."""
        self.sped_up: tuple[Operation, ...] = ()
        """The operations of the remedy by a higher feed."""
        self.fastest: Solution | None = None
        """The fastest what-if."""
        self.undecided: set[JsonPath] = set()
        self._data = self.problem.to_json()
        self._designs: list[Design] = []
        self._tried: set[JsonPath] = set()

    def more_time(self, random: Random) -> Job:
        if not self.shared.instance.breaks_a_rule:
            yield from seek_fastest(LocalSearch(self.shared, random), None, math.inf, self._note_time)
        if (remedy := self.found.get(OUTPUT)) and self.fastest and (design := self.fastest.design):
            longer = self.problem.replace(available_time=remedy.changes[0].value)
            cheaper = yield from cheapened(longer, design, self.shared, random, self._seconds_each / 2)
            self.found[OUTPUT] = remedy.replace(cost=min(remedy.cost, cheaper.best_cost))

    def first_that_helps(self, choices: Iterable[Series], random: Random) -> Job:
        undecided: set[JsonPath] = set()
        for series in (series for series in choices if series.proposals):
            if (yield from self._least(series, random)):
                self.undecided -= undecided
                return
            undecided.add(series.path)

    def fewer_demands(self, demands: Iterable[Reason], random: Random) -> Job:
        """Try each alone. A lowest feed is not dropped, since the tool would not cut."""
        droppable = [demand for demand in demands if demand.path != OUTPUT and demand.path[-1] != "feed"]
        for demand in [each for each in droppable if each.path not in self._tried][:_MOST_DEMANDS_TRIED]:
            self._tried.add(demand.path)
            yield from self.first_that_helps([eased(self.problem, demand)], random)

    def one_demand_of(self, suspects: list[Reason], random: Random) -> Job:
        """Drop all these rules and pins, then ever fewer. Unlike a conflict, that needs only designs and no proofs."""
        groups = [suspects]
        while len(suspects) > 1:
            for group in groups:
                if design := (yield from self._outcome(removals(group), random)).design:
                    broken = {fault.path for fault in check(self.problem, design).faults}
                    suspects = [demand for demand in group if demand.path in broken]
                    groups = [suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]]
                    break
            else:
                suspects = suspects[:_MOST_DEMANDS_TRIED] if len(groups) > 1 else []
                break
        yield from self.fewer_demands(suspects, random)

    def _least(self, series: Series, random: Random) -> Generator[Slice, None, bool]:
        """Find a proposal that works, and then halve the gap to the last that did not."""
        proposals, failed, undecided = series.proposals, -1, 0
        for index in series.first or (len(proposals) - 1,):
            best = yield from self._outcome(proposals[index].changes, random)
            undecided += not best.is_decided
            if best.design or undecided == _MOST_UNDECIDED:
                break
            failed = index
        if not best.design:
            self.undecided.update([series.path] * undecided)
            return False
        self._note(series, proposals[index], best.cost)
        while index - failed > 1:
            middle = (failed + index) // 2
            outcome = yield from self._outcome(proposals[middle].changes, random, best.design)
            if outcome.design:
                index, best = middle, outcome
                self._note(series, proposals[index], best.cost)
            else:
                failed = middle
        if best.problem and best.design and proposals[index].text:
            cheaper = yield from cheapened(best.problem, best.design, self.shared, random, self._seconds_each / 2)
            self._note(series, proposals[index], min(best.cost, cheaper.best_cost))
        return True

    def _outcome(
        self, changes: tuple[Change, ...], random: Random, start: Design | None = None
    ) -> Generator[Slice, None, _Outcome]:
        yield Slice.WORKED
        try:
            problem = parse_problem(changed(self._data, changes))
        except InvalidInput:  # past a limit of the format, or too small for the pins
            return _Outcome(None)
        fastest = self.fastest.design if self.fastest else None
        for design in filter(None, [start, fastest, *self._designs[-_MOST_DESIGNS_REUSED:]]):
            if (report := check(problem, design)).valid:
                return _Outcome(problem, design, report.cost or 0)
        # While nothing but more time is known to help, the search is worth more time.
        state = yield from find_design(
            problem, start or fastest, self.shared, random, self._seconds_each, go_on=lambda: not self.to_blame
        )
        if not (state.best and (found := state.best.solution.design)):
            return _Outcome(problem, is_decided=state.settled)
        self._designs.append(found)
        if check(self.problem, found).valid:  # The searches before had only missed it.
            self.shared.offer(self.shared.instance.plan_of(found))
        return _Outcome(problem, found, state.best.cost)

    def _note(self, series: Series, proposal: Proposal, cost: float) -> None:
        self.to_blame.add(series.path)
        self.sped_up = series.operations or self.sped_up
        if proposal.text is None:
            return
        (first, *others), text, kind = proposal.changes, proposal.text, series.kind
        if others or isinstance(first.value, list):
            remedy = CompoundRemedy(text=text, path=series.path, changes=proposal.changes, cost=cost, kind=kind)
            self.found[series.path] = remedy
        else:
            self.found[series.path] = Remedy(text=text, path=first.path, value=first.value, cost=cost, kind=kind)

    def _note_time(self, candidate: Candidate) -> None:
        if (what_if := as_what_if(self.shared, candidate)) and what_if.total_time and what_if.cost is not None:
            self.fastest = what_if
            more = more_time(what_if.total_time, self.problem.available_time)
            # Five digits are easier to read, and rounding up keeps them enough.
            needed = rounded_up(what_if.total_time, 5)
            text = f"Feasible with {more} ({needed:,.10g} min)"
            self.found[OUTPUT] = Remedy(text=text, path=OUTPUT, value=needed, cost=what_if.cost, kind="time")
