import contextlib
import subprocess

import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from support import INPUTS, ROOT, program, serving

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET.split(), "--disable-sync"])


@contextlib.contextmanager
def visit(browser, url, **options):
    with contextlib.closing(browser.new_context(base_url=url, **options)) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on(
            "request", lambda request: request.url.startswith((url, "blob:", "data:")) or faults.append(request.url)
        )
        page.goto("/")
        yield page
        assert faults == []


@pytest.fixture
def page(browser, server):
    with visit(browser, server.url) as opened:
        yield opened


def choose(page, content):
    page.set_input_files("[name=file]", {"name": "data.csv", "mimeType": "text/csv", "buffer": content.encode()})


def test_an_item_by_keyboard_with_its_chart_address_and_curl_line(page):
    expect(page.locator("#order")).to_have_text("131.95")
    expect(page.locator("#guarantee")).to_contain_text("at most 71.9 ")
    page.keyboard.press("Tab")
    for value in ("200", "60"):
        page.keyboard.press("Tab")
        page.keyboard.type(value)
    page.keyboard.press("Enter")
    expect(page.locator("#order")).to_have_text("263.91")
    expect(page.locator("#cost-chart polyline")).to_have_count(4)
    expect(page.locator("#cost-chart circle")).to_have_text(
        ["adjusted: 263.91", "scarf: 280", "envelope: 259.74", "normal: 276.89"]
    )
    line = page.locator("#curl").inner_text().replace("curl", f"{program('curl')} -s --noproxy '*'")
    assert '"order_quantity":263.907' in subprocess.check_output(line, shell=True, text=True)
    page.reload()
    expect(page.locator("#order")).to_have_text("263.91")


def test_an_error_stands_beside_its_field_and_hides_the_old_order(page):
    page.get_by_label("Largest demand").fill("105")
    expect(page.locator("label:has([name=std]) .error")).to_contain_text("std can be at most 22.36")
    expect(page.locator("[name=std]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#order")).to_be_hidden()


def test_a_dropped_sales_file_gives_orders_a_backtest_and_downloads(page, tmp_path):
    script = "text => { const data = new DataTransfer(); data.items.add(new File([text], 'a.csv')); return data }"
    data = page.evaluate_handle(script, (ROOT / "examples/sales.csv").read_text("utf-8"))
    page.dispatch_event("#drop", "drop", {"dataTransfer": data})
    expect(page.locator("#reading")).to_contain_text("Summed by day, from 2026-01-05 to 2026-03-29")
    expect(page.locator("#orders td:first-child")).to_have_text(["00417", "Müsli 500g", "PUMP-9"])
    expect(page.locator("#backtest-chart rect")).to_have_count(6)
    for button in ("Download CSV", "Download Excel"):
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    assert (tmp_path / "orders.csv").read_text("utf-8").splitlines()[1].startswith("00417,")
    assert openpyxl.load_workbook(tmp_path / "orders.xlsx")["results"]["A2"].value == "00417"

    page.set_input_files("[name=file]", INPUTS / "items_clean.csv")
    expect(page.locator("#orders")).to_contain_text("131.95")
    expect(page.locator("#backtest")).to_be_hidden()


def test_an_ambiguous_file_asks_its_question(page):
    page.set_input_files("[name=file]", INPUTS / "sales_ambiguous_dates.csv")
    expect(page.get_by_role("button", name="The day")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_contain_text("Dates have the day first")
    choose(page, "sku,date,Amount\nA,2026-03-01,4\nA,2026-03-02,6")
    page.get_by_role("textbox", name="Which column holds the units sold?").fill("Amount")
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_contain_text('quantity from "Amount"')


def test_file_content_stays_text(page):
    markup = "<img src=x onerror=alert(1)>"
    choose(page, f"sku,mean,std,critical_ratio,{markup}\n{markup},5,0,0.9,\nB,{markup},0,0.9,")
    expect(page.locator("#orders td").first).to_have_text(markup)
    expect(page.locator("#reading")).to_contain_text(markup)
    expect(page.locator("#orders .error")).to_contain_text("row 3")
    expect(page.locator("main img")).to_have_count(0)


def test_a_hundred_thousand_rows_show_progress_and_are_paged(page):
    choose(page, "sku,mean,std,fill_rate\n" + "".join(f"S{number},100,30,0.9\n" for number in range(100_000)))
    expect(page.locator("#progress")).to_be_visible()
    expect(page.locator("#page")).to_have_text("1 to 25 of 100,000")
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#orders td").first).to_have_text("S25")
    expect(page.locator("#orders tbody tr")).to_have_count(25)


def test_on_a_phone_with_api_keys(browser):
    with (
        serving(api_keys="sesame") as server,
        visit(browser, server.url, viewport={"width": 360, "height": 700}) as page,
    ):
        for key, message in (("wrong", "needs an API key"), ("sesame", "not accepted")):
            expect(page.locator("#key-form .error")).to_contain_text(message)
            page.locator("[name=api_key]").fill(key)
            page.keyboard.press("Enter")
        expect(page.locator("#order")).to_have_text("131.95")
        page.set_input_files("[name=file]", ROOT / "examples/sales.csv")
        expect(page.locator("#backtest-chart rect")).to_have_count(6)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert "sesame" not in page.url + page.locator("#curl").inner_text()


@pytest.mark.parametrize("operation", ["get_order_quantity", "post_history_order_quantity"])
def test_the_api_docs_run_an_example_with_no_outside_address(page, operation):
    page.goto("/docs")
    block = page.locator(f"[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    expect(block.locator(".live-responses-table")).to_contain_text('"order_quantity"')


def test_the_guarantee_names_the_largest_demand_that_it_relies_on(page):
    page.goto("/?mean=100&std=30&unit_cost=1&price=10&demand_max=140")
    expect(page.locator("#guarantee")).to_contain_text("never passes 140")
    expect(page.locator("#rules")).to_contain_text("with no largest demand")
