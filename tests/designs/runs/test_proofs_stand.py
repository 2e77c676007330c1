"""What a version's runs have proved stays in sight, whatever becomes of a later run."""

import pytest
from django.urls import reverse

from designs.runs import stages
from designs.runs.starting import cancel_run, start_run
from solver import Explanation, Remedy
from tests.support.machines import claim_next, complete, finish, roomy_covers
from tests.support.repository import import_design

MORE_TIME = Remedy(text="Feasible with more time", path=("available_time",), value=1000, cost=12)
EXPLANATION = Explanation(summary="No machine is that fast.", remedies=[MORE_TIME])


@pytest.fixture
def run(designer):
    return import_design(designer, roomy_covers(available_time=1)).runs.get()


def lists(pages, design):
    return [
        pages.get(address).text for address in (reverse("design-list"), reverse("design-history", args=[design.pk]))
    ]


@pytest.mark.parametrize("ending", ["cancelled", "failed", "without a result", "without an explanation"])
def test_a_later_run_does_not_hide_the_proof_that_no_machine_exists(run, designer, pages_as, settings, ending):
    finish(run, infeasible=True, explanation=EXPLANATION)
    later = start_run(designer, run.version)
    if ending == "cancelled":
        cancel_run(designer, later)
    elif ending == "failed":
        settings.RTM_MAX_ATTEMPTS = 1
        stages.give_back(claim_next(later), "It broke.")
    else:
        finish(later, infeasible=ending == "without an explanation")

    pages = pages_as(designer)
    page = pages.get(run.design.get_absolute_url()).text
    assert EXPLANATION.summary in page
    assert reverse("run-remedy", args=[run.pk, 0]) in page
    assert "a longer run may find one" not in page
    assert all("Proved impossible" in text for text in lists(pages, run.design))


def test_a_run_that_is_cancelled_after_its_proof_still_shows_it(run, designer, pages_as):
    complete(claim_next(run), infeasible=True)
    cancel_run(designer, run)
    pages = pages_as(designer)
    assert "No machine can meet these requirements. That is proved." in pages.get(run.design.get_absolute_url()).text
    assert all("Proved impossible" in text for text in lists(pages, run.design))


def test_lists_show_a_run_under_way_and_then_the_proof_again(designer, pages_as):
    run = finish(import_design(designer, roomy_covers()).runs.get(), 12, lower_bound=12)
    later, pages = start_run(designer, run.version), pages_as(designer)
    assert all("Queued" in text for text in lists(pages, run.design))
    cancel_run(designer, later)
    assert all("Proved cheapest" in text for text in lists(pages, run.design))
