"""The first screen: what needs attention, for a small shop and for a firm that uses everything."""

import pytest
from playwright.sync_api import expect

from browsing import daily_sales, download, drop, enter, open_tab, sheets_of, steady_sales, visit

pytestmark = pytest.mark.slow


@pytest.fixture
def page(browser, server):
    with visit(browser, server.url, "?lead_time_days=7") as opened:
        yield opened


def listed(page, heading):
    return page.get_by_role("region", name=heading, exact=True).locator(".opener")


def test_a_shop_with_only_sales_sees_only_its_orders(page):
    drop(page, {"sales.csv": steady_sales(A=10, B=20)})
    expect(listed(page, "Orders to place")).to_have_text(["B", "A"])
    expect(page.get_by_role("tabpanel").get_by_role("heading")).to_have_count(1)
    expect(page.locator("#settings details[open]")).to_have_count(0)


def test_late_deliveries_shortages_and_excess_come_by_value(page):
    sales = steady_sales(LATE=70, CHEAP=10, DEAR=10)
    items = "sku,on_hand,unit_cost,lead_time_days\nLATE,20,1,42\nCHEAP,9000,1,7\nDEAR,2000,50,7\n"
    drop(page, {"1.csv": sales, "2.csv": items, "open orders.csv": "sku,quantity,due_date\nLATE,500,2026-05-25\n"})
    expect(listed(page, "Deliveries to chase")).to_have_text(["LATE"])
    expect(listed(page, "Will run out")).to_have_text(["LATE"])
    expect(listed(page, "Excess stock")).to_have_text(["DEAR", "CHEAP"])


def test_fresh_goods_expire_and_orders_keep_to_the_calendar(page):
    stock = "sku,on_hand,unit_cost,shelf_life_days,expiry_date\nA,200,2,20,2026-03-04\n"
    drop(page, {"1.csv": daily_sales("2026-01-05", *[10] * 56), "2.csv": stock})
    expect(listed(page, "Will expire")).to_have_text(["A"])
    page.get_by_text("Dates and calendars").click()
    enter(page, "Order days", "thu")
    expect(page.get_by_role("tabpanel")).to_contain_text("Nothing needs ordering today")
    expect(open_tab(page, "Plan ahead")).to_contain_text("on 5 Mar")


def test_a_warehouse_is_bought_for_and_its_stores_get_a_picking_list(page):
    sales = steady_sales(**{"A,North": 10, "A,South": 30}).replace("sku,", "sku,location,")
    items = "sku,location,on_hand,supplied_by,supplier\nA,North,0,Depot,\nA,South,0,Depot,\nA,Depot,90,,Acme\n"
    drop(page, {"1.csv": sales, "2.csv": items})
    expect(listed(page, "Orders to place")).to_have_text(["Acme"])
    expect(page.locator("#notices")).not_to_contain_text("Depot")
    listed(page, "Transfers to ship").filter(has_text="Depot to South").click()
    assert sheets_of(download(page))["Depot to South"][0][0] == "Picking list"
