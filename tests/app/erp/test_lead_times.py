from datetime import date, timedelta

import pytest

from orderbound_api.erp.drafts.orders import plan_lines
from orderbound_api.erp.lead_times import Past, with_real_lead_times
from orderbound_api.erp.records import Flow, Item, Key, PastOrder, Supply, received_on

TODAY = date(2026, 3, 30)
KEY = Key(1, 1)


def day(number):
    return TODAY + timedelta(number)


def item(supply, open_moves=()):
    """It sells ten a day."""
    demand = [Flow(day(-back), 10) for back in range(1, 85)]
    return Item(KEY, "A", "W", "", "u", 1, 0, 0, supply, demand, 20, list(open_moves), 0, None)


def past(days, is_preferred=False):
    orders = [PastOrder(KEY, 7, day(-back), day(days - back)) for back in range(50, 200, 14)]
    return Past(TODAY, orders, is_preferred)


@pytest.mark.parametrize(
    ("deliveries", "expected"),
    [
        ([(day(1), 1), (day(9), 99)], day(9)),
        ([(day(9), 99), (date.max, 1)], day(9)),
        ([(day(1), 1), (date.max, 99)], None),
    ],
    ids=["a sample", "a backorder", "mostly open"],
)
def test_a_line_is_received_once_half_of_it_has_come(deliveries, expected):
    assert received_on(Flow(*one) for one in deliveries) == expected


@pytest.mark.parametrize(("due", "is_bought"), [(30, False), (31, True)])
def test_an_order_dated_by_a_lead_time_that_proves_too_long_is_not_bought_again(due, is_bought):
    items = [item(Supply("Mill", 30, party=7), [Flow(day(due), 500)])]
    policy = {"service_level": 0.9, "method": "normal"}
    (line,), _ = plan_lines(items, day(-84), day(-1), policy, past(10, is_preferred=True), counts_drafts=True)
    assert (line.item.supply.lead_time_days, line.due) == (10, day(10) if is_bought else None)


def test_a_draft_is_due_a_lead_time_from_today_wherever_the_history_ends():
    policy = {"service_level": 0.9, "method": "normal"}
    (line,), _ = plan_lines(
        [item(Supply("Mill", 10, party=7))], day(-84), day(-29), policy, Past(TODAY), counts_drafts=True
    )
    assert line.due == day(10)


def test_the_days_to_place_an_order_are_added_to_the_suppliers_and_not_compared_with_them():
    items = [item(Supply("Mill", 18, party=7, own_days=8))]
    (kept,), (learnt,) = (with_real_lead_times(items, past(10, one), {}) for one in (False, True))
    assert (kept.warnings, learnt.supply.lead_time_days) == ([], 18)


def test_the_flag_is_a_stated_lead_time():
    (kept,) = with_real_lead_times([item(Supply("Mill", party=7))], past(10), {"lead_time_days": "3"})
    assert (kept.supply.lead_time_days, [warning.code for warning in kept.warnings]) == (None, ["lead_time_differs"])


def test_purchases_that_are_entered_when_the_goods_come_give_no_lead_time():
    items = [item(Supply("Mill", 10, party=7))]
    assert with_real_lead_times(items, past(0, is_preferred=True), {}) == items
