"""Shelf lives and the fields that go with them, in item tables and in sales files."""

import polars as pl
import pytest

from orderbound.sources.python import read_items, read_sales
from reading import column, daily, read, said

SALES = "sku,date,qty\nA,2026-03-02,5\nA,2026-03-03,5\nB,2026-03-03,1"
LIFE, MONTH = "shelf_life_days", 365.25 / 12


def table(items, job="replenishment", **query):
    return read(SALES, job, items=items.replace("|", "\n"), **query)


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("shelf_life_days", "3", 3),
        ("Shelf Life In Days", "3", 3),
        ("Shelf life (months)", "6", 6 * MONTH),
        ("ShelfLifeYears", "2", 730.5),
        ("Shelf life (h)", "48", 2),
        ("Shelf life", "2 weeks", 14),
        ("Shelf life (days)", "18 mos.", 18 * MONTH),
        ("Haltbarkeit in Tagen", "5", 5),
        ("Haltbarkeit", "1 Jahr", 365.25),
        ("Durée de vie (jours)", "5", 5),
        ("Expiration Calculation", "<1Y>", 365.25),
        ("expiration_time (days)", "5", 5),
        ("MHDHB,IPRKZ", "2,W", 14),
        ("Total shelf life,Period Ind. for SLED", "30,", 30),
        ("Gesamthaltbarkeit,Periodenkennzeichen", "1,J", 365.25),
        ("Shelf life,Shelf life unit", "6,Month(s)", 6 * MONTH),
        ("Shelf life (days),Shelf life at delivery (days)", "30,20", 20),
    ],
)
def test_a_shelf_life_is_read_in_days(header, cell, days):
    batch = table(f"sku,on_hand,{header}|A,1,{cell}|B,1,")
    assert (column(batch, LIFE), said(batch)) == ({"A": pytest.approx(days), "B": None}, "")


@pytest.mark.parametrize("cell", ["0", "-", "n/a", "Non-perishable", "9999"])
def test_an_item_may_have_no_shelf_life(cell):
    assert column(table(f"sku,Shelf life (months)|A,{cell}|B,12"), LIFE) == {"A": None, "B": 365.25}


def test_an_item_that_keeps_for_ever_does_not_take_the_requests_shelf_life():
    assert column(table("sku,Shelf life|A,unlimited|B,", shelf_life_days=3), LIFE) == {"A": 36_500, "B": 3}


def test_a_shelf_life_with_no_unit_is_days_and_is_named():
    batch = table("sku,Shelf life|A,24|B,2 weeks")
    assert (column(batch, LIFE), "'Shelf life' names no unit" in said(batch)) == ({"A": 24, "B": 14}, True)


@pytest.mark.parametrize(
    ("cells", "code"), [("3-5 days,", "not_a_number"), ("6,2", "wrong_unit"), ("6,J", "wrong_unit")]
)
def test_a_shelf_life_in_doubt_fails_its_own_item(cells, code):
    assert column(table(f"sku,MHDHB,IPRKZ|A,{cells}|B,4,D"), LIFE) == {"A": code, "B": 4}


def test_classes_of_goods_are_no_shelf_lives():
    assert column(table("sku,on_hand,Shelf life|A,1,short|B,2,long"), "on_hand") == {"A": 1, "B": 2}


def test_odoos_expiration_date_is_days_for_a_product_and_a_date_for_its_stock():
    items = "Internal Reference,Quantity On Hand,Expiration Date|A,5,{}|B,4,"
    product, lot = table(items.format("12")), table(items.format("2026-03-09"))
    assert (column(product, LIFE)["A"], said(product)) == (12, "")
    assert (column(lot, LIFE)["A"], column(lot, "batches")["A"], said(lot)) == (None, [[6], [5]], "")
    assert column(table(items.format("2026-03-01"), "order"), "on_hand")["A"] == 0


@pytest.mark.parametrize(
    ("header", "remedy"),
    [
        ("Days to expiry", "give its expiry date"),
        ("Expiry (In Days)", "give its expiry date"),
        ("Remaining shelf life", "give its expiry date"),
        ("Shelf life (remaining)", "give its expiry date"),
        ("Min. Rem. Shelf Life", "items_shelf_life_days_column"),
        ("Best before (days)", "items_shelf_life_days_column"),
        ("Disposal cost", "items_waste_cost_column"),
    ],
)
def test_what_may_be_a_shelf_life_is_named_and_not_read(header, remedy):
    items = f"sku,on_hand,{header}|A,1,12|B,1,5"
    batch = table(items)
    assert (column(batch, LIFE)["A"], len(batch.warnings)) == (None, 1)
    assert f"'{header}' is not read" in said(batch) and remedy in said(batch)
    assert said(table(items, "order")).count(remedy) == 0


def test_the_total_shelf_life_counts_unless_the_least_remaining_one_is_named():
    items = "sku,MHDRZ,MHDHB,IPRKZ|A,1,4,W|B,0,0,"
    assert (column(table(items), LIFE)["A"], "'MHDRZ' is not read" in said(table(items))) == (28, True)
    batch = table(items, items_shelf_life_days_column="MHDRZ")
    assert (column(batch, LIFE)["A"], said(batch)) == (7, "")


def test_the_first_of_two_shelf_lives_counts_and_the_other_is_named():
    batch = table("sku,Shelf life (days chilled),Shelf life (days frozen)|A,3,90|B,4,60")
    assert (column(batch, LIFE)["A"], "not 'Shelf life (days frozen)'" in said(batch)) == (3, True)


