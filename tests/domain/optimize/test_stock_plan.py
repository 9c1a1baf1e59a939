import numpy as np
import pytest
from scipy import optimize, sparse, stats

import orderbound
from orderbound import InputError
from orderbound.decisions.stock_plan import plan_stock

WEEKLY = {"period": "week", "review_days": 7}
POISSON = WEEKLY | {"method": "poisson"}


def catalogue(size, seed=0):
    rng = np.random.default_rng([size, seed])
    return {
        "mean": np.exp(rng.normal(0, 1.3, size)).clip(0.02, 25),
        "unit_cost": np.exp(rng.normal(2, 1, size)),
        "lead_time_days": 7.0 * rng.integers(0, 4, size),
    }


def exact(table, rows, levels):
    """Stock value and part of the total fill rate for ordering up to whole levels, as plain Poisson sums."""
    demand, lead, mean = np.arange(300)[:, None], table["lead_time_days"][rows] / 7, table["mean"][rows]
    left = np.maximum(levels - demand, 0)
    at_start, at_end = ((stats.poisson.pmf(demand, mean * span) * left).sum(axis=0) for span in (lead, lead + 1))
    return table["unit_cost"][rows] * at_end, (at_start - at_end) / table["mean"].sum()


def least_value(table, target):
    span = table["mean"] * (table["lead_time_days"] / 7 + 1)
    counts = (span + 6 * np.sqrt(span) + 5).astype(int)
    rows, levels = np.repeat(np.arange(len(span)), counts), np.concatenate([np.arange(count) for count in counts])
    value, fill = exact(table, rows, levels)
    one_each = sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))
    rules = [(one_each, 1, 1), (1e3 * fill[None], 1e3 * target, np.inf)]
    # Among many items the bound that lets levels be mixed is as good, and quick.
    return optimize.milp(value, integrality=len(span) < 50, bounds=(0, 1), constraints=rules).fun


def simulated(table, plan, periods=6000, lost_sales=False, pack=1):
    """The total fill rate and stock value of ordering by the plan's levels."""
    rng, columns = np.random.default_rng(5), plan.results.columns
    lead, rows = (table["lead_time_days"] / 7).astype(int), np.arange(len(table["mean"]))
    stock, due, served, wanted, value = columns["order_up_to"].copy(), np.zeros((lead.max() + 1, len(rows))), 0, 0, 0
    for _ in range(periods):
        due[lead, rows] = np.ceil(np.maximum(columns["order_up_to"] - stock - due.sum(axis=0), 0) / pack) * pack
        stock, due = stock + due[0], np.vstack([due[1:], 0 * stock])
        demand = rng.poisson(table["mean"])
        served, wanted = served + np.clip(stock, 0, demand).sum(), wanted + demand.sum()
        stock = np.maximum(stock - demand, 0 if lost_sales else -np.inf)
        value += np.maximum(stock, 0) @ table["unit_cost"]
    return served / wanted, value / periods


@pytest.mark.parametrize("size", [1, 3, 12, 200])
@pytest.mark.parametrize("target", [0.7, 0.95, 0.995])
def test_poisson_items_get_the_least_stock_value(size, target):
    table = catalogue(size)
    plan = plan_stock(table, total_fill_rate=target, **POISSON)
    value, fill = (part.sum() for part in exact(table, np.arange(size), plan.results.columns["order_up_to"]))
    assert (plan.stock_value, plan.total_fill_rate) == pytest.approx((value, fill), rel=1e-8)
    assert fill >= target
    assert value <= 1.002 * least_value(table, target)


@pytest.mark.parametrize("size", [1, 12, 200])
def test_a_budget_buys_the_fill_rate_that_costs_as_much(size):
    table = catalogue(size)
    budget = 1.002 * least_value(table, 0.93)
    plan = plan_stock(table, stock_budget=budget, **POISSON)
    assert plan.stock_value <= budget
    assert plan.total_fill_rate >= 0.93


# With backorders only the simulation's noise is allowed for. With lost sales these are the limits that the docs state.
@pytest.mark.parametrize(
    ("lost_sales", "pack", "points", "share"),
    [(False, 1, 0.003, 0.02), (False, 6, 0.003, 0.02), (True, 1, 0.004, 0.02), (True, 6, 0.004, 0.04)],
)
def test_the_stated_fill_rate_and_stock_agree_with_a_simulation(lost_sales, pack, points, share):
    table = catalogue(40)
    plan = plan_stock(table, total_fill_rate=0.95, lost_sales=lost_sales, pack_size=pack, **POISSON)
    fill, value = simulated(table, plan, lost_sales=lost_sales, pack=pack)
    assert plan.total_fill_rate == pytest.approx(fill, abs=points)
    assert plan.stock_value == pytest.approx(value, rel=share)


