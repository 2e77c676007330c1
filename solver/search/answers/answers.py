"""The last stage of a run."""

from random import Random

from solver.search.answers.alternatives import Alternatives
from solver.search.answers.closeness import stay_near_parent
from solver.search.answers.explaining import Explainer
from solver.search.board import Board
from solver.search.crew import Job
from solver.settings import Settings
from solver.solution import Explanation, Solution


class Answers:
    def __init__(self, board: Board, settings: Settings, seconds_used: float) -> None:
        self.board = board
        self._alternatives = Alternatives(board, settings.alternatives, settings.what_ifs)
        self._explainer = None if board.best else Explainer(board, settings.time_limit - seconds_used)
        self.seconds = settings.alternatives_time_limit or 0.005 * settings.time_limit + 0.1 * seconds_used
        """How long the stage may take. A quick answer is not held up for long by its alternatives."""
        if settings.what_ifs or (board.best and board.best.rank[1]):
            self.seconds = max(self.seconds, 0.08 * settings.time_limit)
        if not board.best:
            self.seconds = settings.time_limit

    def jobs(self, random: Random) -> list[Job]:
        if self._explainer:
            return [*self._explainer.jobs(random), *self._alternatives.jobs(random)]
        return [stay_near_parent(self.board, Random(random.random())), *self._alternatives.jobs(random)]

    def alternatives(self) -> tuple[Solution, ...]:
        return self._alternatives.chosen()

    def explanation(self) -> Explanation | None:
        return self._explainer.explanation() if self._explainer and not self.board.best else None
