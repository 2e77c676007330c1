"""Saving a library, building operations from it, and bringing parts up to date with it."""

import pytest

from designs.catalogue.archive import set_archived
from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.content import content_of_library
from designs.catalogue.libraries.operations import offered_types, operations_from
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.parts.saving import clean_content, content_of, copy_part, revise_part
from designs.catalogue.parts.updates import out_of_date_parts, plan_update, update_part
from designs.catalogue.starters import add_missing_starters
from designs.common.errors import Invalid, NotAllowed, Stale
from designs.models import AuditEvent, Library, Platform
from tests.support.catalogue import DRILL, REAMER, cover, holes_library, part_from_library


@pytest.fixture
def library(designer):
    return holes_library(designer)


@pytest.fixture
def part(designer, library):
    return part_from_library(designer, library)


def change_drill(user, library, **changes):
    revise_library(user, library, {"types": [DRILL | changes, REAMER]}, base=library.edition)


def test_feed_and_stroke_follow_from_the_cutting_data():
    # 15 m/min on 10 mm is 477.5 rev/min.
    assert cutting.feed_range(DRILL) == (47.75, 191.0)
    assert cutting.feed_range(DRILL | {"feed_max": 120}) == (47.75, 120)
    assert cutting.suggested_stroke(DRILL) == 20 + 2 + 3
    assert cutting.suggested_stroke(DRILL | {"process": "Tap", "feed_per_rev_max": 1.5}) == 2 * (20 + 2 + 4.5)
    assert cutting.suggested_stroke(DRILL | {"allowance": 0}) == 20


@pytest.mark.parametrize(
    ("data", "key"),
    [
        ({"code": "X"}, "feed_min"),
        (DRILL | {"diameter": 0}, "diameter"),
        (DRILL | {"speed_max": None}, "speed_max"),
        (DRILL | {"speed_min": 31}, "speed_min"),
        (DRILL | {"feed_min": 200}, "feed_min"),
        (DRILL | {"depth": float("nan")}, "depth"),
        (DRILL | {"depth": "deep"}, "depth"),
        (DRILL | {"code": ""}, "code"),
        (DRILL | {"tool": "\0"}, "tool"),
        (REAMER | {"code": "X", "feed_min": 0, "feed_max": 0}, "feed_max"),
        (REAMER, "code"),
    ],
)
def test_a_faulty_type_is_refused_at_its_key(designer, data, key):
    with pytest.raises(Invalid) as refusal:
        create_library(designer, {"name": "L", "types": [REAMER, data]})
    assert [fault.path for fault in refusal.value.faults] == [("types", 1, key)]


def test_a_type_that_a_route_needs_cannot_go(designer, library):
    with pytest.raises(Invalid, match="route 'Fit', step 2, type: unknown operation type 'R10'"):
        revise_library(designer, library, {"types": [DRILL]}, base=1)


def test_a_save_needs_the_role_and_the_latest_edition(designer, viewer, library):
    with pytest.raises(NotAllowed):
        change_drill(viewer, library, depth=1)
    change_drill(designer, library, depth=1)
    assert set(AuditEvent.objects.get(action="library.changed").after) == {"type D10"}
    with pytest.raises(Stale):
        revise_library(designer, library, {"name": "Other"}, base=1)
    assert revise_library(designer, library, content_of_library(library), base=2).edition == 2


def test_a_route_adds_operations_and_precedence_for_each_feature(library):
    added, types = operations_from(
        library.routes.get(), side="top", taken_ids=["OP-035"], name="Pin", depth=10, count=2
    )
    assert [(each["id"], each["name"], each["stroke"]) for each in added["operations"]] == [
        ("OP-040", "Pin 1, Drill", 10 + 3 + 5),
        ("OP-050", "Pin 1, Ream", 10 + 4),
        ("OP-060", "Pin 2, Drill", 18),
        ("OP-070", "Pin 2, Ream", 14),
    ]
    pairs = [(pair["before"], pair["after"]) for pair in added["precedence"]]
    assert pairs == [("OP-040", "OP-050"), ("OP-060", "OP-070")]
    assert types["OP-070"].code == "R10"
    with pytest.raises(Invalid, match="R10 has no usual depth"):
        operations_from(library.routes.get(), side="top")


