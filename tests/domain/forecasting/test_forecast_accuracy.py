"""The forecaster against invented demand whose truth is known."""

import numpy as np
import pytest

import orderbound

either_way = pytest.mark.parametrize("pool", [False, True])


def forecasts(table, **fields):
    answers = orderbound.forecast({"history": list(table)}, **fields)
    return np.array([one.mean for one in answers]), np.array([one.std for one in answers])


def relative_error(mean, truth):
    return np.sqrt(np.mean((mean / truth - 1) ** 2))


def test_a_pool_lends_its_season_to_slow_and_to_new_items(random):
    season = 1 + 2 * np.exp(-(((np.arange(108) % 52 - 2) / 2) ** 2))
    truth = random.gamma(4, 0.5, (400, 1)) * season
    table = random.poisson(truth).astype(float)[:, :104]
    table[:50, :84] = np.nan
    pooled, alone = (forecasts(table, season_length=52, horizon=4, pool=pool)[0] for pool in (True, False))
    assert relative_error(pooled, truth[:, 104:]) < 0.25 < 0.4 < relative_error(alone, truth[:, 104:])
    assert pooled[:50].sum(axis=0) == pytest.approx(truth[:50, 104:].sum(axis=0), rel=0.15)


def test_a_pool_invents_nothing_in_steady_demand(random):
    truth = random.gamma(4, 10, (300, 1))
    mean, std = forecasts(random.poisson(truth, (300, 104)), season_length=52, horizon=3, pool=True)
    assert relative_error(mean, truth) < 0.035
    assert np.mean(std**2 / truth) == pytest.approx(1, rel=0.15)


@either_way
def test_the_spread_follows_a_change_in_the_noise(random, pool):
    calm, wild = random.normal(200, 5, (200, 150)), random.normal(200, 30, (200, 150))
    assert forecasts(np.hstack([calm, wild[:, :60]]), pool=pool)[1].mean() == pytest.approx(30, rel=0.15)
    assert forecasts(np.hstack([wild, calm]), pool=pool)[1].mean() < 8


def invented(kind, random, shape):
    drift = np.exp(np.cumsum(random.normal(0, 0.06, shape), axis=1))
    level = random.gamma(3, 20, (shape[0], 1))
    return {
        "steady": lambda: level * random.gamma(4, 1 / 4, shape),
        "drifting": lambda: random.poisson(level * drift),
        "slow": lambda: random.poisson(level / 100, shape),
        "lumpy": lambda: (random.random(shape) < 0.3) * (1 + random.poisson(level * random.gamma(2, 0.1, shape))),
    }[kind]()


@either_way
@pytest.mark.parametrize("span", [1, 8])
@pytest.mark.parametrize("kind", ["steady", "drifting", "slow", "lumpy"])
def test_a_service_level_is_covered_over_its_span(kind, span, pool, random):
    demand = invented(kind, random, (1500, 60 + span))
    asked = {"period": "day", "lead_time_days": span - 1, "service_level": 0.95, "pool": pool}
    points = orderbound.replenishments({"history": list(demand[:, :60])}, **asked).columns["reorder_point"]
    assert (0.94 if pool else 0.92) <= np.mean(demand[:, 60:].sum(axis=1) <= points) <= 0.99


def test_a_pool_raises_a_target_that_its_past_missed_and_says_when_that_is_not_enough(random):
    def answer(share_of_rushes):
        table = random.poisson(np.where(random.random((200, 70)) < share_of_rushes, 240, 100))
        asked = {"period": "day", "lead_time_days": 0, "service_level": 0.99, "pool": True}
        return orderbound.replenishments({"history": list(table)}, **asked)[0]

    steady, rushed = answer(0), answer(0.03)
    assert steady.planned_target < 0.995 < rushed.planned_target
    assert (steady.warnings, [warning.code for warning in rushed.warnings]) == ([], ["target_doubtful"])


def test_a_pooled_forecast_depends_on_neither_the_order_of_rows_nor_the_horizon(random):
    table = random.gamma(2, random.gamma(2, 5, (60, 1)), (60, 40))
    mean, _ = forecasts(table, season_length=12, pool=True, horizon=2)
    assert forecasts(table[::-1], season_length=12, pool=True, horizon=30)[0][::-1, :2] == pytest.approx(mean, rel=1e-9)
    assert (forecasts(table, season_length=12, pool=True, horizon=2)[0] == mean).all()


def test_one_item_of_a_pool_can_be_asked_for(random):
    items = {"sku": list("ABCDEF"), "history": list(random.poisson(9, (6, 30)))}
    assert list(orderbound.forecast(items, pool=True, only_sku="C")) == [orderbound.forecast(items, pool=True)["C"]]
    with pytest.raises(orderbound.InputError, match="no item has the sku 'Z'"):
        orderbound.forecast(items, only_sku="Z")
