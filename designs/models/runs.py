"""Runs, their stages, and the workers that carry them out. These rows are the truth; messages only wake workers."""

from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Now
from django.urls import reverse
from django.utils import timezone

from designs.common.queues import LONG_RUNS, QUICK_RUNS
from designs.models.accounts import User
from designs.models.base import Timestamped
from designs.models.versions import Design, Effort, Version
from solver import EFFORT_SECONDS, Problem, Solution


class RunState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE_STATES = (RunState.QUEUED, RunState.RUNNING)


class SolutionStatus(models.TextChoices):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Method(models.TextChoices):
    AUTO = "auto"
    HEURISTIC = "heuristic"
    RECOMBINATION = "recombination"
    MIP = "mip", "MIP"
    EXACT = "exact"


class StageName(models.TextChoices):
    HEURISTIC = "heuristic"
    RECOMBINATION = "recombination"
    PROOF = "proof"
    ALTERNATIVES = "alternatives"


class StageState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    DROPPED = "dropped"


OPEN_STAGE_STATES = (StageState.QUEUED, StageState.RUNNING)


class OwnRuns(models.Manager["Run"]):
    """Without side runs, whose costs and proofs are those of another problem. See `designs.runs.side_runs`."""

    def get_queryset(self) -> models.QuerySet["Run"]:
        return super().get_queryset().filter(problem_changes__isnull=True)


