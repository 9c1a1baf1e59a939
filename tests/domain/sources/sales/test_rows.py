"""Rows that are not each one more sale: labelled periods, charges, returns on two documents, and future orders."""

import datetime as dt

import pytest

from reading import SOLD, column, daily, read, refusal, said

PLAIN = daily("sku,date,qty", "A,{day},{sold}")


@pytest.mark.parametrize(
    ("rows", "order", "histories"),
    [
        ("Week 9,A,Web,9|Week 9,A,Shop,3|Week 10,A,Web,5", "oldest_first", {"A": [12, 5]}),
        ("Week 10,A,Web,5|Week 9,A,Web,9|Week 9,A,Shop,3", "newest_first", {"A": [12, 5]}),
        ("W1,A,Web,1|W2,A,Web,2|W4,A,Web,4|W1,A,Shop,1|W2,A,Shop,2", "oldest_first", {"A": [2, 4, 0, 4]}),
        ("W2,A,Web,2|W3,A,Web,3|W1,B,Web,1|W2,B,Web,2", "oldest_first", {"A": [2, 3], "B": [1, 2, 0]}),
        ("Week\u00a09,A,Web,9|week 9,A,Shop,3|Week 10,A,Web,5", "oldest_first", {"A": [12, 5]}),
        ("W1,A,Web,9|W1 Total,,,9|W2,A,Web,5|Total,,,14|Printed by Ann,,,", "oldest_first", {"A": [9, 5]}),
        ("W51,A,Web,1|W52,A,Web,2|W52,A,Shop,2|W1,A,Web,3", "oldest_first", {"A": [1, 4, 3]}),
    ],
)
def test_rows_with_one_label_are_one_period(rows, order, histories):
    batch = read("week,sku,channel,qty\n" + rows.replace("|", "\n"), period_order=order)
    assert (column(batch, "history"), said(batch)) == (histories, "")


def test_labels_that_start_again_are_further_periods_with_a_warning():
    batch = read("month,sku,qty\nJan,A,1\nFeb,A,2\nJan,A,3\nFeb,A,4", period_order="oldest_first")
    assert (column(batch, "history"), "'month' recur" in said(batch)) == ({"A": [1, 2, 3, 4]}, True)


@pytest.mark.parametrize("labels", ["W1 W10 W11 W2 W3", "Apr Feb Jan Mar"])
def test_labels_that_were_sorted_as_text_are_warned_of(labels):
    file = "\n".join(["period,sku,qty", *(f"{label},A,1" for label in labels.split())])
    assert "order of the alphabet" in said(read(file, period_order="oldest_first"))


def test_labels_under_an_unknown_name_are_warned_of():
    file = "Vecka,sku,qty\n" + "\n".join(f"{week},A,{sold}" for week in range(1, 6) for sold in (1, 2))
    assert "name it in date_column" in said(read(file, period_order="oldest_first"))
    assert column(read(file, period_order="oldest_first", date_column="Vecka"), "history") == {"A": [3] * 5}


def test_a_line_counts_once_however_many_charges_it_has():
    charges = (
        "ItemPrice,Principal,{sold}",
        "ItemPrice,Tax,{sold}",
        "ItemFees,Commission,{sold}",
        "Promotion,Shipping,",
    )
    rows = (f"{{day}},1{{n}},9{{n}}{line},A,{charge}" for line in (1, 2) for charge in charges)
    batch = read(daily("date,order-id,order-item-code,sku,amount-type,amount-description,quantity-purchased", *rows))
    assert (column(batch, "history"), said(batch)) == ({"A": [2 * sold for sold in SOLD]}, "")


def test_an_order_is_the_same_however_its_number_is_typed():
    file = "date,order,sku,fee type,qty\n2026-03-02,so\uff11,A,Goods,4\n2026-03-02,SO1,A,Freight,4"
    assert column(read(file), "history") == {"A": [4]}


@pytest.mark.parametrize(
    ("kinds", "sold"), [(("x", "y"), "{sold}"), (("19.90", "-2.50"), "{sold}"), (("Goods", "Freight"), "1")]
)
def test_charges_under_any_name_are_warned_of(kinds, sold):
    file = daily("date,sku,Price component,qty", *(f"{{day}},A,{kind},{sold}" for kind in kinds))
    assert "charge_column" in said(read(file))
    assert column(read(file, charge_column="Price component"), "history")["A"] == (SOLD if sold != "1" else [1] * 8)


@pytest.mark.parametrize(
    ("documents", "is_warned_of", "net"),
    [
        (("Return Authorization", "Credit Memo"), False, 7),
        (("RMA", "Refund"), False, 7),
        (("Return Order",), False, 7),
        (("Sales Return", "Credit Note"), True, 5),
    ],
)
def test_a_return_is_taken_off_once_or_warned_of(documents, is_warned_of, net):
    batch = read(daily("date,sku,Type,qty", "{day},A,Invoice,9", *(f"{{day}},A,{kind},-2" for kind in documents)))
    assert (column(batch, "history"), "repeated_rows" in said(batch)) == ({"A": [net] * 8}, is_warned_of)


def test_two_documents_for_one_return_are_warned_of_in_any_language():
    file = daily("date,sku,Soort,qty", "{day},A,Factuur,9", "{day},A,Retour,-2", "{day},A,Creditnota,-2")
    assert "'Retour', 'Creditnota' are for the same items" in said(read(file))


def test_a_month_that_is_not_over_today_is_warned_of():
    file = "sku,2026-01,2026-02,2026-03\nA,40,50,6"
    assert "set history_end to 2026-02-28" in said(read(file, today="2026-03-05"))
    assert said(read(file, today="2026-03-05", history_end="2026-02-28")) == said(read(file, today="2026-03-31")) == ""


@pytest.mark.parametrize("file", [PLAIN + "\nA,2026-04-20,50", daily("date,A", "{day},{sold}") + "\n2026-04-20,50"])
def test_a_line_after_today_is_no_sale_and_moves_nothing(file):
    batch = read(file, today="2026-03-11")
    assert (column(batch, "history"), batch.dates.period_start) == ({"A": SOLD}, dt.date(2026, 3, 10))
    assert (batch.dates.today.isoformat(), batch.account["reading"].today) == ("2026-03-11", "2026-03-11")
    assert "1 sale(s), first in row 10, are dated after today" in said(batch)
    assert refusal(file, today="2026-01-01").field == "today"


def test_with_no_today_a_stray_line_after_the_servers_date_is_left_out():
    days = [dt.date.today() + dt.timedelta(day) for day in (*range(-30, 0), 9)]
    batch = read("\n".join(["sku,date,qty", *(f"A,{day},2" for day in days)]))
    assert (column(batch, "history"), batch.dates.today) == ({"A": [2] * 30}, days[-2] + dt.timedelta(1))
