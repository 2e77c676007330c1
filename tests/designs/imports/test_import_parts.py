import pytest

from designs.catalogue.archive import set_archived
from designs.catalogue.parts.saving import content_of, create_part
from designs.common.errors import Invalid, NotAllowed, Stale
from designs.imports import parts
from designs.imports.part_tables import SAMPLE
from designs.imports.parts import import_parts, preview_parts
from designs.imports.table_reading import TableOptions
from designs.models import Part, PartRevision
from tests.solver.formats.workbook.books import book_of, saved
from tests.support.spreadsheets import downloaded, sample, table

AS_IT_IS = TableOptions()
HEADER = "part,operation,side,stroke,feed min,feed max"


def content(code):
    return content_of(Part.objects.get(code=code).latest_revision)


def states(preview):
    return {item.subject: item.state for item in preview.items}


@pytest.fixture
def housing(designer):
    operations = [{"id": code, "side": "top", "stroke": 5, "feed": [10, 20]} for code in ("010", "=b", "c")]
    operations[0] |= {"tool": "Drill", "orientations": ["flat"]}
    given = {
        "name": "Housing",
        "sides": ["top", "spare"],
        "orientations": [{"id": "flat", "vertical": "top"}, {"id": "tilted", "vertical": None}],
        "operations": operations,
        "precedence": [{"before": "010", "after": "=b", "may_share_module": True}, {"before": "=b", "after": "c"}],
        "rules": [
            {"kind": "same_position", "operations": ["010", "=b", "c"]},
            {"kind": "different_module", "operations": ["010", "c"]},
        ],
    }
    return create_part(designer, "H", given)


def test_the_preview_saves_nothing_and_the_import_what_it_showed(designer):
    preview = preview_parts(designer, sample(), AS_IT_IS)
    assert (states(preview), preview.faults, Part.objects.count()) == ({"PC-40": "new", "PF-40": "new"}, [], 0)
    import_parts(designer, sample(), AS_IT_IS, fingerprint=preview.fingerprint)
    flange = content("PF-40")
    assert [item["vertical"] for item in flange["orientations"]] == ["top", "front", None]
    assert [(pair["before"], pair["after"]) for pair in flange["precedence"]] == [
        ("010", "030"),
        ("020", "030"),
        ("040", "050"),
    ]
    again = import_parts(designer, sample(("22.5", "23")), AS_IT_IS)
    assert (states(again), PartRevision.objects.count()) == ({"PC-40": "changed", "PF-40": "unchanged"}, 3)


def test_a_part_keeps_what_the_table_cannot_say(designer, housing):
    before = content("H")
    import_parts(
        designer, table(f"{HEADER},after\nH,010,Top,7,10,20,\nH,=b,top,5,10,20,010\nH,c,top,5,10,20,=b"), AS_IT_IS
    )
    before["operations"][0]["stroke"] = 7
    assert content("H") == before


def test_a_missing_operation_leaves_the_part_its_pairs_and_its_rules(designer, housing):
    done = import_parts(designer, table(f"{HEADER},tool\nH,010,top,5,10,20,\nH,=b,rear,5,10,20,"), AS_IT_IS)
    now = content("H")
    assert now["precedence"] == [{"before": "010", "after": "=b", "may_share_module": True}]
    assert now["rules"] == [{"kind": "same_position", "operations": ["010", "=b"]}]
    assert ("tool" in now["operations"][0], now["sides"], len(now["orientations"])) == (
        False,
        ["top", "spare", "rear"],
        2,
    )
    assert ("Operations", "removed", "c") in [(c.section, c.kind, c.subject) for c in done.items[0].changes]
    assert len(done.items[0].notes) == 2


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_export_then_import_changes_nothing(designer, pages_as, housing, file_format):
    import_parts(designer, table(SAMPLE.read_bytes()), AS_IT_IS)
    for address, count in (("/parts/export/", 3), (f"/parts/{housing.pk}/export/", 1), ("/parts/sample/", 2)):
        file = downloaded(pages_as(designer).get(address, {"format": file_format}))
        preview = preview_parts(designer, file, AS_IT_IS)
        assert (preview.faults, preview.counts) == ([], {"new": 0, "changed": 0, "unchanged": count})


