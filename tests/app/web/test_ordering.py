"""The week's ordering on the sample: the table, the reasons, the suppliers, the proof and the curve."""

import datetime
import re

import pytest
from playwright.sync_api import expect

from browsing import (
    PHONE,
    SAMPLE,
    button,
    choose,
    column,
    daily_sales,
    download,
    drop,
    enter,
    expect_orders,
    field,
    figure,
    first_order,
    item_names,
    open_tab,
    order_of,
    quantities,
    sheets_of,
    steady_sales,
    tab_to,
    visit,
)
from support import answered

pytestmark = pytest.mark.slow

SETTINGS = {"fill_rate": 0.95, "review_days": 7}
STOCK = ("sales", "items", "open_orders", "events")
API_NAME = re.compile(r"\b[a-z]+_[a-z_]+\b(?!\.csv)|\bundefined\b|\bNaN\b|\bnull\b|\bcv\b")


def ask(client, path, parts, query=SETTINGS):
    return answered(client.post(path, params=query, files={one: (SAMPLE / f"{one}.csv").read_bytes() for one in parts}))


def test_the_orders_and_their_value_are_the_services_and_the_workbook_is_as_filtered(sample, client):
    reply = ask(client, "/v1/purchase-orders", (*STOCK, "suppliers"))
    expect(item_names(sample)).to_have_text([row["sku"] for row in reply["results"]])
    expect_orders(sample, *(row["order_quantity"] for row in reply["results"]))
    expect(sample.locator("#totals")).to_contain_text(f"{reply['order_value']:,.2f}")

    sample.get_by_role("button", name="To order").click()
    ordered = [
        (row["sku"], row["description"], row["order_quantity"]) for row in reply["results"] if row["order_quantity"]
    ]
    expect(item_names(sample)).to_have_count(len(ordered))
    title, _, header, *rows = sheets_of(download(sample))["Orders"]
    assert (title[0], header[:3]) == ("Orders for 26 Oct 2026", ("Item", "Name", "Order"))
    assert [row[:3] for row in rows] == ordered
    assert all(round(cell, 2) == cell for row in rows for cell in row if isinstance(cell, float))


def test_a_filter_outlasts_a_setting_and_hides_nothing_from_a_search(sample):
    sample.get_by_role("button", name="Sales stopped").click()
    enter(sample, "Demand served", "97")
    expect(sample.locator("#basis")).to_contain_text("97.0%")
    expect(item_names(sample)).to_have_text(["FOO-106"])
    sample.get_by_role("searchbox").fill("oat drink")
    expect(item_names(sample)).to_have_text(["FOO-101"])


@pytest.mark.parametrize("shortage", ["Customers wait", "The sale is lost"])
def test_a_row_shows_its_history_and_a_sum_that_ends_in_the_order(sample, shortage):
    field(sample, "When out of stock").select_option(shortage)
    order = first_order(sample)
    button(sample, "COF-101").click()
    why = sample.get_by_role("dialog", name="House blend beans 1 kg")
    sales = [line.split(",") for line in (SAMPLE / "sales.csv").read_text().splitlines() if "COF-101" in line]
    expect(why.locator("rect.sold, rect.sold-out")).to_have_count(len(sales))
    expect(why.locator("rect.promotion")).to_have_count(sum(int(line[3]) for line in sales))
    expect(why.locator("rect.sold-out")).to_have_count(sum(int(line[4]) for line in sales))
    steps = why.locator(".sum tr:not(.total) td").all_inner_texts()
    assert sum(map(figure, steps)) == pytest.approx(order)
    assert figure(why.locator(".sum td").last.inner_text()) == order


