import os

import pytest
from playwright.sync_api import expect, sync_playwright

from servers import PATIENCE, launch_browser, serving

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="module")
def browser():
    # Not for the whole session: Playwright's event loop would stay running under other tests.
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        if browser is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium, Chrome or Edge")
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def voila():
    with serving("serve") as (address, _):
        yield address


@pytest.fixture
def page(browser):
    """A page that must end with no script error, and no request to another machine."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page, trouble = context.new_page(), []
    page.set_default_timeout(PATIENCE * 1000)

    def requested(request):
        if request.url.startswith("http") and not request.url.startswith("http://127.0.0.1:"):
            trouble.append(request.url)

    page.on("request", requested)
    page.on("pageerror", lambda error: trouble.append(str(error)))
    yield page
    seen = list(trouble)
    page.goto("about:blank")  # leaving the page ends its kernel
    context.close()
    assert seen == []


@pytest.fixture
def visit(page, voila):
    def visit(name):
        page.goto(f"{voila}/voila/render/{name}.ipynb")
        page.wait_for_selector(".sb-axes text", state="attached")
        return page

    return visit
