"""The live panel, with the worker's part played by hand so that every state can be seen."""

from playwright.sync_api import expect

from tests.support.machines import claim_next, report, roomy_covers
from tests.support.repository import import_design


def test_progress_arrives_by_itself_and_the_run_is_cancelled_from_the_keyboard(live_server, page_as, designer):
    design = import_design(designer, roomy_covers())
    page = page_as(designer)
    page.goto(live_server.url + design.get_absolute_url())
    expect(page.get_by_text("No worker is alive")).to_be_visible()
    page.get_by_role("button", name="Cancel the run").focus()

    stage = claim_next(design.runs.get())
    report(stage, 20, seconds=1)
    expect(page.locator("#run-chart .scatterlayer .trace")).to_have_count(1)
    report(stage, 14, bound=9, seconds=2)
    expect(page.locator("#run-chart .scatterlayer .trace")).to_have_count(2)
    expect(page.locator("#run-best")).to_have_text("14")
    expect(page.locator("#variants").get_by_role("link", name="Variant 2")).to_be_visible()

    page.keyboard.press("Enter")
    expect(page.get_by_text("Cancelled by designer")).to_be_visible()

    page.get_by_role("link", name="Start another run").click()
    page.get_by_role("button", name="Start the run").click()
    expect(page.locator("#run-progress")).to_have_attribute("data-state", "queued")
    page.context.clear_cookies()
    page.wait_for_url("**/sign-in/?next=/designs/*/")
