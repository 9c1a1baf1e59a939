"""Today and the closed days say how to read the files, and are the items' defaults too."""

import datetime as dt
import json

import pytest

from orderbound import InputError, read_items, read_sales
from orderbound.decisions import DECISIONS
from orderbound.fields.limits import Limits
from orderbound.library.inputs import batch_for
from reading import column, daily, dates, read, refusal

JOB = "replenishment"
SALES = daily("sku,date,qty", "A,{day},{sold}")
CLOSED = {"closed_weekdays": "sun", "closed_dates": "2026-03-03/2026-03-04,2027-01-12"}
SPANS = [["2026-03-03", "2027-01-12"], ["2026-03-04", "2027-01-12"]]
SEEN = [3, None, None, 3, 4, 5, None, 4]
ORDERS = "sku,qty,due\nA,5,2026-03-20"


def calendar(batch):
    today, weekdays, closed = (column(batch, name)["A"] for name in ("today", *CLOSED))
    return dates(today), weekdays, dates(closed)


@pytest.mark.parametrize("file", [SALES, "sku,mean\nA,5", '[{"sku": "A", "mean": 5}]'])
def test_a_query_s_days_reach_the_items_of_any_source(file):
    assert calendar(read(file, JOB, today="2026-03-10", **CLOSED)) == ("2026-03-10", 64, SPANS)


@pytest.mark.parametrize("job", ["order", JOB])
def test_closed_days_are_unobserved(job):
    assert column(read(SALES, job, **CLOSED), "history") == {"A": SEEN}


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("closed_weekdays", "s", "unknown_choice"),
        ("closed_weekdays", "mon-sun", "out_of_range"),
        ("closed_dates", "2026-03-04/2026-03-03", "invalid_date"),
        ("today", "soon", "invalid_date"),
    ],
)
def test_a_wrong_day_is_refused(name, value, code):
    problem = refusal(SALES, **{name: value})
    assert (problem.field, problem.code) == (name, code)


def test_closed_days_are_passed_over_only_up_to_a_today_that_is_given():
    def start(**query):
        batch = read(SALES, JOB, closed_dates="2026-03-10/2026-03-31", **query)
        return str(batch.dates.period_start), len(batch.items["history"][0])

    assert start() == ("2026-04-01", 30)
    assert start(today="2026-03-12") == ("2026-03-12", 10)
    assert refusal(SALES, closed_dates="2026-03-10/2126-03-10", limits=Limits(max_history=999)).code == "max_history"


def test_the_days_may_be_given_to_the_reader_or_to_the_decision():
    days, decision = {"today": dt.date(2026, 3, 10), **CLOSED}, DECISIONS[JOB]
    table = read_items(b"sku,on_hand\nA,1", **days)
    for batch in (
        batch_for(decision, read_sales(SALES.encode(), **days), {}),
        batch_for(decision, read_sales(SALES.encode()), days),
        batch_for(decision, read_sales(SALES.encode(), items=table), {}),
    ):
        assert (calendar(batch), column(batch, "history")["A"]) == (("2026-03-10", 64, SPANS), SEEN)


def test_a_decision_does_not_reopen_the_days_that_were_read_as_closed():
    sales = read_sales(SALES.encode(), closed_weekdays="sun", closed_dates="2026-03-03/2026-03-04")
    batch = batch_for(DECISIONS[JOB], sales, {"closed_dates": [dt.date(2027, 1, 12)], "closed_weekdays": ["Sunday"]})
    assert (calendar(batch)[2], column(batch, "history")["A"]) == (SPANS, SEEN)
    with pytest.raises(InputError, match="give it once"):
        batch_for(DECISIONS[JOB], sales, {"closed_weekdays": "sat"})


def test_the_items_have_the_day_that_their_dates_were_counted_from():
    def today(file, **query):
        return dates(column(read(file, JOB, **query), "today")["A"])

    stock = "sku,mean,on_hand,expiry\nA,5,9,2026-03-15"
    assert today(SALES, open_orders=ORDERS) == today(SALES, items=stock) == "2026-03-10"
    assert today(stock) == today("sku,mean\nA,5", open_orders=ORDERS) == str(dt.date.today())


def test_an_overdue_order_keeps_the_days_that_it_is_late():
    assert column(read(SALES, JOB, open_orders=ORDERS, today="2026-03-23"), "receipts") == {"A": [[-3], [5]]}


def test_dates_count_from_an_item_s_own_today():
    body = json.dumps({"today": "2026-03-18", "items": [{"sku": "A"}, {"sku": "B", "today": "2026-03-10"}]})
    batch = read(body, JOB, open_orders=f"{ORDERS}\nB,6,2026-03-20")
    assert column(batch, "receipts") == {"A": [[2], [5]], "B": [[10], [6]]}
    assert column(read("sku,mean,on_hand,expiry,today\nA,5,9,2020-03-15,14.3.2020", JOB), "on_hand") == {"A": 9}


@pytest.mark.parametrize("name", ["suppliers", "past_orders", "customer_orders"])
def test_a_table_in_json_is_held_to_the_limit_on_rows(name):
    problem = refusal(json.dumps({"items": [{}], name: [{}] * 4}), job=JOB, limits=Limits(max_items=3))
    assert (problem.field, problem.code) == (name, "max_items")


def test_items_with_calendars_and_tables_are_not_taken_for_too_many():
    item = {"history": [1], "order_weekdays": ["mon"], "booked": [1], "price_breaks": {"5": 1}}
    body = json.dumps({"items": [item] * 20, "past_orders": [{}] * 20, "customer_orders": [{}] * 20})
    assert read(body, JOB, Limits(max_items=20, max_nesting=8)).items.size == 20
