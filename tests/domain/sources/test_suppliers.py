import pytest

from reading import read, refusal, said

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
        ("'Lead time'", "Lead time", "2 weeks"),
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
