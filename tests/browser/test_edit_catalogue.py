"""The catalogue's editors, used as one uses a spreadsheet."""

import pytest
from playwright.sync_api import expect

from designs.catalogue.parts.saving import content_of, create_part, revise_part
from designs.catalogue.starters import add_missing_starters, add_starter_library
from designs.models import Part
from tests.support.accessibility import accessibility_faults
from tests.support.browser import sign_in
from tests.support.catalogue import build_part, cover, grid_cell, holes_library, part_from_library, paste, type_into


@pytest.fixture
def page(page_as, designer):
    return page_as(designer)


@pytest.fixture
def site(live_server):
    return live_server.url


def saved_content(page, code):
    page.keyboard.press("Control+s")
    expect(page.get_by_role("link", name="Edit", exact=True)).to_be_visible()
    return content_of(Part.objects.get(code=code).latest_revision)


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_a_part_from_the_library_is_reworked_from_the_keyboard(page, site, designer):
    add_starter_library(designer)
    build_part(page, site, "Cover", [("M8 tapped hole", "top")])
    page.get_by_role("link", name="Edit", exact=True).click()

    type_into(page, "operations", 1, "Operation", "15")
    expect(grid_cell(page, "operations", 2, "After or with")).to_have_text("15")
    press(page, "Control+ArrowDown ArrowDown")
    for text in ("40", "", "t", "", "", "", "30", "", "spot face 25"):
        page.keyboard.type(text)
        press(page, "Tab")
    press(page, "Enter")
    page.keyboard.type("mistake")
    press(page, "Escape ArrowUp Control+Delete Control+z Alt+Shift+ArrowUp")
    grid_cell(page, "operations", 1, "Stroke").click()
    press(page, "F2 Home Delete Enter Control+d Escape Tab")
    expect(page.locator('[data-grid="operations"]').get_by_role("button", name="Insert row")).to_be_focused()
    assert accessibility_faults(page) == []

    content = saved_content(page, "Cover")
    assert [(each["id"], each["side"], each["stroke"], each["process"]) for each in content["operations"]] == [
        ("15", "top", 5, "drill"),
        ("20", "top", 5, "chamfer"),
        ("40", "top", 4.773, "face"),
        ("30", "top", 43.6, "tap"),
    ]
    assert sorted((pair["before"], pair["after"]) for pair in content["precedence"]) == [
        ("15", "20"),
        ("20", "30"),
        ("30", "40"),
    ]
    assert Part.objects.get().type_uses.count() == 4


def test_a_typed_load_wins_over_the_first_type_but_goes_with_its_tool(page, site, designer):
    add_starter_library(designer)
    page.goto(f"{site}/parts/new/")
    type_into(page, "operations", 1, "Power", "2")
    type_into(page, "operations", 1, "Library type", "Drill 9")
    expect(grid_cell(page, "operations", 1, "Thrust")).to_have_text("2750")
    expect(grid_cell(page, "operations", 1, "Power")).to_have_text("2")
    type_into(page, "operations", 1, "Library type", "Drill 5")
    expect(grid_cell(page, "operations", 1, "Power")).to_have_text("0.255")


def test_a_fault_that_has_been_mended_is_not_shown_while_the_next_check_is_awaited(page, site, designer):
    add_starter_library(designer)
    page.goto(f"{site}/parts/new/")
    page.locator("#field-name").fill("Cover")
    expect(page.locator('[data-editor="graph"]')).not_to_contain_text("appears as you fill")
    page.route(page.url, lambda check: None)  # no further check is answered
    page.get_by_label("Code", exact=True).fill("Cover")
    page.get_by_label("On side").fill("top")
    page.get_by_role("button", name="Add operations").click()
    expect(grid_cell(page, "operations", 1, "Operation")).to_have_text("10")
    page.get_by_role("button", name="One for each side").click()
    page.get_by_label("Code", exact=True).focus()
    page.evaluate("new Promise(setTimeout)")
    assert page.locator(".field-error").all_inner_texts() == []


def test_a_click_counts_if_the_button_moves_away_but_not_if_the_mouse_does(page, site):
    page.goto(f"{site}/parts/new/")
    button, orientation = page.get_by_role("button", name="One for each side"), ("orientations", 1, "Orientation")
    type_into(page, "sides", 1, "Side", "top")
    button.hover()
    page.mouse.down()
    page.mouse.move(0, 0, steps=2)
    page.mouse.up()
    expect(grid_cell(page, *orientation)).to_have_text("")

    grid_cell(page, "operations", 1, "Operation").click()
    page.keyboard.type("10")  # leaving this cell adds a row above the button
    button.hover()
    before = button.bounding_box()
    page.mouse.down()
    assert button.bounding_box()["y"] > before["y"] + before["height"] / 2
    page.mouse.up()
    expect(grid_cell(page, *orientation)).to_have_text("top up")


