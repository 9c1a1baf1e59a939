"""An empty shelf, against an item that has stopped selling."""

import pytest

import orderbound

STEADY = [28, 31, 25, 30] * 25


def four_weeks(history, **fields):
    answer = orderbound.replenishment(
        history=history, period="week", lead_time_days=21, review_days=7, fill_rate=0.95, **fields
    )
    return answer.span_mean, [warning.code for warning in answer.warnings]


def test_zeros_with_no_stock_are_a_sell_out():
    assert four_weeks([*STEADY, 0, 0], on_hand=0) == (pytest.approx(114, rel=0.02), ["presumed_sold_out"])


@pytest.mark.parametrize("known", [{"on_hand": 40}, {}, {"on_hand": 0, "sold_out": [False] * 103}])
def test_zeros_with_stock_on_the_shelf_are_a_real_stop(known):
    mean, codes = four_weeks([*STEADY, 0, 0, 0], **known)
    assert mean < 70
    assert codes == ["demand_stopped"]


def test_zeros_after_which_sales_came_back_are_a_sell_out():
    assert four_weeks([*STEADY, 0, 0, 0, 29], on_hand=40) == (pytest.approx(114, rel=0.02), [])


def test_an_item_that_has_been_silent_for_half_a_year_is_not_bought_again():
    assert four_weeks(STEADY + [0] * 26, on_hand=0)[0] < 10


def test_zeros_that_chance_or_the_season_explains_stay():
    slow, closed = [0, 2, 0, 0, 1] * 20 + [0, 0], ([30] * 46 + [0] * 6) * 2 + [30] * 46
    assert four_weeks(slow, on_hand=0) == four_weeks(slow, on_hand=5)
    assert four_weeks(closed, season_length=52)[0] < 40
