"""Runs that go wrong in some way, carried out by a real worker and read in the browser."""

from playwright.sync_api import expect

from tests.faults.conftest import compiled_solver, faults  # noqa: F401
from tests.faults.steps import begin
from tests.solver.support import fixture
from tests.support.api import Api
from tests.support.machines import roomy_covers
from tests.support.workers import wait_for_end

# Their starts limit these runs, so a slow computer finds the same.
UNHURRIED = {"time_limit": 600, "alternatives_time_limit": 300}


def test_a_cbc_that_cannot_start_and_a_proof_that_outlasts_a_later_run(
    live_server,
    page_as,
    api_as,
    designer,
    workers,
    faults,  # noqa: F811
):
    faults.add("no-cbc")
    without_cbc = begin(designer, problem=fixture("p04-1"), starts=3, **UNHURRIED)
    no_time = begin(designer, "no time", roomy_covers(available_time=5e-324), what_ifs=True, **UNHURRIED)
    workers.start("--queue", "long-runs", **faults.environment)
    assert (wait_for_end(without_cbc).status, without_cbc.best_cost, without_cbc.attempts) == ("optimal", 27, 1)
    assert (wait_for_end(no_time).status, no_time.warnings) == ("infeasible", [])
    workers.kill_all()

    (warning,) = Api(api_as(designer)).get(f"runs/{without_cbc.pk}/")["warnings"]
    assert "recombination stage" in warning and "CBC cannot start" in warning
    page = page_as(designer)
    page.goto(live_server.url + without_cbc.get_absolute_url())
    expect(page.locator("#run-warnings")).to_have_text(warning)

    what_if = no_time.version.variants.filter(what_if=True).first()
    page.goto(live_server.url + what_if.get_absolute_url())
    expect(page.locator("main")).to_contain_text("more than the 4.9e-324 min available")
    expect(page.locator("main")).not_to_contain_text("(inf")
    page.goto(live_server.url + no_time.design.get_absolute_url())
    page.get_by_role("link", name="Start another run").click()
    page.get_by_role("button", name="Start the run").click()
    page.get_by_role("button", name="Cancel the run").click()
    expect(page.get_by_text("Cancelled by designer")).to_be_visible()
    expect(page.locator("#explanation")).to_contain_text("No machine exists")
    page.get_by_role("button", name="Apply and solve").click()
    expect(page.locator("#run-progress")).to_have_attribute("data-state", "queued")
    expect(page.locator("#explanation")).to_have_count(0)
