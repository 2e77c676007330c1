"""Comparing two to four variants, of one version or several. The first is the one that the others are measured by."""

from collections.abc import Sequence
from dataclasses import dataclass

import solver
from designs.accounts.roles import require_role
from designs.common.errors import Invalid
from designs.models import Role, User, Variant
from designs.variants.analysis import differences
from designs.variants.analysis.differences import OperationRow, Row, UnitRow
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.proof import Claim, claim_about
from designs.versions.diff import Change, cost_change, costs_compare, diff_problems

FEWEST_VARIANTS, MOST_VARIANTS = 2, 4


@dataclass(frozen=True)
class Compared:
    """One variant, and how it differs from the first. `inputs` is empty when their problems are the same.

    There is no `cost_change` between a retrofit and a whole machine, or a retrofit of other equipment.
    """

    variant: Variant
    analysis: Analysis
    claim: Claim
    cost_change: float | None
    time_change: float
    extra_equipment: list[str]
    spared_equipment: list[str]
    changed_positions: list[int]
    moved_count: int
    inputs: list[Change]


@dataclass(frozen=True)
class Comparison:
    """Each row has one value for each of the `variants`."""

    variants: list[Compared]
    equipment: list[UnitRow]
    orientations: list[Row[str]]
    moved: list[OperationRow]


def compare_variants(user: User, variant_ids: Sequence[int]) -> Comparison:
    require_role(user, Role.VIEWER)
    variants = _find(variant_ids)
    problems: dict[int, solver.Problem] = {}
    inputs: dict[int, list[Change]] = {variants[0].version_id: []}
    for version in {variant.version for variant in variants}:
        problems[version.pk] = version.load_problem()
        if version.pk not in inputs:
            inputs[version.pk] = diff_problems(variants[0].version.problem, version.problem)
    analyses = [Analysis(problems[variant.version_id], variant.load_design(), variant.version) for variant in variants]
    first, moved = analyses[0], differences.moved_operations(analyses)
    compared = [
        Compared(
            variant,
            analysis,
            claim_about(analysis.problem, variant.as_solution()),
            cost_change=_cost_change(variants[0], variant),
            time_change=cost_change(first.total_time, analysis.total_time) or 0,
            extra_equipment=differences.equipment_beyond(analysis, first),
            spared_equipment=differences.equipment_beyond(first, analysis),
            changed_positions=differences.changed_positions(first, analysis),
            moved_count=sum(len({row.values[0], row.values[index]} - {None}) > 1 for row in moved),
            inputs=inputs[variant.version_id],
        )
        for index, (variant, analysis) in enumerate(zip(variants, analyses, strict=True))
    ]
    return Comparison(compared, differences.equipment_rows(analyses), differences.orientation_rows(analyses), moved)


def _cost_change(first: Variant, other: Variant) -> float | None:
    comparable = costs_compare(first.version.installed, other.version.installed)
    return cost_change(first.cost, other.cost) if comparable else None


def _find(variant_ids: Sequence[int]) -> list[Variant]:
    ids = list(dict.fromkeys(variant_ids))
    if not FEWEST_VARIANTS <= len(ids) <= MOST_VARIANTS:
        raise Invalid.at("variant", f"choose {FEWEST_VARIANTS} to {MOST_VARIANTS} different variants, not {len(ids)}")
    variants = {
        each.pk: each
        for each in Variant.objects.filter(pk__in=[pk for pk in ids if 0 < pk < 2**63]).select_related(
            "design", "version__design"
        )
    }
    if missing := [str(pk) for pk in ids if pk not in variants]:
        raise Invalid.at("variant", f"there is none with the id {', '.join(missing)}")
    return [variants[pk] for pk in ids]
