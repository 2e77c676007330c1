"""Storing variants: only after the checker, each design once, and with the best proof known for its version."""

import hashlib
import json
import logging

from django.db import transaction
from django.db.models import Max, Min, QuerySet
from django.utils import timezone

import solver
from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Conflict, Invalid
from designs.models import Origin, Role, Run, SolutionStatus, User, Variant, VariantEditor, Version
from designs.versions.locks import lock_design

logger = logging.getLogger(__name__)


@transaction.atomic
def store_variant(
    user: User | None,
    version: Version,
    design: solver.Design,
    *,
    label: str = "",
    what_if_time: float | None = None,
    run: Run | None = None,
    problem: solver.Problem | None = None,
) -> Variant:
    """Check a design and keep it. One that the version already has comes back as that variant.

    A user keeps a change made by hand, which alters no variant that exists.
    A `run` stores with no user, and its labelled designs are alternatives.
    `what_if_time` admits a design that needs that much time. `problem` saves reading the version's own again.
    Raises `Invalid` with every broken rule.
    """
    if user is not None:
        require_role(user, Role.DESIGNER)
        if version.design.is_archived:
            raise Conflict("This design is archived, so it takes no new variants.")
    checked = _checked(version, problem or version.load_problem(), design, what_if_time)
    checked.run, checked.created_by, checked.label = run, user, label
    checked.origin = Origin.MANUAL if user else Origin.ALTERNATIVE if label or checked.what_if else Origin.SEARCH

    lock_design(version.design_id)
    _require_stored(version)
    siblings = Variant.objects.filter(version_id=version.pk).defer("layout")
    cheapest_before = siblings.meeting_output().aggregate(cost=Min("cost"))["cost"]
    variant = siblings.filter(fingerprint=checked.fingerprint).first()
    if variant is None:
        variant = checked
        variant.number = (siblings.aggregate(number=Max("number"))["number"] or 0) + 1
        variant.save()
        share_proof(version.pk)
    if user is not None:
        _note_editor(user, variant, "variant.kept" if variant is checked else "variant.kept_again")
    elif checked.origin == Origin.SEARCH:
        _rank_search_result(siblings, variant, run, cheapest_before)
    else:
        _show(variant, checked)
    stored = Variant.objects.get(pk=variant.pk)
    stored.is_new = variant is checked
    return stored


def share_proof(version_id: int) -> None:
    """Give each variant of a version the highest bound that any run has proved. Call with the design locked."""
    variants = list(Variant.objects.filter(version_id=version_id).meeting_output().defer("layout"))
    if not variants:
        return
    cheapest = min(variant.cost for variant in variants)
    runs = Run.objects.filter(version_id=version_id)
    for run in runs.only("status", "best_cost", "lower_bound"):
        if run.status == SolutionStatus.INFEASIBLE or solver.is_cheaper(cheapest, run.lower_bound or 0):
            logger.error("A checked design refutes what run %s had proved. Please report this.", run.pk)
            status = SolutionStatus.UNKNOWN if run.best_cost is None else SolutionStatus.FEASIBLE
            runs.filter(pk=run.pk).update(status=status, lower_bound=None, updated_at=timezone.now())
    bound = runs.aggregate(bound=Max("lower_bound"))["bound"]
    for variant in variants:
        proof = proof_of(variant.cost, bound)
        if proof != (variant.status, variant.lower_bound):
            variant.status, variant.lower_bound = proof
            variant.save(update_fields=["status", "lower_bound", "updated_at"])
        if variant.cheapest_for_its_time and any(_beats(other, variant) for other in variants):
            logger.error("A checked design refutes what was proved of variant %s. Please report this.", variant.pk)
            _update(variant, cheapest_for_its_time=False)


def _beats(variant: Variant, other: Variant) -> bool:
    return solver.is_cheaper(variant.cost, other.cost) and variant.total_time <= other.total_time


