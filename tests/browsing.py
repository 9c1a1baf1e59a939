"""What the page's tests do in a real browser."""

import contextlib
import datetime
import io
import re
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from support import ROOT

SAMPLE = ROOT / "app/orderbound_api/web/sample"
BY_ITEM = "#plan/orders"
PHONE = {"width": 360, "height": 700}
_DROPPED = """files => {
    const data = new DataTransfer();
    for (const [name, text] of files) data.items.add(new File([text], name));
    return data;
}"""
_PATIENCE_MS = 60_000

expect.set_options(timeout=_PATIENCE_MS)


@contextlib.contextmanager
def visit(browser, url, address="", **options):
    """The page, which must raise no error, break none of its policy and ask for nothing outside `url`."""
    with contextlib.closing(browser.new_context(base_url=f"{url}/", **{"locale": "en-US"} | options)) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(_PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on("request", lambda sent: sent.url.startswith((url, "blob:", "data:")) or faults.append(sent.url))
        page.goto(f"./{address}")
        yield page
        assert faults == []


def field(page, label):
    """The field on show with this label."""
    named = page.locator("label:visible").filter(has_text=re.compile(rf"^\s*{re.escape(label)}"))
    return named.locator("input, select").first


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, place, content, name="data.csv"):
    """Give a place its file, as a path or as text."""
    given = content if isinstance(content, Path) else {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    with page.expect_file_chooser() as chooser:
        button(page, f"Choose: {place}").click()
    chooser.value.set_files(given)


def drop(page, files):
    page.dispatch_event("main", "drop", {"dataTransfer": page.evaluate_handle(_DROPPED, [*map(list, files.items())])})


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("tabpanel", name=name)


def column(page, heading):
    """The cells under a heading of the orders, once those are up to date."""
    table = page.locator("#results:not([inert]) #orders-panel table")
    expect(table.locator("th", has_text=heading).first).to_be_attached()
    place = [text.strip() for text in table.locator("th").all_text_contents()].index(heading)
    return table.locator(f"td:nth-child({place + 1})")


def quantities(page):
    return page.locator("#results:not([inert]) [role=tabpanel]:visible input.quantity")


def expect_orders(page, *units):
    """The quantities on show, once those are up to date."""
    expect(quantities(page)).to_have_count(len(units))
    for place, expected in enumerate(units):
        expect(quantities(page).nth(place)).to_have_value(f"{expected:g}")


def first_order(page):
    return figure(quantities(page).first.input_value())


def order_of(page, item):
    return page.get_by_role("tabpanel").get_by_label(f"Order of {item}", exact=True)


def download(page, kind="Excel"):
    with page.expect_download() as started:
        page.get_by_role("tabpanel").get_by_role("button", name=f"Download {kind}").click()
    return started.value.path().read_bytes()


def sheets_of(workbook):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(workbook), data_only=True)}


def item_names(page):
    return page.locator("#results:not([inert]) #orders-panel .opener")


def figure(text):
    return float(re.sub(r"[^-\d.]", "", text.replace("−", "-")))


def steady_sales(**weekly):
    """Eight weeks in which each item sells the same."""
    days = [f"2026-{day}" for day in ("03-02", "03-09", "03-16", "03-23", "03-30", "04-06", "04-13", "04-20")]
    return "sku,date,quantity\n" + "".join(f"{sku},{day},{units}\n" for sku, units in weekly.items() for day in days)


def daily_sales(first, *units, form="%Y-%m-%d"):
    days = (datetime.date.fromisoformat(first) + datetime.timedelta(number) for number in range(len(units)))
    return "sku,date,quantity\n" + "".join(f"A,{day:{form}},{sold}\n" for day, sold in zip(days, units, strict=True))


def tab_to(page, target):
    """Reach a control by the Tab key alone."""
    expect(target).to_be_visible()
    for _ in range(150):
        if target.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"the keyboard never reaches {target}")
