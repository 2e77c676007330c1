"""Reviews and accounts when pages are left open, people come and go, and the screen is a phone's."""

from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from designs.accounts import users
from designs.models import ReviewPolicy, User
from designs.reviews import deciding
from designs.versions.saving import archive_design, rename_design
from tests.cast import make_user
from tests.support.browser import sign_in
from tests.support.repository import save_again
from tests.support.reviews import set_policy

# Whatever sticks out or must be scrolled sideways, and each word of usual length that is broken over two lines.
CRAMPED = """() => {
  const found = [document.documentElement, ...document.querySelectorAll(".table-scroll")]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => `too wide: ${box.className}`);
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/\\b[A-Za-z]{2,14}\\b/g)) {
      const range = new Range();
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((line) => line.top)).size > 1) found.push(word[0]);
    }
  }
  return found;
}"""


def forget_refusals(browser_faults, *statuses):
    assert [status in fault for status, fault in zip(statuses, browser_faults, strict=True)] == [True] * len(statuses)
    browser_faults.clear()


def test_a_review_follows_its_people_and_the_policy(
    live_server, page_as, browser_faults, review, designer, approver, other_approver, admin
):
    policy_page, page = page_as(admin), page_as(approver, width=390)
    policy_page.goto(live_server.url + reverse("review-policy"))
    set_policy(admin, 3)
    deciding.reject(other_approver, review, "The tap is too slow.")
    review = deciding.approve(other_approver, deciding.submit(designer, review.variant))
    users.set_active(admin, other_approver, False)

    address = live_server.url + review.get_absolute_url()
    page.goto(address)
    expect(page.locator("#earlier-reviews")).to_contain_text("The tap is too slow.")
    expect(page.get_by_text("Not counted: the signer was deactivated")).to_be_visible()
    archive_design(designer, review.design)
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Nobody can approve this while")).to_be_visible()
    expect(page.get_by_text("Can approve:")).to_be_hidden()
    archive_design(designer, review.design, archived=False)
    page.goto(page.url)
    expect(page).to_have_url(address)
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Approvals: 1 of 3")).to_be_visible()

    policy_page.get_by_role("button", name="Save").click()
    expect(policy_page.get_by_role("alert")).to_contain_text("It is now: 3 approvals, self-approval not allowed")
    assert ReviewPolicy.in_force().approvals_needed == 3
    policy_page.get_by_role("button", name="Save").click()
    forget_refusals(browser_faults, "409", "409")

    page.reload()
    expect(page.get_by_text("Approvals: 1 of 1")).to_be_visible()
    assert page.evaluate(CRAMPED) == []
    page.get_by_role("button", name="Confirm the approval").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Approved")
    page.get_by_role("link", name="Report").click()
    for words in ("The tap is too slow.", "Submitted again", "not counted", "Confirmed"):
        expect(page.locator(".report-signatures")).to_contain_text(words)


def test_one_browser_and_two_people(live_server, page_as, review, approver, admin):
    page = page_as(approver)
    page.goto(live_server.url + review.get_absolute_url())
    page.get_by_label("Your comment").fill("Between ourselves")
    Session.objects.all().delete()
    page.get_by_role("button", name="Comment").click()
    sign_in(page, User(username="ADMIN"))
    expect(page.get_by_role("heading", level=1)).to_contain_text("Review")
    assert "Between ourselves" not in page.content()

    make_user("second-admin", "admin")
    page.goto(live_server.url + reverse("user-detail", args=[admin.pk]))
    page.get_by_role("button", name="Deactivate").click()
    assert User.objects.get(pk=admin.pk).is_active
    page.get_by_label("This is my own account").check()
    page.get_by_role("button", name="Deactivate").click()
    expect(page.get_by_text("admin is deactivated")).to_be_visible()


def test_lists_fit_a_phone_and_a_long_name(live_server, page_as, review, version, approver):
    engineer = make_user("process.engineering.north", "designer")
    save_again(engineer, version, "Raised the available time after the customer's second enquiry", available_time=900)
    rename_design(engineer, review.design, "Gehäusedeckel_" * 14)
    deciding.approve(approver, review, "Agreed.")
    page = page_as(approver)
    for address in ("/designs/", "/reviews/", "/audit/", reverse("design-history", args=[review.design_id])):
        page.goto(live_server.url + address)
        page.evaluate("document.querySelectorAll('details').forEach((details) => details.open = true)")
        for width in (1440, 390):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate(CRAMPED) == [], (address, width)
