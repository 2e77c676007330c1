"""The server's half of the editors: reading cells, placing faults, and merging after someone else's save."""

import random

import pytest

from designs.catalogue.archive import set_archived
from designs.catalogue.parts.saving import content_of, create_part, revise_part
from designs.catalogue.starters import add_starter_library, add_starter_platform
from designs.models import Library, Part, Platform
from designs.pages.catalogue.grids.layout import GridDraft, join_ids, split_ids
from designs.pages.catalogue.grids.parts import draft_of
from tests.support.catalogue import cover, opened, post_draft


@pytest.fixture
def client(pages_as, designer):
    return pages_as(designer)


def places(answer):
    return {(fault["table"], fault["row"], fault["column"]) for fault in answer["faults"]}


def test_any_ids_survive_a_list_cell():
    chance = random.Random(1)
    for _ in range(500):
        ids = ["".join(chance.choices('a1,;" \nЖ', k=chance.randint(1, 5))).strip() or "x" for _ in range(3)]
        assert split_ids(join_ids(ids)) == ids


def test_opening_and_saving_changes_nothing(client, designer):
    odd = 'a, "b"'
    content = cover(4) | {"rules": [{"kind": "different_unit", "operations": ["10", odd]}]}
    content["operations"][3] |= {"id": odd, "stroke": 1.234, "feed": [1e-5, 0.1 + 0.2], "orientations": ["flat"]}
    content["precedence"].append({"before": odd, "after": "30", "may_share_module": True})
    entries = create_part(designer, "Cover", content), add_starter_library(designer), add_starter_platform(designer)
    for entry in entries:
        draft, state = opened(client, url := f"{entry.get_absolute_url()}edit/")
        assert post_draft(client, url, draft, **state) == {"saved": entry.get_absolute_url()}
    assert (entries[0].revisions.count(), Library.objects.get().edition, Platform.objects.get().edition) == (1, 1, 1)


def test_numbers_are_read_as_people_type_them(client):
    draft = draft_of("Cover", cover(), {}).model_dump()
    draft["tables"]["operations"][0] |= {"stroke": "2 in", "feed_min": "12,5", "feed_max": "1 200"}
    hints = post_draft(client, "/parts/new/", draft, "check")["hints"]
    assert ([hint["message"] for hint in hints], Part.objects.count()) == (["= 50.8 mm", "= 1200 mm/min"], 0)
    post_draft(client, "/parts/new/", draft)
    operation = content_of(Part.objects.get().latest_revision)["operations"][0]
    assert (operation["stroke"], operation["feed"]) == (50.8, [12.5, 1200])


def test_a_point_that_may_group_thousands_is_never_taken_silently(client):
    original = draft_of("Cover", cover(), {}).model_dump()
    original["tables"]["operations"][0]["stroke"] = "1.337"
    draft = GridDraft(**original).model_dump()
    draft["tables"]["operations"][1] |= {"feed_min": "1", "feed_max": "1.200"}
    answer = post_draft(client, "/parts/new/", draft, "check", original=original)
    assert ([hint["message"] for hint in answer["hints"]], answer["faults"]) == (["= 1.2 mm/min"], [])
    draft["tables"]["operations"][1]["stroke"] = "12,5"
    assert places(post_draft(client, "/parts/new/", draft, original=original)) == {("operations", 1, "feed_max")}


def test_each_fault_comes_once_at_its_cell_whatever_rows_are_empty(client):
    draft = draft_of("", cover(3), {}).model_dump()
    first, second, third = draft["tables"]["operations"]
    first |= {"stroke": "1,234", "side": "tpo", "type": "M9"}
    second |= {"feed_min": "200", "after": "10; 99", "diameter": "-1"}
    third |= {"id": "10", "feed_max": "", "orientations": "upside down", "after": "", "name": "\0"}
    draft["tables"] |= {"operations": [{}, first, {"name": " "}, second, third], "rules": [{"kind": "near"}]}
    answer = post_draft(client, "/parts/new/", draft)
    assert places(answer) == {
        ("", None, "code"),
        *(("operations", 1, column) for column in ("stroke", "side", "type")),
        *(("operations", 3, column) for column in ("feed_min", "after", "diameter")),
        *(("operations", 4, column) for column in ("id", "feed_max", "orientations", "name")),
        *(("rules", 0, column) for column in ("kind", "operations")),
    }
    assert (len(answer["faults"]), Part.objects.count()) == (len(places(answer)), 0)


