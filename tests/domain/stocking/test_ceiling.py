"""No absurd order from `auto`."""

import numpy as np
import pytest

import orderbound

WEEKLY = {"period": "week", "lead_time_days": 42, "review_days": 7, "fill_rate": 0.95}
BULK = [3] * 30 + [1500] + [3] * 9 + [1500] + [3] * 11


def messages(answer):
    return {warning.code: warning.message for warning in answer.warnings}


@pytest.mark.parametrize("lost_sales", [False, True])
def test_no_level_passes_three_times_the_most_sold_in_such_a_span(lost_sales, random):
    table = np.round(random.lognormal(0, 2, (150, 52))) * (random.random((150, 52)) < 0.3)
    table[:, 0] = 1
    asked = WEEKLY | {"fill_rate": 0.99, "pool": True, "lost_sales": lost_sales}
    held, lifted = (
        orderbound.replenishments({"history": list(table)}, **asked, **more) for more in ({}, {"max_level": 1e9})
    )
    peaks = np.array([np.convolve(row, np.ones(7)).max() for row in table])
    assert (held.columns["reorder_point"] <= 3 * peaks).all()
    assert (held.columns["order_quantity"] <= 3 * peaks).all()
    binds = lifted.columns["reorder_point"] > 3 * peaks + 1
    assert binds.sum() > 20
    for answer in (held[int(row)] for row in np.flatnonzero(binds)):
        assert answer.expected_fill_rate < 0.99
        assert f"fill rate is {round(answer.expected_fill_rate, 3):g};" in messages(answer)["ceiling_reached"]
    assert all("target_doubtful" in messages(answer) for answer in held)


def test_a_promotion_or_a_launch_lifts_the_ceiling():
    promoted = {"history": [10, 9, 60, 11, 10, 9, 10, 11, 10, 10] * 5, "promotion": [0, 0, 1, *[0] * 7] * 5 + [1] * 7}
    assert orderbound.replenishment(**promoted, **WEEKLY).reorder_point > 3 * 121
    assert (
        orderbound.replenishment(history=[0] * 40 + [50, 55, 52], **WEEKLY | {"lead_time_days": 84}).reorder_point
        > 3 * 157
    )


def test_two_bulk_orders_are_stocked_once_and_can_be_set_aside():
    answer, without = (orderbound.replenishment(history=BULK, **WEEKLY, **more) for more in ({}, {"bulk_above": 30}))
    assert answer.reorder_point <= 3000 + 3 * 21
    assert without.reorder_point == 21
    assert "would be 21;" in messages(answer)["bulk_orders"]
    assert "bulk_above to 30" in messages(answer)["bulk_orders"]
    assert orderbound.replenishment(history=BULK, **WEEKLY, bulk_above=30, method="gamma").mean == 3


def test_setting_every_period_aside_is_refused():
    with pytest.raises(orderbound.InputError, match="every period of history is above bulk_above"):
        orderbound.replenishment(history=BULK, **WEEKLY, bulk_above=2)


def test_a_replay_with_bulk_above_and_no_history_asks_for_one():
    [failure] = orderbound.replay([{"mean": 3, "std": 1}], **WEEKLY, bulk_above=30).results
    assert "history is missing" in failure.problems[0].message


@pytest.mark.parametrize("stock", [{}, {"on_hand": 0}])
@pytest.mark.parametrize("aim", ["fill_rate", "service_level"])
def test_a_part_that_has_not_sold_for_years_gets_its_largest_sale_at_most(aim, stock):
    answer = orderbound.replenishment(
        history=[3, 2, 4] + [0] * 48, period="month", lead_time_days=270, **{aim: 0.95}, **stock
    )
    assert answer.reorder_point <= 4


def test_a_least_order_of_years_of_demand_is_warned_of():
    item = {"mean": 10 / 12, "std": 1, "period": "month", "lead_time_days": 30, "fill_rate": 0.95}
    assert "100 years" in messages(orderbound.replenishment(**item, min_order=1000))["years_of_stock"]
    assert "years_of_stock" not in messages(orderbound.replenishment(**item, min_order=10))
