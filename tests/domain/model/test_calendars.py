"""Certain demand of 10 a day, so that each order can be counted on a calendar. 4 January 2027 is a Monday."""

import pytest

import orderbound
from orderbound import InputError

ITEM = {"mean": 10, "std": 0, "period": "day", "service_level": 0.95, "today": "2027-01-04"}


def ordered(**fields):
    answer = orderbound.replenishment(**ITEM | fields)
    return answer.order_quantity, answer.arrival_date, answer.next_order_date


@pytest.mark.parametrize("lost_sales", [False, True])
@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ("2027-01-04", (30, "2027-01-05", "2027-01-07")),
        ("2027-01-05", (0, "2027-01-08", "2027-01-07")),
        ("2027-01-07", (40, "2027-01-08", "2027-01-11")),
    ],
)
def test_an_order_lasts_until_the_next_order_day_s_can_arrive(today, expected, lost_sales):
    assert (
        ordered(today=today, on_hand=10, lead_time_days=1, order_weekdays="mon,thu", lost_sales=lost_sales) == expected
    )


def test_an_order_waits_for_a_delivery_day():
    # Next Monday's order comes on Friday the 15th, in 11 days.
    assert ordered(on_hand=40, lead_time_days=1, review_days=7, delivery_weekdays="fri")[:2] == (70, "2027-01-08")


@pytest.mark.parametrize(
    ("closed", "open_days"),
    [
        ({}, 17),
        ({"closed_dates": "2027-01-08/2027-01-18"}, 6),
        ({"closed_weekdays": "sat,sun"}, 13),
        ({"closed_weekdays": "sat-sun", "closed_dates": ["2027-01-08/2027-01-11", "2026-12-25"]}, 11),
    ],
)
def test_a_closed_day_has_no_demand(closed, open_days):
    assert ordered(lead_time_days=10, review_days=7, **closed)[0] == 10 * open_days


def test_a_week_s_demand_already_allows_for_closed_weekdays():
    week = {"mean": 50, "period": "week", "lead_time_days": 7, "review_days": 7, "closed_weekdays": "sat,sun"}
    assert (ordered(**week)[0], ordered(**week, closed_dates="2027-01-05")[0]) == (100, 90)


def test_it_buys_ahead_of_a_shutdown_and_nothing_during_it():
    item = {"on_hand": 30, "lead_time_days": 3, "review_days": 7, "supplier_closed_dates": "2027-01-10/2027-01-31"}
    # The next order goes on 1 February and comes on the 4th, in 31 days.
    assert ordered(**item) == (280, "2027-01-07", "2027-02-01")
    assert ordered(**item, today="2027-01-12") == (0, "2027-02-04", "2027-02-01")


def test_the_lead_time_stands_still_while_the_supplier_is_closed():
    assert ordered(lead_time_days=10, review_days=7, supplier_closed_dates="2027-01-06/2027-01-08")[1] == "2027-01-17"


def test_a_supplier_s_timing_comes_between_the_item_s_own_and_the_request_s():
    items = [{"supplier": "Mill", "lead_time_days": 1}, {"supplier": "mill"}, {"supplier": "Farm"}]
    suppliers = [{"supplier": "Mill", "lead_time_days": 5, "order_weekdays": "mon"}]
    answers = orderbound.replenishments(items, suppliers=suppliers, lead_time_days=2, review_days=1, **ITEM)
    assert [answer.order_quantity for answer in answers] == [80, 120, 30]


@pytest.mark.parametrize(
    ("wrong", "remedy"),
    [
        ({"today": "4/1/2027"}, "as 2026-03-31"),
        ({"order_weekdays": "mon,t"}, "such as mon,thu"),
        ({"closed_weekdays": "mon-sun"}, "at least one day open"),
        ({"closed_dates": "2027-02-30"}, "dates as 2027-01-12"),
        ({"supplier_closed_dates": "2027-01-14/2027-01-12"}, "earlier date first"),
        ({"price_breaks": {"400": 2}, "unit_cost": 1}, "each unit's price"),
        ({"price_breaks": {"400": 2}}, "price below the first break"),
        ({"booked": [-5]}, "0 or more"),
    ],
)
def test_a_wrong_date_weekday_or_break_fails_its_own_row(wrong, remedy):
    answers = orderbound.replenishments([wrong, {}], lead_time_days=1, **ITEM)
    assert (answers.failed.tolist(), answers[1].order_quantity) == ([True, False], 20)
    with pytest.raises(InputError, match=remedy):
        orderbound.replenishment(**ITEM | wrong, lead_time_days=1)