def test_a_row_looks_ahead_and_ends_in_what_its_suppliers_order_buys(sample, client):
    results = ask(client, "/v1/purchase-orders", (*STOCK, "suppliers"))["results"]
    row = next(row for row in results if row["order_quantity"] > row["needed_quantity"])
    open_tab(sample, "By supplier").get_by_role("button", name=row["sku"]).click()
    why = sample.get_by_role("dialog")
    expect(why.locator(".order strong")).to_have_text(f"{row['order_quantity']:g}")
    added = why.locator(".sum tr", has_text="To reach the supplier's minimum").locator("td")
    expect(added).to_have_text(f"+ {row['order_quantity'] - row['needed_quantity']:g}")
    expect(why).to_contain_text("Stock, if sales follow the forecast")


def test_orders_by_supplier(sample, client):
    orders = ask(client, "/v1/purchase-orders", (*STOCK, "suppliers"))["orders"]
    panel = open_tab(sample, "By supplier")
    sheets = sheets_of(download(sample))
    for order in (order for order in orders if order["order_units"]):
        card = panel.locator(".supplier", has_text=order["supplier"])
        expect(card.locator("summary")).to_contain_text(f"{order['order_value']:,.2f}")
        _, number, day, _, _, _, *lines, total = sheets[order["supplier"]]
        assert re.fullmatch(r"PO-20261026-00\d", number[1])
        assert day[1] == datetime.datetime(2026, 10, 26)
        assert [(line[0], line[2]) for line in lines] == [(one["sku"], one["order_quantity"]) for one in order["lines"]]
        assert total[4] == pytest.approx(order["order_value"])
    expect(panel.locator(".supplier", has_text="Barista Tools")).to_contain_text("Put off from")


def test_a_line_that_is_cut_to_nothing_stays_and_a_missing_cost_is_said(page):
    items = "sku,on_hand,unit_cost,supplier,pack_size\nA,0,2,Acme,1\nB,0,2,Acme,500\nC,0,3,Bolt,1\nD,0,,Bolt,1\n"
    limits = "supplier,max_order_units\nAcme,100\n"
    drop(page, {"1.csv": steady_sales(A=10, B=10, C=10, D=10), "2.csv": items, "3.csv": limits})
    panel = open_tab(page, "By supplier")
    expect(panel.locator("tr", has=page.get_by_label("Order of B"))).to_contain_text("Cut back from 500")
    value = 3 * figure(order_of(page, "C").input_value())
    expect(panel.locator("summary", has_text="Bolt")).to_contain_text(f"without 1 line of unknown cost{value:.2f}")
    expect(page.locator("#totals")).to_contain_text("without 1 item of unknown cost")


def test_a_changed_quantity_moves_the_totals_the_minimum_and_the_download_and_can_be_undone(sample):
    card = open_tab(sample, "By supplier").locator(".supplier", has_text="Harbour Roastery")
    before, suggested = figure(sample.locator("#totals .tiles > div").nth(1).inner_text()), first_order(sample)
    left = figure(card.locator("summary .number").inner_text()) - 11.4 * (suggested - 1)
    order_of(sample, "COF-101").fill("1")
    sample.keyboard.press("Enter")
    expect(card).to_contain_text(f"Minimum 500.00: {500 - left:.2f} short")
    expect(card).to_contain_text("Not whole packs of 6")
    expect(sample.locator("#totals")).to_contain_text(f"{before - 11.4 * (suggested - 1):,.2f}")
    sample.reload()
    expect(order_of(sample, "COF-101")).to_have_value("1")
    assert '"COF-101","House blend beans 1 kg",1,' in download(sample, "CSV").decode()
    assert "Not ready to send" in [row[0] for row in sheets_of(download(sample))["Harbour Roastery"]]
    order_of(sample, "COF-101").fill("lots")
    sample.keyboard.press("Enter")
    button(sample, "Undo them").click()
    expect(order_of(sample, "COF-101")).to_have_value(f"{suggested:g}")


def test_the_rate_of_sales_is_not_that_of_a_quiet_tomorrow(page):
    choose(page, "Sales", daily_sales("2026-01-03", *[0, 70, 70, 70, 70, 70, 70] * 20))
    assert figure(column(page, "Sells a day").inner_text()) == pytest.approx(60, abs=3)


