"""Choosing, dropping and replacing files, and the questions about them."""

import os
import re

import pytest
from playwright.sync_api import expect

from browsing import button, choose, column, drop, enter, field, item_names, open_tab, steady_sales, visit
from support import INPUTS, ROOT

pytestmark = pytest.mark.slow

SALES = steady_sales(A=10, B=20)
ITEMS = "sku,on_hand,unit_cost,price\nA,5,9,10\nB,0,9,10\n"


def place(page, part):
    return page.locator(f"#files [data-part={part}]")


def test_sales_alone_are_asked_for_a_lead_time_and_say_that_no_stock_is_known(browser, server):
    with visit(browser, server.url) as page:
        choose(page, "Sales", SALES)
        expect(field(page, "Lead time")).to_be_focused()
        page.keyboard.type("14\n")
        expect(item_names(page)).to_have_text(["A", "B"])
        expect(page.locator("#notices")).to_contain_text("start from empty shelves")


def test_an_item_table_keeps_the_target_and_items_in_one_file_are_named(page):
    choose(page, "Sales", steady_sales(A=10, LONE=20))
    alone = int(column(page, "Order").first.inner_text())
    choose(page, "Item table", ITEMS)
    expect(page.locator("#notices")).to_contain_text("not in the item table: LONE.")
    expect(page.locator("#notices")).to_contain_text("so not ordered: B.")
    expect(field(page, "Demand served")).to_have_value("95%")
    expect(column(page, "Order").first).to_have_text(str(alone - 5))
    button(page, "Remove: Item table").click()
    expect(column(page, "Order").first).to_have_text(str(alone))


def test_files_dropped_together_each_find_their_place(page):
    open_orders = "sku,quantity,due_date\nA,4,2026-04-28\n"
    drop(page, {"1.csv": ITEMS, "2.csv": "supplier,min_order_value\nX,5\n", "3.csv": SALES, "4.csv": open_orders})
    for part, name in {"items": "1.csv", "suppliers": "2.csv", "sales": "3.csv", "open_orders": "4.csv"}.items():
        expect(place(page, part)).to_contain_text(name)
    expect(column(page, "In stock and due")).to_have_text(["9", "0"])


def test_a_second_file_of_one_kind_is_asked_about(page):
    drop(page, {"north.csv": SALES, "south.csv": steady_sales(C=5)})
    expect(page.locator("#files-notice")).to_contain_text("south.csv is not used yet")
    button(page, "Sales").click()
    expect(item_names(page)).to_have_text(["C"])


def test_new_sales_start_afresh(page):
    ambiguous = (INPUTS / "sales_ambiguous_dates.csv").read_text("utf-8")
    drop(page, {"sales.csv": ambiguous, "items.csv": ITEMS})
    button(page, "The day").click()
    expect(page.locator("#answers")).to_contain_text("date order")
    drop(page, {"sales.csv": SALES})
    expect(page.locator("#notices")).to_contain_text("start from empty shelves")
    expect(page.locator("#answers")).to_be_empty()
    button(page, "Put them back").click()
    expect(column(page, "In stock and due")).to_have_text(["5", "0"])


def test_the_sample_makes_way_for_a_file_of_your_own(page):
    button(page, "Try it on a sample").click()
    expect(place(page, "items")).to_contain_text("sample")
    drop(page, {"items.csv": ITEMS})
    expect(page.locator("#files .filled")).to_have_count(1)


def test_an_answer_is_given_by_keyboard_stays_in_view_and_can_be_changed(page):
    choose(page, "Sales", INPUTS / "sales_ambiguous_dates.csv")
    expect(page.locator("#questions button").first).to_be_focused()
    assert "date_order" not in page.locator("#questions").inner_text()
    page.keyboard.press("Enter")
    expect(item_names(page).first).to_be_visible()
    before = page.locator("#basis").inner_text()
    field(page, "Sales: date order").select_option(index=1)
    expect(page.locator("#basis")).not_to_have_text(before)
    button(page, "Remove the answer for Sales: date order").click()
    expect(button(page, "The day")).to_be_visible()


def test_a_till_log_can_count_its_rows(page):
    lines = "".join(f"2026-03-{day:02},Tea,2.50\n" * 3 for day in range(1, 15))
    choose(page, "Sales", f"date,item,paid\n{lines}")
    button(page, "Each row is one unit").click()
    expect(column(page, "Sells a day")).to_have_text(["3"])


