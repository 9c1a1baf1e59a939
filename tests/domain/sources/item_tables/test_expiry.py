"""Stock with expiry dates, as each item's batches."""

import datetime
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest

from orderbound.sources.python import read_items, read_sales
from reading import column, dates, read, said

# Today is 2026-03-04.
SALES = "sku,date,qty\nA,2026-03-02,5\nA,2026-03-03,5\nB,2026-03-03,1"
TODAY = datetime.date(2026, 3, 4)


def stock(items, sales=SALES, job="replenishment", **query):
    return read(sales, job, items=items.replace("|", "\n"), **query)


def batches(batch):
    return column(batch, "batches")


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("2026-03-04", 1),
        ("2026-03-10 23:59:00", 7),
        ("10.03.2026", 7),
        ("03/14/2026", 11),
        ("20260310", 7),
        ("46091", 7),
        ("03/2026", 28),
        ("Feb 2028", 728),
        ("2026-12", 303),
        ("2026-W10", 5),
    ],
)
def test_a_batch_can_be_sold_until_the_end_of_its_date(cell, days):
    batch = stock(f"sku,on_hand,Expiry|A,10,{cell}|B,4,")
    assert (batches(batch), said(batch)) == ({"A": [[days], [10]], "B": None}, "")


@pytest.mark.parametrize("cell", ["9999-12-31", "31.12.9999", "00.00.0000", "1753-01-01", "n/a", "2958465"])
def test_a_placeholder_is_no_date(cell):
    batch = stock(f"sku,Lot,on_hand,Expiry|A,1,10,{cell}|A,2,3,46091|B,1,4,")
    assert (batches(batch)["A"], column(batch, "on_hand")["A"], said(batch)) == ([[7], [3]], 13, "")


def test_equal_days_are_merged_and_what_cannot_be_sold_is_in_no_batch():
    rows = "A,1,5,2026-03-09,OK,0|A,2,7,2026-03-05,OK,1|A,3,2,2026-03-09,OK,0|A,4,9,2026-03-03,OK,0"
    items = f"sku,Lot,on_hand,Expiry,Status,Broken|{rows}|A,5,8,2026-03-20,Blocked,0|B,1,0,2026-03-09,OK,0"
    batch = stock(items, items_unusable_column="Broken")
    assert (batches(batch), column(batch, "on_hand")) == ({"A": [[2, 6], [6, 7]], "B": None}, {"A": 13, "B": 0})


def test_a_batch_with_no_date_among_dated_ones_counts_and_is_named():
    batch = stock("sku,Lot,on_hand,Expiry|A,1,5,2026-03-09|A,2,7,|B,1,4,")
    assert (batches(batch)["A"], column(batch, "on_hand")["A"]) == ([[6], [5]], 12)
    assert "row(s) '3' has no date" in said(batch)


def test_an_items_total_is_no_batch():
    batch = stock("sku,Lot,on_hand,Expiry|A,1,5,2026-03-09|,2,7,2026-03-10|A,Total,12,|B,1,4,")
    assert (batches(batch)["A"], "has no date" in said(batch)) == ([[6, 7], [5, 7]], False)


def test_stock_below_zero_comes_off_the_first_batches():
    batch = stock("sku,Lot,on_hand,Expiry|A,1,5,2026-03-05|A,2,7,2026-03-09|A,3,-6,|B,1,-4,2026-03-09")
    assert (batches(batch), column(batch, "on_hand")) == ({"A": [[6], [6]], "B": None}, {"A": 6, "B": -4})


def test_each_location_has_its_own_batches_unless_the_sales_have_none():
    items = "sku,Store,on_hand,Expiry|A,N,5,2026-03-05|A,S,7,2026-03-05|A,N,1,2026-03-09"
    by_store = "sku,store,date,qty\nA,S,2026-03-03,5\nA,N,2026-03-03,5"
    assert batches(stock(items, by_store)) == {"A@S": [[2], [7]], "A@N": [[2, 6], [5, 1]]}
    assert batches(stock(items))["A"] == [[2, 6], [12, 1]]


@pytest.mark.parametrize(
    "rows",
    [
        "A,5,2026-03-05,1,2|A,5,2026-03-05,100,1.5|A,7,2026-03-09,1,2|A,7,2026-03-09,100,1.5",
        "A,5,2026-03-05,1,2|A,7,2026-03-09,100,1.5",
        "A,5,2026-03-05,1,2|A,7,2026-03-09,1,2|,,,100,1.5",
    ],
)
def test_price_breaks_do_not_multiply_a_batch(rows):
    batch = stock(f"sku,on_hand,Expiry,break_quantity,unit_cost|{rows}")
    assert (batches(batch)["A"], column(batch, "price_breaks")["A"]) == ([[2, 6], [5, 7]], [[100], [1.5]])


def test_a_slip_in_the_sku_of_one_batch_is_named():
    items = "sku,mean,on_hand,Expiry\nMilk,1,5,2026-03-09\nMILK,1,4,2026-03-10"
    assert "'Milk', 'MILK' are spelt almost alike" in said(read(items, "replenishment", today="2026-03-04"))


def test_batches_in_two_units_are_not_summed():
    batch = stock("sku,on_hand,UOM,Expiry|A,5,case,2026-03-05|A,7,pcs,2026-03-09|B,1,pcs,2026-03-09")
    assert (batches(batch), "differ in 'UOM'" in said(batch)) == ({"A": "duplicate_item", "B": [[6], [1]]}, True)


