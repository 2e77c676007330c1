"""Two designers, each in a browser, change the same thing at once; and values that must not go stale."""

from playwright.sync_api import expect

from designs.catalogue.libraries.saving import revise_library
from designs.catalogue.parts.saving import content_of
from designs.catalogue.parts.updates import out_of_date_parts, update_part
from designs.models import Part, Run, Version
from designs.versions.editing import create_from_draft
from tests.support.catalogue import DRILL, REAMER, grid_cell, holes_library, part_from_library, type_into
from tests.support.drafts import draft_for, make_part


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add_fit(page, feature):
    page.get_by_role("combobox", name="Add from a library").select_option(label="Fit")
    page.get_by_label("On side").fill("top")
    page.get_by_label("Feature").fill(feature)
    page.get_by_label("Depth").first.fill("10")
    press(page, "Add operations")
    expect(grid_cell(page, "operations", 4, "Operation")).to_have_text("40")


def test_both_add_renumber_reorder_rename_and_clash_in_one_part(live_server, page_as, designer, other_designer):
    library = holes_library(designer)
    part = part_from_library(designer, library)
    mine, theirs = page_as(designer), page_as(other_designer)
    for page, feature in ((mine, "Mine"), (theirs, "Theirs")):
        page.goto(f"{live_server.url}/parts/{part.pk}/edit/")
        add_fit(page, feature)
    revise_library(designer, library, {"types": [DRILL | {"allowance": 7}, REAMER]}, base=1)

    theirs.get_by_label("Code", exact=True).fill("Lid")
    type_into(theirs, "operations", 1, "Operation", "5")
    type_into(theirs, "operations", 1, "Stroke", "32")
    grid_cell(theirs, "operations", 2, "Library type").click()
    theirs.keyboard.press("Delete")
    theirs.keyboard.press("Alt+Shift+ArrowUp")
    press(theirs, "Save part")
    expect(theirs.get_by_text("Saved as revision 2")).to_be_visible()

    type_into(mine, "operations", 1, "Name", "Pilot")
    type_into(mine, "operations", 1, "Stroke", "31")
    press(mine, "Save part")
    expect(mine.get_by_role("radio", name="Yours: 31")).to_be_checked()
    mine.get_by_role("radio", name="Theirs: 32").check()
    press(mine, "Merge with these choices")
    expect(mine.get_by_text("your 30 is now 50, 40 is now 60")).to_be_visible()
    press(mine, "Save part")
    expect(mine.get_by_text("Saved as revision 3")).to_be_visible()

    part = Part.objects.get(code="Lid")
    content = content_of(part.latest_revision)
    names = {each["id"]: each["name"].split(",")[0] for each in content["operations"]}
    assert names == {"20": "Ream", "5": "Pilot", "30": "Theirs", "40": "Theirs", "50": "Mine", "60": "Mine"}
    assert (content["operations"][1]["id"], content["operations"][1]["stroke"]) == ("5", 32)
    assert {(pair["before"], pair["after"]) for pair in content["precedence"]} == {
        ("5", "20"),
        ("30", "40"),
        ("50", "60"),
    }
    assert {use.operation for use in part.type_uses.all()} == {"5", "30", "40", "50", "60"}
    assert {use.operation for use in part.type_uses.out_of_date()} == {"5", "30", "50"}
    assert list(out_of_date_parts()) == [part]


def test_a_new_step_stays_out_of_a_colleagues_new_route(live_server, page_as, designer, other_designer):
    library = holes_library(designer)
    page = page_as(designer)
    page.goto(f"{live_server.url}/libraries/{library.pk}/edit/")
    type_into(page, "routes", 3, "Type", "D10")
    routes = [
        {"name": "Fit", "steps": [{"type": "D10"}, {"type": "R10"}]},
        {"name": "Plain", "steps": [{"type": "D10"}]},
    ]
    revise_library(other_designer, library, {"routes": routes}, base=1)
    page.keyboard.press("Control+s")
    expect(page.get_by_text("Look them over")).to_be_visible()
    page.keyboard.press("Control+s")
    expect(page.get_by_text("No part has changed")).to_be_visible()
    assert {route.name: route.steps.count() for route in library.routes.all()} == {"Fit": 3, "Plain": 1}


