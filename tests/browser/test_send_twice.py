"""Double clicks, reloads, lost answers, and two tabs."""

import re

from django.urls import reverse
from playwright.sync_api import expect

from designs.catalogue.parts.saving import content_of, revise_part
from designs.catalogue.starters import add_starter_library
from designs.models import ApiToken, AuditEvent, Design, Part, Run, Webhook
from designs.variants.storing import store_variant
from solver import Explanation, Remedy
from tests.support.machines import finish, machine

SEND_UNSEEN = """async (button) => {
  const address = button.getAttribute("formaction") ?? button.form.getAttribute("action") ?? location.href;
  await fetch(address, { method: "POST", body: new FormData(button.form, button), redirect: "manual" });
}"""


def click_twice(page, name):
    """As in a double click, the browser shows the answer to the second request only."""
    button = page.get_by_role("button", name=name)
    button.evaluate(SEND_UNSEEN)
    button.click()
    expect(page.get_by_text("it was not done a second time")).to_be_visible()


def test_each_way_to_a_new_version_is_taken_once(live_server, page_as, designer, roomy_version):
    page, design = page_as(designer), roomy_version.design

    def saves_version(number, address, button):
        page.goto(live_server.url + address)
        click_twice(page, button)
        expect(page.get_by_role("status").first).to_contain_text(f"ersion {number}")
        assert design.versions.count() == number

    found = store_variant(None, roomy_version, machine(14))
    for notice in ("The result is kept as variant 2", "This is already variant 2"):
        page.goto(f"{live_server.url}/variants/{found.pk}/try/?change=n3.3.1")
        page.get_by_role("button", name="Keep as a variant").click()
        expect(page.get_by_text(notice)).to_be_visible()
    saves_version(2, page.get_by_role("link", name="Pin its changes").get_attribute("href"), "Pin and solve again")
    assert design.versions.get(number=2).load_problem().pins.operations[0].operation == "A-tap"
    saves_version(3, roomy_version.get_absolute_url(), "Restore as a new")

    run = finish(design.versions.get(number=3).runs.get())
    remedy = Remedy(text="feasible with 7 positions", path=("machine", "positions"), value=7, cost=21)
    explanation = Explanation(summary="Too few positions.", conflict=[], remedies=[remedy])
    Run.objects.filter(pk=run.pk).update(status="infeasible", explanation=explanation.to_json())
    saves_version(4, design.get_absolute_url(), "Apply and solve")

    part = Part.objects.get(code="A")
    content = content_of(part.latest_revision)
    content["operations"][0]["stroke"] += 1
    revise_part(designer, part, content, base=1)
    saves_version(5, design.get_absolute_url(), "Update and solve")

    page.goto(f"{live_server.url}/designs/{design.pk}/edit/")
    click_twice(page, "Save")
    page.goto(f"{live_server.url}/versions/{roomy_version.pk}/fork/")
    click_twice(page, "Fork")
    assert (design.versions.count(), Design.objects.count()) == (6, 2)


def test_a_reload_shows_the_same_secret(live_server, page_as, admin):
    def submit_and_reload(button):
        page.get_by_role("button", name=button).click()
        shown = page.locator("main").inner_html()
        page.reload()
        assert page.locator("main").inner_html() == shown
        return shown

    page = page_as(admin)
    page.goto(live_server.url + reverse("token-list"))
    page.get_by_label("Name").fill("nightly")
    assert submit_and_reload("token").count(ApiToken.objects.get().prefix) > 1

    page.goto(live_server.url + reverse("webhook-new"))
    page.get_by_label("Name").fill("ERP")
    page.get_by_label("Address", exact=True).fill("https://hook.invalid/")
    page.get_by_role("checkbox").first.check()
    shown = submit_and_reload(re.compile("^(Save|Add)"))
    assert Webhook.objects.get().secret in shown
    page.goto(live_server.url + reverse("webhook-edit", args=[Webhook.objects.get().pk]))
    shown = submit_and_reload("secret")
    assert Webhook.objects.get().secret in shown
    assert AuditEvent.objects.filter(action="webhook.secret_replaced").count() == 1


def test_two_new_parts_keep_apart_and_a_lost_answer_is_made_up_for(live_server, page_as, designer, browser_faults):
    def lose_the_answer(route):
        if "idempotency-key" not in route.request.headers:
            return route.continue_()
        route.fetch()
        return route.abort()

    def code(tab):
        return tab.get_by_label("Code", exact=True)

    add_starter_library(designer)
    first, address = page_as(designer), f"{live_server.url}/parts/new/"
    first.goto(address)
    code(first).fill("First")
    second = first.context.new_page()
    second.goto(address)
    expect(second.get_by_text("Another tab has unsaved changes")).to_be_visible()
    expect(code(second)).to_have_value("")
    code(second).fill("Second")
    second.reload()
    expect(code(second)).to_have_value("Second")

    first.get_by_role("combobox", name="Add from a library").select_option(label="M8 tapped hole")
    first.get_by_label("On side").fill("top")
    first.get_by_role("button", name="Add operations").click()
    first.get_by_text("Added 3 operations").wait_for()
    first.get_by_role("button", name="One for each side").click()
    first.route(address, lose_the_answer)
    first.get_by_role("button", name="Save part").click()
    expect(first.get_by_text("The server cannot be reached")).to_be_visible()
    first.unroute(address)
    assert ["ERR_FAILED" in fault for fault in browser_faults] == [True]
    browser_faults.clear()
    first.reload()
    first.get_by_role("button", name="Save part").click()
    expect(first.get_by_text("Revision 1, by")).to_be_visible()
    assert Part.objects.get().code == "First"

    second.goto(live_server.url)
    first.goto(address)
    expect(code(first)).to_have_value("Second")