def test_a_code_in_two_libraries_is_told_apart(designer, library):
    other = holes_library(designer, "Steel")
    assert offered_types()["D10 (Steel)"].library == other
    set_archived(designer, other, True)
    assert list(offered_types()) == ["D10", "R10"]


def test_a_changed_library_changes_no_part_until_it_is_brought_up_to_date(designer, library, part):
    before = content_of(part.latest_revision)
    change_drill(designer, library, name="Other name", depth=99)
    assert not out_of_date_parts()
    change_drill(designer, library, speed_max=15, allowance=7)
    assert list(out_of_date_parts(library)) == [part]
    assert content_of(part.revisions.get()) == before

    drill, ream = content_of(update_part(designer, part, base=1))["operations"]
    assert (drill["feed"], drill["stroke"], ream) == ([47.75, 95.49], 20, before["operations"][1])
    assert not out_of_date_parts()


@pytest.mark.parametrize(
    ("own_feed", "feed", "kept"),
    [([47.75, 150], [63.66, 150], "feed max, 150"), ([47.75, 50], [47.75, 50], "feed min, 47.75")],
)
def test_values_set_by_hand_stay_and_the_range_stays_a_range(designer, library, part, own_feed, feed, kept):
    content = content_of(part.latest_revision)
    content["operations"][0]["feed"] = own_feed
    revise_part(designer, part, content, base=1)
    change_drill(designer, library, speed_min=20, speed_max=40)
    update = plan_update(part)
    assert update.content["operations"][0]["feed"] == feed
    assert kept in update.kept[0]
    update_part(designer, part, base=2)
    assert not out_of_date_parts()


def test_an_update_that_the_user_has_not_seen_is_refused(designer, library, part):
    change_drill(designer, library, speed_max=20)
    seen = plan_update(part)
    change_drill(designer, library, speed_max=25)
    with pytest.raises(Stale):
        update_part(designer, part, base=seen.base, fingerprint=seen.fingerprint)


def test_copies_and_renumbered_operations_stay_out_of_date(designer, library, part):
    change_drill(designer, library, speed_max=20)
    copied = copy_part(designer, part.latest_revision, "Copy")
    content = content_of(part.latest_revision) | {"precedence": []}
    content["operations"][0]["id"] = "5"
    revise_part(designer, part, content, base=1, types={"5": offered_types()["D10"]})
    assert set(out_of_date_parts()) == {part, copied}


def test_parts_follow_a_type_that_is_renamed_or_comes_back(designer, library, part):
    renamed = DRILL | {"id": offered_types()["D10"].pk, "code": "Drill 10", "speed_max": 20}
    revise_library(designer, library, {"types": [renamed], "routes": []}, base=1)
    assert [use.type.code for use in plan_update(part).uses] == ["Drill 10"]
    revise_library(designer, library, {"types": [REAMER | {"feed_max": 99}]}, base=2)
    assert [use.type.code for use in plan_update(part).uses] == ["R10"]


def test_the_starters_come_once_and_every_route_gives_a_valid_part(designer):
    add_missing_starters(designer)
    library = Library.objects.get()
    set_archived(designer, library, True)
    add_missing_starters(designer)
    assert (Library.objects.get().illustrative, Platform.objects.get().one_side_per_unit) == (True, True)
    assert library.routes.filter(name="M8 tapped hole").exists()
    for route in library.routes.all():
        operations = clean_content(cover() | operations_from(route, side="top")[0])["operations"]
        limits = Platform.objects.get()
        assert all(0 < each["power"] < limits.max_power and each["thrust"] < limits.max_thrust for each in operations)
