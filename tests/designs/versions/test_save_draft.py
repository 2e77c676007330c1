import pytest

from designs.catalogue.archive import set_archived
from designs.common.errors import Conflict, Invalid, NotAllowed, Stale
from designs.models import Design, Part
from designs.versions.building import draft_of
from designs.versions.draft import DraftPart
from designs.versions.editing import create_from_draft, save_draft, update_parts
from tests.support.drafts import draft_for, make_part, part_content, revise


def ids(version):
    return [operation.id for operation in version.load_problem().operations]


def member(part, operation):
    return {"part": part, "operation": operation}


@pytest.fixture
def parts(designer):
    return make_part(designer, "L", "10", "20"), make_part(designer, "R", "10", "30")


def test_only_colliding_codes_are_qualified(designer, parts):
    rule = {"kind": "same_unit", "operations": [member("L", "10"), member("R", "30")]}
    pins = {"operations": [member("R", "10") | {"position": 1}]}
    version = create_from_draft(designer, "Pair", draft_for(*parts, rules=[rule], pins=pins))
    assert ids(version) == ["L/10", "20", "R/10", "30"]
    assert version.problem["precedence"] == [{"before": "L/10", "after": "20"}, {"before": "R/10", "after": "30"}]
    assert version.problem["rules"] == [{"kind": "same_unit", "operations": ["L/10", "30"]}]
    assert version.problem["pins"] == {"operations": [{"operation": "R/10", "position": 1}]}
    assert (version.problem["available_time"], version.warnings, version.runs.count()) == (4080, [], 1)

    again = draft_of(version)
    assert again.to_json()["rules"] == [rule]
    assert (again.available_time, again.batches[0].sequence, again.batches[0].repeats) == (None, None, None)
    assert save_draft(designer, version, again).problem == version.problem


def test_a_qualified_id_never_takes_another_operations(designer):
    version = create_from_draft(
        designer, "Odd", draft_for(make_part(designer, "L", "10", "L/10"), make_part(designer, "R", "10"))
    )
    assert ids(version) == ["L/10 (2)", "L/10", "R/10"]
    assert ids(save_draft(designer, version, draft_of(version))) == ids(version)


def test_imported_ids_stay_when_a_colliding_part_joins_and_when_their_part_is_revised(designer, version):
    draft = draft_of(version)
    newcomer = DraftPart(revision=make_part(designer, "C", "A-drill", "10").latest_revision_id)
    second = save_draft(designer, version, draft.replace(parts=(*draft.parts, newcomer)))
    assert ids(second) == [*ids(version), "C/A-drill", "10"]
    revise(designer, Part.objects.get(code="A"), part_content("10", "A-bore", "A-drill"))
    assert ids(update_parts(designer, second)) == ["A/10", "A-bore", "A-drill", *ids(second)[4:]]


def test_every_fault_is_reported_at_its_place_in_the_draft(designer, parts):
    draft = draft_for(
        *parts,
        shifts=None,
        batches=[{"id": "1", "quantities": {"L": 5}, "repeats": 4}, {"id": "2", "sequence": ["X"], "repeats": 1}],
        rules=[
            {"kind": "same_unit", "operations": [member("L", "10"), member("R", "20")]},
            {"kind": "same_unit", "operations": [member("L", "10"), member("L", "20")]},
        ],
        pins={"equipment": [{"position": 3, "direction": "vertical", "modules": 1}]},
    )
    with pytest.raises(Invalid) as refusal:
        create_from_draft(designer, "Faulty", draft)
    assert {fault.path for fault in refusal.value.faults} == {
        ("available_time",),
        ("batches", 0, "repeats"),
        ("batches", 1, "sequence", 0),
        ("rules", 0, "operations", 1),
        ("rules", 1, "operations"),
        ("pins", "equipment", 0, "position"),
    }
    assert not Design.objects.exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parts": [{"revision": 10**12}]}, "no part revision"),
        ({"platform": 10**12, "machine": None}, "no platform"),
        ({"machine": None}, "choose a platform"),
        ({"shifts": {"days": 1, "shifts_per_day": 4, "hours_per_shift": 8}}, "more than 24 hours"),
        ({"batches": [{"id": "1", "quantities": {"l": 1}}]}, "unknown part 'l'; did you mean 'L'"),
        ({"batches": [{"id": "1", "quantity": {}}]}, "did you mean 'quantities'"),
        ({"shifts": {"dayz": 1}}, "is missing"),
    ],
)
def test_bad_drafts_are_refused(designer, parts, changes, words):
    with pytest.raises(Invalid, match=words):
        create_from_draft(designer, "Faulty", draft_for(*parts, **changes))


def test_an_archived_part_stays_in_its_designs_but_joins_no_other(designer, parts):
    version = create_from_draft(designer, "Pair", draft_for(*parts))
    set_archived(designer, parts[0], True)
    assert save_draft(designer, version, draft_of(version)).number == 2
    with pytest.raises(Invalid, match="archived"):
        create_from_draft(designer, "Another", draft_for(*parts))


def test_the_service_guards_the_base_and_the_role(designer, other_designer, viewer, version):
    draft = draft_of(version)
    with pytest.raises(NotAllowed):
        save_draft(viewer, version, draft)
    second = save_draft(other_designer, version, draft.replace(available_time=1), message="First come")
    with pytest.raises(Stale, match="First come") as refusal:
        save_draft(designer, version, draft)
    assert str(refusal.value.faults[1]) == "Output, Time: Available changed from 300 min to 60 s"
    with pytest.raises(Conflict, match="no part to update"):
        update_parts(designer, second)