def test_an_empty_part_says_what_it_lacks(client):
    answer = post_draft(client, "/parts/new/", {"fields": {"code": "Cover"}})
    assert places(answer) == {(table, None, "") for table in ("sides", "orientations", "operations")}


@pytest.mark.parametrize("text", ["", "{", '{"intent": "save", "draft": {"tables": {"sides": [1]}}}'])
def test_data_that_no_editor_sent_is_refused(client, text):
    assert client.post("/parts/new/", {"editor": text}).status_code == 400


def test_a_part_archived_meanwhile_refuses_in_words(client, designer):
    part = create_part(designer, "Cover", cover())
    draft, state = opened(client, url := f"/parts/{part.pk}/edit/")
    set_archived(designer, part, True)
    assert "is archived" in post_draft(client, url, draft, **state)["refused"]


def test_an_earlier_revision_can_be_saved_as_the_next(client, designer):
    part = create_part(designer, "Cover", cover())
    revise_part(designer, part, cover(3), base=1)
    draft, state = opened(client, url := f"/parts/{part.pk}/edit/?from=1")
    post_draft(client, url, draft, **state)
    assert content_of(part.revisions.get(number=3)) == cover()


def test_a_library_shows_what_follows_and_places_the_faults_of_routes(client):
    drill = {"code": "D", "diameter": "10", "speed_min": "15", "speed_max": "30", "feed_max": "120", "depth": "9"}
    steps = [{"route": "A", "type": "D"}, {"route": "B", "type": "D"}, {"type": "E", "may_share_module": "perhaps"}]
    draft = {"fields": {"name": "L"}, "tables": {"types": [drill | {"feed_per_rev_min": "0,1"}], "routes": steps}}
    answer = post_draft(client, "/libraries/new/", draft)
    derived = {hint["column"]: hint["message"] for hint in answer["hints"]}
    assert derived == {"feed_min": "47.75", "allowance": "2", "stroke": "11"}
    assert places(answer) == {("routes", 2, "type"), ("routes", 2, "may_share_module")}
    steps[2] = {"type": "D"}
    post_draft(client, "/libraries/new/", draft)
    assert [(route.name, route.steps.count()) for route in Library.objects.get().routes.all()] == [("A", 1), ("B", 2)]


def test_a_platform_takes_seconds_and_starts_with_the_limits_on(client, designer):
    fields = opened(client, "/platforms/new/")[0]["fields"]
    assert {fields[key] for key in ("one_side_per_unit", "fixed_tooling", "rigid_vertical_head")} == {"yes"}
    assert {"spindle_spacing", "max_power", "max_thrust", "separate_processes"} < set(fields)
    starter = add_starter_platform(designer)
    draft, _ = opened(client, url := f"/platforms/{starter.pk}/copy/")
    faulty = {"positions": "33", "max_turret_modules": "2.5", "turret_cost": "-1", "advance_time": "3 mm"}
    answer = post_draft(client, url, {"fields": draft["fields"] | faulty | {"name": starter.name}})
    assert places(answer) == {("", None, key) for key in (*faulty, "name")}
    post_draft(client, url, {"fields": draft["fields"] | {"table_index_time": "9 s"}})
    assert Platform.objects.exclude(pk=starter.pk).get().machine()["times"]["table_index"] == 0.15


def test_two_edits_of_a_platform_are_merged(client, designer):
    url = f"/platforms/{add_starter_platform(designer).pk}/edit/"
    draft, state = opened(client, url)
    post_draft(client, url, {"fields": draft["fields"] | {"one_side_per_unit": ""}}, **state)
    answer = post_draft(client, url, {"fields": draft["fields"] | {"positions": "9"}}, **state)
    post_draft(client, url, **answer["merged"])
    assert Platform.objects.values_list("positions", "one_side_per_unit", "edition").get() == (9, False, 3)
