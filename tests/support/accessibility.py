"""axe-core in browser tests: `assert accessibility_faults(page) == []`."""

from axe_playwright_python.sync_playwright import Axe

SERIOUS = {"serious", "critical"}


def accessibility_faults(page, impacts=SERIOUS):
    """One line for each element that breaks a rule on the page as it stands. Charts are drawn first."""
    for chart in page.locator("[data-plotly]").all():
        chart.locator(".main-svg").first.wait_for(state="attached")
    return [
        f"{page.url} {violation['id']}: {violation['help']}: {node['html'][:160]}"
        for violation in Axe().run(page).response["violations"]
        for node in violation["nodes"]
        if node["impact"] in impacts
    ]
