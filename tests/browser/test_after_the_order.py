"""An approved machine is built, and later gets a new part."""

import re

from playwright.sync_api import expect

from designs.reviews import deciding
from tests.support.accessibility import accessibility_faults
from tests.support.retrofits import built_covers, side_part
from tests.support.workers import wait_for_end


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def approve(page, site, review):
    page.goto(site + review.get_absolute_url())
    press(page, f"Approve variant {review.variant.number}")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Approved")


def add_part_as_built(page, site, built, code):
    """Gives the cheapest retrofit."""
    page.goto(site + built.get_absolute_url())
    page.get_by_role("link", name="Use as built").click()
    assert accessibility_faults(page) == []
    press(page, "Save and edit")
    expect(page.get_by_label("Free A")).not_to_be_checked()
    press(page, f"Add {code}")
    expect(page.get_by_text(f"{code} is new or revised")).to_be_visible()
    press(page, "Add a batch")
    page.get_by_label(f"Quantity of {code}").nth(1).fill("40")
    page.get_by_label("Effort").select_option("quick")
    assert accessibility_faults(page) == []
    press(page, "Save and solve")
    expect(page.locator("#as-built")).to_contain_text("Pinned to their orientation and places: A, B")
    version = built.design.versions.latest("number")
    wait_for_end(version.runs.get())
    return version.variants.best()


def test_approve_a_machine_add_a_part_as_built_and_read_the_retrofit(live_server, worker, page_as, designer, approver):
    site, built = live_server.url, built_covers(designer)
    side_part(designer, "C", steps=4)
    approve(page_as(approver), site, deciding.submit(designer, built))

    page = page_as(designer)
    retrofit = add_part_as_built(page, site, built, "C")
    page.goto(site + retrofit.get_absolute_url())
    # The turret has the three modules that it can have, and C needs four in a row. A spindle head costs 3.
    card = page.locator("#retrofit")
    expect(card.get_by_role("heading", level=2)).to_have_text("Retrofit: 1 item to buy and 3 modules to retool")
    expect(card).to_contain_text(re.compile("Horizontal spindle head, at position [13]: 3"))
    expect(card).to_contain_text("Operations that move: 0 of 7")
    expect(card).to_contain_text("Retooling is counted, but not priced")
    assert accessibility_faults(page) == []
