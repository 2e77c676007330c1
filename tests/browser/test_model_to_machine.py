"""From the sample model to a module sheet on the real product: child process, web server, worker and browser."""

import re

from playwright.sync_api import expect

import solver
from tests.support.accessibility import accessibility_faults

MARKED = "chart => chart.data?.find(trace => trace.customdata).text.filter(Boolean).join()"


def test_the_sample_model_gives_a_checked_machine(product, page, tmp_path):
    page.goto(f"{product.url}/parts/import/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(product.admin_password)
    page.get_by_role("button", name="Sign in").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download a model to try").click()
    download.value.save_as(model := tmp_path / download.value.suggested_filename)
    page.get_by_label("STEP model").set_input_files(model)
    page.get_by_role("button", name="Preview").click()

    page.get_by_role("button", name="2 × Ø6.8 × 20").click()
    page.wait_for_function(f"() => ({MARKED})(document.getElementById('hole-chart')) === 'H8,H9'")
    page.get_by_label("How to cut Y-: Ø6.8").select_option(label="Tap M8")
    expect(page.locator("tr.selected")).to_contain_text("Chamfer Ø12 → Tap M8")
    page.get_by_label("Datum at X").fill("far")
    page.get_by_label("Name of Z+").fill("top")
    expect(page.get_by_role("alert")).to_contain_text("Datum, X: “far” is not a number")
    page.get_by_label("Datum at X").fill("-70")
    assert accessibility_faults(page) == []
    page.get_by_role("button", name="Import and find a machine").click()

    page.locator("#variants").get_by_role("link", name=re.compile("Variant")).first.click()
    page.get_by_role("link", name="Modules and tools").click()
    page.get_by_role("group", name="Module sheets").get_by_role("link").first.click()
    expect(page.locator(".module-sheet figure svg").first).to_be_visible()

    _, token = product.add_user("reports", "viewer")
    variant = product.get("/api/v1/variants/", token)[1]["results"][0]
    problem = solver.parse_problem(product.get(f"/api/v1/versions/{variant['version']}/problem/", token)[1])
    solution = solver.parse_solution(product.get(f"/api/v1/variants/{variant['id']}/solution/", token)[1])
    assert problem.machine.spindle_spacing
    assert solver.check(problem, solution.design).valid
    [part] = problem.parts
    assert (part.id, part.sides[0]) == ("pump-cover", "top")
    assert [operation.at for operation in part.operations if operation.process == "tap"] == [(45, 12), (95, 12)]

    page.goto(f"{product.url}/parts/")
    page.get_by_role("link", name="pump-cover").click()
    page.get_by_role("button", name="Change how they are cut").click()
    expect(page.get_by_label("How to cut Y-: Ø6.8")).to_have_value("thread:M8")
    expect(page.get_by_text("The catalogue has all of this already.")).to_be_visible()
