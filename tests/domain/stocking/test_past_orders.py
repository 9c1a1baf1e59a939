"""Lead times learnt from past orders."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import orderbound
from orderbound.fields.items import Items
from orderbound.fields.tables import STOCK_TABLES
from orderbound.fields.vocabulary import STOCKED_ITEM
from orderbound.forecasting.lead_times import _moments_beyond
from orderbound.stocking.past_orders import with_past_orders

TODAY = date(2026, 3, 31)
POLICY = {"mean": 10, "std": 0, "period": "day", "service_level": 0.95, "today": str(TODAY)}


def order(ago, days, supplier="Mill", sku=None):
    """Placed so many days ago. It is open if `days` is None."""
    received = None if days is None else str(TODAY + timedelta(days - ago))
    return {"supplier": supplier, "sku": sku, "order_date": str(TODAY - timedelta(ago)), "received_date": received}


def weekly(days, first=60, count=40, **names):
    return [order(first + 7 * week, days, **names) for week in range(count)]


def learnt(orders, *items):
    """Each item's mean, standard deviation and warnings."""
    given = Items.from_records([{"today": str(TODAY)} | one for one in items or [{"supplier": "Mill"}]], STOCKED_ITEM)
    found, _ = with_past_orders(given, Items.from_records(orders, STOCK_TABLES["past_orders"]))
    codes = [{notice.code for notice in found.report.notices().get(row, ())} for row in range(found.size)]
    return list(zip(found["lead_time_days"], found["lead_time_std_days"], codes, strict=True))


def test_the_order_is_that_of_the_learnt_lead_time_and_spread():
    """One order of 10 days has the prior's cv of 0.8, and as much variance again for the error of its mean."""
    (answer,) = orderbound.replenishments([{"supplier": " mILL"}], past_orders=[order(30, 10)], **POLICY)
    stated = orderbound.replenishment(lead_time_days=10, lead_time_std_days=round(8 * 2**0.5, 2), **POLICY)
    assert answer.order_quantity == stated.order_quantity > 110
    assert "few_past_orders" in {warning.code for warning in answer.warnings}


def test_the_lines_of_one_order_are_no_more_certain_than_one_line():
    assert learnt([order(30, 10, sku=str(line)) for line in range(50)]) == learnt([order(30, 10)])


def test_an_order_half_a_year_older_counts_half():
    ((mean, _, _),) = learnt([order(50, 10), order(230, 40)])
    assert mean == pytest.approx((10 + 40 / 2) / 1.5)


def test_open_orders_take_away_the_bias_of_those_that_arrived_first():
    random, suppliers = np.random.default_rng(1), [f"S{number}" for number in range(100)]
    draws = [(ago, round(random.gamma(9, 10)), name) for name in suppliers for ago in range(2, 200, 2)]
    found = learnt([order(*draw) for draw in draws], *({"supplier": name} for name in suppliers))
    mean, std = np.mean([one[:2] for one in found], axis=0)
    assert np.mean([days for ago, days, _ in draws if days <= ago]) < 84
    assert mean == pytest.approx(90, rel=0.02)
    # The gamma's is 30, and what is not yet known adds to it.
    assert 30 < std < 37


@pytest.mark.parametrize("count", [3, 10, 40])
def test_the_90th_percentile_covers_the_next_order(count):
    random, suppliers = np.random.default_rng(2), [f"S{number}" for number in range(400)]
    orders = [order(40 + 14 * n, round(random.gamma(4, 7.5)), name) for name in suppliers for n in range(count)]
    mean, std = np.array([one[:2] for one in learnt(orders, *({"supplier": name} for name in suppliers))]).T
    level = stats.gamma.ppf(0.9, (mean / std) ** 2, scale=std**2 / mean)
    assert 0.86 < stats.gamma.cdf(level, 4, scale=7.5).mean() < 0.96


@pytest.mark.parametrize("age", [0, 10, 30, 120])
def test_what_is_expected_of_an_open_order_is_the_gammas(age):
    gamma = stats.gamma(4, scale=7.5)
    expected = [gamma.expect(lambda days, power=power: days**power, lb=age, conditional=True) for power in (1, 2)]
    assert np.ravel(_moments_beyond(*np.array([[30.0], [15.0], [age]]))) == pytest.approx(expected)


