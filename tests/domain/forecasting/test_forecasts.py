"""Histories that must not fool `auto`, alone or in a pool."""

import datetime

import numpy as np
import pytest
from scipy import optimize, stats

import orderbound
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import FORECAST_ITEM
from orderbound.model.calendar import Calendar, Event

either_way = pytest.mark.parametrize("pool", [False, True])
WEEKLY = {"period": "week", "season_length": 52, "lead_time_days": 42, "fill_rate": 0.95}


def codes(notices):
    return [notice.code for notice in notices]


@either_way
def test_a_sell_out_counts_as_at_least_that_much(pool):
    history = [50, 50, 31, 50, 50, 30, 50, 50, 32, 50]
    asked = {"history": history, "service_level": 0.9, "pool": pool}
    flagged = orderbound.order_quantity(**asked, sold_out=[sold == 50 for sold in history])
    assert flagged.mean > 50
    assert flagged.order_quantity > orderbound.order_quantity(**asked).order_quantity


def test_sell_outs_give_the_mean_that_maximum_likelihood_does(random):
    sales = np.minimum(random.gamma(9, 10, 400), 95)

    def misfit(logs):
        demand = stats.gamma(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -demand.logpdf(sales[sales < 95]).sum() - (sales == 95).sum() * demand.logsf(95)

    best = np.exp(optimize.minimize(misfit, [2, 2]).x.sum())
    answer = orderbound.order_quantity(history=sales, sold_out=sales == 95, method="gamma", service_level=0.9)
    assert answer.mean == pytest.approx(best, rel=0.02)
    assert sales.mean() < 0.93 * best


def test_a_flagged_zero_says_nothing():
    flagged = orderbound.order_quantity(history=[9, 0, 12, 8], sold_out=[0, 1, 0, 0], service_level=0.9)
    unseen = orderbound.order_quantity(history=[9, None, 12, 8], service_level=0.9)
    assert (flagged.mean, flagged.std) == (unseen.mean, unseen.std)


def test_ordering_on_its_own_flagged_sales_does_not_spiral_down(random):
    demand = random.poisson(random.gamma(10, 3, (30, 100))).astype(float)
    sales, flags = demand.copy(), np.zeros(demand.shape, dtype=bool)
    for now in range(20, 100):
        items = {"history": list(sales[:, :now]), "sold_out": list(flags[:, :now])}
        order = orderbound.order_quantities(items, critical_ratio=0.75).columns["order_quantity"]
        sales[:, now], flags[:, now] = np.minimum(order, demand[:, now]), demand[:, now] >= order
    assert order.mean() == pytest.approx(stats.nbinom.ppf(0.75, 10, 0.25), rel=0.06)


@either_way
def test_one_bulk_order_is_no_season(pool):
    histories = [[3] * 46 + [1500] + [3] * after for after in (0, 4, 5, 6, 45, 46, 51)]
    points = [orderbound.replenishment(history=one, pool=pool, **WEEKLY).reorder_point for one in histories]
    assert min(points) >= 18
    assert max(points) <= 35


@either_way
@pytest.mark.parametrize("seed", range(4))
def test_no_answer_leaps_when_a_history_gains_an_ordinary_period(seed, pool):
    random = np.random.default_rng(seed)
    season = (7, 12, 52, 52)[seed]
    usual = random.choice([3, 20, 400], (12, 1))
    table = random.poisson(usual * random.gamma(16, 1 / 16, (12, 2 * season + 8))).astype(float)
    table[np.arange(8), random.integers(0, season - 2, 8)] *= 300
    lengths = [*range(season - 2, season + 4), *range(2 * season - 3, 2 * season + 3)]
    for length in (length for length in lengths if length >= 10):
        table[:, length] = usual[:, 0]
        before, after = (
            orderbound.replenishments(
                {"history": list(table[:, :end])}, pool=pool, **WEEKLY | {"season_length": season}
            )
            for end in (length, length + 1)
        )
        change = after.columns["reorder_point"] / before.columns["reorder_point"]
        assert change.min() > 0.65, length
        assert change.max() < 1.35, length


@either_way
def test_a_dead_item_fades(pool):
    def level(silence):
        item = {"history": [10] + [0] * silence, "period": "month", "lead_time_days": 30, "fill_rate": 0.95}
        return orderbound.replenishment(**item, pool=pool)

    assert level(96).reorder_point < level(48).reorder_point < 10
    assert (level(200).order_quantity, level(200).maximum) == (0, 0)
    assert "dormant" in codes(level(200).warnings)


@either_way
@pytest.mark.parametrize("since", range(10))
def test_an_item_that_sells_ten_every_tenth_day_is_stocked_for_one_sale(since, pool):
    answer = orderbound.order_quantity(history=([0] * 9 + [10]) * 12 + [0] * since, service_level=0.95, pool=pool)
    assert 10 <= answer.order_quantity <= 12
    assert answer.warnings == []


def test_zeros_before_a_launch_are_left_out_by_auto_and_named_for_other_methods():
    history = [0] * 30 + [10, 12, 9, 11, 8, 10]
    (forecast,) = orderbound.forecast([{"history": history}])
    assert forecast.mean[0] == pytest.approx(10, rel=0.05)
    assert (forecast.history[:30], codes(forecast.shaped_by)[:1]) == ([None] * 30, ["launch"])
    assert "zeros_before_launch" in codes(
        orderbound.order_quantity(history=history, method="normal", fill_rate=0.9).warnings
    )


def test_a_trend_is_followed_and_damped():
    (forecast,) = orderbound.forecast([{"history": range(20, 80, 2)}], horizon=40)
    assert forecast.mean[0] == pytest.approx(80, rel=0.03)
    assert (np.diff(forecast.mean) > 0).all()
    assert (np.diff(forecast.mean, 2) < 0).all()


@either_way
def test_a_promotion_lifts_its_own_periods_and_no_others(random, pool):
    depth = random.choice([0, 0, 0, 0.2, 0.4], (40, 62))
    depth[:, -3:] = [0.4, 0, 0.4]
    items = {"history": list(random.poisson(50 * np.exp(3 * depth))[:, :60]), "promotion": list(depth)}
    means = np.array([one.mean for one in orderbound.forecast(items, horizon=3, pool=pool)])
    assert means.mean(axis=0) == pytest.approx([50, 50 * np.exp(1.2), 50], rel=0.04)


def test_a_first_promotion_borrows_the_catalogues_effect_or_is_warned_of(random):
    promotion = np.tile(np.arange(41) % 5 == 0, (30, 1)).astype(float)
    promotion[0, :40] = 0
    items = {"history": list(random.poisson(40 * 2**promotion)[:, :40]), "promotion": list(promotion)}
    pooled, alone = (orderbound.forecast(items, pool=pool)[0] for pool in (True, False))
    assert (pooled.mean[0], codes(pooled.warnings)) == (pytest.approx(80, rel=0.12), [])
    assert (alone.mean[0], codes(alone.warnings)) == (pytest.approx(40, rel=0.12), ["unknown_effect"])


def test_events_are_learnt_by_name_or_take_their_own_uplift(random):
    start, day = datetime.date(2026, 6, 1), datetime.timedelta(1)
    fairs = [Event("fair", start - back * day, start - back * day) for back in (80, 60, 41, 17, -1)]
    closed = Event("closed", start + 2 * day, start + 2 * day, sku="A", uplift=0.0)
    history = random.poisson(100, 100)
    history[[20, 40, 59, 83]] = random.poisson(300, 4)
    items = Items.from_records([{"sku": sku, "history": history} for sku in "AB"], FORECAST_ITEM)
    a, b = orderbound.forecast(Batch(items, dates=Calendar("day", start, (*fairs, closed))), horizon=3)
    assert a.mean == pytest.approx([100, 300, 0], rel=0.1, abs=0.01)
    assert b.mean == pytest.approx([100, 300, 100], rel=0.1)
    assert (codes(a.shaped_by).count("event"), a.period_starts[1]) == (2, "2026-06-02")


@pytest.mark.parametrize(
    ("fields", "field", "code"),
    [
        ({"sold_out": [True]}, "sold_out", "wrong_length"),
        ({"promotion": [0, 1]}, "promotion", "wrong_length"),
        ({"promotion": [0, -1, 0]}, "promotion", "out_of_range"),
        ({"history": None, "mean": 3, "std": 1, "promotion": [1]}, "promotion", "conflict"),
        ({"forecast": [3]}, "forecast", "conflict"),
    ],
)
@either_way
def test_a_wrong_list_names_its_field_and_spares_the_batch(fields, field, code, pool):
    good = {"history": [3, 5, 4]}
    wrong, answer = orderbound.order_quantities([good | fields, good], service_level=0.9, pool=pool)
    assert (wrong.problems[0].field, wrong.problems[0].code) == (field, code)
    assert answer.mean == pytest.approx(4, abs=0.2)


def test_periods_that_a_whole_pool_did_not_observe_teach_it_nothing():
    items = [{"history": ([100] * 5 + [0, 0]) * 15 + [100] * 5 + [None, None]}] * 2
    assert orderbound.forecast(items, horizon=5, season_length=7, pool=True)[0].mean == pytest.approx(
        [100] * 5, rel=0.02
    )


@either_way
def test_days_that_never_sell_do_not_make_the_others_erratic(random, pool):
    items = {"history": list(random.poisson([100, 100, 100, 100, 100, 0, 0] * 16, (20, 112)))}
    answers = orderbound.order_quantities(items, season_length=7, service_level=0.95, pool=pool)
    assert answers.columns["std"].mean() == pytest.approx(10, rel=0.2)


def test_a_promotion_that_sold_out_early_does_not_lower_its_effect():
    item = {"history": [20, 22, 19, 60, 20, 23, 8, 20, 5, 21], "promotion": [0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 1]}
    (forecast,) = orderbound.forecast([item | {"sold_out": [sold < 10 for sold in item["history"]]}])
    assert forecast.mean == pytest.approx([60], rel=0.1)


def test_a_promotion_far_deeper_than_any_before_is_not_extrapolated():
    (forecast,) = orderbound.forecast(
        [{"history": [20, 22, 30, 19, 21, 31, 20], "promotion": [0, 0, 0.1, 0, 0, 0.1, 0, 1]}]
    )
    assert 30 < forecast.mean[0] < 45
    assert "unknown_effect" in codes(forecast.warnings)


def test_a_level_that_bulk_orders_lift_above_all_sales_is_warned_of():
    answer = orderbound.replenishment(history=[3] * 40 + [1500, 3, 3, 3, 3, 3] * 2, **WEEKLY, max_level=1e6)
    assert "above_all_sales" in codes(answer.warnings)
