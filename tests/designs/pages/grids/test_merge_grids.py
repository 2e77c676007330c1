"""Two people in the editors of the catalogue at once."""

import copy
import random
import re

import pytest

from designs.catalogue.libraries.content import content_of_library
from designs.catalogue.parts.saving import content_of, create_part, revise_part
from designs.common.errors import Stale
from designs.common.merging import Merger
from designs.models import Part
from designs.pages.catalogue.grids.layout import GridDraft, split_ids
from designs.pages.catalogue.grids.merging import merge
from designs.pages.catalogue.grids.parts import LAYOUT, draft_of
from designs.pages.catalogue.grids.row_keys import RowKeys, keys_after_save, with_keys
from tests.support.catalogue import cover, holes_library, opened, part_from_library, post_draft


class Tab:
    def __init__(self, client, entry):
        self.client, self.url = client, f"{entry.get_absolute_url()}edit/"
        self.draft, self.state = opened(client, self.url)
        self.tables = self.draft["tables"]

    def save(self, choosing=None):
        """Through clashes and the merge, to the end. Gives the notices on the way."""
        notices, choices = "", {}
        while "saved" not in (answer := post_draft(self.client, self.url, self.draft, choices=choices, **self.state)):
            notices += answer["notice"]
            if merged := answer.get("merged"):
                self.draft, self.state = merged.pop("draft"), merged
            else:
                assert choosing, answer["notice"]
                choices = dict.fromkeys(re.findall(r'name="(choice-\w+)"', answer["notice"]), choosing)
        return notices


@pytest.fixture
def tabs(pages_as, designer, other_designer):
    return lambda entry: (Tab(pages_as(designer), entry), Tab(pages_as(other_designer), entry))


@pytest.fixture
def part(designer):
    return create_part(designer, "Cover", cover(3))


def saved():
    content = content_of(Part.objects.get().latest_revision)
    operations = {each["id"]: each for each in content["operations"]}
    return operations, {(pair["before"], pair["after"]) for pair in content["precedence"]}


def hole(name):
    cells = {"side": "top", "stroke": "9", "feed_min": "1", "feed_max": "2"}
    return [cells | {"id": "40", "name": f"{name} drill"}, cells | {"id": "50", "name": f"{name} tap", "after": "40"}]


def test_operations_that_both_added_under_one_number_are_all_kept(tabs, part):
    mine, theirs = tabs(part)
    theirs.tables["operations"] += hole("M6")
    mine.tables["operations"] += hole("M8")
    mine.tables["rules"] = [{"kind": "Same unit", "operations": "10, 50"}]
    theirs.save()
    assert "your 40 is now 60, 50 is now 70" in mine.save()
    operations, precedence = saved()
    assert [operations[code]["name"] for code in list(operations)[3:]] == ["M6 drill", "M6 tap", "M8 drill", "M8 tap"]
    assert precedence == {("10", "20"), ("20", "30"), ("40", "50"), ("60", "70")}
    assert content_of(Part.objects.get().latest_revision)["rules"][0]["operations"] == ["10", "70"]


def test_the_very_same_addition_is_kept_once(tabs, part):
    for tab in tabs(part):
        tab.tables["operations"] += hole("M6")
        notices = tab.save()
    assert ("kept once" in notices, len(saved()[0])) == (True, 5)


@pytest.mark.parametrize("first", [0, 1])
def test_a_renumbered_and_changed_operation_stays_one(tabs, part, first):
    renumbering, other = pair = tabs(part)
    renumbering.tables["operations"][1] |= {"id": "25", "stroke": "21"}
    renumbering.tables["operations"][2]["after"] = "25"
    other.tables["operations"][1]["name"] = "Bore"
    other.tables["operations"] += [hole("M6")[0] | {"after": "20"}]
    pair[first].save()
    pair[1 - first].save()
    operations, precedence = saved()
    assert (list(operations), operations["25"]["name"], operations["25"]["stroke"]) == (
        ["10", "25", "30", "40"],
        "Bore",
        21,
    )
    assert precedence == {("10", "25"), ("25", "30"), ("25", "40")}


