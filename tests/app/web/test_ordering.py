"""The week's ordering on the sample: the table, the reasons, the suppliers, the proof and the curve."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from browsing import PHONE, SAMPLE, button, choose, column, field, figure, item_names, open_tab, tab_to, visit
from support import answered

pytestmark = pytest.mark.slow

SETTINGS = {"fill_rate": 0.95, "review_days": 7}
STOCK = ("sales", "items", "open_orders", "events")
API_NAME = re.compile(r"\b[a-z]+_[a-z_]+\b(?!\.csv)|\bundefined\b|\bNaN\b|\bnull\b|\bcv\b")


def ask(client, path, parts, query=SETTINGS):
    return answered(client.post(path, params=query, files={one: (SAMPLE / f"{one}.csv").read_bytes() for one in parts}))


@pytest.fixture
def sample(browser, server):
    with visit(browser, server.url) as page:
        button(page, "Try it on a sample").click()
        expect(item_names(page).first).to_be_visible()
        yield page


def test_the_orders_and_their_value_are_the_services(sample, client, tmp_path):
    results = ask(client, "/v1/history/replenishment", STOCK)["results"]
    expect(item_names(sample)).to_have_text([row["sku"] for row in results])
    expect(column(sample, "Order")).to_have_text([f"{row['order_quantity']:,.0f}" for row in results])
    expect(sample.locator("#totals")).to_contain_text(f"{sum(row['order_value'] for row in results):,.2f}")

    sample.get_by_role("button", name="Sales stopped").click()
    stopped = [row for row in results if any(warning["code"] == "demand_stopped" for warning in row["warnings"])]
    expect(item_names(sample)).to_have_text([row["sku"] for row in stopped])
    with sample.expect_download() as download:
        button(sample, "Download Excel").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    header, *rows = openpyxl.load_workbook(path)["results"].values
    assert [row[header.index("order_quantity")] for row in rows] == [row["order_quantity"] for row in results]
    assert any(stopped[0]["warnings"][0]["message"] in str(cell) for row in rows for cell in row)


@pytest.mark.parametrize("shortage", ["Customers wait", "The sale is lost"])
def test_a_row_shows_its_history_and_a_sum_that_ends_in_the_order(sample, shortage):
    field(sample, "When out of stock").select_option(shortage)
    order = figure(column(sample, "Order").first.inner_text())
    button(sample, "COF-101").click()
    why = sample.get_by_role("dialog", name="House blend beans 1 kg")
    sales = [line.split(",") for line in (SAMPLE / "sales.csv").read_text().splitlines() if "COF-101" in line]
    expect(why.locator("rect.sold, rect.sold-out")).to_have_count(len(sales))
    expect(why.locator("rect.promotion")).to_have_count(sum(int(line[3]) for line in sales))
    expect(why.locator("rect.sold-out")).to_have_count(sum(int(line[4]) for line in sales))
    steps = why.locator(".sum tr:not(.total) td").all_inner_texts()
    assert sum(map(figure, steps)) == pytest.approx(order)
    assert figure(why.locator(".sum td").last.inner_text()) == order


def test_orders_by_supplier(sample, client):
    reply = ask(client, "/v1/purchase-orders", (*STOCK, "suppliers"))
    panel = open_tab(sample, "By supplier")
    expect(panel).to_contain_text(f"come to {reply['order_value']:,.2f}")
    for order in reply["orders"]:
        card = panel.locator(".supplier", has_text=order["supplier"])
        expect(card.locator("summary")).to_contain_text(f"{order['order_value']:,.2f}")
        expect(card.locator("td b")).to_have_text([f"{line['order_quantity']:,.0f}" for line in order["lines"]])
    with sample.expect_download() as download:
        panel.get_by_role("button", name="Download Excel").click()
    assert download.value.suggested_filename == "purchase-orders.xlsx"


def test_the_replay_stands_beside_the_spreadsheet_to_a_tenth_of_a_point(sample, client):
    reply = ask(client, "/v1/replay", ("sales", "items", "events"))
    served = open_tab(sample, "Proof").locator("tr", has_text="Demand served").locator("td.measure")
    expect(served).to_have_text([f"{side['fill_rate']:.1%}" for side in (reply, reply["baseline"])])


def test_one_period_orders_have_a_proof_too(sample, client):
    field(sample, "Ordering for").select_option("once")
    expect(sample.locator("#results-title")).to_contain_text("the week of 26 Oct 2026")
    reply = ask(client, "/v1/history/backtest", ("sales", "items", "events"), {"fill_rate": 0.95, "methods": "auto"})
    expect(open_tab(sample, "Proof").locator("tr.marked")).to_contain_text(f"{reply['methods'][0]['fill_rate']:.1%}")


def test_the_whole_job_by_keyboard_on_a_phone(browser, server, client):
    def look():
        expect(page.locator("#progress > div")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert API_NAME.findall(page.locator("body").inner_text()) == []

    with visit(browser, server.url, viewport=PHONE) as page:
        tab_to(page, button(page, "Try it on a sample"))
        page.keyboard.press("Enter")
        expect(page.locator("#results-title")).to_be_in_viewport()
        tab_to(page, page.get_by_role("searchbox"))
        page.keyboard.type("oat drink")
        expect(item_names(page)).to_have_text(["FOO-101"])
        tab_to(page, item_names(page))
        page.keyboard.press("Enter")
        expect(page.locator("#why .chart svg")).to_be_visible()
        look()
        page.keyboard.press("Escape")
        expect(item_names(page)).to_be_focused()

        tab_to(page, page.get_by_role("tab", name="By item"))
        for words in ("These orders come to", "would have served", "Click the curve"):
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
        results = ask(client, "/v1/stock-plan", STOCK, query)["results"]
        expect(column(page, "Order")).to_have_text([f"{row['order_quantity']:,.0f}" for row in results])
        for tab, words in (("By supplier", "These orders come to"), ("Proof", "would have"), ("Files as read", "row")):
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
    page.get_by_role("button", name="All").click()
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