@pytest.mark.parametrize("method", ["gamma", "negative_binomial"])
@pytest.mark.parametrize("stock", [{}, {"on_hand": 30, "arrivals": [250, 0]}, {"arrivals": [0, 150]}])
def test_a_plan_of_one_item_orders_what_its_replenishment_does(method, stock):
    item = {"mean": 100, "std": 40, "method": method, "lost_sales": True} | WEEKLY | {"lead_time_days": 14} | stock
    (planned,), alone = (
        plan_stock([item], total_fill_rate=0.98).results,
        orderbound.replenishment(**item, fill_rate=0.98),
    )
    assert planned.order_quantity == pytest.approx(alone.order_quantity, abs=3)
    # Ordering up to the level would replace sales that are lost before the order comes.
    assert planned.order_quantity < planned.order_up_to - planned.position - 10 or "on_hand" in stock


def test_a_plan_states_its_fill_rate_by_value_and_can_aim_at_it():
    table = {"mean": np.array([50.0, 40, 0.5, 0.4]), "unit_cost": np.array([0.1, 0.2, 300, 500])}
    table["lead_time_days"] = np.full(4, 7.0)
    by_units, by_value = (
        plan_stock(table, total_fill_rate=0.95, fill_rate_by=by, **POISSON) for by in ("units", "value")
    )
    worth = table["mean"] * table["unit_cost"]
    for plan in (by_units, by_value):
        fill_rates = plan.results.columns["expected_fill_rate"]
        assert plan.fill_rate_by_value == pytest.approx(np.average(fill_rates, weights=worth))
        assert plan.fill_rate_by_units == pytest.approx(np.average(fill_rates, weights=table["mean"]))
    assert by_units.fill_rate_by_value < 0.2 < 0.95 <= by_value.fill_rate_by_value == by_value.total_fill_rate
    assert [warning.code for warning in by_units.results.warnings] == ["low_fill_rate_by_value"]
    assert not by_value.results.warnings


def test_a_plan_that_the_ceilings_hold_back_says_what_it_reaches():
    plan = plan_stock({"mean": [10, 10], "max_level": [15, 1000]}, lead_time_days=7, total_fill_rate=0.99, **POISSON)
    assert plan.results[0].order_up_to == 15
    assert plan.results[1].order_up_to < 60
    assert [warning.code for warning in plan.results.warnings] == ["ceiling_reached"]
    assert float(plan.results.warnings[0].message.split(";")[0].split()[-1]) == pytest.approx(
        plan.total_fill_rate, abs=0.005
    )


def test_a_pool_that_keeps_outgrowing_its_forecasts_is_planned_for_more_than_they_say():
    rng = np.random.default_rng(7)
    histories = rng.poisson(np.append(np.full(36, 6.0), [9, 13, 19, 28]), (80, 40))
    common = WEEKLY | {"lead_time_days": 7, "pool": True, "max_level": 10_000}
    plan = plan_stock({"history": list(histories)}, total_fill_rate=0.95, **common)
    mean, std, level = (plan.results.columns[name] for name in ("span_mean", "span_std", "order_up_to"))
    shape, scale = (mean / std) ** 2, std**2 / mean
    short = mean * stats.gamma.sf(level, shape + 1, scale=scale) - level * stats.gamma.sf(level, shape, scale=scale)
    assert plan.total_fill_rate == pytest.approx(0.95, abs=1e-4)
    assert short.sum() / (mean.sum() / 2) < 0.03


def test_a_plan_of_nothing():
    for items in ([], [{"mean": -1}]):
        plan = plan_stock(items, total_fill_rate=0.9, lead_time_days=7, **POISSON)
        assert (plan.total_fill_rate, plan.stock_value, plan.curve) == (None, 0, [])


def test_it_needs_less_stock_than_one_target_for_all():
    table = catalogue(200)
    alike = orderbound.replenishments(table, fill_rate=0.95, **POISSON).columns
    fill = np.average(alike["expected_fill_rate"], weights=table["mean"])
    plan = plan_stock(table, total_fill_rate=fill, **POISSON)
    assert plan.stock_value < 0.8 * alike["expected_stock"] @ table["unit_cost"]


