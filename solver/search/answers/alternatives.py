"""Designs worth seeing beside the best one: as cheap but faster, dearer but faster, really different, and what-ifs."""

import math
from collections.abc import Iterator
from random import Random

from solver.checker import check
from solver.search.answers.hastening import hasten
from solver.search.board import Board, Found
from solver.search.crew import Job
from solver.search.heuristic.explorer import Explorer
from solver.search.instance import Plan
from solver.search.workshop import Trial
from solver.solution import AlternativeKind, Solution, is_cheaper

_WORTH_SHOWING = 0.995
"""A dearer design must be faster by at least this factor."""
_DEAREST_DIFFERENT = 1.25
_WHAT_IF_LEVELS = 3


class Alternatives:
    def __init__(self, board: Board, count: int, what_ifs: bool) -> None:
        self.board, self.count, self.wants_what_ifs = board, count, what_ifs
        self._found: list[Found] = []
        self._what_ifs: list[Solution] = []

    def jobs(self, random: Random) -> list[Job]:
        board, jobs = self.board, []
        if board.best and self.count:
            step = max(
                0.1 * board.best.cost, min(price for price in [*board.instance.catalogue.prices, math.inf] if price)
            )
            # The best cost gets two searches, as its fastest design matters most.
            levels = [0, *range(self.count + 1)] if step < math.inf else [0]
            ceilings = [(board.best.cost + (level and level * step)) * (1 + 1e-9) + 1e-300 for level in levels]
            jobs = [self._hasten(board.best.plan, ceiling, Random(random.random())) for ceiling in ceilings]
        if self.wants_what_ifs and not board.instance.breaks_a_rule:
            jobs.append(self._seek_what_ifs(Random(random.random())))
        return jobs

    def chosen(self) -> tuple[Solution, ...]:
        best = self.board.best
        chosen: list[Solution] = []
        if best and self.count:
            designs = sorted([*self.board.designs(), *self._found], key=lambda found: (found.rank[0], found.time))
            front = self._front(designs)
            if front[0].time < best.time * (1 - 1e-9):
                chosen.append(_labelled(front[0], "fastest", "Fastest found at the best cost"))
            # Spread over the front, ending with its fastest design.
            faster = [
                front[index]
                for index in sorted(
                    {math.ceil((len(front) - 1) * (n + 1) / self.count) for n in range(self.count)} - {0}
                )
            ]
            chosen += self._different(best, designs, [best, front[0], *faster])
            chosen += [
                _labelled(found, "faster", f"{_percent(1 - found.time / best.time)} less time") for found in faster
            ]
        return (*chosen, *self._best_what_ifs())

    def _hasten(self, start: Plan | None, ceiling: float, random: Random) -> Job:
        yield from hasten(Explorer(self.board, random), start, ceiling, self._keep)

    def _keep(self, trial: Trial) -> None:
        instance = self.board.instance
        if trial.time <= instance.turns.cutting_budget and (found := self.board.offer(trial.plan)):
            self._found.append(found)
        elif self.wants_what_ifs:
            design = instance.design_of(instance.without_gaps(trial.plan))
            report = check(instance.problem, design, math.inf)
            if report.valid and report.cost is not None and report.total_time:
                label = f"What-if: needs {_percent(report.total_time / instance.problem.available_time - 1)} more time"
                marks = {"what_if": True, "available_time": report.total_time, "kind": "what_if", "label": label}
                self._what_ifs.append(Solution.of(design, report.cost, report.total_time, **marks))

    def _seek_what_ifs(self, random: Random) -> Job:
        """Step down in cost, each time from the cheapest machine so far."""
        best = self.board.best
        start, ceiling = best and best.plan, self.board.best_cost
        for _ in range(_WHAT_IF_LEVELS):
            yield from self._hasten(start, ceiling, random)
            cheaper = [each for each in self._what_ifs if is_cheaper(each.cost or 0, ceiling)]
            if not cheaper:
                return
            fastest = min(cheaper, key=lambda each: each.total_time or 0)
            start, ceiling = fastest.design and self.board.instance.plan_of(fastest.design), fastest.cost or 0

    def _best_what_ifs(self) -> list[Solution]:
        """Those that no other beats in both cost and time, the nearest miss first."""
        kept, ceiling = [], self.board.best_cost
        for what_if in sorted(self._what_ifs, key=lambda each: (each.total_time, each.cost)):
            if is_cheaper(what_if.cost or 0, ceiling):
                kept.append(what_if)
                ceiling = what_if.cost or 0
        return kept[:_WHAT_IF_LEVELS]

    def _front(self, designs: list[Found]) -> list[Found]:
        front = designs[:1]
        for found in designs:
            if found.time < front[-1].time * _WORTH_SHOWING:
                front.append(found)
        return front

    def _different(self, best: Found, designs: list[Found], shown: list[Found]) -> Iterator[Solution]:
        """First other equipment, and then the same in other orientations. Moving units along the table is no difference."""
        bills = {_bill(found) for found in shown}
        turnings = {found.plan.orientation.tobytes() for found in shown}
        others: list[Found] = []
        turned: list[Found] = []
        for found in designs:
            if found.cost > best.cost * _DEAREST_DIFFERENT:
                break
            if _bill(found) not in bills:
                others.append(found)
            elif _bill(found) == _bill(best) and found.plan.orientation.tobytes() not in turnings:
                turned.append(found)
            else:
                continue
            bills.add(_bill(found))
            turnings.add(found.plan.orientation.tobytes())
        for found in sorted([*turned[:1], *others, *turned[1:]][: self.count], key=lambda each: each.rank):
            yield _labelled(
                found, "different", "Other orientations" if _bill(found) == _bill(best) else "Other equipment"
            )


def _bill(found: Found) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(sorted(found.equipment[direction::2])) for direction in (0, 1))


def _labelled(found: Found, kind: AlternativeKind, label: str) -> Solution:
    return found.solution.replace(kind=kind, label=label)


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %" if share >= 0.001 else "under 0.1 %"
