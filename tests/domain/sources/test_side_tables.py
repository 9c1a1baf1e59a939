"""What a sales file and the tables beside it say of sell-outs, promotions, events, stock and open orders."""

import datetime as dt
import json

import pytest

from orderbound.model.calendar import Event
from reading import SOLD, column, daily, read, refusal, said

SALES = daily("sku,date,qty", "A,{day},{sold}", "B,{day},1")
WEEKLY = "sku,week,qty\nA,2026-02-23,5\nA,2026-03-02,5\nB,2026-03-02,1"


def test_a_sell_out_keeps_what_sold_and_a_flagged_zero_says_nothing():
    batch = read(
        "sku,date,qty,stockout\nA,2026-03-02,4,\nA,2026-03-03,9,yes\nA,2026-03-04,0,1\nA,2026-03-05,,x\nB,2026-03-05,1,"
    )
    assert column(batch, "history") == {"A": [4, 9, None, None], "B": [1]}
    assert column(batch, "sold_out") == {"A": [0, 1, 0, 0], "B": None}


def test_a_week_is_sold_out_if_a_day_was_and_is_scaled_up_for_days_with_no_stock():
    days = [(2, 0)] * 6 + [(9, 1)] + [(2, 0)] * 5 + [(0, 1)] * 2 + [(2, 0)] * 2 + [(0, 1)] * 5
    rows = (f"A,{dt.date(2026, 3, 2) + dt.timedelta(n)},{sold},{out}" for n, (sold, out) in enumerate(days))
    batch = read("\n".join(["sku,date,qty,stockout", *rows]), period="week")
    assert (column(batch, "history"), column(batch, "sold_out")) == ({"A": [21, 14, 4]}, {"A": [1, 0, 1]})


def test_days_out_of_stock_scale_a_month_up_while_half_of_it_is_left():
    batch = read("sku,month,qty,stockout days\nA,2026-04,290,1\nA,2026-05,20,28\nA,2026-06,200,10\nA,2026-07,0,31")
    assert (column(batch, "history"), column(batch, "sold_out")) == ({"A": [300, 20, 300, None]}, {"A": [0, 1, 0, 0]})


def test_a_column_may_say_instead_that_the_item_was_in_stock():
    file = "sku,date,qty,In stock\nA,2026-04-01,3,True\nA,2026-04-02,0,False"
    assert column(read(file, stockout_column="In stock"), "history") == {"A": [3, None]}


@pytest.mark.parametrize(
    ("mark", "depth"), [("1", 1), ("yes", 1), ("Spring sale", 1), ("0.2", 0.2), ("20%", 0.2), ("20", 0.2)]
)
def test_rows_after_the_last_sale_give_coming_promotions(mark, depth):
    rows = f"A,2026-02-23,5,\nA,2026-03-02,9,{mark}\nB,2026-03-02,1,0\nA,2026-03-16,,{mark}\nB,2026-03-23,,0"
    batch = read("sku,week,qty,promotion\n" + rows)
    assert column(batch, "history") == {"A": [5, 9], "B": [1]}
    assert column(batch, "promotion") == {"A": [0, depth, 0, depth], "B": None}
    assert (batch.dates.period_start, said(batch), batch.items.report.notices()) == (dt.date(2026, 3, 9), "", {})


def test_promotions_by_day_are_a_share_of_their_week_also_after_history_end():
    rows = (f"{dt.date(2026, 3, 2) + dt.timedelta(n)},2,{int(n in (0, 1, 9))}" for n in range(11))
    batch = read("\n".join(["date,A,promo", *rows]), period="week", history_end="2026-03-08")
    assert column(batch, "promotion") == {"A": pytest.approx([2 / 7, 1 / 7])}


