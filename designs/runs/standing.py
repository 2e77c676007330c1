"""What the runs of a version have come to, taken together. A proof stands, whatever becomes of a later run."""

from collections.abc import Sequence
from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, OrderBy, Q

from designs.models import Run, RunState, SolutionStatus
from designs.models.runs import ACTIVE_STATES

PROVED = (SolutionStatus.OPTIMAL, SolutionStatus.INFEASIBLE)


def proof_of_no_machine(version_id: int) -> Run | None:
    """The run that proved that the version has no machine. Of several, the newest that has remedies or a cause."""
    proofs = Run.objects.filter(version_id=version_id, status=SolutionStatus.INFEASIBLE)
    explained = Q(explanation__isnull=False)
    with_remedies = explained & (
        Q(explanation__remedies__0__isnull=False) | Q(explanation__has_key="compound_remedies")
    )
    return proofs.order_by(_first(with_remedies), _first(explained), "-id").first()


def standings(version_ids: Sequence[int]) -> dict[int, Any]:
    """For `components/run_badge.html`, by version: the run under way, or else the proof, or else the newest run."""
    active, proved = Q(state__in=ACTIVE_STATES), Q(status__in=PROVED)
    runs = Run.objects.filter(version__in=version_ids).order_by("version_id", _first(active), _first(proved), "-id")
    found = {run["version_id"]: run for run in runs.distinct("version_id").values("version_id", "state", "status")}
    for run in found.values():
        if run["status"] in PROVED and run["state"] not in ACTIVE_STATES:  # It may have been stopped after its proof.
            run["state"] = RunState.FINISHED
    return found


def _first(condition: Q) -> OrderBy:
    return ExpressionWrapper(condition, BooleanField()).desc()
