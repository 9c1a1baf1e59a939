import pytest
from playwright.sync_api import sync_playwright

from browsing import visit
from support import program

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET.split(), "--disable-sync"])


@pytest.fixture
def page(browser, server):
    """The planner, with a lead time of a week."""
    with visit(browser, server.url, "?lead_time_days=7") as opened:
        yield opened
