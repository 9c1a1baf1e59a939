import pytest
from playwright.sync_api import expect, sync_playwright

from browsing import BY_ITEM, button, item_names, visit
from support import program

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET.split(), "--disable-sync"])


@pytest.fixture
def page(browser, server):
    """The orders by item, with a lead time of a week."""
    with visit(browser, server.url, f"?lead_time_days=7{BY_ITEM}") as opened:
        yield opened


@pytest.fixture
def sample(browser, server):
    with visit(browser, server.url, BY_ITEM) as opened:
        button(opened, "Try it on a sample").click()
        expect(item_names(opened).first).to_be_visible()
        yield opened