def proof_of(cost: float, bound: float | None) -> tuple[str, float | None]:
    """The status and the lower bound of a checked design. A bound above its cost is false, and proves nothing."""
    if bound is None or solver.is_cheaper(cost, bound):
        return SolutionStatus.FEASIBLE, None
    return (SolutionStatus.FEASIBLE, bound) if solver.is_cheaper(bound, cost) else (SolutionStatus.OPTIMAL, cost)


def _require_stored(version: Version) -> None:
    """A restore rewinds ids, so this one may by now belong to another problem than the one that was checked."""
    stored = Version.objects.filter(pk=version.pk, design_id=version.design_id)
    if not stored.filter(problem_hash=version.problem_hash).exists():
        raise Conflict("The repository has been restored, and no longer holds this version.")


def _checked(version: Version, problem: solver.Problem, design: solver.Design, what_if_time: float | None) -> Variant:
    report = solver.check(problem, design)
    available_time = problem.available_time
    what_if = not report.valid and what_if_time is not None
    if what_if_time is not None and what_if:
        report, available_time = solver.check(problem, design, what_if_time), what_if_time
    if not report.valid or report.cost is None or report.total_time is None:
        raise Invalid(report.faults)
    turrets = sum(item.modules > 1 for item in report.cost_items)
    return Variant(
        design_id=version.design_id,
        version=version,
        layout=design.to_json(),
        fingerprint=fingerprint(design),
        what_if=what_if,
        cost=report.cost,
        total_time=report.total_time,
        available_time=available_time,
        position_count=len({position for position, _ in report.modules}),
        turret_count=turrets,
        spindle_head_count=len(report.cost_items) - turrets,
    )


def fingerprint(design: solver.Design) -> str:
    """The same for equal designs, in whatever order their operations are listed."""
    places = sorted((row.operation, row.position, row.direction, row.module) for row in design.assignments)
    return hashlib.sha256(json.dumps([design.orientations, places], sort_keys=True).encode()).hexdigest()


def _rank_search_result(
    siblings: QuerySet[Variant], variant: Variant, run: Run | None, cheapest_before: float | None
) -> None:
    """Keep the list short. Nothing is deleted, since someone may be reviewing it or have its address."""
    if cheapest_before is not None and solver.is_cheaper(cheapest_before, variant.cost):
        if variant.origin == Origin.SEARCH:
            _update(variant, outclassed=True)
        return
    _update(variant, outclassed=False)
    is_record = cheapest_before is None or solver.is_cheaper(variant.cost, cheapest_before)
    for other in siblings.filter(outclassed=False).exclude(pk=variant.pk).exclude(origin=Origin.MANUAL):
        # Alternatives were alternatives to the former best. At equal cost, a run's later choice is its better one.
        replaced = other.origin == Origin.SEARCH and run is not None and other.run_id == run.pk
        if (is_record or replaced) and not solver.is_cheaper(other.cost, variant.cost):
            _update(other, outclassed=True)


def _note_editor(user: User, variant: Variant, action: str) -> None:
    """Whoever makes a machine by hand has had a hand in it, also if someone else made it first."""
    if VariantEditor.objects.get_or_create(variant=variant, user=user)[1]:
        trail.record(user, action, variant, design=variant.design, after={"cost": variant.cost})


def _show(variant: Variant, offered: Variant) -> None:
    """A design that was passed on the way comes back when it is offered as an alternative."""
    if variant.origin == Origin.MANUAL or variant.reviews.exists():  # It stays as people named it or signed for it.
        _update(variant, outclassed=False)
    elif variant.outclassed:
        _update(variant, outclassed=False, origin=offered.origin, label=offered.label or variant.label)
    elif not variant.label:
        _update(variant, label=offered.label)


def _update(variant: Variant, **values: object) -> None:
    Variant.objects.filter(pk=variant.pk).exclude(**values).update(**values, updated_at=timezone.now())
