"""From the library to a machine, and on to the next version, without a line of JSON."""

import re

from playwright.sync_api import expect

from designs.catalogue.starters import add_missing_starters
from designs.models import Version
from tests.support.browser import sign_in
from tests.support.catalogue import build_part, revise_part
from tests.support.repository import import_design, two_covers


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_build_parts_design_a_machine_and_follow_a_revision(live_server, worker, page_as, designer):
    site = live_server.url
    add_missing_starters(designer)
    page = page_as(designer)
    for code in ("Left", "Right"):
        build_part(page, site, code)

    page.goto(f"{site}/designs/")
    page.get_by_role("link", name="New design").click()
    page.get_by_label("Name", exact=True).fill("Brackets")
    page.get_by_label("Add a part").fill("lef")
    expect(page.get_by_role("button", name="Add Right")).to_be_hidden()
    press(page, "Add Left")
    expect(page.get_by_label("Quantity of Left")).to_be_visible()
    page.get_by_label("Add a part").fill("")
    press(page, "Add Right")
    page.get_by_label("Quantity of Right").fill("400")
    page.get_by_label("Quantity of Left").fill("500")
    page.get_by_label("Working days").fill("5")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Loading sequence")).to_have_value("Left, Right, " * 4 + "Left")
    expect(page.get_by_label("Repeats")).to_have_value("100")
    expect(page.get_by_label("Available time")).to_have_value("4800")
    page.get_by_label("Repeats").fill("99")
    expect(page.get_by_text("would make less than the quantities")).to_be_visible()
    press(page, "Derive from the quantities")
    expect(page.get_by_label("Repeats")).to_have_value("100")

    press(page, "Add a rule")
    expect(page.get_by_role("combobox", name="Rule 1")).to_be_focused()
    for member, part in zip(page.get_by_label("Operation", exact=True).all(), ("Left", "Right"), strict=True):
        member.fill(f"{part}: 10")
    page.get_by_label("Effort").select_option("quick")
    press(page, "Save and solve")
    expect(page.get_by_text("Same position: Left/10, Right/10")).to_be_visible()
    expect(page.locator("#variants").get_by_role("link", name=re.compile(r"Variant \d")).first).to_be_visible()
    design_page = page.url

    revise_part(page, site, "Left", text="44", message="Deeper hole")
    page.goto(design_page)
    notice = page.locator("#newer-revisions")
    expect(notice).to_contain_text("Deeper hole")
    expect(notice.locator("ins")).to_have_text("44 mm")
    press(page, "Update and solve")
    expect(page.get_by_text("Saved as version 2")).to_be_visible()
    expect(notice).to_be_hidden()
    expect(page.locator("#variants").get_by_role("link", name=re.compile(r"Variant \d")).first).to_be_visible()

    page.get_by_role("link", name="What changed").click()
    expect(page.locator("#changes tr", has_text="Left/10").locator("ins")).to_have_text("44 mm")
    expect(page.locator("#best-cost a[href^='/variants/']").nth(1)).to_be_visible()


def test_an_impossible_design_leads_to_its_field_and_takes_a_remedy(live_server, worker, page_as, designer):
    design = import_design(designer, two_covers() | {"available_time": 100}, effort="quick")
    page = page_as(designer)
    page.goto(live_server.url + design.get_absolute_url())
    remedy = page.locator("#explanation form", has=page.locator("a[href$='#available_time']"))
    remedy.get_by_role("link", name="Edit").click()
    expect(page.get_by_label("Available time")).to_be_focused()
    page.go_back()
    remedy.get_by_role("button", name="Apply and solve").click()
    expect(page.locator("#variants").get_by_role("link", name=re.compile(r"Variant \d")).first).to_be_visible()
    assert Version.objects.get(number=2).problem["available_time"] > 100


def test_entries_outlive_a_lapsed_sign_in(live_server, page_as, designer, design):
    page = page_as(designer)
    page.goto(f"{live_server.url}/designs/{design.pk}/edit/")
    page.get_by_label("Message").fill("Typed before lunch")
    refusal = page.get_by_text("your entries are still here")

    for attempt in (
        lambda: press(page, "Save and solve"),
        lambda: press(page, "Add a rule"),
        lambda: page.get_by_label("Add a part").fill("cover"),
    ):
        page.context.clear_cookies(name="rtm_session")
        attempt()
        expect(refusal).to_be_in_viewport()
        with page.context.expect_page() as opened:
            page.get_by_role("link", name="sign in again").click()
        sign_in(opened.value, designer)
        opened.value.close()
        page.get_by_label("Revision of").first.dispatch_event("change")
        expect(refusal).to_be_hidden()

    press(page, "Save and solve")
    expect(page.get_by_text("Version 2, saved by")).to_be_visible()
    assert design.versions.get(number=2).message == "Typed before lunch"
