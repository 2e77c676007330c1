"""However a part comes by a library's earlier values, it is out of date, and can be brought up to date."""

import json

import pytest

from designs.catalogue.libraries.operations import operations_from
from designs.catalogue.libraries.saving import revise_library
from designs.catalogue.parts.saving import content_of, copy_part, create_part, revise_part
from designs.catalogue.parts.updates import out_of_date_parts, update_part
from designs.models import FormerTypeUse, Part
from tests.support.catalogue import DRILL, REAMER, cover, holes_library, opened, part_from_library, post_draft


@pytest.fixture
def client(pages_as, designer):
    return pages_as(designer)


@pytest.fixture
def library(designer):
    return holes_library(designer)


@pytest.fixture(params=[{"speed_max": 20}, {"allowance": 7}], ids=["feed", "allowance"])
def change_drill(request, designer, library):
    """A new allowance is the hard case: it shows in no value of an operation."""
    return lambda: revise_library(designer, library, {"types": [DRILL | request.param, REAMER]}, base=1)


def assert_can_catch_up(user, library, code="Plate"):
    part = Part.objects.get(code=code)
    assert part in out_of_date_parts()
    drill = content_of(update_part(user, part, base=part.latest_revision.number))["operations"][0]
    fresh = operations_from(library.routes.get(), side="top", depth=10)[0]["operations"][0]
    assert (drill["feed"], drill["stroke"], list(out_of_date_parts())) == (fresh["feed"], fresh["stroke"], [])


def test_the_library_changes_during_the_draft(client, designer, library, change_drill):
    addition = {"source": f"route:{library.pk}:Fit", "side": "top", "depth": "10", "count": "1"}
    rows = post_draft(client, "/parts/new/operations/", {"fields": addition}, "check")["rows"]
    change_drill()
    tables = {"sides": [{"name": "top"}], "orientations": [{"id": "up"}], "operations": rows}
    post_draft(client, "/parts/new/", {"fields": {"code": "Plate"}, "tables": tables})
    assert_can_catch_up(designer, library)


def test_a_program_sends_values_that_it_read_before_the_change(designer, library):
    added, types = operations_from(library.routes.get(), side="top", depth=10)
    revise_library(designer, library, {"types": [DRILL | {"speed_max": 20}, REAMER]}, base=1)
    create_part(
        designer,
        "Plate",
        cover() | added,
        types={code: type(row).objects.get(pk=row.pk) for code, row in types.items()},
    )
    assert_can_catch_up(designer, library)


def test_an_earlier_revision_is_edited_or_copied(client, designer, library, change_drill):
    part = part_from_library(designer, library)
    change_drill()
    assert_can_catch_up(designer, library)
    copy_part(designer, Part.objects.get().revisions.get(number=1), "Copy")
    assert_can_catch_up(designer, library, "Copy")
    draft, state = opened(client, url := f"/parts/{part.pk}/edit/?from=1")
    post_draft(client, url, draft, **state)
    assert_can_catch_up(designer, library)


def test_a_revision_from_before_links_were_kept_is_copied(designer, library):
    part_from_library(designer, library)
    revise_library(designer, library, {"types": [DRILL | {"speed_max": 20}, REAMER]}, base=1)
    assert_can_catch_up(designer, library)
    FormerTypeUse.objects.all().delete()
    library.types.update(former_supplies=[])
    copy_part(designer, Part.objects.get().revisions.get(number=1), "Copy")
    assert_can_catch_up(designer, library, "Copy")


def test_operations_are_renumbered_in_the_editor_and_by_a_program(client, designer, library, change_drill):
    part = part_from_library(designer, library)
    change_drill()
    draft, state = opened(client, url := f"/parts/{part.pk}/edit/")
    draft["tables"]["operations"][0] |= {"id": "5", "name": "First"}
    draft["tables"]["operations"][1]["after"] = "5"
    post_draft(client, url, draft, **state)
    content = content_of(part.revisions.get(number=2)) | {"precedence": []}
    content["operations"][0]["id"], content["operations"][1]["id"] = "20", "30"
    revise_part(designer, part, content, base=2)
    assert dict(part.type_uses.values_list("operation", "type__code")) == {"20": "D10", "30": "R10"}
    assert_can_catch_up(designer, library)


@pytest.mark.parametrize("taken", ["x", [], {"allowance": "deep", "feed_min": 1, "feed_max": 1}, {"tool": "\0"}])
def test_a_hidden_cell_that_no_editor_wrote_is_ignored(client, designer, library, taken):
    part = part_from_library(designer, library)
    draft, state = opened(client, url := f"/parts/{part.pk}/edit/")
    draft["tables"]["operations"][0]["_taken"] = json.dumps([library.types.first().pk, taken])
    assert ("saved" in post_draft(client, url, draft, **state), list(out_of_date_parts())) == (True, [])
