import numpy as np
import pytest
from scipy import stats

import orderbound

HISTORY = [12, 7, None, 15, 9, 22, 4, 11, 13, 8, 30]
SEEN = np.array([value for value in HISTORY if value is not None], dtype=float)


def auto(history, **fields):
    return orderbound.order_quantity(history=history, critical_ratio=0.9, **fields)


def test_moments_come_from_the_observed_values_in_the_window():
    whole, recent = auto(HISTORY, method="normal"), auto(HISTORY, method="normal", window=4)
    assert (whole.mean, whole.std) == pytest.approx((SEEN.mean(), SEEN.std(ddof=1)))
    assert (recent.mean, recent.std) == pytest.approx((SEEN[-4:].mean(), SEEN[-4:].std(ddof=1)))


def test_adjusted_uses_the_samples_kappa_unless_told_otherwise():
    assert auto(HISTORY, method="adjusted").kappa == pytest.approx(orderbound.parameters(sample=SEEN).kappa)
    assert auto(HISTORY, method="adjusted", families="uniform").kappa == pytest.approx(0.75)
    assert auto(HISTORY, method="adjusted", kappa=0.9).kappa == 0.9


@pytest.mark.parametrize("level", [0.1, 0.3, 0.35, 0.7, 0.9, 0.91])
def test_empirical_is_the_samples_own_quantile(level):
    answer = orderbound.order_quantity(history=HISTORY, method="empirical", service_level=level)
    assert answer.order_quantity == np.sort(SEEN)[int(np.ceil(round(level * 10, 9))) - 1]
    assert answer.worst_case_shortage == pytest.approx(np.maximum(SEEN - answer.order_quantity, 0).mean())


def test_whole_numbers_order_whole_units():
    assert auto(HISTORY).order_quantity % 1 == 0
    fractional = auto(SEEN + 0.5)
    assert fractional.order_quantity == pytest.approx(fractional.target_stock)


@pytest.mark.parametrize("method", ["auto", "adjusted", "empirical", "gamma", "mean_mad"])
def test_no_demand_orders_nothing_and_constant_demand_orders_it(method):
    idle = auto([0, 0, 0], method=method)
    assert (idle.order_quantity, idle.worst_case_shortage, idle.distribution_free_fill_rate) == (0, None, None)
    assert auto([0.1] * 30, method=method, season_length=7).order_quantity == 0.1


def test_auto_works_from_one_observation():
    answer = auto([8])
    assert (answer.method, answer.mean) == ("auto", 8)
    assert 8 < answer.order_quantity < 30


def test_auto_follows_a_new_level_and_finds_the_noise(random):
    answers = orderbound.order_quantities(
        {"history": [*np.hstack([random.normal(50, 5, (200, 60)), random.normal(100, 5, (200, 12))])]},
        service_level=0.9,
    )
    assert answers.columns["mean"].mean() == pytest.approx(100, abs=2)
    steady = orderbound.order_quantities({"history": [*random.normal(100, 10, (200, 80))]}, service_level=0.9)
    assert steady.columns["std"].mean() == pytest.approx(10, rel=0.1)


def test_auto_takes_one_leap_for_a_bulk_order_and_more_for_a_new_level(random):
    usual = list(random.poisson(10, 30))
    for after in (0, 4, 12):
        assert 10 < auto([*usual, 1000, *usual[:after]]).order_quantity < 3 * max(usual)
    assert auto(usual + [1000] * 6).mean == pytest.approx(1000, rel=0.1)


def test_auto_keeps_a_sharp_seasonal_peak(random):
    history = random.poisson(([10] * 11 + [200]) * 4)[:-1]
    assert auto(history, season_length=12).mean == pytest.approx(200, rel=0.2)


def test_auto_keeps_its_place_in_the_season_across_gaps(random):
    pattern = np.array([10, 10, 10, 10, 20, 50, 5])
    for length in range(70, 77):
        history = random.poisson(np.resize(pattern, length) * 10) / 10
        history[[3, 20, 41]] = np.nan
        assert auto(history, season_length=7).mean == pytest.approx(pattern[length % 7], rel=0.2)


def test_auto_invents_no_season_and_chases_no_slow_mover(random):
    def error(table, truth, **fields):
        means = orderbound.order_quantities({"history": [*table]}, service_level=0.9, **fields).columns["mean"]
        return np.sqrt(np.mean((means - truth) ** 2))

    assert error(random.normal(100, 10, (300, 60)), 100, season_length=12) < 4
    slow = random.poisson(0.2, (300, 50))
    assert error(slow, 0.2) < np.sqrt(np.mean((slow[:, -12:].mean(axis=1) - 0.2) ** 2))


def test_auto_scales_with_demand_that_is_not_counted_in_whole_units():
    assert auto((SEEN + 0.1) * 123456.7, season_length=3).target_stock == pytest.approx(
        auto(SEEN + 0.1, season_length=3).target_stock * 123456.7
    )


def test_the_backtest_matches_a_replay_by_hand(random):
    history = random.gamma(3, 10, 30)
    costs = {"unit_cost": 1, "price": 5, "on_hand": 500}
    result = orderbound.backtest([{"history": history}], methods=["auto"], test_periods=6, **costs)
    orders = np.array([stats.norm.ppf(0.8, history[:now].mean(), history[:now].std(ddof=1)) for now in range(24, 30)])
    short, over = np.maximum(history[24:] - orders, 0), np.maximum(orders - history[24:], 0)
    ours, normal = result.methods
    assert (normal.method, normal.cost) == ("normal", pytest.approx((4 * short + over).sum()))
    assert normal.fill_rate == pytest.approx(1 - short.sum() / history[24:].sum())
    assert normal.service_level == pytest.approx((short == 0).mean())
    assert ours.cost_vs_normal == pytest.approx(ours.cost / normal.cost)


def test_the_backtest_cannot_see_ahead():
    result = orderbound.backtest([{"history": [5] * 20 + [1005]}], test_periods=3, critical_ratio=0.9)
    assert [score.cost for score in result.methods] == pytest.approx([900] * 6)


def test_the_backtest_names_the_items_that_it_cannot_replay():
    short, unaimed, good = orderbound.backtest(
        [{"history": [1, 2], "service_level": 0.9}, {"history": HISTORY}, {"history": HISTORY, "service_level": 0.9}]
    ).results
    assert (short.problems[0].code, unaimed.problems[0].code, good.periods) == ("too_short", "missing", 8)


def test_a_forecast_is_the_same_to_the_last_digit_in_any_batch(random):
    items = [{"history": random.choice([0, 0, 17, 50], 5), "season_length": 2} for _ in range(200)]
    assert list(orderbound.order_quantities(items, critical_ratio=0.9)) == [auto(**item) for item in items]
