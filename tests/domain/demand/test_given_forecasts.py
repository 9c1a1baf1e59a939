"""Counts, the caller's own forecast or quantiles, and a horizon."""

import numpy as np
import pytest
from scipy import stats

import orderbound

UNITS = np.arange(3000)
COUNTS = [
    ({"method": "poisson", "mean": 0.3}, stats.poisson(0.3)),
    ({"method": "poisson", "mean": 420}, stats.poisson(420)),
    ({"method": "negative_binomial", "mean": 5, "variance": 30}, stats.nbinom(1, 1 / 6)),
    ({"method": "negative_binomial", "mean": 2, "variance": 42}, stats.nbinom(0.1, 1 / 21)),
]


def shortage(demand, stock):
    return np.maximum(UNITS - stock, 0) @ demand.pmf(UNITS)


@pytest.mark.parametrize(("fields", "demand"), COUNTS)
@pytest.mark.parametrize("target", [0.2, 0.9, 0.999])
def test_counts_are_exact(fields, demand, target):
    for aim in ("service_level", "critical_ratio"):
        answer = orderbound.order_quantity(**fields, **{aim: target})
        assert answer.order_quantity == demand.ppf(target)
        assert answer.worst_case_shortage == pytest.approx(shortage(demand, answer.order_quantity), rel=1e-8)
    order = orderbound.order_quantity(**fields, fill_rate=target).order_quantity
    assert shortage(demand, order) <= (1 - target) * demand.mean() * (1 + 1e-9) < shortage(demand, order - 1)


def test_a_spread_that_a_count_cannot_have_is_warned_of():
    for method, code in (("poisson", "ignored_field"), ("negative_binomial", "unsuited_family")):
        answer = orderbound.order_quantity(method=method, mean=9, std=1, service_level=0.9)
        assert (answer.std, [warning.code for warning in answer.warnings]) == (3, [code])


def test_the_order_is_the_callers_own_quantile():
    quantiles = {"0.1": 60, "0.5": 100, "0.9": 170}
    for chance, quantity in quantiles.items():
        assert orderbound.order_quantity(
            quantiles=quantiles, service_level=float(chance)
        ).order_quantity == pytest.approx(quantity)


def test_a_normals_quantiles_give_the_normal_cut_off_at_zero():
    answer = orderbound.order_quantity(
        quantiles={p: stats.norm.ppf(p, 20, 15) for p in (0.2, 0.6, 0.7)}, critical_ratio=0.99
    )
    demand = stats.norm(20, 15)
    mean = demand.expect(lambda x: x, lb=0)
    assert answer.order_quantity == pytest.approx(demand.ppf(0.99))
    assert (answer.mean, answer.std**2) == pytest.approx((mean, demand.expect(lambda x: x * x, lb=0) - mean**2))
    assert answer.worst_case_shortage == pytest.approx(
        demand.expect(lambda x: x - demand.ppf(0.99), lb=demand.ppf(0.99))
    )


@pytest.mark.parametrize("quantiles", [{"0.5": 1}, {"0.1": 5, "0.9": 4}, {"50": 1, "90": 2}, {"0.1": -1, "0.9": 4}])
def test_wrong_quantiles_are_refused(quantiles):
    with pytest.raises(orderbound.InputError, match="quantiles"):
        orderbound.order_quantity(quantiles=quantiles, service_level=0.9)


def test_each_period_of_a_horizon_has_the_order_that_it_would_have_alone():
    shared = {"cv": 0.4, "unit_cost": 3, "price": 12, "pack_size": 2}
    answer = orderbound.order_quantity(forecast=[10, 0, 30], horizon=4, on_hand=5, **shared)
    alone = [{"mean": 10, "on_hand": 5}, {"mean": 0}, {"mean": 30}, {"mean": 30}]
    expected = [orderbound.order_quantity(**one, **shared) for one in alone]
    assert [(one.order_quantity, one.worst_case_cost) for one in answer.periods] == [
        (one.order_quantity, one.worst_case_cost) for one in expected
    ]
    assert [warning.code for warning in answer.warnings] == ["short_forecast"]


def test_a_kitchen_gets_its_week(random):
    week = np.array([20, 20, 20, 30, 60, 90, 5])
    items = [{"history": random.poisson(np.tile(week, 20))}, {"mean": -1, "std": 1}]
    answer, failure = orderbound.order_quantities(items, season_length=7, horizon=7, critical_ratio=0.5)
    assert [one.order_quantity for one in answer.periods] == pytest.approx(week, rel=0.15, abs=2)
    assert (answer.order_quantity, failure.problems[0].field) == (answer.periods[0].order_quantity, "mean")


def test_a_replenishment_sums_the_callers_forecast():
    answer = orderbound.replenishment(
        forecast=[10, 20, 40, 80], std=3, period="week", lead_time_days=10.5, review_days=7, fill_rate=0.9
    )
    assert (answer.span_mean, answer.span_std) == pytest.approx((50, 3 * 2.5**0.5))