class Run(Timestamped):
    """One search for the cheapest machine of a version."""

    design = models.ForeignKey(Design, models.PROTECT, related_name="runs", db_index=False)
    version = models.ForeignKey(Version, models.PROTECT, related_name="runs", db_index=False)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="runs", db_index=False)
    # Started by saving the version, and so cancelled by saving a newer one.
    automatic = models.BooleanField(default=False)
    retry_of = models.OneToOneField("self", models.PROTECT, null=True, related_name="retry")

    effort = models.CharField(max_length=16, choices=Effort.choices, default=Effort.NORMAL)
    method = models.CharField(max_length=16, choices=Method.choices, default=Method.AUTO)
    seed = models.PositiveBigIntegerField(default=0)
    time_limit = models.FloatField(default=EFFORT_SECONDS["normal"], help_text="Seconds, for all stages together.")
    what_ifs = models.BooleanField(default=False)
    settings = models.JSONField(default=dict, help_text="All of the solver's settings.")
    library_versions = models.JSONField(default=dict)

    state = models.CharField(max_length=16, choices=RunState.choices, default=RunState.QUEUED)
    stage = models.CharField(max_length=16, choices=StageName.choices, blank=True)
    attempts = models.PositiveIntegerField(default=0, help_text="1 once started, and 1 more for each stage repeated.")
    progress = models.JSONField(default=list, help_text="[seconds, best cost, lower bound] at each improvement.")
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    status = models.CharField(max_length=16, choices=SolutionStatus.choices, default=SolutionStatus.UNKNOWN)
    best_variant = models.ForeignKey("Variant", models.PROTECT, null=True, related_name="+", db_index=False)
    best_cost = models.FloatField(null=True)
    lower_bound = models.FloatField(null=True)
    explanation = models.JSONField(null=True, help_text="Why there is no machine, and what would help.")
    error = models.TextField(blank=True, help_text="Why the run failed or was cancelled.")
    warnings = models.JSONField(default=list, help_text="What went wrong without ending the search, in sentences.")

    problem_changes = models.JSONField(null=True, help_text="Of a side run: the keys that it replaces in the problem.")
    side_solution = models.JSONField(null=True, help_text="A side run's best checked design, which is no variant.")

    objects = OwnRuns()
    with_side_runs = models.Manager["Run"]()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["design", "-id"], name="run_by_design"),
            models.Index(fields=["version", "-id"], name="run_by_version"),
            models.Index(fields=["started_by", "-id"], name="run_by_user"),
            models.Index(fields=["state", "-id"], name="run_by_state"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(state__in=RunState.values), name="run_state_known"),
            models.CheckConstraint(condition=Q(status__in=SolutionStatus.values), name="run_status_known"),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("run-detail", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    @property
    def queue(self) -> str:
        return QUICK_RUNS if self.time_limit <= EFFORT_SECONDS["quick"] else LONG_RUNS

    @property
    def is_side_run(self) -> bool:
        return self.problem_changes is not None

    def load_problem(self) -> Problem:
        return Problem.from_json(self.version.problem | (self.problem_changes or {}))

    def best_solution(self) -> Solution | None:
        """As a search holds it: with no label and no proof."""
        if self.side_solution:
            return Solution.from_json(self.side_solution)
        return self.best_variant.as_bare_solution() if self.best_variant else None

    def stage_summaries(self) -> list[dict[str, Any]]:
        """The stages that have begun, in order. A list of runs should `prefetch_related("stages")`."""
        return [
            {"name": stage.name, "seconds": stage.seconds, "best_cost": stage.best_cost}
            for stage in self.stages.all()
            if stage.attempt and not stage.is_extra
        ]


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> Self:
        return self.filter(seen_at__gt=Now() - timedelta(seconds=settings.RTM_LEASE_SECONDS))

    def serving(self, queue: str) -> Self:
        return self.alive().filter(queues__contains=[queue])


class Worker(models.Model):
    """An `rtm worker` process. All times that decide life and death come from the database's clock."""

    name = models.TextField(primary_key=True)
    host = models.TextField()
    pid = models.PositiveIntegerField()
    queues = ArrayField(models.TextField())
    threads = models.PositiveIntegerField()
    compiling = models.BooleanField(db_default=False, help_text="The solver's inner loops, at its first start.")
    started_at = models.DateTimeField(db_default=Now())
    seen_at = models.DateTimeField(db_default=Now())

    objects = WorkerQuerySet.as_manager()

    class Meta:
        ordering = ["host", "pid"]


class RunStageManager(models.Manager["RunStage"]):
    def get_queryset(self) -> models.QuerySet["RunStage"]:
        return super().get_queryset().defer("search_state")


class RunStage(models.Model):
    """What a worker claims: one stage of a run, or extra heuristic starts beside it."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="stages", db_index=False)
    name = models.CharField(max_length=16, choices=StageName.choices)
    # 0 for the stage itself; from 1 for starts with other seeds on workers that were idle.
    extra = models.PositiveSmallIntegerField(default=0)
    queue = models.CharField(max_length=32)
    state = models.CharField(max_length=16, choices=StageState.choices, default=StageState.QUEUED)
    # The solver's state before the stage, or after it once done. Emptied when the run moves on.
    search_state = models.JSONField(null=True)

    queued_at = models.DateTimeField(db_default=Now())
    sent_at = models.DateTimeField(null=True)
    # Counts claims. Only the worker that holds the latest may write.
    attempt = models.PositiveIntegerField(default=0)
    failures = models.PositiveIntegerField(default=0)
    last_failure = models.TextField(blank=True)
    worker = models.TextField(blank=True)
    started_at = models.DateTimeField(null=True)
    lease_until = models.DateTimeField(null=True)
    stop_requested = models.BooleanField(default=False)
    # Its first claim was a short turn that ran out, which is no failed attempt. See `designs.runs.short_turns`.
    used_short_turn = models.BooleanField(default=False)

    seconds = models.FloatField(default=0)
    best_cost = models.FloatField(null=True)

    objects = RunStageManager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["state", "queue"], condition=Q(state__in=OPEN_STAGE_STATES), name="stage_open")]
        constraints = [
            models.UniqueConstraint(fields=["run", "name", "extra"], name="stage_once_per_run"),
            models.CheckConstraint(
                condition=~Q(state=StageState.RUNNING) | Q(lease_until__isnull=False), name="running_stage_has_lease"
            ),
        ]

    @property
    def is_extra(self) -> bool:
        return self.extra > 0

    @property
    def is_on_short_turn(self) -> bool:
        return self.queue != self.run.queue

    @property
    def is_overdue(self) -> bool:
        """Whether it has waited longer than a handover between two workers takes."""
        patience = timedelta(seconds=2 * settings.RTM_SWEEP_SECONDS)
        return self.state == StageState.QUEUED and self.queued_at < timezone.now() - patience

    @property
    def is_unsent(self) -> bool:
        """Whether the broker has failed to take its message."""
        return self.is_overdue and self.sent_at is None
