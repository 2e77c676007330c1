"""axe-core over the product's main pages, each filled with something to show."""

import pytest
from django.urls import reverse

from designs.catalogue.starters import add_starter_platform
from designs.reviews import deciding
from designs.variants.storing import store_variant
from tests.support.accessibility import accessibility_faults
from tests.support.catalogue import holes_library, part_from_library
from tests.support.machines import finish, machine
from tests.support.repository import save_again


def at(route, *rows, query=""):
    return reverse(route, args=[row.pk for row in rows]) + query


@pytest.fixture
def faults_at(live_server, page_as, admin):
    """At the narrower of the two widths that pages are made for, where nothing may stick out either."""
    page = page_as(admin, width=768)

    def visit(*addresses):
        faults = []
        for address in addresses:
            assert page.goto(live_server.url + address).ok, address
            faults += accessibility_faults(page)
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                faults.append(f"{address} is wider than the window")
        return faults

    return visit


def test_the_check_finds_a_fault(page):
    page.set_content("<html lang=en><title>A page</title><input>")
    assert ["label" in fault for fault in accessibility_faults(page)] == [True]


def test_signing_in(live_server, page):
    for route in ("sign-in", "password-forgotten"):
        assert page.goto(live_server.url + at(route)).ok
        assert accessibility_faults(page) == []


def test_designs_variants_and_reviews(faults_at, designer, roomy_version):
    run = finish(roomy_version.runs.get(), 12, lower_bound=12)
    best, other = run.best_variant, store_variant(designer, roomy_version, machine(14))
    latest = save_again(designer, roomy_version, available_time=100)
    what_if = store_variant(None, latest, machine(12), what_if_time=1000)
    review, design = deciding.submit(designer, best, "Please look."), best.design
    assert not faults_at(
        *map(at, ["home", "design-list", "design-import", "review-list", "audit-list"]),
        *(at(f"design-{page}", design) for page in ["detail", "edit", "history", "compare"]),
        at("version-diff", latest),
        at("run-detail", run),
        *(at(f"variant-{page}", best) for page in ["detail", "report", "modules", "customer-copy"]),
        at("variant-try", other, query="?change=n1.3.1"),
        at("variant-compare", query=f"?variant={best.pk}&variant={other.pk}&variant={what_if.pk}"),
        at("review-detail", review),
    )


def test_catalogue_and_administration(faults_at, designer):
    library = holes_library(designer)
    part, platform = part_from_library(designer, library), add_starter_platform(designer)
    assert not faults_at(
        *map(at, ["part-list", "part-import", "account", "token-list", "user-list", "webhook-new", "status"]),
        *(at(f"part-{page}", part) for page in ["detail", "edit"]),
        *(at(f"library-{page}", library) for page in ["detail", "edit"]),
        at("platform-edit", platform),
        at("user-detail", designer),
        at("review-policy"),
    )