def test_many_batches_are_merged_so_that_none_lasts_longer():
    rows = "|".join(f"A,1,{TODAY + datetime.timedelta(day)}" for day in range(1000))
    days, units = np.array(batches(stock(f"sku,on_hand,Expiry|{rows}"))["A"])
    assert (len(days), units.sum(), days[:40].tolist()) == (60, 1000, list(range(1, 41)))
    kept_days = np.repeat(days, units.astype(int)) / np.arange(1, 1001)
    assert kept_days.min() > 0.85 and kept_days.max() == 1


def test_a_date_in_doubt_counts_as_the_earlier_until_its_order_is_given():
    items = "sku,on_hand,Expiry|A,10,05/04/2026|B,4,04/06/2026"
    batch = stock(items)
    assert (batches(batch), "items_date_order" in said(batch)) == ({"A": [[33], [10]], "B": [[34], [4]]}, True)
    batch = stock(items, items_date_order="mdy")
    assert (batches(batch), said(batch)) == ({"A": [[62], [10]], "B": [[34], [4]]}, "")


def test_a_month_with_a_short_year_may_be_a_day_and_is_named():
    assert "'27-Mar' is read as a month of 2027" in said(stock("sku,on_hand,Expiry|A,10,27-Mar|B,4,"))


def test_dates_count_from_the_day_that_open_orders_do():
    orders, items = "sku,qty,due\nA,3,2026-03-09", "sku,mean,on_hand,Expiry,today\nA,1,5,2026-03-09,2026-03-07"
    beside = stock("sku,on_hand,Expiry|A,5,2026-03-09", open_orders=orders, today="2026-03-07")
    for batch in (beside, read(items, "replenishment", open_orders=orders)):
        assert (batches(batch)["A"], column(batch, "receipts")["A"]) == ([[3], [5]], [[2], [3]])
        assert dates(column(batch, "today")["A"]) == "2026-03-07"


def test_a_production_date_and_a_shelf_life_give_the_days_left():
    rows = "A,5,2026-03-04,,3|A,7,2026-03-02,,|A,9,2026-03-01,,|A,1,2026-01-01,2026-03-09,|B,4,2026-03-01,,"
    batch = stock(f"sku,on_hand,Mfg Date,Expiry,Shelf life (days)|{rows}")
    assert (batches(batch), column(batch, "on_hand")) == ({"A": [[1, 3, 6], [7, 5, 1]], "B": None}, {"A": 13, "B": 4})
    assert "row(s) '4' has expired" in said(batch)


def test_a_production_date_may_be_named_and_take_the_requests_shelf_life():
    batch = stock("sku,on_hand,Baked|A,5,2026-03-03|B,4,2026-04-01", shelf_life_days=3, production_date_column="Baked")
    assert (batches(batch), "'2026-04-01' in 'Baked'" in said(batch)) == ({"A": [[2], [5]], "B": None}, True)


def test_a_life_from_arrival_is_not_added_to_a_production_date():
    batch = stock("sku,on_hand,Production date,Shelf life on receipt (days)|A,5,2026-01-01,9|B,4,,")
    assert (column(batch, "on_hand")["A"], "'Production date' is not read" in said(batch)) == (5, True)


@pytest.mark.parametrize("headers", ["Parasta ennen,Note", "Next expiry,Note", "Removal Date,Expiration Date"])
def test_unread_dates_that_are_still_to_come_are_named(headers):
    items, header = f"sku,on_hand,{headers}|A,5,2026-03-09,|B,4,2026-03-10,", headers.split(",")[0]
    assert f"'{header}' is not read" in said(stock(items))
    assert batches(stock(items, items_expiry_date_column=header))["A"] == [[6], [5]]
    assert said(stock(items, job="order")) == ""


@pytest.mark.parametrize("job", ["order", "replay"])
def test_one_period_and_a_look_back_have_no_batches(job):
    batch = stock("sku,on_hand,Expiry|A,10,05/04/2026|B,4,", job=job)
    assert ("batches" in batch.items, column(batch, "on_hand"), said(batch)) == (False, {"A": 10, "B": 4}, "")


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
def test_frames_give_batches_and_shelf_lives(frame):
    expiry = [datetime.datetime(2026, 3, 5, 12), datetime.datetime(2026, 3, 9), None]
    life = [datetime.timedelta(7), datetime.timedelta(7), None]
    items = frame({"sku": ["A", "A", "B"], "on_hand": [5, 7, 4], "expiry_date": expiry, "shelf_life_days": life})
    for batch in (read_sales(SALES.encode(), items=items), read_items(items, today=TODAY)):
        assert batches(batch) == {"A": [[2, 6], [5, 7]], "B": None}
        assert column(batch, "shelf_life_days") == {"A": 7, "B": None}


def test_a_json_batch_keeps_its_stock_by_expiry_beside_a_file():
    item = {"sku": "A", "mean": 3, "shelf_life_days": 4, "stock_by_expiry": [1, 2], "issue": "newest_first"}
    orders = "sku,qty,due\nA,3,2026-03-09"
    batch = read(json.dumps({"items": [item]}), "replenishment", open_orders=orders, today="2026-03-04")
    found = [column(batch, name)["A"] for name in ("shelf_life_days", "stock_by_expiry", "issue", "receipts")]
    assert found == [4, [1, 2], 1, [[5], [3]]]
