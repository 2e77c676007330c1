"""The main job on the real product: web server, worker, solver and browser."""

import json
import re

from playwright.sync_api import expect

import solver
from tests.support.product import eventually
from tests.support.repository import FIXTURES


def test_an_upload_gives_a_checked_machine(product, page):
    page.goto(product.url)
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(product.admin_password)
    page.get_by_role("button", name="Sign in").click()

    page.goto(f"{product.url}/designs/")
    page.get_by_role("link", name="Upload a problem").click()
    page.get_by_label("Problem file").set_input_files(FIXTURES / "two-covers.json")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import and solve").click()
    expect(page.get_by_role("heading", name="Two covers", level=1)).to_be_visible()

    design_page = page.url

    # Nothing reloads the page: the variant has to arrive by itself.
    proved = page.locator("#variants tr", has_text="Proved cheapest").first
    proved.get_by_role("link", name=re.compile("Variant")).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the solution").click()

    solution = solver.parse_solution(json.loads(download.value.path().read_text()))
    report = solver.check(solver.read_problem(FIXTURES / "two-covers.json"), solution.design)
    assert (report.valid, report.cost, solution.cost) == (True, 14, 14)

    # The heuristic settles so small a problem by itself. With this method, the design can only come from CBC.
    page.goto(design_page)
    page.locator("a[href$='/runs/new/']").first.click()
    page.get_by_label("Method").select_option("mip")
    page.get_by_role("button", name="Start the run").click()
    _, token = product.add_user("reports", "viewer")

    def newest_run_if_over():
        run = product.get("/api/v1/runs/", token)[1]["results"][0]
        return run if run["method"] == "mip" and run["state"] not in ("queued", "running") else None

    run = eventually(newest_run_if_over, "the run on CBC")
    assert (run["state"], run["status"], run["stages"][0]["best_cost"]) == ("finished", "optimal", 14)
