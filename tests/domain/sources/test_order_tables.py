"""Past purchase orders, and customers' firm orders."""

import datetime as dt

import pandas as pd
import polars as pl
import pytest

from orderbound import read_items, read_sales
from orderbound.decisions import DECISIONS
from orderbound.fields.limits import Limits
from orderbound.library.inputs import batch_for
from reading import column, daily, read, refusal, rows, said

JOB = "replenishment"
SALES = daily("sku,date,qty", "A,{day},{sold}", "007,{day},1")
PAST = "Vendor,Item,PO Date,Date Received"
CAME = ("Acme", "A", "2026-01-13", "2026-01-20")
STILL_OPEN = ("Acme", "A", "2026-02-13", None)


def past(text, **query):
    batch = read(SALES, JOB, past_orders=text, **query)
    return rows(batch, "past_orders"), said(batch)


def ordered(text, **query):
    batch = read(SALES, JOB, customer_orders=text, **query)
    return [(sku, units, due) for sku, _, units, due in rows(batch, "customer_orders")], said(batch)


def test_past_orders_in_local_dates_and_with_skus_spelt_otherwise():
    found = past(f"{PAST}\nAcme,a,13/01/2026,20/01/2026\nAcme,7,02/03/2026,pending")
    assert found == ([CAME, ("Acme", "007", "2026-03-02", None)], "")


@pytest.mark.parametrize(
    ("header", "came", "is_open", "ended"),
    [
        *(("Status", "Closed", "Open", word) for word in ("Cancelled", "Draft", "Closed", "RFQ")),
        ("Cancelled", "no", "no", "yes"),
        ("Qty", "5", "5", "0"),
        ("Qty,Qty Cancelled", "5,1", "5,1", "5,5"),
    ],
)
def test_a_line_that_ended_without_a_receipt_is_not_open(header, came, is_open, ended):
    lines = (f"2026-01-13,2026-01-20,{came}", f"2026-02-13,,{is_open}", f"2026-02-14,,{ended}")
    assert past("\nAcme,A,".join([f"{PAST},{header}", *lines])) == ([CAME, STILL_OPEN], "")


def test_a_return_is_no_delivery():
    assert past(f"{PAST},Type\n{','.join(CAME)},Order\nAcme,A,2026-02-13,2026-02-13,Return") == ([CAME], "")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("Acme,A,2026-02-30,2026-03-01", "order_date"),
        ("Acme,A,2026-02-03,Feb 2026", "received_date that is no date"),
        ("Acme,A,2026-02-03,2026-02-01", "before the order_date"),
        (",A,2026-02-03,2026-02-05", "no supplier"),
        ("Acme,A,2024-02-03,", "open for over a year"),
    ],
)
def test_a_past_order_that_cannot_be_used_is_left_out_by_its_row(line, words):
    found, warnings = past(f"{PAST}\n{','.join(CAME)}\n{line}")
    assert found == [CAME]
    assert "row(s) '3'" in warnings
    assert words in warnings


@pytest.mark.parametrize(
    ("header", "cell", "role"), [("Note", "was cancelled", "status"), ("Last GRN", "2026-02-20", "received_date")]
)
def test_an_unread_column_of_past_orders_is_warned_of(header, cell, role):
    assert f"past_orders_{role}_column" in past(f"{PAST},{header}\nAcme,A,2026-02-13,,{cell}")[1]


def test_orders_with_no_column_of_dates():
    table = "sku,qty,Qty Delivered,Status\nA,5,1,Open\nA,6,0,Open\nA,7,0,Cancelled"
    assert refusal(SALES, job=JOB, customer_orders=table).field == "customer_orders_due_date_column"
    assert column(read(SALES, JOB, open_orders=table), "receipts")["A"] == [[0, 0], [4, 6]]


def test_a_delivery_date_may_be_a_planned_one():
    table = "Vendor,PO Date,Delivery Date\nAcme,2026-01-13,2126-01-20"
    assert refusal(SALES, job=JOB, past_orders=table).field == "past_orders_received_date_column"
    assert "in the future" in past(table, past_orders_received_date_column="Delivery Date")[1]