def test_an_item_has_its_own_lead_time_or_borrows_its_suppliers():
    orders = [*weekly(10, sku="FAST"), *weekly(50, sku="SLOW"), order(60, 10, sku="ONCE"), *weekly(3, supplier="Farm")]
    items = [{"supplier": "Mill", "sku": sku} for sku in ("FAST", "SLOW", "NEW", "ONCE")]
    fast, slow, new, once, by_sku = learnt(orders, *items, {"sku": "SLOW"})
    assert [fast[0], slow[0], new[0], new[1]] == pytest.approx([10, 50, 30, 20], abs=1.5)
    assert 15 < once[0] < new[0]
    assert by_sku == slow


def test_each_item_knows_only_what_had_happened_by_its_today():
    then, past = {"supplier": "Mill", "today": str(TODAY - timedelta(50))}, weekly(10, first=70)
    earlier, now = learnt([*past, order(65, 30), order(40, 35)], then, {"supplier": "Mill"})
    assert [earlier] == learnt([*past, order(65, None)], then)
    assert now[0] > earlier[0] > 10


def test_a_forgotten_order_is_left_out_and_warned_of():
    ((mean, std, _),) = learnt(weekly(10))
    assert learnt([*weekly(10), order(200, None)]) == [(mean, std, {"overdue_past_orders"})]


def test_a_supplier_that_has_stalled_gets_a_longer_but_bounded_lead_time():
    ((mean, std, codes),) = learnt([order(900, 10), *weekly(None)])
    assert 34 < mean < 300 and std < 2 * mean
    assert codes == {"overdue_past_orders", "few_past_orders", "old_past_orders"}


def test_a_stated_lead_time_stays_and_is_warned_of_if_it_differs_much():
    items = [{"supplier": "Mill", "lead_time_days": 7}, {"supplier": "Mill", "lead_time_days": 19}]
    items += [{"supplier": "Farm"}, {"supplier": "Other", "lead_time_days": 2}]
    orders, suppliers = weekly(20) + weekly(20, supplier="Farm"), [{"supplier": "Farm", "lead_time_days": 40}]
    answers = orderbound.replenishments(items, past_orders=orders, suppliers=suppliers, **POLICY)
    assert [answer.order_quantity for answer in answers] == [80, 200, 410, 30]
    said = [[one.message for one in answer.warnings if one.code == "lead_time_differs"] for answer in answers]
    assert [len(messages) for messages in said] == [1, 0, 1, 0]
    assert "of 7 days" in said[0][0] and "show 20," in said[0][0]


def test_an_item_with_nothing_to_learn_from_fails_alone():
    items = [{"supplier": name} for name in ("Mill", "Mil", "Open", "Later", None)]
    orders = [*weekly(10), order(5, None, "Open"), order(-5, 1, "Later")]
    good, *failures = orderbound.replenishments(items, past_orders=orders, **POLICY)
    assert good.lead_time_days == 10
    assert [[problem.field for problem in one.problems] for one in failures] == [["lead_time_days"]] * 4
    assert "'Mil'" in failures[0].problems[0].message


@pytest.mark.parametrize(
    ("wrong", "remedy"),
    [
        (order(25, -3), "received_date is before order_date"),
        (order(25, 1) | {"received_date": "soon"}, "2026-03-31"),
        (order(25, 1) | {"order_date": None}, "order_date is missing"),
        (order(25, 1, None), "supplier is missing"),
    ],
)
def test_a_wrong_row_is_named_and_loses_nothing_else(wrong, remedy):
    answers = orderbound.replenishments([{"supplier": "Mill"}], past_orders=[*weekly(10), wrong], **POLICY)
    (message,) = [warning.message for warning in answers.warnings if warning.code == "wrong_past_order"]
    assert "entry 41" in message and remedy in message
    assert answers[0].lead_time_days == 10
    assert np.isnan(learnt([wrong])[0][0])


def test_orders_that_arrive_on_their_day_give_no_lead_time():
    (answer,) = orderbound.replenishments([{"supplier": "Mill"}], past_orders=weekly(0), **POLICY)
    assert (answer.lead_time_days, answer.order_quantity) == (0, 10)


def test_a_replay_says_that_its_lead_times_are_todays():
    item = {"supplier": "Mill", "history": [5] * 30, "today": str(TODAY)}
    replay = orderbound.replay([item], past_orders=weekly(7), period="week", service_level=0.9)
    assert any("a replay uses" in warning.message for warning in replay.results.warnings)