def test_renumbering_by_a_program_is_told_by_content(tabs, part, other_designer):
    content = cover(3)
    for operation in content["operations"]:
        operation["name"] = f"Was {operation['id']}"
    revise_part(other_designer, part, content, base=1)
    mine, _ = tabs(part)
    mine.tables["operations"][1]["stroke"] = "7"
    for operation in content["operations"]:
        operation["id"] = str(int(operation["id"]) + 10)
    revise_part(other_designer, part, content | {"precedence": []}, base=2)
    mine.save()
    assert [(each["name"], each["stroke"]) for each in saved()[0].values()] == [
        ("Was 10", 20),
        ("Was 20", 7),
        ("Was 30", 20),
    ]


def test_a_saved_order_stays(tabs, part):
    mine, theirs = tabs(part)
    theirs.tables["operations"].reverse()
    mine.tables["operations"][0]["name"] = "Mine"
    theirs.save()
    mine.save()
    assert (list(saved()[0]), saved()[0]["10"]["name"]) == (["30", "20", "10"], "Mine")


@pytest.mark.parametrize(("side", "stroke"), [("mine", 31), ("theirs", 32)])
def test_a_clash_shows_both_values_and_follows_the_choice(tabs, part, side, stroke):
    mine, theirs = tabs(part)
    mine.tables["operations"][0] |= {"stroke": "31", "name": "Mine"}
    theirs.tables["operations"][0] |= {"stroke": "32", "tool": "<b>Theirs"}
    theirs.save()
    notices = mine.save(side)
    assert re.search("Operations, 10, Stroke.*>31<.*>32<.*&lt;b&gt;Theirs", notices, re.DOTALL)
    assert [saved()[0]["10"][key] for key in ("stroke", "name", "tool")] == [stroke, "Mine", "<b>Theirs"]


def test_a_row_that_is_chosen_to_stay_keeps_its_precedence(tabs, part):
    mine, theirs = tabs(part)
    mine.tables["operations"][1]["stroke"] = "5"
    del theirs.tables["operations"][1], theirs.tables["operations"][1]["after"]
    theirs.save()
    assert re.search("Operations, 20.*Stroke 5.*removed", mine.save("mine"), re.DOTALL)
    assert saved()[1] == {("10", "20"), ("20", "30")}


def test_an_edit_never_lands_on_another_row_that_took_the_number(tabs, part, pages_as, other_designer):
    mine, theirs = tabs(part)
    mine.tables["operations"][2]["stroke"] = "5"
    del theirs.tables["operations"][2]
    theirs.save()
    again = Tab(pages_as(other_designer), part)
    again.tables["operations"].append(hole("M6")[0] | {"id": "30"})
    again.save()
    mine.save("mine")
    assert {code: each["stroke"] for code, each in saved()[0].items()} == {"10": 20, "20": 20, "30": 9, "40": 5}


def test_a_rename_and_a_cleared_link_are_not_undone(tabs, designer):
    part = part_from_library(designer, holes_library(designer))
    mine, theirs = tabs(part)
    theirs.draft["fields"]["code"], theirs.tables["operations"][0]["type"] = "Lid", ""
    mine.tables["operations"][1]["name"] = "Mine"
    theirs.save()
    with pytest.raises(Stale):
        revise_part(designer, part, cover(), base=1, edition=1, code="Plate")
    assert "changed the code or the library types" in mine.save()
    assert (Part.objects.get().code, saved()[0]["20"]["name"]) == ("Lid", "Mine")
    assert list(part.type_uses.values_list("operation", flat=True)) == ["20"]


def routes(library):
    return {route["name"]: [step["type"] for step in route["steps"]] for route in content_of_library(library)["routes"]}


def test_a_step_stays_in_its_route(tabs, designer):
    library = holes_library(designer)
    mine, theirs = tabs(library)
    mine.tables["routes"] += [{"type": "D10"}, {"route": "New", "type": "D10"}]
    for step in theirs.tables["routes"]:
        step["route"] = "Fine fit"
    theirs.tables["routes"] += [{"route": "New", "type": "Ream"}]
    theirs.tables["types"][1]["code"] = theirs.tables["routes"][1]["type"] = "Ream"
    theirs.save()
    mine.save()
    assert routes(library) == {"Fine fit": ["D10", "Ream", "D10"], "New": ["Ream"], "New (2)": ["D10"]}


# In the property test, each operation has a name of its own that no edit touches. The merge does not know that.
CELLS = ("stroke", "tool", "side")