def test_events_are_for_days_or_spans_and_for_one_item_or_all():
    events = "Event,Start,End,SKU,Uplift\nFair,2026-03-03,2026-03-04,,\nAd,2026-03-12,,a,1.5\n"
    events += "Oops,soon,,,\nAd,2026-03-12,,Z,"
    batch = read(SALES, events=events)
    fair, ad = dt.date(2026, 3, 3), dt.date(2026, 3, 12)
    assert batch.dates.events[:2] == (Event("Fair", fair, dt.date(2026, 3, 4)), Event("Ad", ad, ad, "A", None, 1.5))
    assert [warning.code for warning in batch.warnings] == ["row_left_out", "unmatched_events"]
    assert refusal("sku,Jan,Feb\nA,1,2", events=events).field == "events"


def test_open_orders_arrive_by_the_calendar_of_the_sales_and_replace_on_order():
    orders = (
        "sku,quantity,received,due_date,status\nA,5,,2026-03-09,\nA,9,2,2026-03-15,open\nA,3,,2026-03-23,\n"
        "A,1,,2026-02-01,\nA,70,,2026-03-10,Cancelled\nA,8,8,2026-01-01,\nZ,4,,2026-03-10,"
    )
    batch = read(WEEKLY, "replenishment", items="sku,on_order\nA,99\nB,6", open_orders=orders)
    assert column(batch, "receipts") == {"A": [[0, 6, 14, -36], [5, 7, 3, 1]], "B": None}
    assert column(batch, "on_order") == {"A": None, "B": 6}
    assert [warning.code for warning in batch.warnings] == ["unmatched_orders", "overdue_orders", "on_order_replaced"]
    assert "for 'Z', first in row 8" in said(batch)
    single = read(WEEKLY, open_orders=orders)
    assert (column(single, "on_order")["A"], "later_orders" in said(single)) == (13, True)


@pytest.mark.parametrize(("row", "code"), [("A,lots,2026-03-10", "not_a_number"), ("A,5,soon", "invalid_date")])
def test_an_open_order_that_cannot_be_read_fails_its_own_item(row, code):
    batch = read(WEEKLY, "replenishment", open_orders=f"sku,qty,due\n{row}\nB,2,2026-03-16")
    assert column(batch, "receipts") == {"A": code, "B": [[7], [2]]}


def test_an_open_order_with_no_location_is_not_counted_at_every_one():
    sales = daily("sku,store,date,qty", "A,N,{day},1", "A,S,{day},1")
    assert set(column(read(sales, "replenishment", open_orders="sku,qty\nA,5"), "receipts").values()) == {
        "missing_column"
    }
    located = read(sales, "replenishment", open_orders="sku,location,qty\nA,S,5")
    assert (column(located, "receipts"), "undated_orders" in said(located)) == ({"A@N": None, "A@S": [[0], [5]]}, True)


def test_beside_an_item_table_open_orders_count_from_today():
    items, orders = "sku,mean,std,period\nA,5,1,week\nB,5,1,day", "sku,qty,due\nA,4,2026-03-10\nB,4,2026-03-04"
    batch = read(items, "replenishment", open_orders=orders, today="2026-03-02")
    assert column(batch, "receipts") == {"A": [[8], [4]], "B": [[2], [4]]}


def test_an_item_tables_forecast_replaces_the_history_and_serves_a_new_item():
    batch = read(
        SALES + "\nC,2026-03-02,lots", items="sku,mean,std\nA,50,5\nB,,\nC,7,1\nNEW,20,4\nOLD,,", method="auto"
    )
    assert column(batch, "mean") == {"A": 50, "B": None, "C": 7, "NEW": 20}
    assert column(batch, "history") == {"A": None, "B": [1] * 8, "C": None, "NEW": None}
    assert [warning.code for warning in batch.warnings] == ["not_in_sales"]
    assert "'OLD'" in said(batch)
    assert "NEW" not in said(batch)
    assert column(read(SALES, "backtest", items="sku,mean,std\nA,50,5"), "history")["A"] == SOLD


def test_a_mean_alone_keeps_the_history_and_takes_the_period_of_the_sales():
    batch = read(SALES, items="sku,Mean (per week)\nA,70\nB,")
    assert [column(batch, name)["A"] for name in ("mean", "overrides", "history")] == [10, 1, SOLD]