def test_an_order_counted_by_week_is_dated_after_the_sales_and_names_the_days_left_out(page):
    choose(page, "Sales", daily_sales("2026-01-05", *[10] * 59))
    field(page, "Count demand by").select_option("Week")
    expect(page.locator("#basis")).to_contain_text("dropped")
    expect(page.locator("#results-title")).to_have_text("Orders for 5 Mar 2026")
    button(page, "Change the date").click()
    enter(page, "Date of this order", "2026-03-09")
    expect(page.locator("#results-title")).to_have_text("Orders for 9 Mar 2026")


def test_a_kitchen_gets_its_days_by_dishes_and_a_proof(page):
    week = [10, 10, 10, 20, 40, 60, 30]
    field(page, "Ordering for").select_option("once")
    enter(page, "Periods to order for", "7")
    choose(page, "Sales", daily_sales("2026-01-05", *week * 20))
    expect(quantities(page)).to_have_count(7)
    shown = [figure(one.input_value()) for one in quantities(page).all()]
    assert shown == pytest.approx(week, rel=0.25)
    order_of(page, "A for Tue 26 May").fill("77")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("You have changed")
    *_, header, row = sheets_of(download(page))["Orders"]
    assert (header[1], row[1:8]) == ("Mon 25 May", (shown[0], 77, *shown[2:]))
    expect(open_tab(page, "Proof").locator(".verdict")).to_contain_text("against your aim of 95.0%")


def test_the_proof_is_judged_by_the_aim_and_at_equal_service(sample, client):
    reply = ask(client, "/v1/replay", ("sales", "items", "suppliers", "events"))
    panel, matched = open_tab(sample, "Proof"), reply["matched_baseline"]
    served = panel.locator("tr", has_text="Demand served").locator("td.measure")
    expect(served).to_have_text([f"{side['fill_rate']:.1%}" for side in (reply, matched, reply["baseline"])])
    saved = 1 - reply["mean_stock_value"] / matched["mean_stock_value"]
    expect(panel.locator(".verdict")).to_contain_text(re.compile(f"Your aim was met.*{saved:.0%} less stock"))


def test_a_missed_aim_is_called_missed(page):
    choose(page, "Sales", daily_sales("2026-01-05", *[10] * 100, *[200] * 6))
    expect(open_tab(page, "Proof").locator(".verdict.bad")).to_contain_text("Your aim was missed")


def test_one_period_orders_have_a_proof_too(sample, client):
    field(sample, "Ordering for").select_option("once")
    expect(sample.locator("#results-title")).to_contain_text("the week of 26 Oct 2026")
    reply = ask(client, "/v1/history/backtest", ("sales", "items", "events"), {"fill_rate": 0.95, "methods": "auto"})
    expect(open_tab(sample, "Proof").locator("tr.marked")).to_contain_text(f"{reply['methods'][0]['fill_rate']:.1%}")


def test_a_typed_cost_counts_in_a_budget(page, client):
    sales = daily_sales("2026-01-05", *[90, 10, 40, 70, 5] * 20)
    choose(page, "Sales", sales)
    enter(page, "Unit cost", "3")
    field(page, "Aim").select_option("A budget for stock")
    enter(page, "Stock budget", "600")
    query = {"unit_cost": 3, "stock_budget": 600, "lead_time_days": 7, "review_days": 7}
    (row,) = answered(client.post("/v1/stock-plan", params=query, content=sales))["results"]
    expect_orders(page, row["order_quantity"])
    assert 3 * row["expected_stock"] <= 600


