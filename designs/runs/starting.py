"""What users do with runs: start, cancel and retry."""

from typing import Any

from django.db import transaction
from django.dispatch import receiver
from pydantic import ValidationError

from designs import signals
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Fault, Invalid
from designs.models import Effort, Method, Role, Run, RunState, User, Variant, Version
from designs.models.runs import ACTIVE_STATES
from designs.runs.flow import end_run, queue_next_stage
from designs.runs.present_tools import design_to_stay_near
from designs.versions.built_machine import before_retrofit
from designs.versions.locks import lock_design
from solver import EFFORT_SECONDS, Design, SearchState, Settings

MAX_TIME_LIMIT_SECONDS = 3600
# Longer than on the command line, since the best variant can be read in the meantime.
ALTERNATIVES_SHARE = 0.08
MAX_ALTERNATIVES_SECONDS = 10.0


@transaction.atomic
def start_run(
    user: User,
    version: Version,
    *,
    effort: str | None = None,
    method: str = Method.AUTO,
    seed: int = 0,
    time_limit: float | None = None,
    what_ifs: bool = False,
    **other_settings: Any,
) -> Run:
    """Queue a run. `effort` defaults to the version's, and sets the time limit unless that is given, in seconds.

    `other_settings` are those of `solver.Settings`.
    """
    require_role(user, Role.DESIGNER)
    effort = effort or version.effort
    settings = _settings(effort, time_limit, {"method": method, "seed": seed, "what_ifs": what_ifs, **other_settings})
    run = queue_run(user, version, effort, settings)
    trail.record(user, "run.started", run, design=version.design, after=_chosen(run))
    return run


@transaction.atomic
@receiver(signals.version_saved)
def start_automatic_run(user: User, version: Version, **_: Any) -> Run:
    """Cancels the automatic runs of the design's older versions."""
    require_role(user, Role.DESIGNER)
    lock_design(version.design_id)
    for older in Run.objects.filter(design_id=version.design_id, automatic=True, state__in=ACTIVE_STATES):
        _cancel(user, older, f"{user} saved version {version.number}.")
    return queue_run(user, version, version.effort, _settings(version.effort, None, {}), automatic=True)


@transaction.atomic
def cancel_run(user: User, run: Run) -> Run:
    """Stop a run and keep what it found. Its worker notices within a second. Cancelling twice does no harm."""
    require_role(user, Role.DESIGNER)
    lock_design(run.design_id)
    run.refresh_from_db()
    if run.is_active:
        _cancel(user, run, f"Cancelled by {user}.")
    elif run.state != RunState.CANCELLED:
        raise Conflict(f"This run has already {run.state}.")
    return run


@transaction.atomic
def retry_run(user: User, run: Run) -> Run:
    """A new run with the settings of a failed or cancelled one. Asking twice gives the same new run."""
    require_role(user, Role.DESIGNER)
    lock_design(run.design_id)
    run.refresh_from_db()
    if run.state not in (RunState.FAILED, RunState.CANCELLED):
        raise Conflict(f"Only a failed or cancelled run can be retried, and this one is {run.state}.")
    if existing := Run.objects.filter(retry_of=run).first():
        return existing
    retry = queue_run(user, run.version, run.effort, Settings.from_json(run.settings), retry_of=run)
    trail.record(user, "run.retried", retry, design=run.design, before={"run": run.pk}, after=_chosen(retry))
    return retry


def _settings(effort: str, time_limit: float | None, chosen: dict[str, Any]) -> Settings:
    faults = []
    if effort not in Effort.values:
        faults.append(Fault("effort", f"Choose one of: {', '.join(Effort.values)}.", ("effort",)))
    if time_limit is not None and not 0 < time_limit <= MAX_TIME_LIMIT_SECONDS:
        message = f"The time limit must be above 0 and at most {MAX_TIME_LIMIT_SECONDS} seconds."
        faults.append(Fault("time_limit", message, ("time_limit",)))
    try:
        settings = Settings.from_json(chosen)
    except ValidationError as error:
        faults += [Fault(".".join(map(str, item["loc"])), f"{item['msg']}.", item["loc"]) for item in error.errors()]
    if faults:
        raise Invalid(faults)
    seconds = float(time_limit or EFFORT_SECONDS[effort])
    for_alternatives = min(ALTERNATIVES_SHARE * seconds, MAX_ALTERNATIVES_SECONDS)
    if "alternatives_time_limit" in chosen:
        return settings.replace(time_limit=seconds)
    return settings.replace(time_limit=seconds, alternatives_time_limit=for_alternatives)


def queue_run(
    user: User, version: Version, effort: str, settings: Settings, start: SearchState | None = None, **fields: Any
) -> Run:
    lock_design(version.design_id)
    if version.design.is_archived:
        raise Conflict("This design is archived, so it takes no new runs.")
    run = Run.objects.create(
        design_id=version.design_id,
        version=version,
        started_by=user,
        effort=effort,
        method=settings.method,
        seed=settings.seed,
        time_limit=settings.time_limit,
        what_ifs=settings.what_ifs,
        settings=settings.to_json(),
        **fields,
    )
    queue_next_stage(run, start or _starting_point(version, settings))
    return run


def _starting_point(version: Version, settings: Settings) -> SearchState:
    """`auto` goes on from what is known of the version. A named method starts afresh, so that it can be judged."""
    state = SearchState(parent=_parent_design(version))
    if settings.method == Method.AUTO and (best := version.variants.best()):
        return state.replace(population=(best.as_bare_solution(),), lower_bound=best.lower_bound)
    return state


def _parent_design(version: Version) -> Design | None:
    if before := before_retrofit(version):
        return design_to_stay_near(version.load_problem(), before)
    inherited = _best_of_ancestors(version)
    return inherited.load_design() if inherited else None


def _best_of_ancestors(version: Version) -> Variant | None:
    """The parent's best; or an earlier version's, when the parent was replaced before it had any."""
    if version.parent_id is None:
        return None
    parents_design = Version.objects.filter(pk=version.parent_id).values("design_id")[:1]
    return Variant.objects.filter(design_id=parents_design, version_id__lte=version.parent_id).best()


def _cancel(user: User, run: Run, reason: str) -> None:
    before = {"state": run.state}
    end_run(run, RunState.CANCELLED, reason)
    trail.record(user, "run.cancelled", run, design=run.design, before=before, after={"reason": reason})


def _chosen(run: Run) -> dict[str, Any]:
    return {name: getattr(run, name) for name in ("effort", "method", "seed", "time_limit", "what_ifs")}
