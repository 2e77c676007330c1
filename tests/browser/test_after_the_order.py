"""An approved machine is built, and later gets a new part."""

import re

from playwright.sync_api import expect

from designs.reviews import deciding
from designs.variants.storing import store_variant
from tests.support.accessibility import accessibility_faults
from tests.support.machines import faster_machine, five_holes, machine
from tests.support.product import PATIENCE_SECONDS
from tests.support.repository import import_design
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


def compare_by_cost_per_part(page, site, built, designer):
    faster = store_variant(designer, built.version, faster_machine())
    cheaper = store_variant(designer, built.version, machine(12))
    page.goto(site + cheaper.get_absolute_url())
    page.get_by_role("link", name="Cost per part").click()
    page.get_by_role("link", name="Enter the assumptions").click()
    entries = {"Base machine": "78", "Each fixture": "0,5", "Each spindle": "1", "Hourly rate": "0.6"}
    for label, text in (entries | {"Outputs a year": "100", "Years": "2", "Interest": "10"}).items():
        page.get_by_label(label).fill(text)
    assert accessibility_faults(page) == []
    press(page, "Save")
    expect(page.get_by_role("heading", name="When does a faster machine pay?")).to_be_visible()
    assert accessibility_faults(page) == []

    page.goto(f"{site}/variants/compare/?variant={cheaper.pk}&variant={faster.pk}")
    card = page.locator("#cost-per-part")
    # A sequence of three brings both parts to all four fixtures. With 8 fixtures and 6 spindles: 78 + 4 + 6 = 88.
    # Each makes 20 000 parts a year. Two payments of 1.21 / 2.1 = 0.57619 pay off 1.
    # Equipment 12, in 230.4 min: (100 × 0.57619 + 384 h × 0.6) / 20 000 = 0.014401
    # Equipment 15, in 210.4 min: (103 × 0.57619 + 350.67 h × 0.6) / 20 000 = 0.013487
    expect(card.get_by_role("row", name="Investment").first.get_by_role("cell")).to_have_text(["100", "103"])
    costs = card.get_by_role("row", name="Cost per part").get_by_role("cell")
    expect(costs).to_have_text([re.compile(r"^0\.0144 "), re.compile(r"^0\.0135 ")])
    # 3 × 0.57619 more a year, and 20 min × 0.6 / 60 / 200 = 0.001 less for each part
    expect(card).to_contain_text(f"Variant {faster.number} pays for itself against Variant {cheaper.number}")
    expect(card).to_contain_text("above 1\N{NARROW NO-BREAK SPACE}729 parts a year")
    expect(card).to_contain_text("speaks of equipment alone")
    assert accessibility_faults(page) == []


def ask_for_more_output(page, site, designer):
    design = import_design(designer, five_holes(), name="Five holes")
    page.goto(site + wait_for_end(design.runs.get()).best_variant.get_absolute_url())
    page.get_by_role("link", name="More output").click()
    page.get_by_label("Volume rises by").fill("20")
    press(page, "Answer")
    # With a setup of 15 min, it makes 108.3 % in the other 115: 115 × (120 / 108.3 − 1) = 12.4 min.
    expect(page.locator("#answer")).to_contain_text("0.21 extra hours")
    page.locator("#upgrades").get_by_role("button", name="Search from half to twice the output").click()
    expect(page.locator("#output-results")).to_have_attribute("data-active", "no", timeout=1000 * PATIENCE_SECONDS)
    expect(page.locator("#answer-upgrades")).to_have_text("3")
    expect(page.locator("#upgrades").get_by_role("row").last).to_contain_text("Proved: no machine makes this much")
    assert accessibility_faults(page) == []
    page.locator("#upgrades-chart .points path").last.click(force=True)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Not a variant")
    assert accessibility_faults(page) == []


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

    compare_by_cost_per_part(page, site, built, designer)
    ask_for_more_output(page, site, designer)