def test_the_whole_job_by_keyboard_on_a_phone(browser, server, client):
    def look():
        expect(page.locator("#progress > div")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert API_NAME.findall(page.locator("body").inner_text()) == []

    with visit(browser, server.url, viewport=PHONE) as page:
        tab_to(page, button(page, "Try it on a sample"))
        page.keyboard.press("Enter")
        expect(page.locator("#results-title")).to_be_in_viewport()
        look()
        tab_to(page, page.get_by_role("tab", name="To do"))
        page.keyboard.press("ArrowRight")
        tab_to(page, page.get_by_role("searchbox"))
        page.keyboard.type("oat drink")
        expect(item_names(page)).to_have_text(["FOO-101"])
        tab_to(page, item_names(page))
        page.keyboard.press("Enter")
        expect(page.locator("#why .chart svg")).to_have_count(2)
        look()
        page.keyboard.press("Escape")
        expect(item_names(page)).to_be_focused()
        page.keyboard.press("Tab")
        page.keyboard.type("12\n")
        expect(page.locator("#notices")).to_contain_text("You have changed the orders of 1 item")
        tab_to(page, button(page, "Undo them"))
        page.keyboard.press("Enter")
        expect(page.locator("#notices")).not_to_contain_text("You have changed")

        tab_to(page, page.get_by_role("tab", name="By item"))
        for words in ("Harbour Roastery", "more orders", "would have served", "Click the curve"):
            page.keyboard.press("ArrowRight")
            expect(page.get_by_role("tabpanel")).to_contain_text(words)
            look()
        tab_to(page, page.get_by_role("slider"))
        page.keyboard.press("ArrowRight")
        target = page.get_by_role("slider").get_attribute("aria-valuetext").split("%")[0]
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator("#basis")).to_contain_text(f"serve {target}% of all demand")
        query = {"total_fill_rate": round(float(target) / 100, 3), "review_days": 7}
        reply = ask(client, "/v1/purchase-orders", (*STOCK, "suppliers"), query)
        expect(page.locator("#totals")).to_contain_text(f"{reply['order_value']:,.2f}")
        replay = ask(client, "/v1/replay", ("sales", "items", "suppliers", "events"), query)
        verdict = f"{replay['fill_rate']:.1%} of demand, against your aim of {target}%"
        for tab, words in (("Proof", verdict), ("Files as read", "row")):
            expect(open_tab(page, tab)).to_contain_text(words)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_hundred_thousand_rows_are_searched_sorted_and_filtered(page):
    rows = [f"S{number},{'x' if number == 40_321 else 100 + (number == 777)},30\n" for number in range(100_000)]
    field(page, "Ordering for").select_option("once")
    choose(page, "Item table", "sku,mean,std\n" + "".join(rows))
    expect(page.locator(".pager")).to_contain_text("1 to 50 of 100,000")
    button(page, "Next").click()
    expect(item_names(page).first).to_have_text("S50")
    page.get_by_role("columnheader", name="Order").get_by_role("button").click()
    expect(item_names(page).first).to_have_text("S777")
    button(page, "Show it").click()
    expect(item_names(page)).to_have_text(["S40321"])
    page.get_by_role("button", name="All 100,000").click()
    page.get_by_role("searchbox").fill("s99998")
    expect(item_names(page)).to_have_text(["S99998"])


def test_file_content_stays_text(page):
    markup = "<img src=x onerror=alert(1)> on_hand"
    field(page, "Count demand by").select_option("Week")
    header = f"sku,description,supplier,mean,std,{markup}"
    choose(page, "Item table", f"{header}\n{markup},{markup},{markup},5,1,\nB,,,{markup},0,", f"{markup}.csv")
    expect(item_names(page)).to_have_text([markup, "B"])
    expect(page.locator("#orders-panel .error")).to_contain_text(markup)
    item_names(page).first.click()
    expect(page.locator("#why-title")).to_have_text(markup)
    button(page, "Close").click()
    for tab in ("By supplier", "Files as read"):
        expect(open_tab(page, tab)).to_contain_text(markup)
    expect(page.locator("main img, dialog img")).to_have_count(0)
