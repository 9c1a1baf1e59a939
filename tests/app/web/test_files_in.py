"""Choosing, dropping and replacing files, and the questions about them."""

import os
import re
import shutil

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
    expect_orders,
    field,
    first_order,
    item_names,
    open_tab,
    order_of,
    steady_sales,
    visit,
)
from support import INPUTS, ROOT, xlsx

pytestmark = pytest.mark.slow

SALES = steady_sales(A=10, B=20)
ITEMS = "sku,on_hand,unit_cost,price\nA,5,9,10\nB,0,9,10\n"


def place(page, part):
    return page.locator(f"#files [data-part={part}]")


def test_sales_alone_are_asked_for_a_lead_time_and_say_that_no_stock_is_known(browser, server):
    with visit(browser, server.url, BY_ITEM) as page:
        choose(page, "Sales", SALES)
        expect(field(page, "Lead time")).to_be_focused()
        page.keyboard.type("14\n")
        expect(item_names(page)).to_have_text(["A", "B"])
        expect(page.locator("#notices")).to_contain_text("start from empty shelves")


def test_an_item_table_keeps_the_target_and_items_in_one_file_are_named(page):
    choose(page, "Sales", steady_sales(A=10, LONE=20))
    alone = first_order(page)
    choose(page, "Item table", ITEMS)
    expect(page.locator("#notices")).to_contain_text("not in the item table: LONE.")
    expect(page.locator("#notices")).to_contain_text("lists 'B', which have no sales")
    expect(field(page, "Demand served")).to_have_value("95%")
    expect(order_of(page, "A")).to_have_value(f"{alone - 5:g}")
    button(page, "Remove: Item table").click()
    expect(order_of(page, "A")).to_have_value(f"{alone:g}")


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
    expect_orders(page, 131.95, 1167.98)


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
    page.goto("./?service_level=0.9&lead_time_days=7&pack_size=50&min_order=100" + BY_ITEM)
    choose(page, "Sales", SALES)
    expect_orders(page, 100, 100)
    expect(field(page, "Chance of not running out")).to_have_value("90%")
    expect(field(page, "Pack size")).to_have_value("50")
    button(page, "Remove Minimum order").click()
    expect_orders(page, 50, 50)


def test_an_empty_file_is_called_empty(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "", "stock.csv")
    expect(page.locator("#files-notice")).to_contain_text(re.compile("stock.csv is not used.* empty"))
    expect(item_names(page)).to_have_text(["A", "B"])


def test_a_file_is_placed_by_what_it_holds_and_never_replaces_the_sales_unasked(page, tmp_path):
    choose(page, "Sales", SALES, "mine.csv")
    (tmp_path / "Book1.xlsx").write_bytes(xlsx(Sheet1=[["sku", "on_hand"], ["A", 5], ["B", 0]]))
    (tmp_path / "notes.csv").write_text("colour,size\nred,3\n")
    picture = shutil.copy(next((ROOT / "docs").rglob("*.png")), tmp_path / "sales.png")
    for path, words in ((picture, "sales.png is not used"), (tmp_path / "notes.csv", "What does it hold?")):
        page.locator("#any-files").set_input_files(path)
        expect(page.locator("#files-notice")).to_contain_text(words)
    page.locator("#any-files").set_input_files(tmp_path / "Book1.xlsx")
    expect(column(page, "In stock and due")).to_have_text(["5", "0"])
    expect(place(page, "sales")).to_contain_text("mine.csv")


def test_replaced_sales_come_back_and_an_item_table_keeps_its_columns(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "sku,Qty on hand,Stock on hand\nA,5,5000\nB,1,2\n")
    button(page, "Stock on hand").click()
    expect(column(page, "In stock and due")).to_have_text(["5,000", "2"])
    for name, way_back in (("one.csv", "Undo"), ("two.csv", "Put them back")):
        drop(page, {name: steady_sales(A=30, B=40)})
        expect(column(page, "Sells a week")).to_have_text(["30", "40"])
        button(page, way_back).click()
        expect(column(page, "In stock and due")).to_have_text(["5,000", "2"])
        expect(column(page, "Sells a week")).to_have_text(["10", "20"] if way_back == "Undo" else ["30", "40"])


def test_a_bad_row_neither_hides_a_question_nor_the_name_of_its_file(page):
    drop(page, {"range.csv": "sku,mean,std\nA,x,3\nB,10,3\n"})
    expect(page.locator("label:has([name=period]) .error")).to_contain_text("a day, a week or a month?")
    field(page, "Count demand by").select_option("Week")
    expect(page.locator("#notices")).to_contain_text("1 item got no order. range.csv: Row 2")
    assert first_order(page).is_integer()
    choose(page, "Sales", INPUTS / "sales_ambiguous_dates.csv")
    expect(page.locator("#questions")).to_contain_text("Sales: sales_ambiguous_dates.csv")


def test_a_double_click_answers_one_question(page):
    choose(page, "Sales", SALES)
    choose(page, "Item table", "sku,Qty on hand,Stock on hand,Cost price,Purchase price\nA,5,6,2,3\nB,1,2,2,3\n")
    first = page.locator("#questions .actions button").first
    first.click()
    expect(page.locator("#answers li")).to_have_count(1)
    expect(page.locator("#progress > div")).to_have_count(0)
    first.dispatch_event("click", {"detail": 2})
    expect(page.locator("#answers li")).to_have_count(1)


def test_a_file_moves_only_when_its_new_place_is_chosen(page):
    drop(page, {"1.csv": SALES, "2.csv": ITEMS})
    button(page, "Move: Item table").press("ArrowDown")
    button(page, "Move: Item table").press("Enter")
    page.keyboard.press("ArrowDown")
    expect(place(page, "items")).to_contain_text("2.csv")
    button(page, "Open orders").click()
    expect(place(page, "open_orders")).to_contain_text("2.csv")


def test_a_warning_about_a_file_is_no_tag_on_its_rows_when_one_of_them_fails(page):
    choose(page, "Sales", daily_sales("2026-01-05", *[9] * 20, *[0] * 10, *[9] * 20) + "B,2026-02-23,1\n")
    choose(page, "Item table", "sku,on_hand\nA,1\nB,x\n")
    expect(page.locator("#notices")).to_contain_text("1 item got no order")
    expect(page.locator("#notices")).to_contain_text("Nothing at all sold")
    expect(page.locator("#orders-panel .tag[title*='Nothing at all sold']")).to_have_count(0)