def test_customer_orders_count_what_is_still_to_be_delivered():
    table = "Customer,Item,Qty Ordered,Qty Shipped,Ship Date\nX,a,50,20,20.3.2026\nY,7,9,0,1.4.2026\nY,A,5,5,2.3.2026"
    assert ordered(table) == ([("A", 30, "2026-03-20"), ("007", 9, "2026-04-01")], "")


@pytest.mark.parametrize("state", ["Shipped", "Delivered", "Cancelled", "Quotation", "Quotation Sent", "Return"])
@pytest.mark.parametrize("standing", ["Sales Order", "Received"])
def test_only_firm_orders_count(state, standing):
    table = f"sku,qty,due,Status\nA,5,2026-03-20,{standing}\nA,6,2026-03-20,{state}"
    assert ordered(table) == ([("A", 5, "2026-03-20")], "")


def test_a_customer_s_order_ends_when_it_is_shipped_and_not_when_it_is_received():
    table = "sku,qty,due,Date Received,Date Shipped\nA,5,2026-03-20,2026-03-01,\nA,6,2026-03-20,2026-03-01,2026-03-05"
    assert ordered(table)[0] == [("A", 5, "2026-03-20")]


@pytest.mark.parametrize(
    ("cells", "code"), [("x,2026-03-20", "not_a_number"), ("5,soon", "invalid_date"), ("5,", "missing")]
)
def test_a_wrong_customer_order_fails_its_item_alone(cells, code):
    batch = read(SALES, JOB, customer_orders=f"Backlog\n\nsku,qty,due\n007,1,2026-03-20\nA,{cells}")
    assert column(batch, "sku") == {"A": code, "007": "007"}
    assert "customer_orders row 5" in str(batch.items.report.problems())


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("sku,qty,due\nZ,5,2026-03-20", "unmatched_customer_orders"),
        ("sku,qty,due\nA,5,2026-03-01", "overdue_orders"),
        ("sku,qty,due,Picked up\nA,5,2026-03-20,3", "customer_orders_received_column"),
        ("sku,qty,due,Status\nA,5,2026-03-20,Maybe", "customer_orders_open_states"),
    ],
)
def test_doubtful_customer_orders_are_warned_of(table, words):
    assert words in ordered(table)[1]


@pytest.mark.parametrize(("job", "name"), [("order", "past_orders"), ("replay", "customer_orders")])
def test_a_decision_without_the_table_says_so(job, name):
    batch = read(SALES, job, **{name: "sku\nA", f"{name}_sku_column": "sku"})
    assert (said(batch).split(":")[0], batch.tables) == ("table_ignored", {})


def test_a_file_of_past_orders_is_held_to_the_limit_on_rows():
    table = "\n".join([PAST, *[",".join(CAME)] * 4])
    assert refusal(SALES, job=JOB, past_orders=table, limits=Limits(max_items=3)).field == "past_orders"


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("day", [dt.date, dt.datetime])
def test_frames_with_dates_serve_the_readers_and_the_decisions(library, day):
    placed = {"order_date": [day(2026, 1, 13), day(2026, 2, 13)], "received_date": [day(2026, 1, 20), None]}
    tables = {
        "past_orders": library.DataFrame({"supplier": ["Acme"] * 2, "sku": ["A"] * 2, **placed}),
        "customer_orders": library.DataFrame({"sku": ["A"], "quantity": [5], "due_date": [day(2026, 3, 20)]}),
    }
    items = library.DataFrame({"sku": ["A"], "mean": [5], "today": [day(2026, 3, 10)]})
    for batch in (
        batch_for(DECISIONS[JOB], read_sales(SALES.encode(), **tables), {}),
        batch_for(DECISIONS[JOB], read_items(items, **tables), {}),
        batch_for(DECISIONS[JOB], items, {}, **tables),
    ):
        assert rows(batch, "past_orders") == [CAME, STILL_OPEN]
        assert rows(batch, "customer_orders")[0][-2:] == (5, "2026-03-20")
    assert read_items(items, **tables).account["past_orders_reading"].columns["sku"] == "sku"


def test_an_unread_column_of_a_table_given_to_a_decision_is_warned_of():
    orders = pl.DataFrame({"sku": ["A"], "quantity": [5], "due_date": ["2026-03-20"], "status": ["cancelled"]})
    batch = batch_for(DECISIONS[JOB], [{"sku": "A"}], {}, customer_orders=orders)
    assert "customer_orders: the column 'status' is not read" in said(batch)
