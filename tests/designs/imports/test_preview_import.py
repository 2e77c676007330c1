from datetime import timedelta

import pytest
from django.utils import timezone

from designs.imports import uploads
from designs.models import Design, Library, Part, Upload
from solver import limits, load_problem
from tests.support.repository import as_upload, import_design, two_covers
from tests.support.spreadsheets import downloaded, sample, table


@pytest.fixture
def pages(pages_as, designer):
    return pages_as(designer)


def previewed(pages, address, file):
    return pages.post(address, {"file": file}, follow=True)


def apply(pages, shown, **choices):
    given = {"apply": "", "fingerprint": shown.context["preview"].fingerprint, **choices}
    return pages.post(shown.context["upload"].get_absolute_url(), given)


def other_covers():
    problem = two_covers()
    problem["parts"][0]["operations"][0]["stroke"] = 31
    return problem


def test_a_problem_is_previewed_then_imported_once(pages):
    shown = previewed(pages, "/designs/import/", as_upload(two_covers()))
    assert ("2 new" in shown.text, Part.objects.count(), Design.objects.count()) == (True, 0, 0)
    answers = [apply(pages, shown, effort="quick", name="Mine").url for _ in range(2)]
    design = Design.objects.get()
    assert (answers, design.name, design.latest_version.effort) == ([design.get_absolute_url()] * 2, "Mine", "quick")


def test_the_preview_of_a_problem_tells_known_parts_from_differing_ones(pages, design):
    shown = previewed(pages, "/designs/import/", as_upload(other_covers()))
    assert [item.state for item in shown.context["preview"].items] == ["changed", "unchanged"]
    assert "becomes the separate part “A (2)”" in shown.text
    assert "<del>30 mm</del> <ins>31 mm</ins>" in shown.text


def test_a_changed_catalogue_shows_a_new_preview_instead_of_importing(pages, other_designer):
    shown = previewed(pages, "/designs/import/", as_upload(two_covers()))
    import_design(other_designer, other_covers())
    again = apply(pages, shown, name="Typed by hand")
    assert all(words in again.text for words in ("changed since the preview", "A (2)", "Typed by hand"))
    assert Design.objects.count() == 1
    assert (apply(pages, again).status_code, Design.objects.count()) == (302, 2)


def test_a_faulty_problem_lists_every_fault_and_cannot_be_applied(pages):
    shown = previewed(pages, "/designs/import/", as_upload(two_covers() | {"rulez": [], "available_time": -1}))
    assert ("2 faults" in shown.text, 'name="apply"' in shown.text) == (True, False)
    assert ("2 faults" in apply(pages, shown).text, Design.objects.count()) == (True, 0)


def test_workbooks_go_out_and_come_back_through_the_api(pages, api_as, designer, version):
    file = downloaded(pages.get(f"/versions/{version.pk}/workbook/"))
    answer = api_as(designer).post("/api/v1/designs/import/", {"file": file}, format="multipart")
    assert Design.objects.get(pk=answer.json()["id"]).latest_version.problem == version.problem
    assert len(load_problem(pages.get("/designs/template/").content).parts) == 2


def test_a_mapping_that_was_not_previewed_is_not_applied(pages):
    shown = previewed(pages, "/parts/import/", sample())
    assert "changed since the preview" in apply(pages, shown, **{"column:after": "-"}).text
    assert not Part.objects.exists()


def test_a_library_goes_into_the_one_that_was_chosen(pages):
    apply(pages, previewed(pages, "/libraries/import/", table("code,feed min,feed max\nA,1,2", "Drills.csv")))
    library = Library.objects.get(name="Drills")
    shown = previewed(pages, f"/libraries/import/?library={library.pk}", table("code,feed min,feed max\nB,1,2"))
    assert "Into the library “Drills”" in shown.text
    assert apply(pages, shown, library=library.pk).url == library.get_absolute_url()
    assert library.types.count() == 2


def test_markup_stays_text_and_odd_choices_are_no_error(pages):
    file = sample(("PC-40", "<u>P"), ("process", "<u>c"), ("22.5", "<u>n"))
    for query in ("", "?encoding=x&decimal=y&sheet=%00&part=%00&column:%00=z&column:A=<u>"):
        page = previewed(pages, f"/parts/import/{query}", file).text
        assert ("&lt;u&gt;" in page, "<u>" in page) == (True, False)
        file.seek(0)


def test_an_upload_is_for_its_user_alone(pages, pages_as, other_designer, viewer):
    address = pages.post("/parts/import/", {"file": sample()}).url
    assert [pages_as(user).get(address).status_code for user in (other_designer, viewer)] == [404, 403]


def test_uploads_do_not_pile_up(pages, monkeypatch):
    monkeypatch.setattr(uploads, "KEPT_PER_USER", 2)
    for _ in range(3):
        pages.post("/parts/import/", {"file": sample()})
    assert Upload.objects.update(created_at=timezone.now() - timedelta(days=2)) == 2
    pages.post("/parts/import/", {"file": sample()})
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "larger than the limit" in pages.post("/parts/import/", {"file": sample()}).text
    assert Upload.objects.count() == 1