def facts(draft):
    rows = draft["tables"]["operations"]
    names = {row["id"]: row["name"] for row in rows}
    assert len(names) == len(set(names.values())) == len(rows)
    found = {(row["name"], "exists"): True for row in rows}
    found |= {(row["name"], key): row[key] for row in rows for key in (*CELLS, "id") if row.get(key)}
    for row in rows:
        found |= {(row["name"], "after", names.get(code, code)): True for code in split_ids(row.get("after", ""))}
    return found


def edited(original, chance, side):
    draft = copy.deepcopy(original)
    rows = draft["tables"]["operations"]

    def rename(old, new):
        for each in rows:
            listed = (new if code == old else code for code in split_ids(each.get("after", "")))
            each["after"] = ", ".join(filter(None, listed))

    for step in range(chance.randint(1, 4)):
        row, other = chance.sample(rows, 2)
        free = next(code for code in map(str, range(10, 200, 10)) if all(code != each["id"] for each in rows))
        match chance.randrange(7):
            case 0 | 1:
                key = chance.choice(CELLS)
                row[key] = chance.choice(["top", "front"] if key == "side" else "123")
            case 2:
                rows.insert(rows.index(row) + 1, {"id": free, "name": f"{side} {step}", "after": row["id"]})
            case 3:
                rename(row["id"], free)
                row["id"] = free
            case 4:
                rows.remove(row)
                rename(row["id"], "")
            case 5:
                row["after"] = ", ".join(sorted(set(split_ids(row.get("after", ""))) ^ {other["id"]}))
            case 6:
                rows.remove(row)
                rows.insert(rows.index(other), row)
    return draft


def merged(original, mine, theirs, side):
    sides, merger = [GridDraft(**each) for each in (original, mine, theirs)], Merger()
    merge(LAYOUT, *sides, merger)
    chosen = Merger({clash.key: side for clash in merger.clashes})
    result = merge(LAYOUT, *sides, chosen).draft.model_dump()
    assert not chosen.clashes
    return result, merger.clashes, chosen.notes


def test_every_edit_of_either_side_is_in_the_result_or_in_a_clash():
    chance, content, with_clashes = random.Random(12), cover(6), 0
    for operation in content["operations"]:
        operation["name"] = f"was {operation['id']}"
    original = with_keys(LAYOUT, draft_of("Cover", content, {}), RowKeys()).model_dump()
    was = facts(original)
    for _ in range(300):
        sides = {side: edited(original, chance, side) for side in ("mine", "theirs")}
        # Theirs goes through a save, which stores no key with a row.
        recorded = RowKeys(keys=keys_after_save(LAYOUT, GridDraft(**original), GridDraft(**sides["theirs"])))
        stored = with_keys(LAYOUT, GridDraft(**sides["theirs"]), recorded).model_dump()
        results = {side: merged(original, sides["mine"], stored, side) for side in sides}
        for side, draft in sides.items():
            now = facts(draft)
            edits = {key: now.get(key) for key in was | now if was.get(key) != now.get(key)}
            for preferred, (result, clashes, notes) in results.items():
                kept = facts(result)
                for key in (key for key, value in edits.items() if kept.get(key) != value):
                    if key[1] == "id" and f"{edits[key]} is now {kept.get(key)}" in " ".join(notes):
                        continue
                    assert preferred != side, key
                    codes = {facts(each).get((name, "id")) for each in (original, *sides.values()) for name in key[::2]}
                    assert any(clash.place.split(", ")[1] in codes for clash in clashes), key
        result, clashes, _ = results["mine"]
        said = [facts(each) for each in (original, *sides.values())]
        invented = [key for key, value in facts(result).items() if all(each.get(key) != value for each in said)]
        assert [key for key in invented if key[1] != "id" and not key[-1].endswith("(removed)")] == []
        shared = set.intersection(*({key[0] for key in each} for each in said))
        before, own, other, after = (
            [row["name"] for row in each["tables"]["operations"] if row["name"] in shared]
            for each in (original, *sides.values(), result)
        )
        assert after == (other if own == before else own)
        assert other in (before, after) or any("order" in clash.place for clash in clashes)
        with_clashes += bool(clashes)
    assert 30 < with_clashes < 250
