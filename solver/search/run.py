"""One run of a search: its clock, and which jobs make up each stage."""

import os
import time
from collections.abc import Callable
from random import Random

from solver.problem import Problem
from solver.search.answers.answers import Answers
from solver.search.board import Board
from solver.search.crew import Crew, Job
from solver.search.heuristic.multi_start import multi_start
from solver.search.instance import Instance
from solver.search.prices import whole_prices
from solver.search.proof.jobs import proof_jobs
from solver.search.workload import workload_bound
from solver.settings import Settings
from solver.state import Progress, SearchState, Stage, StageRecord

# The share of the time limit by which a stage must be over, where another follows it.
_HEURISTIC_ENDS = {"auto": 0.2, "recombination": 0.45}
_RECOMBINATION_IN_AUTO_ENDS = 0.3
_KEPT_FOR_ANSWERS = 0.08
_IDLE_STARTS = {"auto": 0, "recombination": 40, "heuristic": 200}


class Run:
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
        self._on_event, self._should_stop = on_event, should_stop
        self._origin = began - state.seconds
        self._repeatable = settings.starts is not None
        self._threads = 1 if self._repeatable else settings.threads or min(4, _cores())
        self.board = board = Board(instance := Instance(problem), state.parent)
        if not instance.contradictory:
            for solution in state.population:
                if design := solution.design:
                    board.offer(instance.plan_of(design))
            if state.parent and (inherited := instance.plan_of(state.parent)).place.min() >= 0:
                board.offer(inherited)
            board.raise_bound(whole_prices(problem.machine.costs).rounded_up(workload_bound(instance)))
            board.raise_bound(float("inf") if state.infeasible else state.lower_bound or 0)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._origin

    def perform(self, stage: Stage) -> SearchState:
        board, random = self.board, Random(f"{self.settings.seed} {stage}")
        board.news.put(None)
        if stage == "alternatives":
            answers = Answers(board, self.settings, self.seconds)
            until = self.settings.time_limit if self._repeatable else self.seconds + answers.seconds
            self._work(stage, answers.jobs(random), lambda: until, finished=lambda: False)
            self.state = self.state.replace(alternatives=answers.alternatives(), explanation=answers.explanation())
        elif not board.settled:
            self._work(stage, self._jobs(stage, random), lambda: self._end_of(stage), finished=lambda: board.settled)
        self._tell(stage)
        infeasible = board.settled and not board.best
        record = StageRecord(
            name=stage, seconds=self.seconds - self.state.seconds, best_cost=board.best and board.best.cost
        )
        self.state = self.state.replace(
            population=tuple(found.solution for found in board.designs()[: self.settings.population_size]),
            lower_bound=None if infeasible else board.lower_bound,
            infeasible=infeasible,
            seconds=self.seconds,
            stages=(*self.state.stages, record),
        )
        return self.state

    def _jobs(self, stage: Stage, random: Random) -> list[Job]:
        board, settings = self.board, self.settings
        randoms = [Random(random.random()) for _ in range(self._threads)]
        if stage == "heuristic":
            idle_starts = None if self._repeatable else _IDLE_STARTS[settings.method]
            if settings.method == "auto" and not self._repeatable:
                return [multi_start(board, each, starts=3, idle_starts=idle_starts) for each in randoms]
            return [multi_start(board, each, settings.starts, idle_starts) for each in randoms]
        if stage == "recombination":
            return self._recombination_jobs(randoms)
        if settings.method == "mip":
            from solver.search.mip.whole import solve_whole_mip

            deadline = self._origin + self._end_of(stage)
            return [solve_whole_mip(board, deadline, settings.seed)] if board.instance.fits_one_model else []
        improvers = randoms[: max(1, self._threads - 1)] if settings.method == "auto" else []
        return proof_jobs(board, random, self._threads) + [multi_start(board, each) for each in improvers]

    def _recombination_jobs(self, randoms: list[Random]) -> list[Job]:
        settings = self.settings
        if not self.board.best:
            keep_trying = settings.method == "recombination" and not self._repeatable
            return [multi_start(self.board, each, idle_starts=0) for each in randoms if keep_trying]
        if not self.board.instance.fits_sub_models:
            return []
        from solver.search.mip.recombination import Recombination

        if settings.method == "auto":
            # It goes on only while it pays, unless the user has said otherwise: the proof stage finds designs too.
            brief = {"max_trials_without_improvement": len(randoms), "mip_time_limit": 0.25, "mutation_probability": 0}
            defaults = Settings()
            settings = settings.replace(
                **{key: value for key, value in brief.items() if getattr(settings, key) == getattr(defaults, key)}
            )
        recombination = Recombination(self.board, settings)
        return [recombination.work(each) for each in randoms]

    def _end_of(self, stage: Stage) -> float:
        settings = self.settings
        wants_answers = settings.wants_answers or self.board.parent or not self.board.best
        share = 1 - _KEPT_FOR_ANSWERS if wants_answers else 1
        if stage == "heuristic" and (self.board.best or settings.method == "auto"):
            share = _HEURISTIC_ENDS.get(settings.method, share)
        if stage == "recombination" and settings.method == "auto":
            share = _RECOMBINATION_IN_AUTO_ENDS
        return settings.time_limit * (1 if self._repeatable else share)

    def _work(self, stage: Stage, jobs: list[Job], until: Callable[[], float], finished: Callable[[], bool]) -> None:
        def watch() -> bool:
            self._tell(stage)
            self.stopped = self.stopped or bool(self._should_stop and self._should_stop())
            return self.stopped or self.seconds >= min(until(), self.settings.time_limit)

        try:
            if not watch():
                Crew(jobs, self._threads, self.board.halt, finished, self._repeatable).run(watch)
        except KeyboardInterrupt:
            self.stopped = True

    def _tell(self, stage: Stage) -> None:
        board = self.board
        while not board.news.empty():
            found = board.news.get()
            if self._on_event:
                bound = board.lower_bound if board.lower_bound < float("inf") else None
                best_cost = found.cost if found else board.best and board.best.cost
                self._on_event(
                    Progress(stage=stage, seconds=self.seconds, best_cost=best_cost, lower_bound=bound, found=found)
                )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
