"""Checking a variant afresh before anyone asks for it or signs for it."""

import logging
import math
from collections.abc import Iterator
from typing import Any

import solver
from designs.common.errors import Conflict
from designs.common.hashing import problem_hash
from designs.models import Variant
from designs.variants.storing import fingerprint

logger = logging.getLogger(__name__)


def evidence_of(variant: Variant) -> dict[str, Any]:
    """The fields of `Evidence`, as they are stored."""
    return {
        "variant_hash": variant.fingerprint,
        "problem_hash": variant.version.problem_hash,
        "cost": variant.cost,
        "total_time": variant.total_time,
        "available_time": variant.available_time,
        "status": variant.status,
        "lower_bound": variant.lower_bound,
    }


def checked_evidence(variant_id: int) -> dict[str, Any]:
    """Read from the database, whatever the caller holds. Call with the design locked, since proofs change."""
    variant = Variant.objects.select_related("version").get(pk=variant_id)
    if doubts := list(_doubts(variant)):
        logger.error("Variant %s failed its check before a review: %s", variant_id, "; ".join(doubts))
        raise Conflict(f"This variant fails its check, so nobody can sign for it: {'; '.join(doubts)}.")
    return evidence_of(variant)


def _doubts(variant: Variant) -> Iterator[str]:
    version = variant.version
    if problem_hash(version.problem) != version.problem_hash:
        yield "the version's problem does not match its hash"
    try:
        problem, design = version.load_problem(), variant.load_design()
    except ValueError:
        yield "the stored problem or design cannot be read"
        return
    if fingerprint(design) != variant.fingerprint:
        yield "the variant does not match its hash"
    report = solver.check(problem, design)
    yield from map(str, report.faults)
    for name, stored, found in [
        ("cost", variant.cost, report.cost),
        ("total time", variant.total_time, report.total_time),
        ("available time", variant.available_time, problem.available_time),
    ]:
        if found is not None and not math.isclose(stored, found, rel_tol=1e-9):
            yield f"its {name} is {found:.10g}, not {stored:.10g}"