@pytest.mark.parametrize(
    ("sold", "listed"), [("[W-7] Widget", "W-7"), ("W-7", "[W-7] Widget"), ("00417", "417"), ("w-7", "W-7")]
)
def test_a_sku_joins_its_other_spelling_if_there_is_just_one(sold, listed):
    sales = daily("sku,date,qty", sold + ",{day},1")
    assert column(read(sales, items=f"sku,on_hand\n{listed},4"), "on_hand") == {sold: 4}
    assert "not_in_item_table" in said(read(sales, items=f"sku,on_hand\n{listed},4\n{listed}.,5"))


@pytest.mark.parametrize(
    ("header", "stopped", "going"),
    [
        ("discontinued", "true", ""),
        ("Purchasing Blocked", "Yes", "No"),
        ("Disabled", "1", "0"),
        ("LVORM", "X", ""),
        ("Active", "False", "True"),
        ("Can be Purchased", "0", ""),
        ("Status", "archived", "draft"),
        ("Lifecycle", "End of life", "Active"),
        ("End of Life", "2020-01-31", "2099-12-31"),
    ],
)
def test_each_way_of_marking_an_item_as_discontinued(header, stopped, going):
    batch = read(f"sku,mean,std,{header}\nA,1,1,{stopped}\nB,1,1,{going}")
    assert (column(batch, "discontinued"), said(batch)) == ({"A": 1, "B": 0}, "")


def test_stock_that_is_available_is_not_reserved_twice():
    table = "sku,mean,std,{},Committed,Vendor,Item name\nA,1,1,10,3,Acme,Mug"
    found = [column(read(table.format("Stock")), name)["A"] for name in ("reserved", "supplier", "description")]
    assert found == [3, "Acme", "Mug"]
    assert column(read(table.format("Available")), "reserved") == {"A": None}


def test_a_sku_twice_in_an_allocation_is_warned_of_in_json_too():
    body = json.dumps([{"sku": "A", "mean": 5, "std": 1}] * 2)
    assert ("duplicate_item" in said(read(body, "allocation")), said(read(body))) == (True, "")


def test_a_table_with_no_rows_is_no_fault_but_an_empty_file_is_warned_of():
    batch = read(WEEKLY, "replenishment", items="sku,on_order\nA,3\nB,", open_orders="sku,qty,due", events="date,name")
    assert (column(batch, "on_order"), said(batch), batch.dates.events) == ({"A": 3, "B": None}, "", ())
    assert "'open_orders' is empty" in said(read(WEEKLY, open_orders=b""))


def test_suppliers_come_by_any_of_their_usual_names():
    batch = read(WEEKLY, "purchase-orders", suppliers="Vendor;Phone;MOV;Franko\n;;EUR;EUR\nAcme;555;1.250,50;900")
    suppliers = batch.tables["suppliers"]
    assert (suppliers["supplier"].tolist(), suppliers["min_order_value"].tolist()) == (["Acme"], [1250.5])
    assert "the numbers in 'Franko' of suppliers" in said(batch)


def test_due_dates_count_from_the_end_of_the_sales_even_within_a_week():
    orders = "sku,qty,due\nA,1,2026-03-16\nA,2,2026-03-17"
    assert column(read(SALES, "replenishment", period="week", open_orders=orders), "receipts")["A"] == [[6, 7], [1, 2]]
    batch = read(SALES, "replenishment", period="week", open_orders=orders, today="2026-03-09")
    assert column(batch, "receipts")["A"] == [[7, 8], [1, 2]]


def test_open_orders_under_unknown_names_are_asked_about():
    orders = "sku,qty,Mottaget,Leverans\nA,9,2,2026-03-16"
    choice = refusal(WEEKLY, job="replenishment", open_orders=orders).choices[0]
    batch = read(WEEKLY, "replenishment", open_orders=orders, **{choice.parameter: choice.values[0]})
    assert (column(batch, "receipts")["A"], "'Mottaget'" in said(batch)) == ([[7], [9]], True)
