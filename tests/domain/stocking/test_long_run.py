"""The stated figures under lost sales, against a plain loop that follows order_quantity."""

import numpy as np
import pytest

import orderbound
from shops import follow, gamma

LOST = {"lost_sales": True, "method": "gamma"}


def assert_true_and_on_target(item, random, **size):
    fill_rate, service_level, stock, answer = follow(item, gamma(item, random), random, **size)
    assert answer.expected_fill_rate == pytest.approx(fill_rate, abs=0.015)
    assert answer.expected_service_level == pytest.approx(service_level, abs=0.03)
    assert answer.expected_stock == pytest.approx(stock, rel=0.1)
    over = fill_rate - item["fill_rate"] if "fill_rate" in item else service_level - item["service_level"]
    assert over > -0.012
    assert over < 0.025 or "target_exceeded" in [warning.code for warning in answer.warnings]


@pytest.mark.slow
@pytest.mark.parametrize(
    "item",
    [
        {"mean": 100, "std": 30, "lead_time_days": 10, "lead_time_std_days": 3, "fill_rate": 0.95},
        {"mean": 70, "std": 21, "lead_time_days": 4, "min_order": 80, "fill_rate": 0.95},
        {"mean": 100, "std": 40, "lead_time_days": 2, "fill_rate": 0.98},
    ],
    ids=["an uncertain lead time", "a least order", "a projection"],
)
def test_the_stated_figures_are_those_of_following_the_orders(item, random):
    assert_true_and_on_target(item | LOST, random, shops=300, reviews=30)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_the_stated_figures_hold_on_a_grid(seed):
    random = np.random.default_rng(seed)
    review, lead, mean = int(random.choice([1, 1, 2, 3])), int(random.integers(11)), float(random.choice([10, 100]))
    item = {
        "mean": mean,
        "std": mean * random.choice([0.3, 0.6, 1, 1.5]),
        "lead_time_days": lead,
        "review_days": review,
    }
    if lead > 1 and random.random() < 0.4:
        item["lead_time_std_days"] = lead * random.choice([0.15, 0.3])
    if rule := str(random.choice(["", "", "pack_size", "lot_size", "min_order"])):
        item[rule] = mean * review * random.choice([0.3, 0.8, 1.2, 3, 6])
    item[str(random.choice(["fill_rate", "service_level"]))] = random.choice([0.85, 0.9, 0.95, 0.98])
    assert_true_and_on_target(item | LOST, random, shops=300, reviews=40)


def test_a_fast_mover_with_a_long_lead_time_and_packs_is_stocked():
    history = [36, 60, 54, 39, 54, 58, 52, 35, 25, 54, 67, 57, 22, 20, 15, 11, 16, 15, 15, 20, 11]
    item = {"history": history, "period": "day", "service_level": 0.95, "pack_size": 24, "on_hand": 5}
    shorter, longer = (orderbound.replenishment(**item, lead_time_days=days, lost_sales=True) for days in (14, 21))
    assert longer.order_quantity >= 24
    assert longer.minimum > max(shorter.minimum, longer.span_mean)
    assert 0.95 <= longer.expected_service_level < 0.975


def test_an_uncertain_lead_time_widens_the_risk_of_running_out(random):
    item = {"mean": 10, "std": 3, "period": "day", "lead_time_days": 10, "fill_rate": 0.95, "on_hand": 60} | LOST
    risk = orderbound.replenishment(**item, lead_time_std_days=3, arrivals=[0, 0, 70]).stockout_risk
    days = random.gamma(100 / 9, 0.9, 100_000)
    assert risk == pytest.approx(np.mean(random.gamma(days * 100 / 9, 0.9) > 130), abs=0.02)


def test_what_is_on_order_with_no_dates_comes_evenly():
    item = {"mean": 10, "std": 3, "period": "day", "lead_time_days": 4, "service_level": 0.9} | LOST
    undated, evenly, at_once = (
        orderbound.replenishment(**item, **stock)
        for stock in ({"on_order": 40}, {"arrivals": [10] * 4}, {"on_hand": 40})
    )
    assert undated.order_quantity == pytest.approx(evenly.order_quantity)
    assert undated.order_quantity < at_once.order_quantity - 0.5


def test_a_largest_order_that_holds_back_the_target_is_warned_of():
    item = {"mean": 10, "std": 3, "period": "day", "lead_time_days": 2, "fill_rate": 0.95, "max_order": 8} | LOST
    answer = orderbound.replenishment(**item)
    assert answer.expected_fill_rate == pytest.approx(0.8, abs=0.02)
    assert "target_not_met" in [warning.code for warning in answer.warnings]


def test_holding_counts_for_more_where_a_forecast_may_fall(random):
    item = {"period": "day", "lead_time_days": 2, "lost_sales": True, "underage_cost": 1}
    auto = orderbound.replenishment(history=random.gamma(4, 25, 80), overage_cost=0.2, **item)
    moments = {"mean": auto.span_mean / 3, "std": auto.span_std / 3**0.5, "method": "gamma"}
    plain, dearer = (orderbound.replenishment(**moments, overage_cost=cost, **item) for cost in (0.2, 0.26))
    assert auto.reorder_point == pytest.approx(dearer.reorder_point, abs=2)
    assert auto.reorder_point < plain.reorder_point - 8