def test_both_change_one_batch_of_a_design_of_several_pages(live_server, page_as, designer, other_designer):
    parts = [make_part(designer, code, "010") for code in ("PC-40", "PF-40")]
    batches = [{"id": f"week {number}", "quantities": {"PC-40": 4800, "PF-40": 1200}} for number in range(1, 31)]
    design = create_from_draft(designer, "Valves", draft_for(*parts, batches=batches)).design
    mine, theirs = page_as(designer), page_as(other_designer)
    for page, part, quantity, days in ((mine, "PC-40", "6000", "6"), (theirs, "PF-40", "2400", "7")):
        page.goto(f"{live_server.url}/designs/{design.pk}/edit/")
        page.get_by_label(f"Quantity of {part}").first.fill(quantity)
        page.get_by_label("Working days").fill(days)
    press(theirs, "Save and solve")
    expect(theirs.get_by_text("Version 2, saved by")).to_be_visible()

    mine.get_by_label("Find in the batches").fill("week 30")
    mine.keyboard.press("Enter")
    expect(mine.get_by_text("Batches 30 to 30 of 30")).to_be_visible()
    mine.get_by_label("Quantity of PF-40").fill("0")
    expect(mine.get_by_label("Loading sequence")).to_have_value("PC-40")
    press(mine, "Pin an operation")
    mine.get_by_label("Operation", exact=True).fill("PC-40/010")
    mine.get_by_label("Position", exact=True).fill("1")
    press(mine, "Save and solve")
    mine.get_by_role("radio", name="Theirs: 7").check()
    press(mine, "Merge with these choices")
    expect(mine.get_by_label("Working days")).to_have_value("7")
    press(mine, "Save and solve")
    expect(mine.get_by_text("Version 3, saved by")).to_be_visible()
    third = Version.objects.get(number=3)
    quantities = third.planning["quantities"]
    assert (quantities["week 1"], quantities["week 30"]) == ({"PC-40": 6000, "PF-40": 2400}, {"PC-40": 4800})
    assert third.problem["pins"] == {"operations": [{"operation": "PC-40/010", "position": 1}]}


def test_neither_an_earlier_revision_nor_a_remedy_leaves_values_that_follow_nothing(live_server, page_as, designer):
    library, page = holes_library(designer), page_as(designer)
    part = part_from_library(designer, library)
    revise_library(designer, library, {"types": [DRILL | {"speed_max": 20}, REAMER]}, base=1)
    update_part(designer, part, base=1)
    page.goto(f"{live_server.url}/parts/{part.pk}/revisions/1/")
    page.get_by_role("link", name="Edit from this revision").click()
    press(page, "Save part")
    expect(page.get_by_text("Saved as revision 3")).to_be_visible()
    assert list(out_of_date_parts()) == [part]

    part.refresh_from_db()
    design = create_from_draft(designer, "Plates", draft_for(part)).design
    remedy = {"text": "more time", "path": ["available_time"], "value": 8160, "cost": 9}
    Run.objects.update(state="finished", status="infeasible", explanation={"summary": "No.", "remedies": [remedy]})
    page.goto(live_server.url + design.get_absolute_url())
    press(page, "Apply and solve")
    expect(page.get_by_text("Saved as version 2")).to_be_visible()
    page.goto(f"{live_server.url}/designs/{design.pk}/edit/")
    expect(page.get_by_label("Working days")).to_have_value("10")
    page.get_by_label("Shifts a day").fill("3")
    expect(page.get_by_label("Available time")).to_have_value("12240")
