"""Days without stock count as sell-outs only where they hide demand."""

from datetime import date, timedelta

import numpy as np
import pytest

from orderbound_api.erp.changes import plan_changes
from orderbound_api.erp.records import Flow, Item, Key, Supply
from orderbound_api.erp.source import batch_of
from orderbound_api.erp.stockouts import with_stockouts

FIRST = date(2025, 1, 6)


def flows(quantities, sign=1):
    return [Flow(FIRST + timedelta(day), sign * quantity) for day, quantity in quantities.items()]


def item_of(receipts, deliveries, orders=None):
    """Each argument has quantities by day."""
    on_hand, moves = sum(receipts.values()) - sum(deliveries.values()), flows(receipts) + flows(deliveries, -1)
    supply, demand = Supply(lead_time_days=7), flows(orders or deliveries)
    return Item(Key(1, 1), "A", "W", "", "u", 0.01, 0, 0, supply, demand, on_hand, [], on_hand, None, done_moves=moves)


def stockouts(days, *moves, is_daily=False):
    """The days that count as sold out, and the codes of the warnings."""
    item = with_stockouts(item_of(*moves), FIRST, FIRST + timedelta(days - 1), is_daily=is_daily)
    return item.stockouts and [(day - FIRST).days for day in item.stockouts], [one.code for one in item.warnings]


def test_each_day_since_the_first_sale_with_no_stock_and_no_sale_is_a_sell_out():
    sales = dict.fromkeys([*range(5, 15), *range(18, 25)], 0.1)
    assert stockouts(25, {4: 1, 18: 1, 27: 50}, sales) == ([15, 16, 17], [])
    assert stockouts(25, {4: 3}, sales) == ([], [])


def test_a_day_whose_sales_took_the_last_stock_is_a_sell_out_by_day_and_is_warned_of_by_week():
    moves = dict.fromkeys(range(0, 12, 3), 3), dict.fromkeys(range(12), 1)
    assert stockouts(12, *moves, is_daily=True) == ([2, 5, 8, 11], [])
    assert stockouts(12, *moves) == ([], ["often_sold_out"])


@pytest.mark.parametrize(
    ("period", "flagged", "unobserved"), [("week", [2], [3]), ("day", [9, 15], list(range(16, 28)))]
)
def test_sell_outs_reach_the_decision_as_flags(period, flagged, unobserved):
    """It runs out on the second week's Wednesday for a night, and on the third week's Tuesday for 12 days."""
    item = item_of({0: 20, 10: 12, 28: 50}, dict.fromkeys([*range(16), *range(28, 42)], 2))
    days, query = (FIRST, FIRST + timedelta(41), FIRST + timedelta(42)), {"service_level": 0.9, "period": period}
    (change,), _ = plan_changes([item], *days, query)
    items = batch_of([change.item], *days, query).items
    assert np.flatnonzero(items["sold_out"][0]).tolist() == flagged
    assert np.flatnonzero(np.isnan(items["history"][0])).tolist() == unobserved


def test_orders_that_are_taken_without_stock_show_the_demand_themselves():
    orders = {0: 14, 7: 14, 14: 14, 21: 14, 28: 14}
    assert stockouts(35, {0: 42, 28: 50}, {0: 14, 7: 14, 14: 14, 28: 28}, orders) == ([], [])


def test_a_receipt_that_was_entered_a_day_late_does_not_hide_a_later_sell_out():
    sales = dict.fromkeys(range(30), 2)
    assert stockouts(40, {0: 20, 11: 40}, sales) == (list(range(30, 40)), [])


def test_an_item_that_is_bought_as_it_is_sold_is_not_taken_to_sell_out():
    assert stockouts(90, {0: 10, 30: 10, 60: 10}, {1: 10, 31: 10, 61: 10}) == (None, ["seldom_in_stock"])


def test_months_without_stock_are_no_sell_out_but_the_days_before_them_may_be():
    sales = dict.fromkeys([*range(10), *range(12, 22)], 1)
    assert stockouts(200, {0: 10, 12: 10}, sales) == ([10, 11], ["long_stockout"])


def minimum(*moves):
    query = {"service_level": 0.95, "review_days": 7, "method": "normal"}
    (change,), _ = plan_changes([item_of(*moves)], FIRST, FIRST + timedelta(363), FIRST + timedelta(364), query)
    return change.levels.minimum


@pytest.mark.parametrize(("weekday", "days_to_deliver"), [(0, 0), (3, 0), (0, 1)])
def test_an_item_that_is_bought_again_after_each_sale_has_the_levels_of_its_sales(weekday, days_to_deliver):
    orders = dict.fromkeys(range(weekday, 364, 28), 100)
    receipts, deliveries = ({day + later: 100 for day in orders} for later in (7, days_to_deliver))
    assert minimum({0: 100} | receipts, deliveries, orders) == minimum({0: 5000}, orders)


def test_a_year_of_running_out_gives_about_the_levels_of_the_whole_demand():
    wanted = dict(enumerate(np.random.default_rng(0).poisson(5, 364).tolist()))
    receipts, sales, stock = dict.fromkeys(range(0, 364, 10), 35), {}, 0
    for day, quantity in wanted.items():
        stock += receipts.get(day, 0)
        sales[day] = min(stock, quantity)
        stock -= sales[day]
    right = minimum({0: 5000}, wanted)
    assert minimum({0: 5000}, sales) < 0.85 * right
    assert minimum(receipts, sales) == pytest.approx(right, rel=0.1)
