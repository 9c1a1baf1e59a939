import pytest

from orderbound import read_items, replenishments
from reading import dates, read, refusal, said

SALES = "sku,date,qty\nA,2026-03-02,5"


def terms(suppliers, **query):
    batch = read(SALES, "purchase-orders", suppliers=suppliers, **query)
    table = batch.tables["suppliers"]
    return {name: column[0] for name, column in table.columns.items() if name != "supplier"}, said(batch)


@pytest.mark.parametrize(
    ("headers", "cells", "right"),
    [
        ("MOQ", "50", {"min_order_units": 50}),
        ("Min Order Qty,Max Order Qty", "5,50", {"min_order_units": 5, "max_order_units": 50}),
        ("Minimum Order", "$500", {"min_order_value": 500}),
        ("MOQ (EUR)", "500", {"min_order_value": 500}),
        ("Minimum Order (units)", "50", {"min_order_units": 50}),
        ("Minimum Order,Min Order Value,Phone", "50,500,555 1234", {"min_order_units": 50, "min_order_value": 500}),
    ],
)
def test_a_least_order_is_money_or_units_as_its_header_or_its_cells_say(headers, cells, right):
    assert terms(f"Supplier,{headers}\nAcme,{cells}") == (right, "")


def test_a_least_order_that_could_be_either_is_asked_about():
    table = "Supplier,Minimum Order\nAcme,500"
    value, units, _ = refusal(SALES, job="purchase-orders", suppliers=table).choices
    assert terms(table, **{value.parameter: value.values[0]}) == ({"min_order_value": 500}, "")
    assert terms(table, **{units.parameter: units.values[0]}) == ({"min_order_units": 500}, "")


@pytest.mark.parametrize(
    ("words", "headers", "cells"),
    [
        ("suppliers_min_order_value_column", "Franko", "900"),
        ("suppliers_lead_time_days_column", "Lead time", "2"),
        ("call it supplier_closed_dates", "Closed Dates", "2027-02-01"),
        ("'Closed'", "Closed", "Sun"),
        ("'Per'", "MOQ,Per", "5,pallet"),
        ("blocked suppliers", "Status", "Blocked"),
        ("blocked suppliers", "Active", "No"),
        ("a supplier's whole order", "Item,MOQ", "A,5"),
        ("'Currency'", "Min Order Value,Currency", "500,USD\nBolt,500,JPY"),
    ],
)
def test_terms_that_are_not_read_are_warned_of(words, headers, cells):
    assert words in terms(f"Supplier,{headers}\nAcme,{cells}")[1]


def test_units_among_sums_of_money_are_not_read_as_money():
    batch = read(SALES, "purchase-orders", suppliers="Supplier,Minimum Order\nAcme,$500\nBolt,200 pcs")
    assert [(row, found[0].code) for row, found in batch.tables["suppliers"].report.problems().items()] == [
        (1, "wrong_unit")
    ]


@pytest.mark.parametrize(
    ("headers", "cells", "right"),
    [
        ("Lead time", "2 weeks", {"lead_time_days": 14}),
        ("Lead time (working days),Lead time SD (weeks)", "10,1", {"lead_time_days": 14, "lead_time_std_days": 7}),
        ("lead_time_days,Order cycle in weeks", "3,2", {"lead_time_days": 3, "review_days": 14}),
        ("Order days,Delivery days", "Mon/Thu,Tue", {"order_weekdays": 9, "delivery_weekdays": 2}),
        ("Max weight (kg),Max volume", "1.5 t,30", {"max_order_weight": 1500, "max_order_volume": 30}),
    ],
)
def test_a_supplier_s_timing_and_load(headers, cells, right):
    assert terms(f"Supplier,{headers}\nAcme,{cells}") == (right, "")


def test_holidays_are_the_supplier_s_own():
    found, warnings = terms("Supplier,Holidays\nAcme,1/2/2027 - 9/2/2027", suppliers_date_order="dmy")
    assert (dates(found["supplier_closed_dates"]), warnings) == ([["2027-02-01"], ["2027-02-09"]], "")


def test_a_limit_is_brought_to_the_unit_of_the_items():
    limit = "Supplier,Max weight (t)\nAcme,2"
    assert terms(limit, items="sku,Weight (g)\nA,5") == ({"max_order_weight": 2e6}, "")
    assert "suspect_unit" in terms(limit, items="sku,Weight\nA,5")[1]


def test_a_limit_on_weight_has_the_decimal_mark_of_its_file():
    assert terms("Supplier;Max weight;Min value\nAcme;24.000;500,5")[0]["max_order_weight"] == 24_000
    problem = refusal(SALES, job="purchase-orders", suppliers="Supplier;Max weight;Min value\nAcme;24.000;500")
    assert problem.code == "ambiguous_number"


def test_a_wrong_term_names_its_row_in_the_file():
    batch = read(
        "sku,mean,supplier\nA,5,Acme", "replenishment", suppliers="Terms\n\nsupplier,order_weekdays\nAcme,soon"
    )
    assert batch.tables["suppliers"].report.problems()[0][0].message.endswith("(row 4)")


def test_items_may_leave_their_lead_time_to_their_supplier():
    items = read_items(b"sku,supplier,mean,std\nA,Acme,10,0", suppliers=b"Supplier,Lead time\nAcme,1 week")
    assert replenishments(items, period="day", service_level=0.9)["A"].reorder_point == 80


@pytest.mark.parametrize("slip", ["Acme.", "\uff21\uff43\uff4d\uff45"])
def test_a_slip_in_a_suppliers_name_makes_no_second_supplier(slip):
    batch = read(
        f"sku,mean,supplier\nA,5,{slip}\nB,5,Acme",
        "purchase-orders",
        suppliers=f"supplier,min_order_value\n{slip},5",
        past_orders=f"supplier,order_date,received_date\n{slip},2026-01-05,2026-01-09",
    )
    assert [one["supplier"].tolist() for one in (batch.items, *batch.tables.values())] == [
        ["Acme"] * 2,
        ["Acme"],
        ["Acme"],
    ]
    assert "spelt almost alike" in batch.account["reading"].notes[0]