def test_three_hundred_pasted_operations_are_corrected_and_saved(page, site):
    page.goto(f"{site}/parts/new/")
    page.get_by_label("Code", exact=True).fill("Block")
    lines = ["Block 7\t\t", "SIDE\tOperation\tFeed max (m/min)\tfeed min\tStroke [in]\tPrice\tAfter"]
    lines += [f"s{n % 4}\t{n:03}\t0,2\t12,5\t2\t9\t{f'{n - 1:03}' if n % 5 else ''}" for n in range(300)]
    lines[252] = lines[252].replace("12,5", "12,5?")
    grid_cell(page, "operations", 1, "Operation").click()
    paste(page, "\r\n".join(lines) + "\r\n")
    expect(page.locator("#operations-status")).to_contain_text(
        "300 new, 0 known. Text above the header is not read: “Block 7”. Columns that are not read: “Price”."
    )
    page.get_by_role("button", name="One for each side").click()

    page.get_by_role("button", name="Save part").click()
    expect(page.get_by_label("Operations, row 251, Feed min")).to_be_focused()
    expect(page.locator(".grid-faults")).to_contain_text("the unit “?” cannot be used here")
    expect(page.locator(".grid-faults")).to_be_in_viewport()
    paste(page, '13\t"1 200"\n14\t300\n')
    expect(page.locator("#operations-status")).to_contain_text("Pasted 2 rows.")
    press(page, "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "13\t1200\n14\t300"
    paste(page, "operation\tname\n010\tKnown row")

    operations = saved_content(page, "Block")["operations"]
    assert operations[10] == {"id": "010", "name": "Known row", "side": "s2", "stroke": 50.8, "feed": [12.5, 200]}
    assert (len(operations), operations[250]["feed"], operations[251]["feed"]) == (300, [13, 1200], [14, 300])


def test_nothing_typed_is_lost_to_a_reload_a_sign_out_or_a_colleague(page, site, designer, other_designer):
    part = create_part(designer, "Cover", cover())
    page.goto(f"{site}/parts/{part.pk}/edit/")
    grid_cell(page, "operations", 1, "Name").click()
    page.keyboard.type("Half typed")
    revise_part(other_designer, part, cover(3), base=1)
    page.reload()
    expect(page.get_by_text("your unsaved changes from last time")).to_be_visible()

    page.context.clear_cookies(name="rtm_session")
    press(page, "Control+s")
    expect(page.get_by_text("You have been signed out")).to_be_visible()
    other_tab = page.context.new_page()
    other_tab.goto(f"{site}/parts/")
    sign_in(other_tab, designer)
    other_tab.close()

    press(page, "Control+s")
    expect(page.get_by_text("other-designer has saved revision 2")).to_be_visible()
    assert [each.get("name") for each in saved_content(page, "Cover")["operations"]] == ["Half typed", None, None]
    page.get_by_role("link", name="Edit", exact=True).click()
    expect(grid_cell(page, "operations", 3, "Operation")).to_have_text("30")
    expect(page.get_by_text("your unsaved changes from last time")).to_be_hidden()


def test_typing_over_a_type_renames_it_but_pasting_over_one_replaces_it(page, site, designer):
    library = holes_library(designer)
    part = part_from_library(designer, library)
    page.goto(f"{site}/libraries/{library.pk}/edit/")
    type_into(page, "types", 1, "Type", "Drill 10")
    paste(page, "Another")
    expect(grid_cell(page, "types", 1, "Feed max")).to_have_attribute("data-hint", "191")
    type_into(page, "routes", 2, "Type", "ano")
    press(page, "Control+s")
    expect(page.get_by_text("No part has changed")).to_be_visible()
    assert list(part.type_uses.values_list("type__code", "type__removed")) == [("Drill 10", False), ("R10", True)]
    assert [step.type.code for step in library.routes.get().steps.all()] == ["Drill 10", "Another"]


def test_first_columns_cost_a_layer_each_only_while_the_grid_is_scrolled_sideways(page_as, site, designer):
    page = page_as(designer, width=768)
    page.goto(f"{site}/parts/{create_part(designer, 'Cover', cover()).pk}/edit/")
    first = grid_cell(page, "operations", 1, "Operation")
    first.click()
    expect(page.locator("tbody th").first).to_have_css("position", "static")
    expect(grid_cell(page, "operations", 2, "Operation")).to_have_css("position", "static")
    press(page, "End")
    expect(first).to_be_in_viewport(ratio=0.9)
    press(page, "Home")
    expect(grid_cell(page, "operations", 2, "Operation")).to_have_css("position", "static")


def test_the_lists_fit_a_narrow_window(page_as, site, designer):
    add_missing_starters(designer)
    create_part(designer, "Cover", cover())
    page = page_as(designer, width=768)
    for section in ("parts", "libraries", "platforms"):
        page.goto(f"{site}/{section}/")
        assert page.locator(".table-scroll").evaluate("box => box.scrollWidth - box.clientWidth") == 0, section
