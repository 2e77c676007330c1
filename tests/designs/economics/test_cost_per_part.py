"""Economic assumptions, and the figures that follow from them."""

import io

import openpyxl
import pytest
from django.urls import reverse

from designs.common.errors import Conflict, Stale
from designs.common.numbers import figure
from designs.economics.assumptions import basis_for, save_assumptions
from designs.economics.costing import costed
from designs.models import AssumptionsRevision, Review, Run, Variant, Version
from designs.reviews import deciding
from designs.variants.analysis.machine import Analysis
from designs.variants.storing import store_variant
from designs.versions.editing import fork_version
from designs.versions.parts import revisions_of
from designs.versions.retrofits import use_as_built
from designs.versions.saving import archive_design, save_version
from solver.appraisal.economics import Assumptions
from tests.cast import make_user
from tests.support.machines import faster_machine, machine, roomy_covers
from tests.support.repository import import_design
from tests.support.reviews import submit_machine

GIVEN = Assumptions(
    base_machine=77_000, fixture=1300, spindle=410, hourly_rate=60, outputs_per_year=200, years=2, interest=10
)


def priced(user, base, currency="EUR"):
    """The next version, with its prices in thousands."""
    unit = Version(currency=currency, cost_scale=1000)
    return save_version(user, base.design, base.load_problem(), revisions_of(base), base=base, priced_as=unit)


@pytest.fixture
def version(designer):
    return priced(designer, import_design(designer, roomy_covers()).latest_version)


@pytest.fixture
def variants(version):
    return [store_variant(None, version, machine(cost), label="an option") for cost in (12, 14, 20)]


def figures(variant):
    return costed(variant, Analysis.of(variant), basis_for(variant))


def test_the_worked_example_by_hand(designer, design, api_as):
    variant = store_variant(None, priced(designer, design.latest_version), machine(14, vertical_at=2))
    save_assumptions(designer, design, GIVEN, base=0)
    told = api_as(designer).get(f"/api/v1/variants/{variant.pk}/economics/").json()
    # A fixture for A and one for B. Of the seven operations, two share a spindle.
    investment = 14_000 + 77_000 + 2 * 1300 + 6 * 410
    capital = investment * 1.21 / 2.1  # two equal payments pay off 1.1² of it
    assert (told["investment"], told["parts_per_year"]) == (investment, 200 * 200)
    assert told["cost_per_part"] == pytest.approx((capital + 245.2 * 200) / 40_000)
    assert "equipment alone" in told["notes"][-1]


def test_saving_them_changes_nothing_else_and_gives_no_hand(designer, version):
    review, both = submit_machine(designer, version, 12), make_user("both", "designer", "approver")
    tables = [Version, Run, Variant, Review]
    before = [list(table.objects.values()) for table in tables]
    save_assumptions(both, version.design, GIVEN, base=0)
    assert [list(table.objects.values()) for table in tables] == before
    assert "no review has covered them" in basis_for(review.variant).note
    deciding.approve(both, review)
    assert Review.objects.get().state == "approved"


def test_a_submitted_variant_keeps_the_figures_that_it_went_to_review_with(designer, approver, version, pages_as):
    save_assumptions(designer, version.design, GIVEN, base=0)
    review, other = submit_machine(designer, version, 12), store_variant(None, version, machine(14))
    seen = figures(review.variant).costing
    save_assumptions(designer, version.design, GIVEN.replace(hourly_rate=90), base=1)
    deciding.approve(approver, review)
    assert (figures(review.variant).costing, figures(other).costing.assumptions.hourly_rate) == (seen, 90)
    pages = pages_as(approver)
    assert "revision 2 of" in pages.get(reverse("variant-economics", args=[review.variant_id]), {"assumptions": 2}).text
    save_assumptions(designer, version.design, None, base=2)
    assert (figures(review.variant).costing, figures(other)) == (seen, None)
    for route, key in [("variant-report", review.variant_id), ("review-detail", review.pk)]:
        assert "revision 1 of the assumptions" in pages.get(reverse(route, args=[key])).text


def test_repeats_stale_saves_archives_and_forks(designer, version):
    design = version.design
    first = save_assumptions(designer, design, GIVEN, base=0)
    assert save_assumptions(designer, design, GIVEN, base=0) == first
    with pytest.raises(Stale, match="revision 1"):
        save_assumptions(designer, design, GIVEN.replace(years=3), base=0)
    with pytest.raises(Stale, match="currency has become EUR"):
        save_assumptions(designer, design, GIVEN.replace(years=3), base=1, currency="")
    assert fork_version(designer, version, "A fork").design.assumptions.get().load() == GIVEN
    archive_design(designer, design)
    with pytest.raises(Conflict, match="archived"):
        save_assumptions(designer, design, None, base=1)


