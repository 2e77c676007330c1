"""What the panel of a run shows."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Max
from django.utils import timezone

from designs.models import Run, RunStage, StageName, StageState, Variant, Worker
from designs.pages.runs.progress_chart import progress_chart
from designs.runs.standing import proof_of_no_machine
from designs.variants.analysis.proof import percent_above
from solver.stages import SEARCH_STAGES


@dataclass(frozen=True)
class Step:
    title: str
    state: str  # "done", "current" or ""
    note: str


def progress_context(run: Run) -> dict[str, Any]:
    stages = list(run.stages.all())
    own = {stage.name: stage for stage in stages if not stage.is_extra}
    elapsed = sum(_seconds(stage) for stage in own.values())
    planned = [*SEARCH_STAGES[run.settings.get("method", "auto")], StageName.ALTERNATIVES]
    current = own.get(run.stage) if run.is_active else None
    return {
        "run": run,
        "steps": [_step(run, name, own.get(name)) for name in planned],
        "elapsed": elapsed,
        "gap": percent_above(run.best_cost, run.lower_bound) if run.best_cost and run.lower_bound else None,
        "chart": progress_chart(run, elapsed),
        "workers_at_it": sum(stage.state == StageState.RUNNING for stage in stages),
        "last_failure": current.last_failure if current else "",
        "proof": proof_of_no_machine(run.version_id),
        "variants_seen": variants_stamp(run),
        **(reason_for_delay(current) if current else {}),
    }


def variants_stamp(run: Run) -> str:
    """Changes whenever a variant of the run's version does."""
    stamp = Variant.objects.filter(version_id=run.version_id).aggregate(count=Count("pk"), latest=Max("updated_at"))
    return f"{stamp['count']}-{stamp['latest'].timestamp()}" if stamp["count"] else ""


def _seconds(stage: RunStage) -> float:
    if stage.state == StageState.RUNNING and stage.started_at:
        return max(0, (timezone.now() - stage.started_at).total_seconds())
    return stage.seconds


def _step(run: Run, name: str, stage: RunStage | None) -> Step:
    title = StageName(name).label
    if stage and stage.state == StageState.DONE and not (run.is_active and run.stage == name):
        return Step(title, "done", f"{stage.seconds:.1f} s")
    if stage and run.is_active:
        return Step(title, "current", "waiting" if stage.state == StageState.QUEUED else f"{_seconds(stage):.0f} s")
    if stage and stage.attempt:
        return Step(title, "", "stopped")
    passed = not run.is_active or StageName.values.index(name) < StageName.values.index(run.stage)
    return Step(title, "", ("not needed" if run.status in ("optimal", "infeasible") else "not run") if passed else "")


def reason_for_delay(stage: RunStage) -> dict[str, Any]:
    if not Worker.objects.serving(stage.queue).exists():
        return {"no_worker": True}
    if stage.state == StageState.RUNNING:
        compiling = Worker.objects.filter(name=stage.worker, compiling=True).exists()
        return {"compiling": compiling, "short_turn": stage.is_on_short_turn}
    if not stage.is_overdue:
        return {}
    if stage.is_unsent:
        return {"no_broker": True}
    waiting = RunStage.objects.filter(state=StageState.QUEUED, queue=stage.queue, extra=0)
    return {"waiting": True, "ahead": waiting.filter(queued_at__lt=stage.queued_at).count()}
