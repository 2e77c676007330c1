"""What the fault tests have in common: starting a run, and judging how it ended."""

from designs.runs.starting import cancel_run, start_run
from solver import check_solution
from tests.support.machines import roomy_covers
from tests.support.product import eventually
from tests.support.repository import import_design
from tests.support.workers import wait_for_end

SHORT_LEASE = {"RTM_LEASE_SECONDS": "3", "RTM_SWEEP_SECONDS": "1"}
CHEAPEST = 12
# The tiny problem needs few trials, and a run that must be repeatable is not spread over workers.
BRIEF = {"starts": 10, "max_trials": 2, "alternatives": 0}


def begin(user, name="covers", problem=None, **settings):
    """A queued run of a new design, in place of the automatic one."""
    from django.db import transaction

    with transaction.atomic():
        version = import_design(user, (problem or roomy_covers()) | {"name": name}).latest_version
        cancel_run(user, version.runs.get())
        return start_run(user, version, **{"effort": "quick", **BRIEF, **settings})


def first_variants(run):
    return eventually(lambda: list(run.version.variants.all()), "a variant")


def assert_finishes_whole(run, kept=(), attempts=1):
    """It ends with the proved optimum; the `kept` variants are still there; no design or stage is there twice."""
    wait_for_end(run)
    assert (run.state, run.status, run.best_cost, run.error) == ("finished", "optimal", CHEAPEST, "")
    assert run.attempts >= attempts
    variants = list(run.version.variants.all())
    assert set(kept) <= set(variants)
    designs = [frozenset(variant.load_design().assignments) for variant in variants]
    assert len(set(designs)) == len(designs)
    assert all(check_solution(run.version.load_problem(), variant.as_solution()).valid for variant in variants)
    assert not run.stages.filter(state__in=["queued", "running"]).exists()


def family_of(process):
    return [process, *process.children(recursive=True)]
