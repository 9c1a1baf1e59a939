"""Shelf life in the stock plan, purchase orders, the supply plan and the replay."""

import numpy as np
import pytest

import orderbound
from orderbound import InputError

DAILY = {"period": "day", "lost_sales": True, "lead_time_days": 1, "unit_cost": 1}
CERTAIN = DAILY | {"mean": 10, "std": 0, "service_level": 0.95, "today": "2027-01-04"}


def test_a_stock_plan_serves_less_of_what_it_would_throw_away():
    items = [{"shelf_life_days": 1}, {"shelf_life_days": 2}, {}]
    plan = orderbound.plan_stock(items, total_fill_rate=0.9, mean=20, std=10, **DAILY)
    day, two_days, keeps = plan.results.columns["expected_fill_rate"]
    assert day < two_days < keeps
    assert plan.total_fill_rate == pytest.approx(0.9, abs=0.002)
    assert plan.waste_value == pytest.approx(plan.results.columns["expected_waste"].sum())


def test_a_budget_limits_the_stock_and_cannot_stand_in_for_a_limit_on_waste():
    plan = orderbound.plan_stock([{"shelf_life_days": 2}, {}], stock_budget=40, mean=20, std=10, **DAILY)
    assert 30 < plan.stock_value <= 40
    with pytest.raises(InputError, match="give a total_fill_rate"):
        orderbound.plan_stock([{"shelf_life_days": 1}], stock_budget=40, mean=20, std=10, **DAILY)


def bought(items, minimum):
    suppliers = [{"supplier": "Farm", "min_order_value": minimum}]
    return orderbound.purchase_orders(items, suppliers=suppliers, supplier="Farm", pack_size=1, **CERTAIN)


def test_a_minimum_is_reached_with_what_keeps():
    reply = bought([{"shelf_life_days": 2}, {"mean": 1}], 100)
    assert [one.order_quantity for one in reply.results] == [20, 80]


@pytest.mark.parametrize(
    ("price", "status", "quantity", "says"),
    [(5, "topped_up", 50, "repays"), (1.5, "put_off", 0, "costs more"), (None, "rules_not_met", 10, "a price")],
)
def test_a_minimum_buys_waste_only_if_that_pays(price, status, quantity, says):
    reply = bought([{"shelf_life_days": 2, "price": price}], 50)
    assert (reply.suppliers[0].status, reply.results[0].order_quantity) == (status, quantity)
    assert says in reply.suppliers[0].message
    assert "about 30 unit" in reply.suppliers[0].message


def test_no_cycle_is_suggested_that_outlasts_the_goods():
    cycles = [bought([{"shelf_life_days": days, "price": 5}], 50).suppliers[0].suggested_review_days for days in (4, 5)]
    assert cycles == [None, 5]


def column(plan, name):
    return [getattr(period, name) for period in plan.periods]


@pytest.mark.parametrize("life", [4, 500, None])
@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_plan_replaces_what_expires_and_lists_it(life, lost_sales):
    item = CERTAIN | {"shelf_life_days": life, "stock_by_expiry": [0, 0, 0, 90], "lost_sales": lost_sales}
    reply = orderbound.supply_plan([item], horizon=6)
    (plan,), (action,) = reply.results, reply.actions
    assert column(plan, "order_quantity") == [0, 0, 0, 10, 10, 10]
    assert (column(plan, "waste"), column(plan, "stock")) == ([0, 0, 0, 50, 0, 0], [80, 70, 60, 0, 0, 0])
    assert (action.code, action.quantity, plan.run_out_date) == ("expiring", 50, None)
    assert "2027-01-07" in action.message


def test_a_plan_on_a_calendar_buys_only_what_sells_in_time():
    item = CERTAIN | {"shelf_life_days": 2, "order_weekdays": "mon,wed,fri", "on_hand": 10}
    (plan,) = orderbound.supply_plan([item], horizon=8).results
    assert column(plan, "order_quantity") == [20, 0, 20, 0, 20, 0, 0, 20]
    assert (plan.run_out_date, sum(column(plan, "waste"))) == ("2027-01-11", 0)


def test_a_plan_buys_no_more_for_a_shutdown_than_keeps():
    item = CERTAIN | {"shelf_life_days": 3, "on_hand": 10, "supplier_closed_dates": "2027-01-07/2027-01-14"}
    (plan,) = orderbound.supply_plan([item], horizon=14).results
    assert (max(column(plan, "order_quantity")), sum(column(plan, "waste"))) == (30, 0)


def test_a_plan_cancels_what_would_expire():
    reply = orderbound.supply_plan([CERTAIN | {"shelf_life_days": 3, "arrivals": [10, 0, 0, 0, 300]}], horizon=10)
    assert [(action.code, action.quantity) for action in reply.actions] == [("cancel", 270)]
    assert "expire" in reply.actions[0].message


def test_a_plan_orders_for_the_day_that_an_open_order_expires():
    item = CERTAIN | {"lead_time_days": 14, "shelf_life_days": 10, "arrivals": [0] * 9 + [500], "on_hand": 0}
    (plan,) = orderbound.supply_plan([item], horizon=8).results
    assert column(plan, "order_quantity") == [0] * 5 + [10] * 3


@pytest.mark.parametrize("issue", ["oldest_first", "newest_first"])
def test_a_plan_s_paths_reach_the_target(issue):
    item = CERTAIN | {"std": 6, "service_level": None, "fill_rate": 0.95, "shelf_life_days": 3, "issue": issue}
    (plan,) = orderbound.supply_plan([item], horizon=60, on_hand=15).results
    assert plan.fill_rate == pytest.approx(0.95, abs=0.012)


def test_a_replay_throws_away_what_a_least_order_leaves():
    item = DAILY | {"history": [10] * 60, "shelf_life_days": 2, "min_order": 26, "price": 9, "waste_cost": 2}
    reply = orderbound.replay([item], test_periods=22)
    # Each order sells 20 in its two days.
    assert (reply.fill_rate, reply.waste, reply.waste_value) == pytest.approx((1, 3, 6), abs=0.31)
    assert reply.cost == pytest.approx(21 * reply.waste_value)
    assert reply.baseline.waste > 0
    assert "threw away" in reply.verdict


@pytest.mark.slow
def test_a_replay_s_orders_follow_the_ages_of_its_stock(random):
    items = {"history": list(random.gamma(2, 10, (12, 90)).round())}
    reply = orderbound.replay(items, shelf_life_days=2, price=3, test_periods=30, **DAILY | {"lead_time_days": 2})
    assert reply.cost < 0.97 * reply.matched_baseline.cost


def test_a_replay_keeps_the_whole_life_of_what_comes_midweek():
    item = DAILY | {"history": [70] * 40, "period": "week", "service_level": 0.9, "lead_time_days": 3}
    reply = orderbound.replay([item], shelf_life_days=7, review_days=7, min_order=80, test_periods=12)
    assert reply.fill_rate == 1
    # The opening stock serves the first order's week, and the last order outlasts the replay. Ten others leave 10.
    assert reply.waste == pytest.approx(100 / 12)


def test_a_replay_refuses_a_life_that_its_history_cannot_show():
    item = DAILY | {"history": [70] * 30, "period": "week", "fill_rate": 0.9, "lead_time_days": 7}
    reply = orderbound.replay([item | {"shelf_life_days": days} for days in (3, 10)], test_periods=4)
    assert np.array_equal(reply.results.failed, [True, False])
    assert "life_rounded" in [warning.code for warning in reply.results.warnings]
