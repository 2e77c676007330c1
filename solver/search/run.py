"""One run of a search: its clock, its threads, and what it tells the caller."""

import logging
import os
import time
from collections.abc import Callable
from functools import partial
from random import Random

from solver.problem import Problem
from solver.search.last_stage import LastStage
from solver.search.model.instance import Instance
from solver.search.model.prices import whole_prices
from solver.search.model.workload import workload_bound
from solver.search.runtime.scheduler import Job, Scheduler
from solver.search.runtime.shared_state import SharedState
from solver.search.stage_plan import StagePlan
from solver.settings import Settings
from solver.state import Progress, SearchState, Stage, StageRecord

_LEAST_SEARCH_SECONDS = 1.0
_SHARE_BEFORE_WINDING_UP = 0.99
logger = logging.getLogger(__name__)


class SearchRun:
    """`began` is the `time.monotonic()` at which the caller took over the run from `state`."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        state: SearchState,
        began: float,
        on_event: Callable[[Progress], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.settings, self.state = settings, state
        self.stopped = False
        self._warnings = list(state.warnings)
        self._on_event, self._should_stop = on_event, should_stop
        self._origin = began - state.seconds
        self._threads = 1 if settings.repeatable else settings.threads or min(4, _cores())
        self.shared = shared = SharedState(instance := Instance(problem), state.parent)
        if not instance.contradictory:
            for solution in state.population:
                if design := solution.design:
                    shared.offer(instance.plan_of(design))
            if state.parent and (inherited := instance.plan_of(state.parent)).place.min() >= 0:
                shared.offer(inherited)
            shared.raise_bound(whole_prices(problem.machine.costs).rounded_up(workload_bound(instance)))
            shared.raise_bound(float("inf") if state.infeasible else state.lower_bound or 0)
        self._stage_plan = StagePlan(shared, settings, self._threads)
        if not state.stages:
            # Starting up counts, but a very short limit is stretched so that it does not leave nothing for the search.
            self._origin += min(max(0, _LEAST_SEARCH_SECONDS - (settings.time_limit - self.seconds)), self.seconds, 1)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._origin

    def perform(self, stage: Stage) -> SearchState:
        shared, random = self.shared, Random(f"{self.settings.seed} {stage}")
        shared.news.put(None)
        if stage == "alternatives":
            last_stage = LastStage(shared, self.settings, self.seconds)
            self._work(stage, last_stage.jobs(random), [], last_stage.end, finished=lambda: False)
            self.state = self.state.replace(
                alternatives=last_stage.alternatives(), explanation=last_stage.explanation()
            )
        elif not shared.settled:
            until = partial(self._stage_plan.end_of, stage)
            jobs, extras = self._stage_plan.jobs(stage, random, deadline=self._origin + until())
            self._work(stage, jobs, extras, until, finished=lambda: shared.settled)
        self._tell(stage)
        infeasible = shared.settled and not shared.best
        record = StageRecord(
            name=stage, seconds=self.seconds - self.state.seconds, best_cost=shared.best and shared.best.cost
        )
        self.state = self.state.replace(
            population=tuple(found.solution for found in shared.designs()[: self.settings.population_size]),
            lower_bound=None if infeasible else shared.lower_bound,
            infeasible=infeasible,
            seconds=self.seconds,
            stages=(*self.state.stages, record),
            warnings=tuple(dict.fromkeys(self._warnings)),
        )
        return self.state

    def _work(
        self, stage: Stage, jobs: list[Job], extras: list[Job], until: Callable[[], float], finished: Callable[[], bool]
    ) -> None:
        def watch() -> bool:
            self._tell(stage)
            self.stopped = self.stopped or bool(self._should_stop and self._should_stop())
            return self.stopped or self.seconds >= min(until(), _SHARE_BEFORE_WINDING_UP * self.settings.time_limit)

        def warn(job: Job, error: Exception) -> None:
            logger.info("The job %r failed.", job, exc_info=error)
            cause = f"{type(error).__name__}: {error}"
            self._warnings.append(
                f"An engine failed in the {stage} stage, and the others went on without it ({cause})."
            )

        halt, repeatable = self.shared.halt, self.settings.repeatable
        try:
            if not watch():
                Scheduler(jobs, extras, self._threads, halt, finished, repeatable, warn).run(watch)
        except KeyboardInterrupt:
            self.stopped = True

    def _tell(self, stage: Stage) -> None:
        shared = self.shared
        while not shared.news.empty():
            if found := shared.news.get():
                self._stage_plan.last_improved = self.seconds
            if self._on_event:
                bound = shared.lower_bound if shared.lower_bound < float("inf") else None
                best_cost = found.cost if found else shared.best and shared.best.cost
                self._on_event(
                    Progress(stage=stage, seconds=self.seconds, best_cost=best_cost, lower_bound=bound, found=found)
                )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