def test_two_currencies_are_never_added_up(designer, version, api_as):
    save_assumptions(designer, version.design, GIVEN, base=0)
    variant = store_variant(None, priced(designer, version, "USD"), machine(12))
    refused = api_as(designer).get(f"/api/v1/variants/{variant.pk}/economics/")
    assert (refused.status_code, "are in EUR and this version's prices in USD" in refused.text) == (404, True)
    save_assumptions(designer, version.design, GIVEN, base=1)
    assert figures(variant).obstacle == ""


def test_the_form_reads_figures_and_merges_with_a_colleague(designer, version, pages_as):
    pages, address = pages_as(designer), reverse("design-assumptions", args=[version.design_id])
    typed = {"currency": "EUR", "base_machine": "80 000", "hourly_rate": "62,5", "outputs_per_year": "12", "years": "8"}
    for key, text in [("base_machine", "80.000"), ("years", "0"), ("hourly_rate", ""), ("interest", "-1")]:
        assert list(pages.post(address, typed | {"base": 0, key: text}).context["form"].errors) == [key]
    pages.post(address, typed | {"base": 0})
    save_assumptions(designer, version.design, AssumptionsRevision.objects.get().load().replace(years=9), base=1)
    pages.post(address, typed | {"base": 1, "interest": "4.1250"})
    merged = Assumptions(base_machine=80_000, hourly_rate=62.5, outputs_per_year=12, years=9, interest=4.125)
    assert version.design.assumptions.first().load() == merged
    assert 'value="4.1250"' in pages.get(address).text

    refused = pages.post(address, typed | {"base": 1, "years": "10"})
    [clash] = refused.context["merger"].clashes
    assert (refused.status_code, clash.place, clash.mine, clash.theirs) == (409, "Years", "10", "9")
    pages.post(address, typed | {"base": 1, "years": "10", f"choice-{clash.key}": "mine"})
    assert version.design.assumptions.first().load() == merged.replace(years=10)


def test_at_the_break_even_volume_both_cost_the_same(designer, version, api_as):
    api = api_as(designer)
    slow, fast, dear = (store_variant(None, version, each) for each in (machine(12), faster_machine(), machine(20)))

    def compared(given, base):
        body = {"base": base, "assumptions": given.to_json()}
        api.put(f"/api/v1/designs/{version.design_id}/assumptions/", body, content_type="application/json")
        return api.get("/api/v1/variants/compare/", {"variants": f"{slow.pk},{fast.pk},{dear.pk}"}).json()["economics"]

    _, pays, never = compared(GIVEN, 0)["paybacks"]
    assert (pays["dearer"], never["dearer"], never["volume"]) == (fast.pk, dear.pk, None)
    one, other, _ = compared(GIVEN.replace(outputs_per_year=pays["volume"] / 200), 1)["variants"]
    assert one["cost_per_part"] == pytest.approx(other["cost_per_part"])


def test_a_retrofit_counts_only_what_is_new_and_says_so(designer, version, variants, pages_as):
    save_assumptions(designer, version.design, GIVEN, base=0)
    retrofit = use_as_built(designer, variants[1], base=version, free_parts=True)
    same, turret = (store_variant(None, retrofit, machine(cost)) for cost in (14, 20))
    assert figures(same).costing.investment == 0
    assert figures(turret).costing.investment == 9000 + 3 * 410  # a vertical turret of two modules, and its spindles
    page = pages_as(designer).get(reverse("variant-compare"), {"variant": [variants[1].pk, turret.pk]})
    assert "new spending against a whole machine" in page.text


def test_the_workbook_has_the_figures_and_the_customers_copy_has_none(designer, version, variants, pages_as):
    pages, variant = pages_as(designer), variants[0]
    copy = reverse("variant-customer-copy", args=[variant.pk])
    pages.post(copy, {"price": "480 000", "currency": "EUR"})
    save_assumptions(designer, version.design, GIVEN, base=0)
    book = openpyxl.load_workbook(io.BytesIO(pages.get(reverse("variant-workbook", args=[variant.pk])).getvalue()))
    rows = {row[0]: row[2] for row in book["Cost per part"].values}
    assert rows["Cost per part"] == pytest.approx(figures(variant).costing.cost_per_part)
    secrets = [figure(amount) for amount in (GIVEN.base_machine, GIVEN.fixture, rows["Investment"])]
    assert all(secret in pages.get(reverse("variant-report", args=[variant.pk])).text for secret in secrets)
    assert not any(secret in pages.get(copy).text for secret in [*secrets, figure(rows["Cost per part"], 4)])
