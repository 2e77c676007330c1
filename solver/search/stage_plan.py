"""Which jobs make up each stage of a search, and by when the stage must end."""

from functools import cached_property
from itertools import repeat
from random import Random

from solver.search import last_stage
from solver.search.balancing.job import LineBalancer
from solver.search.heuristic.multi_start import multi_start
from solver.search.heuristic.packing import pack
from solver.search.heuristic.sampling import sample_equipment
from solver.search.proof.jobs import proof_jobs
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Job, Slice
from solver.search.runtime.shared_state import SharedState
from solver.settings import Settings
from solver.state import Stage

# Shares of the time limit.
_HEURISTIC_ENDS = {"auto": 0.2, "recombination": 0.45}
_RECOMBINATION_IN_AUTO_ENDS = 0.3

_NEAR_BOUND, _SLICES_LEFT_TO_THE_SIEVE = 0.9, 40
_IDLE_STARTS = {"recombination": 30, "heuristic": 200}
# In `auto`, recombination goes on only while it pays: the proof stage finds designs too.
_BRIEF = {"max_trials_without_improvement": 1, "max_released": 25, "mip_time_limit": 0.5, "mutation_probability": 0}


class StagePlan:
    def __init__(self, shared: SharedState, settings: Settings, threads: int) -> None:
        self.shared, self.settings, self.threads = shared, settings, threads
        self.last_improved = 0.0
        """When the last cheaper design was found, in seconds since the run began."""

    def end_of(self, stage: Stage) -> float:
        """In seconds since the run began. It can come forward once there is a design."""
        settings, best = self.settings, self.shared.best
        left = last_stage.share_of_limit(settings, bool(best))
        share = 1 - left if settings.wants_answers(bool(best), bool(self.shared.parent)) else 1
        if stage == "heuristic" and (best or settings.method == "auto"):
            share = _HEURISTIC_ENDS.get(settings.method, share)
        if stage == "recombination" and settings.method == "auto":
            share = _RECOMBINATION_IN_AUTO_ENDS
        if stage == "heuristic" and settings.method == "auto" and best:
            # The proof stage carries the heuristic on, so this one ends at the first pause in its progress.
            pause = 0.1 + len(self.shared.instance.operations) / 1000
            share = min(share, (self.last_improved + pause) / settings.time_limit)
        return settings.time_limit * (1 if settings.repeatable else share)

    def jobs(self, stage: Stage, random: Random, deadline: float) -> tuple[list[Job], list[Job]]:
        """The jobs that the stage waits for, and those that only use spare threads meanwhile."""
        randoms = [Random(random.random()) for _ in range(self.threads)]
        if stage == "heuristic":
            jobs, extras = self._heuristic(randoms, random), list[Job]()
        elif stage == "recombination":
            jobs, extras = self._recombination(randoms)
        else:
            jobs, extras = self._proof(randoms, random, deadline), []
        if self.settings.method == "auto" and stage != "proof":
            # One job goes on at once, for a first design. The others are mostly Python, and would slow the bills.
            bill_sieve, at_once = self._sieve.bill_sieve, int(stage == "heuristic")
            jobs, extras = [*jobs[:at_once], *map(bill_sieve.ahead_of, jobs[at_once:])], [*extras, bill_sieve.work()]
        if self.settings.method in ("auto", "exact"):  # The others are the paper's, and are kept to compare with.
            jobs, extras = [*map(self._balancer.ahead_of, jobs)], [*extras, self._balancer.work()]
        return jobs, extras

    @cached_property
    def _balancer(self) -> LineBalancer:
        return LineBalancer(self.shared)

    @cached_property
    def _sieve(self) -> Sieve:
        return Sieve(self.shared, self.settings.seed)

    def _heuristic(self, randoms: list[Random], random: Random) -> list[Job]:
        starts, idle_starts = self.settings.starts, None
        if starts is None and self.settings.method == "auto":
            starts, idle_starts = 3, 0
        elif starts is None:
            idle_starts = _IDLE_STARTS[self.settings.method]
        return [
            *(multi_start(self.shared, each, starts, idle_starts) for each in randoms),
            pack(self.shared, random, starts or 20),
            sample_equipment(self.shared, Random(random.random())),
        ]

    def _recombination(self, randoms: list[Random]) -> tuple[list[Job], list[Job]]:
        shared, settings = self.shared, self.settings
        if not (shared.best and shared.instance.fits_sub_models):
            return [], []
        if settings.method != "auto":
            return _recombiners(shared, settings, randoms), []
        defaults = Settings()
        brief = {key: value for key, value in _BRIEF.items() if getattr(settings, key) == getattr(defaults, key)}
        return _recombiners(shared, settings.replace(**brief), randoms[:1]), [
            self._sieve.work(each) for each in randoms[1:]
        ]

    def _proof(self, randoms: list[Random], random: Random, deadline: float) -> list[Job]:
        shared = self.shared
        jobs = proof_jobs(self._sieve, random, self.threads)
        if self.settings.method == "mip":
            from solver.search.mip.whole import WholeMip

            whole = WholeMip(shared)
            return [whole.solve(deadline, self.settings.seed), *map(whole.confirm, jobs)]
        if self.settings.method == "auto":
            jobs += [self._sparingly(multi_start(shared, each)) for each in randoms[: max(1, self.threads - 1)]]
            jobs += [pack(shared, random, None), self._sample_while_far_from_bound(Random(random.random()))]
        return jobs

    @property
    def _is_near_bound(self) -> bool:
        """Then the sieve finds the last designs sooner than the heuristic does."""
        return self._sieve.has_short_list and self.shared.lower_bound >= _NEAR_BOUND * self.shared.best_cost

    def _sparingly(self, job: Job) -> Job:
        for outcome in job:
            yield outcome
            yield from repeat(Slice.IDLE, _SLICES_LEFT_TO_THE_SIEVE if self._is_near_bound else 0)

    def _sample_while_far_from_bound(self, random: Random) -> Job:
        yield from sample_equipment(self.shared, random)
        while self.shared.best and self.shared.lower_bound < _NEAR_BOUND * self.shared.best_cost:
            yield from sample_equipment(self.shared, random)


def _recombiners(shared: SharedState, settings: Settings, randoms: list[Random]) -> list[Job]:
    from solver.search.mip.recombination import Recombination

    recombination = Recombination(shared, settings)
    return [recombination.work(each) for each in randoms]
