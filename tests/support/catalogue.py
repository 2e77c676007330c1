"""Synthetic parts and libraries, and the steps that a designer takes with them in the browser."""

import copy
import json

from designs.catalogue.libraries.operations import operations_from
from designs.catalogue.libraries.saving import create_library
from designs.catalogue.parts.saving import create_part

DRILL = {"code": "D10", "name": "Drill", "process": "drill", "tool": "Drill Ø10", "diameter": 10, "depth": 20} | {
    "speed_min": 15,
    "speed_max": 30,
    "feed_per_rev_min": 0.1,
    "feed_per_rev_max": 0.2,
}
REAMER = {"code": "R10", "name": "Ream", "feed_min": 60, "feed_max": 150, "allowance": 4}


def cover(operations=2):
    """Chains of three operations, on two sides."""
    ids = [str(10 * number) for number in range(1, operations + 1)]
    return {
        "name": "Cover",
        "sides": ["top", "front"],
        "orientations": [{"id": "flat", "vertical": "top"}],
        "operations": [
            {"id": code, "side": ("top", "front")[index // 3 % 2], "stroke": 20, "feed": [50, 100]}
            for index, code in enumerate(ids)
        ],
        "precedence": [{"before": ids[index - 1], "after": code} for index, code in enumerate(ids) if index % 3],
        "rules": [],
    }


def holes_library(user, name="Holes"):
    steps = [{"type": "D10", "extra_depth": 3}, {"type": "R10"}]
    return create_library(user, {"name": name, "types": [DRILL, REAMER], "routes": [{"name": "Fit", "steps": steps}]})


def part_from_library(user, library, code="Plate"):
    """Operation 10 drills, and 20 reams."""
    added, types = operations_from(library.routes.get(), side="top", depth=10)
    return create_part(user, code, cover() | added, types=types)


def opened(client, url):
    """The draft that the editor starts with, and the state that it posts along with it."""
    editor = client.get(url).context["editor"]
    state = {key: editor[key] for key in ("original", "base", "edition")}
    return copy.deepcopy(editor.get("draft", editor["original"])), state


def post_draft(client, url, draft, intent="save", **state):
    """What the editor's script does."""
    response = client.post(url, {"editor": json.dumps({"intent": intent, "draft": draft, **state})})
    assert response.status_code == 200
    return response.json()


def grid_cell(page, table, row, title):
    """Rows count from 1, as the page shows them."""
    grid = page.locator(f'[data-grid="{table}"]')
    grid.locator("tbody").first.wait_for()
    titles = grid.locator("thead th").evaluate_all("headers => headers.map(header => header.firstChild.textContent)")
    return grid.locator("tbody").nth(row - 1).locator("tr").first.locator("> *").nth(titles.index(title))


def type_into(page, table, row, title, text):
    grid_cell(page, table, row, title).click()
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def paste(page, text):
    """Through the real clipboard, at the active cell."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def build_part(page, site, code, features=(("M8 tapped hole", "top"),), name=""):
    """Each feature is a route or type of a library, and a side. Ends on the new part's page.

    The user is signed in. `designs.catalogue.starters.add_missing_starters` provides the starter library.
    """
    page.goto(f"{site}/parts/new/")
    page.get_by_label("Code", exact=True).fill(code)
    page.locator("#field-name").fill(name)
    for source, side in features:
        rows = page.locator('[data-grid="operations"] tbody')
        rows.first.wait_for()
        before = rows.count()
        page.get_by_role("combobox", name="Add from a library").select_option(label=source)
        page.get_by_label("On side").fill(side)
        page.get_by_role("button", name="Add operations").click()
        rows.nth(before).wait_for()
    page.get_by_role("button", name="One for each side").click()
    page.get_by_role("button", name="Save part").click()
    page.get_by_text("Revision 1, by").wait_for()


def revise_part(page, site, code, *, row=1, column="Stroke", text="40", message=""):
    """Changes one cell of the operations. Ends on the part's page."""
    page.goto(f"{site}/parts/")
    page.get_by_role("link", name=code, exact=True).click()
    page.get_by_role("link", name="Edit", exact=True).click()
    type_into(page, "operations", row, column, text)
    page.get_by_label("What changed, and why").fill(message)
    page.get_by_role("button", name="Save part").click()
    page.get_by_text("Saved as revision").wait_for()
