"""The search for the cheapest machine at each output: one side run after another, until none is left to try."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from designs import signals
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Invalid
from designs.models import Design, Effort, OutputRun, Role, Run, RunState, SolutionStatus, User, Variant, Version
from designs.runs.flow import end_run
from designs.runs.side_runs import queue_side_run
from designs.variants.paces import cheapest_for_their_time
from designs.versions.built_machine import BuiltMachine
from designs.versions.locks import lock_design
from solver import EFFORT_SECONDS, SearchState, Solution, limits
from solver.appraisal.output_steps import PERCENTS, KnownMachine, OutputSteps, TimeBudget

NO_TIME_TO_SCALE = "This version leaves no time for making parts, or makes none, so it has no output to vary."


def time_budget(version: Version) -> TimeBudget | None:
    batches, available = version.problem["batches"], version.problem["available_time"]
    setups = math.fsum(batch.get("setup_time", 0) for batch in batches)
    makes_parts = any(part is not None for batch in batches for part in batch["sequence"])
    return TimeBudget(available, setups) if makes_parts and available > setups else None


def machine_of(run: Run) -> KnownMachine | None:
    found = run.best_solution()
    return KnownMachine(found, found.cost or 0, found.total_time or 0, run.pk) if found else None


@dataclass(frozen=True)
class OutputSearch:
    """Of a version as it stands; or, with `built`, of upgrades of that variant. It reads the database once."""

    version: Version
    built: Variant | None = None

    @cached_property
    def budget(self) -> TimeBudget:
        if budget := time_budget(self.version):
            return budget
        raise Conflict(NO_TIME_TO_SCALE)

    @cached_property
    def runs(self) -> list[OutputRun]:
        found = OutputRun.objects.filter(run__version=self.version, built=self.built)
        return list(found.select_related("run").defer("run__progress"))

    @cached_property
    def variants(self) -> dict[int, Variant]:
        """The machines that are known without a search, by id."""
        found = [self.built] if self.built else cheapest_for_their_time(self.version)
        return {variant.pk: variant for variant in found}

    @cached_property
    def known(self) -> OutputSteps:
        machines, bounds = [], defaultdict[int, float](float)
        for variant in self.variants.values():
            cost, time = 0 if self.built else variant.cost, variant.total_time
            machines.append(
                KnownMachine(Solution.of(variant.load_design(), cost, time), cost, time, variant=variant.pk)
            )
            bounds[100] = max(bounds[100], 0 if self.built else variant.lower_bound or 0)
        for each in self.runs:
            if machine := machine_of(each.run):
                machines.append(machine)
            bounds[each.percent] = max(bounds[each.percent], each.run.lower_bound or 0)
        # What is installed changes only prices, so that no machine exists holds for every search of the version.
        impossible = OutputRun.objects.filter(run__version=self.version, run__status=SolutionStatus.INFEASIBLE)
        bounds.update(dict.fromkeys(impossible.values_list("percent", flat=True), math.inf))
        return OutputSteps(self.budget, machines, dict(bounds))

    @property
    def is_retrofit(self) -> bool:
        return bool(self.built or self.version.is_retrofit)

    @property
    def last(self) -> OutputRun | None:
        return self.runs[-1] if self.runs else None

    @property
    def is_active(self) -> bool:
        return bool(self.last and self.last.run.is_active)

    @property
    def done_count(self) -> int:
        """Of the `PERCENTS`, those that are proved, or were searched with the effort last asked for."""
        return len(PERCENTS) - len(self.left_to_try(self.last.run.effort if self.last else Effort.QUICK))

    def left_to_try(self, effort: str) -> list[int]:
        finished = (each for each in self.runs if each.run.state == RunState.FINISHED)
        tried = {each.percent for each in finished if each.run.time_limit >= EFFORT_SECONDS[effort]}
        return [percent for percent in self.known.unproved() if percent not in tried]

    def problem_changes(self, percent: int) -> dict[str, Any]:
        available = min(self.budget.available_for(percent), limits.LONGEST_AVAILABLE_TIME)
        if self.built is None:
            return {"available_time": available}
        return {
            "available_time": available,
            "installed": [each.to_json() for each in BuiltMachine(self.built).equipment],
        }


@transaction.atomic
def start_search(user: User, variant: Variant, *, upgrade: bool, effort: str = Effort.QUICK) -> None:
    """Search each output that is not proved, nor tried with this effort. Asking while it runs does no harm."""
    require_role(user, Role.DESIGNER)
    if effort not in Effort.values:
        raise Invalid.at("effort", f"Choose one of: {', '.join(Effort.values)}.")
    lock_design(variant.design_id)
    if _is_archived(variant.design_id):
        raise Conflict("This design is archived, so it takes no new runs.")
    search = search_of(variant, upgrade=upgrade)
    if not search.is_active and _queue_next(user, search, effort):
        chosen = {"upgrade": upgrade, "effort": effort}
        trail.record(user, "variant.output_search_started", variant, design=variant.design, after=chosen)


@transaction.atomic
def stop_search(user: User, variant: Variant, *, upgrade: bool) -> None:
    """What was found stays, and a new start goes on from there."""
    require_role(user, Role.DESIGNER)
    lock_design(variant.design_id)
    last = search_of(variant, upgrade=upgrade).last
    if last and last.run.is_active:
        end_run(last.run, RunState.CANCELLED, f"Cancelled by {user}.")
        trail.record(user, "variant.output_search_stopped", variant, design=variant.design, after={"upgrade": upgrade})


def search_of(variant: Variant, *, upgrade: bool) -> OutputSearch:
    return OutputSearch(variant.version, variant if upgrade else None)


@receiver(signals.side_run_ended)
def go_on(run: Run, **_: Any) -> None:
    """A run that failed or was stopped ends the search."""
    ended = OutputRun.objects.filter(run=run).first()
    if ended and run.state == RunState.FINISHED and not _is_archived(run.design_id):
        _queue_next(run.started_by, OutputSearch(run.version, ended.built), run.effort)


def _queue_next(user: User, search: OutputSearch, effort: str) -> bool:
    if not (left := search.left_to_try(effort)):
        return False
    step = search.known.at(left[0])
    start = SearchState(population=(step.machine.solution,) if step.machine else (), lower_bound=step.bound or None)
    run = queue_side_run(user, search.version, search.problem_changes(step.first), effort, start)
    OutputRun.objects.create(run=run, built=search.built, percent=step.first)
    return True


def _is_archived(design_id: int) -> bool:
    return Design.objects.filter(pk=design_id, archived_at__isnull=False).exists()
