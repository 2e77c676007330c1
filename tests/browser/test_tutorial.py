"""`docs/tutorial.md`, from the spreadsheet to a module sheet, with a real worker."""

import re
from pathlib import Path

from playwright.sync_api import expect

from designs.catalogue.starters import add_missing_starters
from designs.imports.part_tables import SAMPLE
from designs.models import Run, Variant
from solver import check, parse_problem
from solver.solution import Design
from tests.support.catalogue import grid_cell
from tests.support.workers import wait_for_end

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def keep_only_top_up(page, code):
    follow(page, "Parts")
    follow(page, code)
    expect(page.get_by_role("img", name="Side top, with 5 holes")).to_be_visible()
    follow(page, "Edit")
    for orientation in ("front up", "all horizontal"):
        cell = grid_cell(page, "orientations", 2, "Orientation")
        expect(cell).to_have_text(orientation)
        cell.click()
        page.locator('[data-grid="orientations"]').get_by_role("button", name="Remove row").click()
    page.get_by_label("What changed, and why").fill("The fixture holds it top up")
    press(page, "Save part")
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()


def test_the_tutorial_leads_to_a_machine_whose_tools_cut_only_what_they_should(live_server, worker, page_as, designer):
    add_missing_starters(designer)
    page = page_as(designer)
    page.goto(f"{live_server.url}/parts/")
    follow(page, "Import from a spreadsheet")
    page.locator("input[type=file]").set_input_files(str(SAMPLE))
    press(page, "Preview")
    press(page, "Import")
    for code in ("PC-40", "PF-40"):
        keep_only_top_up(page, code)

    follow(page, "Start a design")
    page.get_by_label("Name", exact=True).fill("Pump parts")
    press(page, "Add PC-40")
    expect(page.get_by_label("Quantity of PC-40")).to_be_visible()
    page.get_by_label("Separate processes").fill("tap, fine bore")
    page.get_by_label("Quantity of PC-40").fill("2500")
    page.get_by_label("Quantity of PF-40").fill("2000")
    page.get_by_label("Working days").fill("5")
    page.get_by_label("Availability").fill("85")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Repeats")).to_have_value("500")
    expect(page.get_by_label("Available time")).to_have_value("4080")
    expect(page.get_by_label("Fixed tooling")).to_be_checked()
    page.get_by_label("Effort").select_option("quick")
    press(page, "Save and solve")
    expect(page.get_by_role("heading", name="Pump parts", level=1)).to_be_visible()
    wait_for_end(Run.objects.get())
    proved = page.locator("#variants tr", has_text="Proved cheapest").first
    proved.get_by_role("link", name=re.compile("Variant")).click()

    variant = Variant.objects.get(pk=re.search(r"/variants/(\d+)/", page.url)[1])
    assert f"at a cost of {variant.cost:g};" in TUTORIAL.read_text()
    report = check(parse_problem(variant.version.problem), Design.from_json(variant.layout))
    assert sorted((direction, count) for (_, direction), count in report.modules.items()) == [
        ("horizontal", 4),
        ("vertical", 3),
    ]
    tools = {}
    for cut in report.cuts:
        tools.setdefault(cut.place, set()).add(frozenset((step.tool, step.side, step.at) for step in cut.operations))
    assert {len(of_each_part) for of_each_part in tools.values()} == {1}
    assert sorted(len(spindles) for [spindles] in tools.values()) == [1, 1, 1, 1, 1, 1, 5]

    follow(page, "Modules and tools")
    page.get_by_role("link", name=re.compile("vertical.*module 1", re.IGNORECASE)).first.click()
    expect(page.get_by_role("main")).to_contain_text("Twin boring head Ø29.5")
    expect(page.get_by_role("main")).to_contain_text("7.5")
