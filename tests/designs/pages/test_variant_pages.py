import io
from xml.etree import ElementTree

import pytest
from django.utils.html import escape
from openpyxl import load_workbook

from designs.reviews import deciding
from designs.variants.storing import store_variant
from tests.support.machines import finish, machine
from tests.support.markup import MARKUP, variants_with_markup
from tests.support.repository import import_design, save_again, store_worked_solution, two_covers
from tests.support.reviews import set_policy, submit_machine

PAGES = ["", "?part=1", "sheets/", "modules/", "modules/1/", "batches/", "try/", "report/", "customer/"]


def workbook(client, variant):
    return load_workbook(io.BytesIO(client.get(f"/variants/{variant.pk}/workbook/").content))


def rows(sheet):
    return list(sheet.iter_rows(min_row=4, values_only=True))


def test_the_overview_tells_the_proof_and_leads_to_a_cheaper_variant(pages_as, viewer, roomy_version):
    dearer = store_variant(None, roomy_version, machine(14))
    best = finish(roomy_version.runs.first(), 12, lower_bound=12).best_variant
    assert "No cheaper machine exists" in pages_as(viewer).get(best.get_absolute_url()).text
    page = pages_as(viewer).get(dearer.get_absolute_url()).text
    assert "At most 16.7" in page
    assert f'href="{best.get_absolute_url()}"' in page


def test_an_unknown_part_is_not_found(pages_as, viewer, variant):
    assert pages_as(viewer).get(f"/variants/{variant.pk}/?part=3").status_code == 404


def test_a_version_without_batches_or_prices_has_all_its_pages(pages_as, designer):
    problem = two_covers() | {"batches": []}
    problem["machine"]["costs"] = dict.fromkeys(problem["machine"]["costs"], 0)
    variant = store_worked_solution(import_design(designer, problem).latest_version)
    for page in [*PAGES, "workbook/", "drawing/"]:
        assert pages_as(designer).get(f"/variants/{variant.pk}/{page}").status_code == 200


def test_a_what_if_is_marked_everywhere_with_what_it_lacks(pages_as, designer, version):
    what_if = store_worked_solution(save_again(designer, version, available_time=200), what_if=True)
    client, lacks = pages_as(designer), "45.2 min (22.6\N{NARROW NO-BREAK SPACE}%) more"
    for address in [*(f"/variants/{what_if.pk}/{page}" for page in PAGES), what_if.design.get_absolute_url()]:
        page = client.get(address).text
        assert "What-if" in page
        assert lacks in page
    assert all(lacks in sheet["A2"].value for sheet in workbook(client, what_if))
    assert "What-if" in client.get(f"/variants/{what_if.pk}/drawing/").text


def test_the_workbook_has_the_checked_figures_and_the_drawing(pages_as, viewer, variant):
    book = workbook(pages_as(viewer), variant)
    summary = dict(rows(book["Summary"]))
    assert (summary["Cost"], summary["Total time, min"]) == (14, pytest.approx(245.2))
    assert (summary["Review"], summary["Hash of the version"]) == ("Not submitted", variant.version.problem_hash)
    assert rows(book["Cycle"]) == [("A", None, pytest.approx(0.95)), ("B", None, pytest.approx(0.9))]
    operations = rows(book["Process sheets"])
    assert len(operations) == 7
    module, indexing, unit = (sum(row[column] or 0 for row in operations) for column in (11, 12, 13))
    assert module + indexing == pytest.approx(unit) == 0.95 + 0.6 + 0.45 + 0.9
    assert len(book["Drawing"]._images) == 1


def test_the_report_shows_a_self_approval_and_that_it_was_superseded(pages_as, admin, approver, roomy_version):
    set_policy(admin, self_approval_allowed=True)
    first = submit_machine(admin, roomy_version, 14)
    deciding.approve(admin, first, "Fine by me")
    deciding.approve(approver, submit_machine(admin, roomy_version, 12), "")
    page = pages_as(admin).get(f"/variants/{first.variant_id}/report/").text
    signed = str(rows(workbook(pages_as(admin), first.variant)["Signatures"]))
    for words in ("Approved", "Fine by me", "a self-approval", "no longer stands", "variant 2"):
        assert words in page
        assert words in signed


def test_markup_stays_text(pages_as, designer, approver):
    variant, other = variants_with_markup(designer)
    deciding.approve(approver, deciding.submit(designer, variant, MARKUP), MARKUP)
    client = pages_as(designer)
    addresses = [f"/variants/{variant.pk}/{page}" for page in [*PAGES, "try/?change=t1.2&change=n1.1.1"]]
    addresses += [f"/variants/compare/?variant={variant.pk}&variant={other.pk}", f"/designs/{other.design_id}/compare/"]
    for address in addresses:
        page = client.get(address).text
        assert escape(MARKUP) in page
        assert '<a href="/x">' not in page
    assert ElementTree.fromstring(client.get(f"/variants/{variant.pk}/drawing/").text).find(".//{*}a") is None
    cells = [cell for sheet in workbook(client, variant) for row in sheet.iter_rows() for cell in row]
    marked = [cell for cell in cells if str(cell.value).startswith(MARKUP)]
    assert len({cell.parent.title for cell in marked}) == len(workbook(client, variant).sheetnames)
    assert {(cell.data_type, bool(cell.quotePrefix)) for cell in marked} == {("s", True)}