def test_a_life_that_differs_between_batches_is_what_they_have_left():
    batch = table("sku,Lot,on_hand,Shelf life (days)|A,1,5,3|A,2,7,9|B,1,4,2")
    assert (column(batch, "on_hand")["A"], column(batch, LIFE)["A"]) == (12, None)
    assert "the time that the stock has left" in said(batch)


def test_dates_under_the_name_of_a_shelf_life_are_named():
    batch = table("sku,on_hand,Haltbarkeit|A,5,09.03.2026|B,4,")
    assert (column(batch, LIFE)["A"], "items_expiry_date_column" in said(batch)) == (None, True)


@pytest.mark.parametrize(
    ("header", "oldest", "newest"),
    [
        ("issue", "oldest_first", "Newest first"),
        ("Issue", "FEFO", "lifo"),
        ("Removal Strategy", "First Expiry First Out (FEFO)", "Last In First Out (LIFO)"),
    ],
)
def test_the_order_of_issue_has_several_names(header, oldest, newest):
    batch = table(f"sku,shelf_life_days,{header}|A,3,{oldest}|B,3,{newest}")
    assert (column(batch, "issue"), said(batch)) == ({"A": 0, "B": 1}, "")


@pytest.mark.parametrize("items", ["sku,shelf_life_days,Issue|A,3,1|B,3,Rev B", "sku,Rotation,Last cost|A,FIFO,2|B,,2"])
def test_an_issue_that_is_none_or_has_no_bearing_is_not_read(items):
    batch = table(items)
    assert (column(batch, "issue"), said(batch)) == ({"A": None, "B": None}, "")


def test_an_unknown_order_of_issue_is_named():
    batch = table("sku,shelf_life_days,Pick|A,3,LIFO|B,3,Closest", items_issue_column="Pick")
    assert (column(batch, "issue"), "'Closest' in 'Pick'" in said(batch)) == ({"A": 1, "B": None}, True)


def test_a_waste_cost_and_stock_by_expiry_have_the_files_decimal_mark():
    batch = table('sku;Spoilage cost;on_hand;stock_by_expiry|A;0,75 €;;"0; 2,5; 4"|B;1;3;')
    assert (column(batch, "waste_cost"), said(batch)) == ({"A": 0.75, "B": 1}, "")
    assert column(batch, "stock_by_expiry") == {"A": [0, 2.5, 4], "B": None}


def test_stock_by_expiry_is_summed_over_the_bins_that_are_fit_for_sale():
    batch = table("sku,Bin,stock_by_expiry|A,1,1;2|A,2,1;2|A,3,0;0;5|A,Quarantine,9;9|B,1,4")
    assert column(batch, "stock_by_expiry") == {"A": [2, 4, 5], "B": [4]}
    assert batch.items.report.notices()[0][0].message.startswith("18 unit(s)")


def test_one_stock_by_expiry_cannot_serve_two_locations():
    sales = "sku,store,date,qty\nA,S,2026-03-03,5\nA,N,2026-03-03,5"
    batch = read(sales, "replenishment", items="sku,stock_by_expiry\nA,1;2")
    assert set(column(batch, "stock_by_expiry").values()) == {"missing_column"}


def test_a_frame_may_hold_lists():
    batch = read_items(pl.DataFrame({"sku": ["A", "B"], "stock_by_expiry": [[1.5, None, 2.0], None]}))
    assert column(batch, "stock_by_expiry") == {"A": [1.5, 0, 2], "B": None}


@pytest.mark.parametrize(
    "sales",
    [
        daily("sku,date,qty,Shelf life (weeks),Rotation", "A,{day},{sold},2,LIFO", "B,{day},{sold},,"),
        "sku,Shelf life (weeks),Rotation,2026-01,2026-02,2026-03\nA,2,LIFO,5,6,7\nB,0,,1,2,3",
    ],
)
def test_a_sales_file_may_give_the_shelf_life(sales):
    for batch in (read(sales, "replenishment"), read_sales(sales.encode())):
        assert (column(batch, LIFE), column(batch, "issue")) == ({"A": 14, "B": None}, {"A": 1, "B": None})
        assert (batch.account["reading"].ignored_columns, said(batch)) == ([], "")
    assert read(sales).account["reading"].ignored_columns == ["Shelf life (weeks)", "Rotation"]


def test_the_item_table_goes_before_the_sales_and_they_before_the_request():
    sales = daily("sku,date,qty,shelf_life_days", "A,{day},1,soon", "B,{day},1,5", "C,{day},1,", "D,{day},1,soon")
    batch = read(sales, "replenishment", items="sku,shelf_life_days\nA,2\nB,\nC,\nD,", shelf_life_days=9)
    assert column(batch, LIFE) == {"A": 2, "B": 5, "C": 9, "D": "not_a_number"}
    assert batch.items.report.problems()[3][0].message.startswith("row 33: shelf_life_days")


def test_a_shelf_life_that_changes_from_line_to_line_is_named():
    batch = read(daily("sku,date,qty,shelf_life_days", "A,{day},1,1{n}"), "replenishment")
    assert (column(batch, LIFE), "'A' differ in 'shelf_life_days'" in said(batch)) == ({"A": 17}, True)


def test_a_shelf_life_in_the_sales_may_be_named():
    sales, named = daily("sku,date,qty,Keeps (days)", "A,{day},1,4"), {"shelf_life_days_column": "Keeps (days)"}
    assert "'Keeps (days)' of the sales is not read" in said(read(sales, "replenishment"))
    beside = read(sales, "replenishment", items="sku,on_hand\nA,1", **named)
    for batch in (beside, read_sales(sales.encode(), parameters=named)):
        assert (column(batch, LIFE), said(batch)) == ({"A": 4}, "")
