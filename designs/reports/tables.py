"""The reports that there are, and their columns."""

from datetime import datetime
from typing import Any

from django.contrib.postgres.aggregates import StringAgg
from django.db.models import (
    BooleanField,
    ExpressionWrapper,
    F,
    FilteredRelation,
    FloatField,
    Func,
    OuterRef,
    Q,
    Subquery,
)

from designs.models import Decision, Design, Review, ReviewState, Run, Variant, Verdict
from designs.reports.columns import Columns, own, table_report, with_pace
from designs.reports.machines import ASSIGNMENTS, BATCHES, EQUIPMENT, OF_VARIANT, OF_VERSION, is_retrofit

STAMPS = own(datetime, "created_at", "updated_at")


def _between(start: str, end: str, unit_seconds: int = 1) -> Func:
    template = f"extract(epoch FROM %(expressions)s)::float / {unit_seconds}"
    return Func(F(end) - F(start), template=template, output_field=FloatField())


def _signers(review: str, **conditions: Any) -> Subquery:
    counted = Decision.objects.not_lapsed().filter(is_confirmation=False)
    decisions = counted.filter(review=OuterRef(review), **conditions).order_by().values("review")
    return Subquery(decisions.annotate(names=StringAgg("signed_as", ", ", order_by="id")).values("names"))


def _cost_unit(version: str, prefix: str = "") -> Columns:
    return {prefix + key: (kind, f"{version}__{key}") for key, kind in (("currency", str), ("cost_scale", float))}


_LATEST_VARIANTS = Variant.objects.meeting_output().filter(version=OuterRef("latest_version"))

DESIGNS = table_report(
    "designs",
    "One row for each design, with its approved variant if it has one. The columns `approved_…` are of the approved "
    "version; `part_count`, `operation_count` and `latest_…` are of the latest.",
    Design,
    {
        "design_id": (int, "id"),
        "design_name": (str, "name"),
        "created_by": (str, "created_by__username"),
        "latest_version_id": (int, "latest_version_id"),
        "latest_version_number": (int, "latest_version__number"),
        "part_count": (int, "latest_version__part_count"),
        "operation_count": (int, "latest_version__operation_count"),
        "approved_review_id": (int, "approval__id"),
        "approved_version_id": (int, "approval__version_id"),
        "approved_version_number": (int, "approval__version__number"),
        "approved_variant_id": (int, "approval__variant_id"),
        "approved_cost": (float, "approval__cost"),
        "approved_total_time": (float, "approval__total_time"),
        "approved_available_time": (float, "approval__available_time"),
        "approved_by": (str, _signers("approval__id", verdict=Verdict.APPROVED)),
        "approved_at": (datetime, "approval__decided_at"),
        **own(datetime, "archived_at"),
        **STAMPS,
        "latest_best_cost": (float, Subquery(_LATEST_VARIANTS.values("cost")[:1])),
        **_cost_unit("latest_version", "latest_"),
        "approved_is_latest": (bool, ExpressionWrapper(Q(approval__version=F("latest_version")), BooleanField())),
        "approved_part_count": (int, "approval__version__part_count"),
        "approved_operation_count": (int, "approval__version__operation_count"),
        **_cost_unit("approval__version", "approved_"),
        "latest_is_retrofit": is_retrofit("latest_version"),
        "approved_is_retrofit": is_retrofit("approval__version"),
    },
    approval=FilteredRelation("reviews", condition=Q(reviews__state=ReviewState.APPROVED)),
)
VARIANTS = table_report(
    "variants",
    "One row for each variant, with its figures, its proof and the state of its last review.",
    Variant,
    {
        **OF_VARIANT,
        **own(int, "run_id"),
        **own(float, "cost", "total_time", "available_time"),
        **own(str, "status"),
        **own(float, "lower_bound"),
        **own(int, "position_count", "turret_count", "spindle_head_count"),
        **own(str, "origin", "label"),
        **own(bool, "outclassed"),
        "review_state": (str, Subquery(Review.objects.filter(variant=OuterRef("pk")).values("state")[:1])),
        **STAMPS,
        **_cost_unit("version"),
        "is_retrofit": is_retrofit("version"),
    },
)
RUNS = table_report(
    "runs",
    "One row for each run, with its settings, its outcome, and how long it waited and took.",
    Run,
    {
        **OF_VERSION,
        "run_id": (int, "id"),
        "started_by": (str, "started_by__username"),
        **own(bool, "automatic"),
        **own(str, "effort", "method"),
        **own(float, "time_limit"),
        **own(str, "state", "status"),
        **own(int, "attempts", "best_variant_id"),
        **own(float, "best_cost", "lower_bound"),
        **own(str, "error"),
        "seconds_waited": (float, _between("created_at", "started_at")),
        "seconds_taken": (float, _between("started_at", "finished_at")),
        **own(datetime, "started_at", "finished_at"),
        **STAMPS,
        "is_retrofit": is_retrofit("version"),
    },
)
REVIEWS = table_report(
    "reviews",
    "One row for each review, with who decided it and the hours from submission to decision.",
    Review,
    {
        **OF_VERSION,
        "variant_id": (int, "variant_id"),
        "review_id": (int, "id"),
        **own(str, "state"),
        "submitter": (str, "submitter_name"),
        **own(float, "cost", "total_time"),
        **own(int, "approvals_needed"),
        "approved_by": (str, _signers("pk", verdict=Verdict.APPROVED)),
        "self_approved_by": (str, _signers("pk", is_self_approval=True)),
        "rejected_by": (str, _signers("pk", verdict=Verdict.REJECTED)),
        "turnaround_hours": (float, _between("created_at", "decided_at", 3600)),
        **own(datetime, "decided_at"),
        **STAMPS,
        "is_retrofit": is_retrofit("version"),
    },
)

REPORTS = (
    with_pace(DESIGNS, "approved_version_id", "approved_total_time", "approved_"),
    with_pace(VARIANTS, "version_id", "total_time"),
    EQUIPMENT,
    ASSIGNMENTS,
    BATCHES,
    RUNS,
    REVIEWS,
)