def test_an_item_table_with_unknown_headers_is_mapped_by_clicks(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "Thing,Heap\nA,7\nB,3\n")
    button(page, "Thing").click()
    page.get_by_role("button", name="Check the columns").first.click()
    field(page, "Heap").select_option("In stock")
    expect(page.locator("#answers li")).to_have_count(2)
    expect(page.locator("#notices")).not_to_contain_text("empty shelves")
    open_tab(page, "By item")
    expect(column(page, "In stock and due")).to_have_text(["7", "3"])


def test_an_unread_column_of_open_orders_is_named_and_can_be_given_its_role(page):
    orders = "sku,quantity,due_date,Poistettu\nA,4,2026-04-28,0\nA,90,2026-04-28,1\n"
    drop(page, {"1.csv": SALES, "2.csv": ITEMS, "3.csv": orders})
    expect(page.locator("#notices")).to_contain_text("'Poistettu'")
    page.get_by_role("button", name="Check the columns").first.click()
    field(page, "Poistettu").select_option("Closed or cancelled")
    expect(page.locator("#notices")).not_to_contain_text("'Poistettu'")
    open_tab(page, "By item")
    expect(column(page, "In stock and due")).to_have_text(["9", "0"])


def test_an_item_table_without_demand_asks_for_sales(page):
    drop(page, {"items.csv": (ROOT / "examples/items.csv").read_text("utf-8")})
    with page.expect_file_chooser() as chooser:
        button(page, "Add a sales file").click()
    chooser.value.set_files(ROOT / "examples/sales.csv")
    expect(column(page, "In stock and due").first).to_be_visible()


def test_an_item_table_with_its_own_demand_needs_no_sales(page):
    drop(page, {"export.csv": (INPUTS / "items_clean.csv").read_text("utf-8")})
    expect(field(page, "Count demand by")).to_have_attribute("aria-invalid", "true")
    field(page, "Ordering for").select_option("once")
    field(page, "Aim").select_option("Lowest cost")
    expect(column(page, "Order")).to_have_text(["131.95", "1,167.98"])


def test_two_questions_about_columns_do_not_undo_each_other(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "sku,Qty on hand,Stock on hand,Cost price,Purchase price\nA,5,6,2,3\nB,1,2,2,3\n")
    for _ in range(2):
        page.get_by_role("button", name=re.compile("Stock on hand|Purchase price")).first.click()
    expect(page.locator("#answers li")).to_have_count(2)
    expect(item_names(page)).to_have_text(["A", "B"])


def test_sales_with_a_forecast_column_are_sales(page):
    drop(page, {"export.csv": SALES.replace("\n", ",99\n").replace("quantity,99", "quantity,forecast")})
    expect(column(page, "Sells a week")).to_have_text(["10", "20"])


def test_a_file_corrected_on_disk_is_asked_for_again_and_keeps_its_company(page, tmp_path):
    (path := tmp_path / "sales.csv").write_text(SALES)
    os.utime(path, (1e9, 1e9))
    choose(page, "Sales", path)
    choose(page, "Item table", ITEMS)
    expect(column(page, "In stock and due")).to_have_text(["5", "0"])
    path.write_text(steady_sales(A=100, B=20))
    enter(page, "Lead time", "14")
    expect(page.locator("#questions")).to_contain_text("has changed on disk")
    with page.expect_file_chooser() as chooser:
        button(page, "Choose it again").click()
    chooser.value.set_files(path)
    expect(column(page, "Sells a week")).to_have_text(["100", "20"])
    expect(column(page, "In stock and due")).to_have_text(["5", "0"])


def test_the_address_sets_the_form_and_all_of_it_is_in_view(page):
    page.goto("./?service_level=0.9&lead_time_days=7&pack_size=50&min_order=100")
    choose(page, "Sales", SALES)
    expect(column(page, "Order")).to_have_text(["100", "100"])
    expect(field(page, "Chance of not running out")).to_have_value("90%")
    expect(field(page, "Pack size")).to_have_value("50")
    button(page, "Remove Minimum order").click()
    expect(column(page, "Order")).to_have_text(["50", "50"])


def test_an_empty_file_is_called_empty(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "", "stock.csv")
    expect(page.locator("#questions")).to_contain_text("'stock.csv' is empty")
    button(page, "Remove it").click()
    expect(item_names(page)).to_have_text(["A", "B"])