def test_any_fault_stops_the_whole_import(designer):
    file = sample(
        ("top,4.5", "top,-4"),
        ("18,250,500,040", "18,250,500,04"),
        ("60,180,,", "60,180,020,"),
    )
    with pytest.raises(Invalid) as refusal:
        import_parts(designer, file, AS_IT_IS)
    assert [fault.path[1:] for fault in refusal.value.faults] == [(2, "H"), (6, "H"), (9, "E")]
    assert not Part.objects.exists()


def test_a_failure_halfway_undoes_the_rest(designer, housing, monkeypatch):
    monkeypatch.setattr(parts, "revise_part", lambda *args, **kwargs: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        import_parts(designer, table(f"{HEADER}\nN,1,top,1,1,2\nH,1,top,1,1,2"), AS_IT_IS)
    assert Part.objects.count() == 1


def test_a_change_to_a_previewed_part_refuses_the_import_but_one_to_another_does_not(designer, other_designer):
    seen = preview_parts(designer, sample(), AS_IT_IS).fingerprint
    import_parts(other_designer, table(f"{HEADER}\nOther,1,top,1,1,2"), AS_IT_IS)
    assert preview_parts(designer, sample(), AS_IT_IS).fingerprint == seen
    import_parts(other_designer, table(f"{HEADER}\nPF-40,1,top,1,1,2"), AS_IT_IS)
    with pytest.raises(Stale):
        import_parts(designer, sample(), AS_IT_IS, fingerprint=seen)
    assert not Part.objects.filter(code="PC-40").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\nH,10,top,5,10,20", "the part has “010”, not “10”"),
        (f"{HEADER}\nN,1,top,5,10,20\nN,1,top,5,10,20", "row 3, column B (operation): duplicate operation id '1'"),
        (f"{HEADER},unit\nN,1,top,5,10,20,in", "a column of units is not read"),
        (f'{HEADER},after\nN,"1,2",top,5,10,20,\nN,3,top,5,10,20,"1,2"', "“1,2” is an operation, but also a list"),
        (f'{HEADER}\n"""\\u0000""",1,top,5,10,20', "cannot be stored"),
        (f"{HEADER}\n{'x' * 201},1,top,5,10,20", "past the limit of 200 characters"),
        (HEADER, "there is no row under the header"),
    ],
)
def test_faults(designer, housing, text, message):
    assert any(message in str(fault) for fault in preview_parts(designer, table(text), AS_IT_IS).faults)


def test_an_archived_part_is_not_revised(designer, housing):
    set_archived(designer, housing, True)
    [fault] = preview_parts(designer, table(f"{HEADER}\nH,1,top,5,10,20"), AS_IT_IS).faults
    assert "“H” is archived" in fault.message


def test_whatever_is_skipped_or_nearly_known_is_pointed_out(designer, housing):
    notes = " ".join(preview_parts(designer, table(f"In inches\n{HEADER},aftr\nh,1,top,5,10,20,2"), AS_IT_IS).notes)
    assert all(words in notes for words in ("“In inches”", "“aftr”", "“h” is not the same as “H”"))


def test_a_sheet_for_each_part(designer):
    book = book_of([HEADER.split(",")[1:], [1, "top", 5, 10, 20]])
    book.copy_worksheet(book.active)["C2"] = 6
    file = table(saved(book))
    assert "several sheets" in str(preview_parts(designer, file, TableOptions(part="P")).faults[0])
    import_parts(designer, file, TableOptions(part="P", sheet="Sheet Copy"))
    assert content("P")["operations"][0]["stroke"] == 6


def test_only_designers_import(viewer):
    for service in (preview_parts, import_parts):
        with pytest.raises(NotAllowed):
            service(viewer, sample(), AS_IT_IS)
