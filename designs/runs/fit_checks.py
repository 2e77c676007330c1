"""Which of the approved machines can make a part: one side run for each, with that machine as built."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.common.errors import Fault, Invalid
from designs.models import (
    Effort,
    FitCheck,
    FitCheckMachine,
    PartRevision,
    ReviewState,
    Role,
    RunState,
    SolutionStatus,
    User,
    Variant,
    Version,
)
from designs.runs.present_tools import design_to_stay_near
from designs.runs.side_runs import queue_side_run
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.retrofit import Retrofit
from designs.versions.building import build_problem
from designs.versions.built_machine import Before, BuiltMachine
from designs.versions.draft import Draft, DraftBatch, DraftPart, DraftPins
from designs.versions.parts import assemble_parts, free_id, revisions_of
from designs.versions.retrofits import as_built_draft, fork_as_built
from solver import SearchState, limits

MOST_MACHINES = 12


def approved_machines() -> QuerySet[Variant]:
    approved = Variant.objects.filter(reviews__state=ReviewState.APPROVED, design__archived_at=None)
    return approved.select_related("design", "version__design").order_by("design__name__natural", "design_id")


@transaction.atomic
def start_fit_check(
    user: User,
    revision: PartRevision,
    quantity: int,
    variant_ids: Sequence[int],
    *,
    free_parts: bool = False,
    alone: bool = False,
) -> FitCheck:
    """The part gets a batch of its own, in the time that each machine's version has."""
    require_role(user, Role.DESIGNER)
    if revision.part.is_archived:
        raise Invalid.at("revision", f"Part {revision.part.code} is archived.")
    if not 1 <= quantity <= limits.REPEATS:
        raise Invalid.at("quantity", f"Give a whole number from 1 to {limits.REPEATS}.")
    variants = _chosen_machines(variant_ids)
    fit_check = FitCheck.objects.create(
        revision=revision, author=user, quantity=quantity, free_parts=free_parts, alone=alone
    )
    problems = {}
    for variant in variants:
        try:
            problems[variant] = build_problem(_draft(fit_check, variant), variant.design.name, variant.version).problem
        except Invalid as error:
            raise Invalid(Fault(str(variant), str(fault), ("variants",)) for fault in error.faults) from error
    for variant, problem in problems.items():
        changes = {key: item for key, item in problem.to_json().items() if item != variant.version.problem.get(key)}
        start = SearchState(parent=design_to_stay_near(problem, _before(fit_check, variant)))
        run = queue_side_run(user, variant.version, changes, Effort.QUICK, start)
        fit_check.machines.create(built=variant, run=run)
    trail.record(user, "part.tried", revision.part, after={"quantity": quantity, "machines": list(map(str, variants))})
    return fit_check


def fork_with_part(user: User, machine: FitCheckMachine, name: str) -> Version:
    """A design of its own for what was tried, where it is solved again and can be approved."""
    draft = _draft(machine.fit_check, machine.built).replace(effort=machine.built.version.effort)
    return fork_as_built(user, machine.built, name, draft)


@dataclass(frozen=True)
class Fit:
    """What one machine comes to so far."""

    machine: FitCheckMachine

    @property
    def is_impossible(self) -> bool:
        return self.machine.run.status == SolutionStatus.INFEASIBLE

    @property
    def rank(self) -> tuple[int, str, float]:
        """By what must be bought, within each currency. Then the open cases, and last the impossible."""
        cost, version = self.machine.run.best_cost, self.machine.built.version
        if cost is None:
            return 2 + self.is_impossible, "", 0
        return (1, version.currency, cost * (version.cost_scale or 1)) if cost else (0, "", 0)

    def retrofit(self) -> Retrofit | None:
        run = self.machine.run
        if (solution := run.best_solution()) is None or solution.design is None:
            return None
        before = _before(self.machine.fit_check, self.machine.built)
        return Retrofit(Analysis(run.load_problem(), solution.design), before)

    @property
    def proof(self) -> str:
        run, fit_check = self.machine.run, self.machine.fit_check
        scope = "" if fit_check.free_parts or fit_check.alone else " while the present parts keep their places"
        if run.is_active:
            return "The search is not done."
        if self.is_impossible:
            return f"It is proved that no retrofit makes this in the time available{scope}."
        if run.status == SolutionStatus.OPTIMAL:
            return f"It is proved that no cheaper retrofit exists{scope}." if run.best_cost else ""
        stopped = "" if run.state == RunState.FINISHED else f" {run.error}"
        if run.best_cost is None:
            return f"No retrofit was found in this short search, and none was ruled out.{stopped}"
        return f"A cheaper retrofit may exist.{stopped}"


def ranked_fits(machines: Iterable[FitCheckMachine]) -> list[Fit]:
    return sorted(map(Fit, machines), key=lambda fit: fit.rank)


def _chosen_machines(variant_ids: Sequence[int]) -> list[Variant]:
    """In the order of their designs, which is the order in which those are locked."""
    ids = set(variant_ids)
    if not 1 <= len(ids) <= MOST_MACHINES:
        raise Invalid.at("variants", f"Choose 1 to {MOST_MACHINES} machines, not {len(ids)}.")
    variants = list(approved_machines().filter(pk__in=ids).order_by("design_id"))
    if others := ids - {variant.pk for variant in variants}:
        raise Invalid.at("variants", f"Variant {min(others)} is not the approved machine of a design in use.")
    return variants


def _revisions(fit_check: FitCheck, variant: Variant) -> tuple[str, dict[str, PartRevision]]:
    """The tried part's id, and all parts by theirs. It takes the place of any other revision of itself."""
    present, tried = revisions_of(variant.version), fit_check.revision
    same = (id_ for id_, revision in present.items() if revision.part_id == tried.part_id)
    id_ = next(same, None) or free_id(tried.part.code, present)
    return id_, ({} if fit_check.alone else present) | {id_: tried}


def _before(fit_check: FitCheck, variant: Variant) -> Before:
    _, revisions = _revisions(fit_check, variant)
    return BuiltMachine(variant).before(revisions, assemble_parts(revisions, variant.version)[1])


def _draft(fit_check: FitCheck, variant: Variant) -> Draft:
    draft = as_built_draft(variant)
    if fit_check.alone:
        draft = draft.replace(batches=(), rules=(), pins=DraftPins())
    id_, revisions = _revisions(fit_check, variant)
    free = fit_check.free_parts or fit_check.alone
    parts = tuple(DraftPart(id=part, revision=revision.pk, free=free) for part, revision in revisions.items())
    batch = DraftBatch(id=free_id(id_, {each.id for each in draft.batches}), quantities={id_: fit_check.quantity})
    return draft.replace(parts=parts, batches=(*draft.batches, batch))
