"""Two people and one approval."""

from playwright.sync_api import expect

from designs.models import Review
from designs.variants.storing import store_variant
from tests.cast import PASSWORD, make_user
from tests.support.accessibility import accessibility_faults
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design


def sign_in_by_keyboard(page, address, user):
    page.goto(address)
    page.get_by_label("Username").fill(user.username)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    return page


def test_compare_submit_be_refused_and_approve(live_server, new_page, browser_faults, approver):
    author = make_user("design-lead", "designer", "approver")
    design = import_design(author, roomy_covers(), name="<img src=x onerror=alert(1)>")
    cheap, _ = (store_variant(None, design.latest_version, machine(cost), label="an option") for cost in (12, 14))

    own = sign_in_by_keyboard(new_page(), live_server.url + design.get_absolute_url(), author)
    own.get_by_role("link", name="Compare variants").first.click()
    for number in (1, 2):
        own.get_by_role("checkbox", name=f"variant {number}").check()
    own.get_by_role("button", name="Compare").click()
    expect(own.get_by_text("costs 2 more")).to_be_visible()
    own.get_by_role("link", name="Variant 1").first.click()
    own.get_by_role("link", name="Submit for review").click()
    own.get_by_label("Note to the approvers").fill("The <b>cheaper</b> one.")
    assert accessibility_faults(own) == []
    own.get_by_role("button", name="Submit for review").click()

    expect(own.get_by_text("You submitted this variant, so someone else must approve it.")).to_be_visible()
    approve = own.get_by_role("button", name="Approve")
    expect(approve).to_be_disabled()
    # As on a page that was opened while self-approval was still allowed.
    approve.evaluate("button => button.disabled = false")
    approve.click()
    expect(own.get_by_role("alert")).to_contain_text("Your approval was not recorded")
    assert ["403" in fault for fault in browser_faults] == [True]
    browser_faults.clear()
    assert accessibility_faults(own) == []

    other = sign_in_by_keyboard(new_page(width=768), live_server.url, approver)
    other.locator("#waiting").get_by_role("link", name=design.name).press("Enter")
    expect(other.get_by_text("The <b>cheaper</b> one.")).to_be_visible()
    other.get_by_label("Your comment").fill("Agreed.")
    for key in ("Tab", "Tab", "Enter"):
        other.keyboard.press(key)
    expect(other.get_by_role("heading", level=1)).to_contain_text("Approved")

    review = Review.objects.get()
    assert (review.variant, review.state, review.decisions.get().user) == (cheap, "approved", approver)
    own.goto(live_server.url + design.get_absolute_url())
    expect(own.get_by_role("link", name="See the signatures")).to_be_visible()
