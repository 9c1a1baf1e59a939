"""What the browser remembers, and what must not outlast the file that it was said of."""

import os
import re

import pytest
from playwright.sync_api import expect

from browsing import (
    BY_ITEM,
    button,
    choose,
    column,
    daily_sales,
    drop,
    enter,
    field,
    steady_sales,
)

pytestmark = pytest.mark.slow

STOCK = "sku,Qty on hand,Stock on hand\nA,1,{}\n"
STORED = """async () => {
    const bases = await indexedDB.databases();
    const counts = await Promise.all(bases.map(({name}) => new Promise(done => {
        indexedDB.open(name).onsuccess = ({target: {result: base}}) => {
            const [store] = base.objectStoreNames;
            base.transaction(store).objectStore(store).count().onsuccess = ({target}) => done(target.result);
        };
    })));
    return localStorage.length + counts.reduce((sum, count) => sum + count, 0);
}"""


def first_week(page):
    drop(
        page,
        {"week 1.csv": steady_sales(A=10), "stock 1.csv": STOCK.format(7), "3.csv": "supplier,min_order_value\nX,5\n"},
    )
    button(page, "Stock on hand").click()
    enter(page, "Demand served", "98")
    expect(page.locator("#basis")).to_contain_text("98.0%")


def in_a_new_tab(page):
    other = page.context.new_page()
    other.goto(f"./{BY_ITEM}")
    return other


def test_next_week_takes_two_drops_and_no_question(page):
    first_week(page)
    later = in_a_new_tab(page)
    drop(later, {"week 2.csv": steady_sales(A=30)})
    drop(later, {"stock 2.csv": STOCK.format(44)})
    expect(column(later, "In stock and due")).to_have_text(["44"])
    expect(column(later, "Sells a week")).to_have_text(["30"])
    expect(later.locator("#basis")).to_contain_text("98.0%")
    expect(later.locator("#files [data-part=suppliers]")).to_contain_text("3.csv")


def test_one_click_forgets_it_all(page):
    first_week(page)
    assert page.evaluate(STORED) > 0
    with page.expect_navigation():
        button(page, "Forget it all").click()
    expect(field(page, "Demand served")).to_have_value("95%")
    expect(page.locator("#files .filled")).to_have_count(0)
    assert page.evaluate(STORED) == 0


def test_back_forward_and_a_reload_lose_nothing(page):
    def is_as_it_was():
        expect(column(page, "In stock and due")).to_have_text(["7"])
        expect(field(page, "Demand served")).to_have_value("98%")

    first_week(page)
    page.get_by_role("link", name="One item").click()
    enter(page, "Average demand", "200")
    page.go_back()
    is_as_it_was()
    page.go_forward()
    expect(field(page, "Average demand")).to_have_value("200")
    page.go_back()
    page.goto("./healthz")
    page.go_back()
    is_as_it_was()
    page.reload()
    is_as_it_was()


def test_the_last_day_that_counts_goes_with_its_file(page):
    choose(page, "Sales", daily_sales("2026-01-05", *[10] * 60), "week 1.csv")
    page.get_by_text("Dates and calendars").click()
    enter(page, "Last day that counts", "2026-02-20")
    expect(page.locator("#basis")).to_contain_text("to 20 Feb 2026")
    for tab in (page, in_a_new_tab(page)):
        drop(tab, {"week 2.csv": daily_sales("2026-01-05", *[10] * 67)})
        expect(tab.locator("#basis")).to_contain_text("to 12 Mar 2026")


def test_an_answer_about_a_stray_date_goes_with_its_file(page):
    choose(page, "Sales", daily_sales("2019-01-05", *[10] * 60) + "A,2025-03-01,5\n", "week 1.csv")
    page.locator("#questions .actions button").first.click()
    expect(page.locator("#answers")).to_contain_text("last day", ignore_case=True)
    drop(page, {"week 2.csv": daily_sales("2019-01-05", *[10] * 67)})
    expect(page.locator("#basis")).to_contain_text("to 12 Mar 2019")


def test_dates_in_another_order_are_not_read_by_the_old_answer(page, tmp_path):
    (path := tmp_path / "sales.csv").write_text("sku,date,quantity\nA,01/02/2026,4\nA,02/03/2026,5\nA,03/01/2026,6\n")
    os.utime(path, (1e9, 1e9))
    choose(page, "Sales", path)
    button(page, "The day").click()
    expect(page.locator("#answers")).to_contain_text("date order")
    path.write_text(daily_sales("2026-01-05", *[10] * 60, form="%m/%d/%Y"))
    page.locator("#any-files").set_input_files(path)
    expect(page.locator("#basis")).to_contain_text("from 5 Jan 2026 to 5 Mar 2026")


def test_a_changed_quantity_does_not_reach_next_weeks_order(page):
    choose(page, "Sales", steady_sales(A=10), "week 1.csv")
    page.get_by_label("Order of A").fill("999")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("You have changed")
    drop(page, {"week 2.csv": steady_sales(A=30)})
    expect(column(page, "Sells a week")).to_have_text(["30"])
    expect(page.get_by_label("Order of A")).not_to_have_value("999")


def test_what_a_browser_has_stored_in_the_first_format_is_still_read(page):
    answer = {"setting": "on_hand_column", "value": "Stock on hand", "values": ["Stock on hand"], "wasAsked": True}
    suppliers = {"id": "1-a", "signature": '["supplier","lead_time_days"]', "answers": [], "added": 1}
    stored = {
        "settings": {"job": "stock", "aim": "service_level", "service_level": 0.9, "review_days": 7},
        "exports": {'["sku","Qty on hand","Stock on hand"]': {"part": "items", "answers": [answer]}},
        "files": [["suppliers", suppliers]],
    }
    expect(page).to_have_url(re.compile("job=stock"))
    page.evaluate(
        """stored => new Promise(done => {
            for (const name in stored) localStorage[`orderbound.${name}`] = JSON.stringify(stored[name]);
            indexedDB.open("orderbound", 1).onsuccess = ({target: {result: base}}) => {
                const store = base.transaction("files", "readwrite").objectStore("files");
                store.put(new File(["supplier,lead_time_days\\nX,5\\n"], "terms.csv"), "1-a");
                store.transaction.oncomplete = () => done(base.close());
            };
        })""",
        stored,
    )
    later = in_a_new_tab(page)
    expect(field(later, "Chance of not running out")).to_have_value("90%")
    expect(later.locator("#files [data-part=suppliers]")).to_contain_text("terms.csv")
    enter(later, "Lead time", "7")
    drop(later, {"sales.csv": steady_sales(A=30), "stock.csv": STOCK.format(44)})
    expect(column(later, "In stock and due")).to_have_text(["44"])
