"""Say why there is no design, and what would give one."""

from random import Random

from solver.search.answers.conflict import Conflict
from solver.search.answers.deciding import is_impossible
from solver.search.answers.remedies import Remedies
from solver.search.board import Board
from solver.search.crew import Job
from solver.solution import Explanation

_MOST_REASONS = 40


class Explainer:
    def __init__(self, board: Board, seconds: float) -> None:
        self.board = board
        seconds_each = min(5.0, max(0.5, seconds / 25))
        self._conflict, self._remedies = Conflict(board, seconds_each), Remedies(board, seconds_each)

    def jobs(self, random: Random) -> list[Job]:
        remedies = self._remedies
        sizes = [remedies.larger_machine(size, Random(random.random())) for size in ("positions", "max_turret_modules")]
        return [self._find_conflict(Random(random.random())), remedies.more_time(Random(random.random())), *sizes]

    def explanation(self) -> Explanation:
        remedies = tuple(sorted(self._remedies.found.values(), key=lambda remedy: str(remedy.path)))
        if not is_impossible(self.board):
            summary = (
                "No design was found in the time. That does not prove that there is none: a longer search may find one."
            )
            return Explanation(summary=summary, remedies=remedies)
        problem, conflict = self.board.instance.problem, self._conflict
        machine = f"With {problem.machine.positions} positions and up to {problem.machine.max_turret_modules} modules in a unit"
        all_parts = len(conflict.parts) == len(problem.parts)
        parts = (
            "" if all_parts else f" for part{'s' * (len(conflict.parts) > 1)} {', '.join(map(repr, conflict.parts))}"
        )
        if len(conflict.demands) > _MOST_REASONS:
            summary = f"No machine exists: this is proved{parts}, but there was no time to narrow down the cause."
            return Explanation(summary=summary, remedies=remedies)
        these = "this demand cannot be met" if len(conflict.demands) == 1 else "these demands cannot all be met"
        return Explanation(
            summary=f"No machine exists. {machine}, {these}{parts}.",
            conflict=tuple(conflict.demands),
            remedies=remedies,
        )

    def _find_conflict(self, random: Random) -> Job:
        if is_impossible(self.board):
            yield from self._conflict.shrink(random)
            yield from self._remedies.fewer_demands(self._conflict.demands, random)
