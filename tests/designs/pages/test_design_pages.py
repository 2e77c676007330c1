import json

import pytest
from django.template.loader import render_to_string

from designs.common.numbers import figure
from designs.imports.demo import load_demo
from designs.models import Variant
from designs.reviews.deciding import approve
from designs.variants.storing import store_variant
from tests.support.machines import machine
from tests.support.repository import as_upload, import_design, two_covers


def test_an_empty_list_offers_the_upload_to_designers_only(pages_as, designer, viewer):
    assert "Upload a problem" in pages_as(designer).get("/designs/").text
    page = pages_as(viewer).get("/designs/").text
    assert "No designs yet" in page
    assert "Upload a problem" not in page


def test_the_list_is_searched_and_paged(pages_as, designer, monkeypatch):
    monkeypatch.setattr("designs.pages.common.helpers.PAGE_SIZE", 2)
    for name in ("Pump 1", "Valve", "Pump 2", "Pump 3"):
        import_design(designer, name=name)
    first = pages_as(designer).get("/designs/?q=pump%00")
    second = pages_as(designer).get("/designs/?q=pump&page=2")
    assert [row["design"].name for row in first.context["rows"] + second.context["rows"]] == [
        "Pump 3",
        "Pump 2",
        "Pump 1",
    ]
    assert "?q=pump&amp;page=1" in second.text


def test_a_viewer_is_told_which_role_uploads(pages_as, viewer):
    response = pages_as(viewer).post("/designs/import/", {"file": as_upload(two_covers())})
    assert (response.status_code, "designer role" in response.text) == (403, True)


def test_markup_in_names_stays_text(pages_as, designer):
    design = import_design(designer, json.loads(json.dumps(two_covers()).replace('"A"', '"<u>A"')), name="<u>name")
    for address in ("/designs/", design.get_absolute_url()):
        page = pages_as(designer).get(address).text
        assert "&lt;u&gt;name" in page
        assert "<u>" not in page


def test_a_variant_is_listed_and_shows_operations_by_position(pages_as, viewer, variant):
    client = pages_as(viewer)
    for address in (variant.design.get_absolute_url(), f"/versions/{variant.version_id}/variants/"):
        assert f'href="/variants/{variant.pk}/"' in client.get(address).text
    assert client.get("/designs/").context["rows"][0]["best_cost"] == 14
    page = client.get(f"/variants/{variant.pk}/sheets/").text.partition("process-sheet")[2]
    order = [
        "Position 2",
        "Horizontal turret, 3 modules",
        "A-drill",
        "A-tap",
        "Vertical spindle head",
        "B-deep",
    ]
    assert sorted(order, key=page.index) == order


def test_an_approved_variant_shows_in_the_list_and_is_never_hidden(pages_as, approver, review):
    approve(approver, review, "")
    Variant.objects.update(outclassed=True)
    client = pages_as(approver)
    assert "Version 1 approved" in client.get("/designs/").text
    assert list(client.get(review.design.get_absolute_url()).context["variants"]) == [review.variant]


def test_a_gap_in_the_numbers_of_variants_is_explained(pages_as, viewer, roomy_version):
    def is_explained_after(cost):
        store_variant(None, roomy_version, machine(cost))
        return "missing numbers" in pages_as(viewer).get(roomy_version.get_absolute_url()).text

    assert [is_explained_after(14), is_explained_after(12)] == [False, True]


def test_problem_and_solution_download(pages_as, viewer, variant):
    problem = pages_as(viewer).get(f"/versions/{variant.version_id}/problem/")
    assert problem.json() == two_covers()
    assert problem["Content-Disposition"] == 'attachment; filename="two-covers-version-1.json"'
    assert pages_as(viewer).get(f"/variants/{variant.pk}/solution/").json()["cost"] == 14


def test_error_pages(pages_as, viewer):
    assert "Page not found" in pages_as(viewer).get(f"/designs/{10**30}/").text
    # Django renders this one without a request.
    assert "went wrong" in render_to_string("500.html")


def test_the_demo_loads_without_warnings_and_says_that_it_is_synthetic(pages_as, admin):
    design = load_demo(admin)
    assert design.latest_version.warnings == []
    assert "synthetic" in pages_as(admin).get(design.get_absolute_url()).text


@pytest.mark.parametrize(
    ("value", "text"),
    [(None, "–"), (0, "0"), (100.0, "100"), (245.204, "245.2"), (0.0004, "0.0004"), (12e3, "12\u202f000")],
)
def test_figures(value, text):
    assert figure(value) == text
