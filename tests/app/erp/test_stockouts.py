"""Days without stock count as sell-outs only where they hide demand."""

from datetime import date, timedelta

from orderbound_api.erp.records import Flow, Item, Key, Supply
from orderbound_api.erp.stockouts import with_stockouts

FIRST = date(2025, 1, 6)


def flows(quantities, sign=1):
    return [Flow(FIRST + timedelta(day), sign * quantity) for day, quantity in quantities.items()]


def stockouts(days, receipts, deliveries, orders=None):
    """The days that count as sold out, and the codes of the warnings. Each argument has quantities by day."""
    on_hand, moves = sum(receipts.values()) - sum(deliveries.values()), flows(receipts) + flows(deliveries, -1)
    item = Item(
        Key(1, 1),
        "A",
        "W",
        "",
        "u",
        0.01,
        0,
        0,
        Supply(),
        flows(orders or deliveries),
        on_hand,
        [],
        0,
        None,
        done_moves=moves,
    )
    item = with_stockouts(item, FIRST, FIRST + timedelta(days - 1))
    return item.stockouts and [(day - FIRST).days for day in item.stockouts], [one.code for one in item.warnings]


def test_each_day_since_the_first_sale_that_ends_with_no_stock_is_a_sell_out():
    sales = dict.fromkeys([*range(5, 15), *range(18, 25)], 0.1)
    assert stockouts(25, {4: 1, 18: 1, 27: 50}, sales) == ([14, 15, 16, 17], [])
    assert stockouts(25, {4: 3}, sales) == ([], [])


def test_orders_that_are_taken_without_stock_show_the_demand_themselves():
    orders = {0: 14, 7: 14, 14: 14, 21: 14, 28: 14}
    assert stockouts(35, {0: 42, 28: 50}, {0: 14, 7: 14, 14: 14, 28: 28}, orders) == ([], [])


def test_a_receipt_that_was_entered_a_day_late_does_not_hide_a_later_sell_out():
    sales = dict.fromkeys(range(30), 2)
    assert stockouts(40, {0: 20, 11: 40}, sales) == ([9, 10, *range(29, 40)], [])


def test_an_item_that_is_bought_as_it_is_sold_is_not_taken_to_sell_out():
    assert stockouts(90, {0: 10, 30: 10, 60: 10}, {1: 10, 31: 10, 61: 10}) == (None, ["seldom_in_stock"])


def test_months_without_stock_are_no_sell_out_but_the_days_before_them_may_be():
    sales = dict.fromkeys([*range(10), *range(12, 22)], 1)
    assert stockouts(200, {0: 10, 12: 10}, sales) == ([9, 10, 11], ["long_stockout"])
