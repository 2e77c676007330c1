from playwright.sync_api import expect

from designs.webhooks.delivery import deliver_next
from tests.support.accessibility import accessibility_faults
from tests.support.peers.receiver import receiving


def test_a_token_is_made_and_the_api_is_tried_offline(page_as, live_server, designer):
    page = page_as(designer)
    page.goto(f"{live_server.url}/account/tokens/")
    page.get_by_label("Name").fill("Nightly export")
    page.get_by_role("button", name="Make the token").click()
    assert page.get_by_label("Your new token").input_value().startswith("rtm_")
    assert accessibility_faults(page) == []

    assert page.request.get(f"{live_server.url}/api/v1/schema/", timeout=0).ok  # The first answer is slow.
    page.get_by_role("link", name="Browse the API").click()
    operation = page.locator("#operations-platforms-platforms_starter_create")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text("max_turret_modules")


def test_an_admin_adds_and_pings_a_webhook(page_as, live_server, admin):
    page = page_as(admin, width=768)
    page.goto(f"{live_server.url}/admin/webhooks/")
    page.get_by_role("link", name="New webhook").click()
    with receiving() as receiver:
        page.get_by_label("Name").fill("ERP")
        page.get_by_label("Address", exact=True).fill(receiver.url)
        page.get_by_label("A variant is submitted").check()
        page.get_by_label("Allow this host").check()
        assert accessibility_faults(page) == []
        page.get_by_role("button", name="Save").click()
        assert len(page.get_by_label("Secret").input_value()) == 64
        page.get_by_role("link", name="Go to the webhook").click()
        page.get_by_role("button", name="Send a ping").click()
        expect(page.locator("tbody tr")).to_contain_text("Waiting")
        deliver_next()
    page.reload()
    expect(page.locator("tbody tr")).to_contain_text("The receiver answered 204")
    assert accessibility_faults(page) == []
