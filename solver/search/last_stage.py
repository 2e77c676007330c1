"""The last stage of a run."""

from random import Random

from solver.search.alternatives.choosing import Alternatives
from solver.search.alternatives.closeness import stay_near_parent
from solver.search.infeasibility.explaining import Explainer
from solver.search.infeasibility.what_ifs import WhatIfs
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import SharedState
from solver.settings import Settings
from solver.solution import Explanation, Solution

SHARE_OF_LIMIT = 0.08
"""What the searches leave for this stage."""


class LastStage:
    def __init__(self, shared: SharedState, settings: Settings, seconds_used: float) -> None:
        self.shared, self.settings, self._seconds_used = shared, settings, seconds_used
        self._alternatives, self._what_ifs = Alternatives(shared, settings.alternatives), WhatIfs(shared)
        explains = settings.explain and not shared.best
        self._explainer = Explainer(shared, settings.time_limit - seconds_used) if explains else None
        self._moves_operations = bool(shared.best and shared.best.moved)

    def end(self) -> float:
        """In seconds since the run began. A quick answer is not held up for long by its alternatives."""
        settings = self.settings
        if self._explainer or settings.repeatable:
            return settings.time_limit
        seconds = settings.alternatives_time_limit or 0.0025 * settings.time_limit + 0.1 * self._seconds_used
        if settings.what_ifs or self._moves_operations:
            seconds = max(seconds, SHARE_OF_LIMIT * settings.time_limit, 2)
        return self._seconds_used + seconds

    def jobs(self, random: Random) -> list[Job]:
        jobs = self._explainer.jobs(random) if self._explainer else self._alternatives.jobs(random)
        if self._moves_operations:
            jobs.insert(0, stay_near_parent(self.shared, Random(random.random())))
        if self.settings.what_ifs:
            jobs.append(self._what_ifs.seek(Random(random.random())))
        return jobs

    def alternatives(self) -> tuple[Solution, ...]:
        return (*self._alternatives.chosen(), *self._what_ifs.chosen())

    def explanation(self) -> Explanation | None:
        return self._explainer.explanation() if self._explainer and not self.shared.best else None
