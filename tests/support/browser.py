"""Chromium for browser tests. A page fails its test on a console error or a request to another host."""

import os
import shutil
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, Locator, expect, sync_playwright

from tests.cast import PASSWORD

LOOPBACK = {"127.0.0.1", "localhost"}
PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
# Intercepting requests would do too, but that switches the browser's cache off.
NO_OTHER_HOSTS = "--host-resolver-rules=MAP * ~NOTFOUND" + "".join(f", EXCLUDE {host}" for host in sorted(LOOPBACK))
TIMEOUT_MS = 20_000


def _then_wait_for_scripts(click):
    """Playwright goes on as soon as the next page begins to arrive, and would type before its scripts listen."""

    def patient_click(locator, **options):
        click(locator, **options)
        locator.page.wait_for_load_state()

    return patient_click


@pytest.fixture(scope="module")
def browser():
    """Per module, since Playwright runs an event loop in this thread that other tests should not meet."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        pytest.skip("Browser tests need Chromium on PATH, for example from `apt install chromium`.")
    expect.set_options(timeout=TIMEOUT_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # that loop is idle while a test queries
        patch.setattr(Locator, "click", _then_wait_for_scripts(Locator.click))
        chromium = playwright.chromium.launch(executable_path=program, args=["--disable-gpu", NO_OTHER_HOSTS])
        yield chromium
        chromium.close()


@pytest.fixture
def browser_faults():
    """What went wrong in any page of the test. A test that provokes, say, a 403 checks this list and clears it."""
    return []


@pytest.fixture
def new_page(browser, browser_faults):
    """Opens a page with cookies of its own: one for each user of the test."""
    contexts = []

    def note_console(message):
        if message.type == "error":
            browser_faults.append(f"{message.text} ({message.location.get('url')})")

    def note_request(request):
        if urlsplit(request.url).hostname not in {*LOOPBACK, None}:
            browser_faults.append(f"request to another host: {request.url}")

    def open_page(width=1440, height=900):
        context = browser.new_context(viewport={"width": width, "height": height})
        context.set_default_timeout(TIMEOUT_MS)
        context.on("console", note_console)
        context.on("weberror", lambda error: browser_faults.append(f"uncaught: {error.error}"))
        context.on("request", note_request)
        contexts.append(context)
        return context.new_page()

    yield open_page
    faults = list(browser_faults)
    for context in contexts:
        for page in context.pages:  # pytest shows this only for a test that has failed
            with suppress(Error):
                print(f"{page.url}\n{page.locator('body').inner_text(timeout=2000)[:4000]}\n")
        context.close()
    assert not faults


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def page_as(new_page, live_server, pages_as):
    """Opens a page on which this user is signed in to `live_server`."""

    def open_page(user, **size):
        page = new_page(**size)
        cookies = pages_as(user).cookies.values()
        page.context.add_cookies([{"name": each.key, "value": each.value, "url": live_server.url} for each in cookies])
        return page

    return open_page


def sign_in(page, user):
    """The page is the sign-in page."""
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    page.get_by_role("button", name="Sign out").wait_for()
