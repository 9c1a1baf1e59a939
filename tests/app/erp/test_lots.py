"""Dated lots as stock, and levels that buy nothing to be thrown away."""

import math
from dataclasses import replace
from datetime import date, timedelta

import pytest

from orderbound_api.erp.changes import plan_changes
from orderbound_api.erp.levels import expected_order
from orderbound_api.erp.lots import with_usable_stock
from orderbound_api.erp.records import Expiry, Flow, Item, Key, Lot, Supply
from orderbound_api.erp.report import table_of

TODAY = date(2026, 3, 30)
SALES = [Flow(TODAY - timedelta(back), 20) for back in range(1, 57)]
POLICY = {"service_level": 0.9, "method": "normal", "period": "day"}


def bread(expiry, on_hand=0, **supply):
    """It sells 20 a day, and comes a day after it is ordered."""
    terms = Supply(**{"lead_time_days": 1} | supply)
    return Item(Key(1, 1), "A", "W", "", "u", 1, 1, 3, terms, SALES, on_hand, [], on_hand, None, expiry=expiry)


def lots(*pairs):
    return [Lot(TODAY + timedelta(days), quantity) for days, quantity in pairs]


def planned(item, **policy):
    (change,), _ = plan_changes([item], SALES[-1].day, SALES[0].day, TODAY, POLICY | policy)
    return change


def codes(change):
    return {warning.code for warning in change.warnings}


@pytest.mark.parametrize(
    ("on_hand", "usable", "expired", "batches"),
    [
        (18, 13, 5, [[1, 4], [6, 7]]),
        (20, 15, 5, [[1, 4], [6, 7]]),
        # What left without a lot is taken from the first to expire.
        (15, 13, 2, [[1, 4], [6, 7]]),
        (9, 9, 0, [[1, 4], [2, 7]]),
        (-2, -2, 0, None),
    ],
)
def test_a_lot_is_stock_up_to_its_last_day(on_hand, usable, expired, batches):
    (item,) = with_usable_stock([bread(Expiry(5, lots((3, 7), (-1, 5), (0, 6))), on_hand)], TODAY)
    assert (item.on_hand, item.expired) == (usable, expired)
    assert (None if item.batches is None else item.batches.tolist()) == batches


def test_each_item_gets_its_own_lots():
    plain, dated = replace(bread(None, 90), key=Key(2, 1)), replace(bread(Expiry(5, lots((0, 90))), 90), key=Key(10, 1))
    changes, _ = plan_changes([plain, dated], SALES[-1].day, SALES[0].day, TODAY, POLICY)
    assert table_of(changes).select("expiring", "order_quantity").rows() == [(None, 0), (70, 20)]


def test_days_with_nothing_but_expired_stock_are_sell_outs():
    sales = SALES[3:]
    moves = [Flow(sales[-1].day, 20 * len(sales) + 30), *(Flow(day, -quantity) for day, quantity in sales)]
    item = replace(bread(Expiry(60, lots((-4, 30))), 30), demand=sales, done_moves=moves)
    assert planned(item).item.stockouts == [TODAY - timedelta(back) for back in (3, 2, 1)]


def thrown_away(change, life, review):
    """In 60 days of the ERP's own orders, with the oldest sold first."""
    shelf, coming, waste = [0.0] * life, 0.0, 0.0
    for day in range(60):
        shelf[-1], wanted = coming, 20.0
        coming = 0.0 if day % review else expected_order(replace(change.item, forecast=sum(shelf)), change.levels)
        for age, units in enumerate(shelf):
            shelf[age], wanted = max(units - wanted, 0), max(wanted - units, 0)
        waste, shelf = waste + shelf[0] * (day > 10), [*shelf[1:], 0.0]
    return waste


@pytest.mark.parametrize("pack", [None, 6])
def test_a_least_order_does_not_lift_the_maximum_beyond_what_sells_in_time(pack):
    lasting, fresh = (planned(bread(one, min_order=60, pack_size=pack), review_days=3) for one in (None, Expiry(4)))
    assert thrown_away(lasting, life=4, review=3) > 100
    assert thrown_away(fresh, life=4, review=3) == 0
    assert fresh.levels.minimum == lasting.levels.minimum
    assert "maximum_cut" in codes(fresh) - codes(lasting)


def test_a_long_life_leaves_the_levels_as_they_are():
    lasting, dated = (planned(bread(one, min_order=60)) for one in (None, Expiry(900, lead_days=1, horizon_days=365)))
    assert (dated.levels, codes(dated)) == (lasting.levels, codes(lasting))


@pytest.mark.parametrize(
    ("life", "lead_days", "horizon_days", "is_skipped"),
    [
        (30, 1, 365, True),
        (30, 1, 0, False),
        (30, 0, math.inf, True),
        (3, 3, 0, True),
        (6, 3, 0, False),
        (None, 1, 365, True),
        (None, 1, 0, False),
    ],
)
def test_no_rule_is_written_if_the_scheduler_would_not_count_what_it_buys(life, lead_days, horizon_days, is_skipped):
    change = planned(bread(Expiry(life, lead_days=lead_days, horizon_days=horizon_days), lead_time_days=lead_days))
    assert (change.status, change.error and change.error.code) == (
        ("skipped", "rule_would_waste") if is_skipped else ("to_create", None)
    )


def test_no_rule_is_written_if_the_scheduler_stops_counting_the_minimum_before_it_sells():
    """It counts a unit for 4 days from its order, in which 80 sell."""
    item = bread(Expiry(4, lead_days=3), lead_time_days=3)
    assert planned(item).levels.minimum == 80
    assert planned(item, lead_time_std_days=1).error.code == "rule_would_waste"


def test_a_life_that_ends_on_arrival_is_refused():
    assert planned(bread(Expiry(0))).error.code == "no_shelf_life"


def test_the_flag_gives_a_life_only_where_the_erp_has_none():
    changes = [planned(bread(expiry), shelf_life_days=9) for expiry in (None, Expiry(None), Expiry(5))]
    assert table_of(changes)["shelf_life_days"].to_list() == [9, 9, 5]
