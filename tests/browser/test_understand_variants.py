"""Following a part, trying changes and picking variants, with the real charts."""

import pytest
from playwright.sync_api import expect

from designs.variants.analysis.machine import Analysis
from designs.variants.drawing.plan import plan_of
from designs.variants.drawing.svg import as_svg
from designs.variants.storing import store_variant
from tests.support.flanges import flange_design, flanges
from tests.support.large_machines import machine_with
from tests.support.machines import machine, roomy_covers
from tests.support.markup import MARKUP, variants_with_markup
from tests.support.repository import import_design

WORDS_THAT_TOUCH_OR_ARE_CUT_OFF = """svg => {
  const frame = svg.viewBox.baseVal;
  const boxes = [...svg.querySelectorAll("g:last-child text")].map((text) => [text.textContent, text.getBBox()]);
  const touch = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const inside = (a) => a.x >= frame.x && a.y >= frame.y
    && a.x + a.width <= frame.x + frame.width && a.y + a.height <= frame.y + frame.height;
  return boxes.filter(([, a]) => !inside(a) || boxes.some(([, b]) => a !== b && touch(a, b))).map(([words]) => words);
}"""


def test_following_a_part_and_picking_on_the_chart_keep_markup_as_text(live_server, page_as, designer):
    heads, turret = variants_with_markup(designer)
    page = page_as(designer)
    page.goto(live_server.url + turret.get_absolute_url())
    expect(page.locator("#cycle-chart")).to_contain_text("Bottleneck")
    for chart in ("#cycle-chart", "#batches-chart"):
        expect(page.locator(f"{chart} .ytick").first).to_contain_text(MARKUP[:20])

    page.get_by_label("Follow a part").select_option("1")
    expect(page.get_by_role("heading", name=f"The way of {MARKUP}A")).to_be_visible()
    expect(page.locator("#cycle-chart")).to_contain_text("Turret indexing")
    page.locator("#cycle-chart .point").first.hover(force=True)
    expect(page.locator("#cycle-chart .hoverlayer")).to_contain_text(MARKUP)
    assert page.url.endswith("?part=1")

    page.get_by_role("link", name="Compare with others").click()
    expect(page.get_by_role("button", name="Compare")).to_be_disabled()
    point = page.locator("#tradeoff-chart .point").first
    point.hover(force=True)
    expect(page.locator("#tradeoff-chart .hoverlayer")).to_contain_text(MARKUP)
    point.click(force=True)
    expect(page.get_by_label("Version 1, variant 1")).to_be_checked()
    expect(page.locator("#tradeoff-chart .point")).to_have_count(4)  # two points, and their rings
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_text("Variant 2 costs 2 more")).to_be_visible()
    assert page.url.endswith(f"?variant={heads.pk}&variant={turret.pk}")


def test_a_chart_that_is_drawn_before_the_pages_own_script_has_come_takes_clicks(live_server, page_as, designer):
    heads, _ = variants_with_markup(designer)
    page, held = page_as(designer), []
    page.route("**/pick-variants.js", lambda script: held.append(script))
    page.goto(f"{live_server.url}/designs/{heads.design_id}/compare/", wait_until="commit")
    point = page.locator("#tradeoff-chart .point").first
    point.wait_for()
    held[0].continue_()
    expect(page.locator("#pick-variants output")).to_have_text("0 chosen")
    point.hover(force=True)
    expect(page.locator("#tradeoff-chart .hoverlayer")).not_to_be_empty()
    point.click(force=True)
    expect(page.get_by_label("Version 1, variant 1")).to_be_checked()


def test_changes_are_tried_and_kept_from_the_keyboard(live_server, page_as, designer, roomy_version):
    variant = store_variant(None, roomy_version, machine(14))
    page = page_as(designer, width=768)
    page.goto(f"{live_server.url}/variants/{variant.pk}/try/")
    figures = page.locator("#trial-figures")

    page.get_by_label("Move it to").select_option(label="Position 3, a new spindle head")
    page.get_by_role("button", name="Move").press("Enter")
    expect(page.get_by_text("'A-drill' (position 3, horizontal module 1) must come before")).to_be_visible()
    expect(page.get_by_role("button", name="Move")).to_be_focused()
    expect(page.get_by_role("button", name="Keep as a variant")).to_be_disabled()

    page.get_by_label("Move it to").select_option(label="Position 1, a new spindle head")
    page.get_by_role("button", name="Move").press("Enter")
    expect(page.get_by_text("keeps every rule and meets the output")).to_be_visible()
    page.get_by_role("button", name="Move").press("Enter")
    expect(page.locator(".trial-changes li")).to_have_count(3)
    page.get_by_role("link", name="Undo the last").press("Enter")
    expect(page.locator(".trial-changes li")).to_have_count(2)
    page.reload()
    expect(figures).to_contain_text("15 +1")

    page.get_by_label("Operation").select_option("4")
    expect(page.get_by_label("Move it to").locator("optgroup").first).to_have_attribute(
        "label", "Position 1: vertical spindle head"
    )
    page.get_by_label("Label").fill("Drill first")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The result is kept as variant 2.")).to_be_visible()
    assert roomy_version.variants.get(label="Drill first").cost == 15


@pytest.mark.parametrize("positions", [1, 7, 16, 32])
def test_no_words_of_a_plan_touch_or_are_cut_off_in_the_browser(page, positions):
    analysis = Analysis(*machine_with(([24, 1, 3, 1] * 8)[:positions], {1: 1, positions: 1}))
    page.set_content(as_svg(plan_of(analysis)))
    assert page.locator("g:last-child text").count() > positions
    assert page.locator("svg").evaluate(WORDS_THAT_TOUCH_OR_ARE_CUT_OFF) == []


def test_the_axis_title_of_one_batch_is_clear_of_its_figures(live_server, page_as, designer):
    one_batch = [{"id": "1", "sequence": ["A", "B"], "repeats": 10}]
    design = import_design(designer, roomy_covers() | {"batches": one_batch})
    page = page_as(designer)
    page.goto(live_server.url + store_variant(None, design.latest_version, machine(14)).get_absolute_url())
    figure, title = (page.locator(f"#batches-chart {each}").first.bounding_box() for each in (".xtick", ".xtitle"))
    assert figure["y"] + figure["height"] <= title["y"] + 1


def test_on_a_phone_each_point_can_be_ticked_and_no_page_is_too_wide(live_server, page_as, designer):
    data = flanges(one_side_per_unit=False) | {"rules": []}
    version = import_design(designer, data).latest_version
    # The first two have the same cost, and all but the same time.
    vents = [(3, "horizontal", 1), (2, "horizontal", 1), (1, "horizontal", 3)]
    variants = [store_variant(designer, version, flange_design(data, vent=place)) for place in vents]
    page = page_as(designer, width=390)
    page.goto(f"{live_server.url}/designs/{version.design_id}/compare/")
    numbers = page.locator("#tradeoff-chart .textpoint")
    expect(page.locator("#tradeoff-chart .js-line").first).to_be_attached()
    for variant in variants:
        numbers.filter(has_text=str(variant.number)).click(force=True)
        expect(page.get_by_label(f"Version 1, variant {variant.number}")).to_be_checked()
    page.get_by_role("button", name="Compare").click()
    addresses = [f"{live_server.url}/variants/{variants[0].pk}/{tab}" for tab in ("", "modules/3/", "report/")]
    for address in [page.url, *addresses]:
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address
