"""The page when the service is slow, gone, locked, or behind something else."""

import pytest
from playwright.sync_api import expect

from browsing import BY_ITEM, PHONE, button, choose, enter, field, item_names, open_tab, steady_sales, visit
from support import serving

pytestmark = pytest.mark.slow

SALES = steady_sales(A=10)
ORDERS = "**/v1/purchase-orders*"


def test_a_slow_reply_veils_the_old_orders_and_can_be_stopped(page):
    choose(page, "Sales", SALES)
    expect(item_names(page)).to_have_text(["A"])
    page.route(ORDERS, lambda route: None, times=1)
    field(page, "Lead time").fill("21")
    expect(item_names(page)).to_have_count(0)
    with page.expect_request(ORDERS):
        page.keyboard.press("Tab")
    expect(page.locator("#waiting")).to_have_text("Working out the orders…")
    button(page, "Stop").click()
    expect(page.locator("#results")).to_be_hidden()
    button(page, "Try again").click()
    expect(item_names(page)).to_have_text(["A"])


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ({"status": 502, "json": {"message": "upstream is down"}}, "error 502: 'upstream is down'"),
        ({"status": 403, "json": {"errors": []}}, "error 403"),
        ({"status": 413, "body": "<h1>Too large</h1>"}, "too large"),
        ({"status": 200, "json": {"login": "/sso"}}, "did not come from Orderbound"),
    ],
)
def test_a_gateways_own_reply_is_explained(page, reply, words):
    page.route(ORDERS, lambda route: route.fulfill(**reply), times=1)
    choose(page, "Sales", SALES)
    expect(page.locator("#questions")).to_contain_text(words)
    button(page, "Try again").click()
    expect(item_names(page)).to_have_text(["A"])


def test_a_double_click_downloads_once_and_a_plan_that_fails_leaves_the_orders(page):
    saved = []
    page.on("download", saved.append)
    page.route("**/v1/supply-plan*", lambda route: route.abort(), times=1)
    choose(page, "Sales", SALES)
    with page.expect_download():
        button(page, "Download CSV").dblclick(delay=200)
    expect(open_tab(page, "Plan ahead")).to_contain_text("cannot be reached")
    button(page, "Try again").click()
    expect(page.get_by_role("tabpanel")).to_contain_text("more orders")
    assert len(saved) == 1


def test_under_a_prefix_with_a_key_on_a_phone_until_the_service_stops(browser):
    with (
        serving(api_keys="sesame", root_path="/tools/orders") as server,
        visit(browser, f"{server.url}/tools/orders", BY_ITEM, viewport=PHONE) as page,
        visit(browser, f"{server.url}/tools/orders", "?lead_time_days=7") as unused,
    ):
        button(page, "Try it on a sample").click()
        for key, message in (("wrong", "needs an API key"), ("sesame", "not accepted")):
            expect(page.locator("#key-form .error")).to_contain_text(message)
            expect(field(page, "API key")).to_have_value("")
            enter(page, "API key", key)
        expect(item_names(page).first).to_be_visible()
        page.get_by_role("link", name="One item").click()
        expect(page.locator("#curl")).to_contain_text("/tools/orders/v1/order-quantity?")
        assert "sesame" not in page.url + page.content()

        server.process.terminate()
        server.process.wait(60)
        choose(unused, "Sales", SALES)
        expect(unused.locator("#files-notice")).to_contain_text("The service cannot be reached")
        expect(unused.locator("#progress > div")).to_have_count(0)


@pytest.mark.parametrize("operation", ["get_order_quantity", "post_history_order_quantity"])
def test_the_api_docs_run_an_example_with_no_outside_address(page, operation):
    page.get_by_role("link", name="API").click()
    block = page.locator(f"[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text('"order_quantity"')