def test_one_item_in_any_quantity_gets_the_level_of_its_own_fill_rate():
    item = WEEKLY | {"mean": 100, "std": 40, "lead_time_days": 10, "method": "gamma"}
    alone = orderbound.replenishment(**item, fill_rate=0.97)
    (planned,) = plan_stock([item], total_fill_rate=0.97).results
    assert (planned.reorder_point, planned.order_quantity) == pytest.approx((alone.reorder_point,) * 2, rel=1e-5)


@pytest.mark.parametrize("target", ["fill_rate", "service_level"])
def test_an_items_own_target_is_a_floor(target):
    common = POISSON | {"mean": 3, "lead_time_days": 7}
    items = [{"unit_cost": 500, target: 0.99}, {"unit_cost": 500}, {"unit_cost": 0.1, target: 0.5}]
    floored, free, cheap = plan_stock(items, total_fill_rate=0.8, **common).results
    assert floored.order_up_to == orderbound.replenishment(**items[0], **common).order_up_to > free.order_up_to
    assert cheap.order_up_to > orderbound.replenishment(**items[2], **common).order_up_to


def test_the_curve_rises_through_the_plan_and_each_point_can_be_had():
    table = catalogue(60)
    plan = plan_stock(table, total_fill_rate=0.95, curve_points=9, **POISSON)
    points = np.array([(point.total_fill_rate, point.stock_value) for point in plan.curve])
    assert len(points) == 9
    assert (np.diff(points, axis=0) > 0).all()
    assert [plan.total_fill_rate, plan.stock_value] in points.tolist()
    for fill, value in points[::4]:
        assert value == pytest.approx(least_value(table, fill - 1e-9), rel=0.002)


def test_demand_counts_by_the_day_whatever_its_period():
    common = {"std": 0, "lead_time_days": 0, "review_days": 7}
    items = [{"mean": 70, "period": "week"}, {"mean": 30, "period": "day", "std": 30}]
    plan = plan_stock(items, total_fill_rate=0.9, **common)
    weekly, daily = (one.expected_fill_rate for one in plan.results)
    assert plan.total_fill_rate == pytest.approx((10 * weekly + 30 * daily) / 40)


def test_what_cannot_be_met_says_what_can():
    item = POISSON | {"mean": 3, "lead_time_days": 7, "unit_cost": 10, "fill_rate": 0.99}
    least = 10 * orderbound.replenishment(**item).expected_stock
    with pytest.raises(InputError, match=rf"stock_budget must be at least {np.ceil(least * 100) / 100:.2f}"):
        plan_stock([item], stock_budget=least - 1)
    with pytest.raises(InputError, match=r"total_fill_rate can be at most 0\.9999"):
        plan_stock([WEEKLY | {"mean": 3, "std": 9, "lead_time_days": 7}], total_fill_rate=1 - 1e-12)


def test_a_wrong_item_never_silently_hands_on_its_share():
    items, common = [{"mean": 3}, {"mean": -1}], POISSON | {"lead_time_days": 7}
    with pytest.raises(InputError, match="item 2: mean"):
        plan_stock(items, stock_budget=10, **common)
    plan = plan_stock(items, total_fill_rate=0.9, **common)
    assert plan.results.failed.tolist() == [False, True]
    assert "items_left_out" in [warning.code for warning in plan.results.warnings]


def test_items_that_are_discontinued_or_never_sell_get_nothing_and_count_for_nothing():
    common = WEEKLY | {"lead_time_days": 7, "total_fill_rate": 0.9}
    selling = {"mean": 5, "std": 3}
    plan = plan_stock([selling, selling | {"discontinued": True}, {"history": [0] * 9}], **common)
    assert [one.order_quantity for one in plan.results][1:] == [0, 0]
    assert plan.stock_value == pytest.approx(plan_stock([selling], **common).stock_value, rel=1e-4)


def test_a_free_item_gets_a_finite_level_and_a_warning():
    items = [{"unit_cost": 0}, {"unit_cost": 2}, {}]
    free, priced, unpriced = plan_stock(items, total_fill_rate=0.9, mean=5, lead_time_days=7, **POISSON).results
    assert priced.order_up_to <= free.order_up_to < 20
    assert [[warning.code for warning in one.warnings] for one in (free, unpriced)] == [["no_unit_cost"]] * 2


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "total_fill_rate is missing"),
        ({"total_fill_rate": 95}, "write 95% as 0.95"),
        ({"total_fill_rate": 0.9, "stock_budget": 5}, "keep only one"),
    ],
)
def test_the_goal_is_checked(asked, message):
    with pytest.raises(InputError, match=message):
        plan_stock(catalogue(3), **asked, **POISSON)
