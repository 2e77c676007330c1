import pytest

from designs.catalogue.libraries.content import content_of_library
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.common.errors import Invalid, Stale
from designs.imports.libraries import import_library, preview_library
from designs.imports.table_reading import TableOptions
from designs.models import Library
from tests.solver.formats.workbook.books import book_of, saved
from tests.support.spreadsheets import downloaded, table

AS_IT_IS = TableOptions()


@pytest.fixture
def library(designer):
    types = [
        {"code": "-D", "tool": "=Drill", "diameter": 6.8, "speed_min": 20, "speed_max": 30}
        | {"feed_per_rev_min": 0.1, "feed_per_rev_max": 0.125},
        {"code": "010", "feed_min": 100, "feed_max": 200, "depth": 12},
    ]
    steps = [{"type": "-D", "extra_depth": 3}, {"type": "010", "may_share_module": True}]
    return create_library(designer, {"name": "Holes", "types": types, "routes": [{"name": "M8", "steps": steps}]})


def without_ids(library):
    content = content_of_library(library)
    return [data | {"id": None} for data in content["types"]], content["routes"]


def test_an_export_changes_nothing_and_makes_an_equal_library(designer, pages_as, library):
    for file_format, count in (("csv", 2), ("xlsx", 3)):
        file = downloaded(pages_as(designer).get(f"/libraries/{library.pk}/export/", {"format": file_format}))
        preview = preview_library(designer, file, AS_IT_IS, library=library)
        assert (preview.faults, preview.counts) == ([], {"new": 0, "changed": 0, "unchanged": count})
    assert without_ids(import_library(designer, file, AS_IT_IS, name="Copy")) == without_ids(library)


def test_types_columns_and_routes_that_the_table_lacks_stay(designer, library):
    types, routes = without_ids(library)
    file = table("Price list\nCode;Feed min (m/min);Feed max (m/min)\n010;0,1;0,25\nR;0,05;0,06")
    preview = preview_library(designer, file, AS_IT_IS, library=library)
    assert [(item.subject, item.state) for item in preview.items] == [("010", "changed"), ("R", "new")]
    import_library(designer, file, AS_IT_IS, library=library, fingerprint=preview.fingerprint)
    now, routes_now = without_ids(library)
    assert (now[:2], now[2]["feed_max"], routes_now) == ([types[0], types[1] | {"feed_max": 250}], 60, routes)


def test_faults_of_both_sheets_name_their_cells(designer):
    book = book_of([["code", "feed min", "feed max"], ["D", 9, 2], ["D", 1, 2]])
    routes = book.create_sheet("Routes")
    for row in (["route", "type", "extra dept"], ["M8", "X", 1]):
        routes.append(row)
    with pytest.raises(Invalid) as refusal:
        import_library(designer, table(saved(book)), AS_IT_IS)
    paths = {fault.path for fault in refusal.value.faults}
    assert paths == {("Sheet", 2, "B"), ("Sheet", 3, "A"), ("Routes", 1, "C"), ("Routes", 2, "B")}
    assert not Library.objects.exists()


def test_a_library_that_changed_since_the_preview_refuses(designer, other_designer, library):
    file = table("code,depth\n010,15")
    seen = preview_library(designer, file, AS_IT_IS, library=library).fingerprint
    revise_library(other_designer, Library.objects.get(), {"description": "New"}, base=1)
    with pytest.raises(Stale):
        import_library(designer, file, AS_IT_IS, library=library, fingerprint=seen)


def test_a_new_library_cannot_take_the_name_of_another(designer, library):
    [fault] = preview_library(designer, table("code,feed min,feed max\nR,1,2", "Holes.csv"), AS_IT_IS).faults
    assert "“Holes” is the name of another library" in fault.message
