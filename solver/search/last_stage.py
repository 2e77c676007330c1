"""The last stage of a run."""

import math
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
_SECONDS_TO_EXPLAIN, _LARGEST_SHARE_TO_EXPLAIN = 4.5, 0.3
_QUICK_SECONDS = 2.5
_LEAST_SECONDS_TO_SEARCH = 0.25
_SECONDS_TO_PROVE, _SHARE_TO_PROVE = 1.2, 0.7


def share_of_limit(settings: Settings, has_design: bool) -> float:
    """Without a design, the usual share of a quick run would be too short to find the cause."""
    if has_design or not settings.explain:
        return SHARE_OF_LIMIT
    return max(SHARE_OF_LIMIT, min(_LARGEST_SHARE_TO_EXPLAIN, _SECONDS_TO_EXPLAIN / settings.time_limit))


class LastStage:
    def __init__(self, shared: SharedState, settings: Settings, seconds_used: float) -> None:
        self.shared, self.settings, self._seconds_used = shared, settings, seconds_used
        self._alternatives = Alternatives(shared, settings.alternatives, settings.repeatable)
        self._what_ifs = WhatIfs(shared)
        explains = settings.explain and not shared.best
        self._explainer = Explainer(shared, settings.time_limit - seconds_used) if explains else None
        self._moves_operations = bool(shared.best and shared.best.moved)
        self._seconds_to_search, self._seconds_to_prove = _seconds_for_alternatives(shared, settings, seconds_used)

    def end(self) -> float:
        """In seconds since the run began. A quick answer is not held up for long by its alternatives."""
        settings = self.settings
        if self._explainer or settings.repeatable:
            return settings.time_limit
        seconds = self._seconds_to_search + self._seconds_to_prove
        if settings.what_ifs or self._moves_operations:
            seconds = max(seconds, SHARE_OF_LIMIT * settings.time_limit, 2)
        return self._seconds_used + seconds

    def jobs(self, random: Random) -> list[Job]:
        if self._explainer:
            jobs = self._explainer.jobs(random)
        else:
            jobs = self._alternatives.jobs(random, self._seconds_to_search, with_proofs=self._seconds_to_prove > 0)
        if self._moves_operations:
            jobs.insert(0, stay_near_parent(self.shared, Random(random.random())))
        if self.settings.what_ifs:
            jobs.append(self._what_ifs.seek(Random(random.random())))
        return jobs

    def alternatives(self) -> tuple[Solution, ...]:
        return (*self._alternatives.chosen(), *self._what_ifs.chosen())

    def explanation(self) -> Explanation | None:
        return self._explainer.explanation() if self._explainer and not self.shared.best else None


def _seconds_for_alternatives(shared: SharedState, settings: Settings, seconds_used: float) -> tuple[float, float]:
    """To search and to prove. Their proofs are harder than the best design's, so that one must have been quick."""
    if settings.repeatable:
        return math.inf, math.inf if shared.settled else 0
    limit = settings.alternatives_time_limit
    is_quick = shared.settled and seconds_used <= max(_QUICK_SECONDS, limit or 0)
    if limit:
        return (limit * (1 - _SHARE_TO_PROVE), limit * _SHARE_TO_PROVE) if is_quick else (limit, 0)
    seconds = 0.0025 * settings.time_limit + 0.1 * seconds_used
    return (max(seconds, _LEAST_SECONDS_TO_SEARCH), _SECONDS_TO_PROVE) if is_quick else (seconds, 0)
