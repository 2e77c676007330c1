"""Say why there is no design, and what would give one."""

from random import Random

from solver.search.infeasibility.conflict import ConflictSearch
from solver.search.infeasibility.deciding import is_impossible
from solver.search.infeasibility.demands import OUTPUT
from solver.search.infeasibility.remedies import Remedies
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import SharedState
from solver.solution import Explanation

_MOST_REASONS = 40
_NOTHING_FOUND = (
    "No design was found in the time. That does not prove that there is none: a longer search may find one."
)


class Explainer:
    def __init__(self, shared: SharedState, seconds: float) -> None:
        self.shared = shared
        seconds_each = min(max(0.5, seconds / 25), 0.5 + len(shared.instance.operations) / 25)
        self._conflict, self._remedies = ConflictSearch(shared, seconds_each), Remedies(shared, seconds_each)

    def jobs(self, random: Random) -> list[Job]:
        remedies = self._remedies
        sizes = [remedies.larger_machine(size, Random(random.random())) for size in ("positions", "max_turret_modules")]
        return [self._find_conflict(Random(random.random())), remedies.more_time(Random(random.random())), *sizes]

    def explanation(self) -> Explanation:
        remedies = tuple(sorted(self._remedies.found.values(), key=lambda remedy: str(remedy.path)))
        if not is_impossible(self.shared):
            return Explanation(summary=_NOTHING_FOUND, remedies=remedies)
        problem, parts, demands = self.shared.instance.problem, self._conflict.parts, self._conflict.demands
        scope = (
            ""
            if len(parts) == len(problem.parts)
            else f" for part{'s' * (len(parts) > 1)} {', '.join(map(repr, parts))}"
        )
        machine = problem.machine
        size = f"{_counted(machine.positions, 'position')} and at most {_counted(machine.max_turret_modules, 'module')}"
        if len(demands) > _MOST_REASONS:
            summary = f"No machine exists. This is proved{scope}, but the cause was not narrowed down to a few demands."
            if OUTPUT in self._remedies.found:
                summary = (
                    f"No machine exists. With {size} in a unit, the rules can be kept, "
                    f"but no machine makes all batches in {problem.available_time:,.10g} min."
                )
            return Explanation(summary=summary, remedies=remedies)
        these = "this demand cannot be met" if len(demands) == 1 else "these demands cannot all be met"
        summary = f"No machine exists. With {size} in a unit, {these}{scope}."
        return Explanation(summary=summary, conflict=tuple(demands), remedies=remedies)

    def _find_conflict(self, random: Random) -> Job:
        if is_impossible(self.shared):
            yield from self._conflict.shrink(random)
            yield from self._remedies.fewer_demands(self._conflict.demands, random)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
