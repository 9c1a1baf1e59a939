"""A stock plan takes a chain as one item."""

import numpy as np
import pytest
from scipy import special

import orderbound
from chain_loop import follow, gamma

WEEKLY = {"period": "week", "review_days": 7, "method": "gamma"}


def chain(means, cvs=None, **fields):
    stores = [
        {"location": str(at), "supplied_by": "DC", "lead_time_days": 7, "mean": mean, "cv": cvs[at] if cvs else 0.5}
        for at, mean in enumerate(means)
    ]
    return [row | fields for row in ({"location": "DC", "lead_time_days": 28}, *stores)]


def totals(rows, results):
    """The fill rate and the stock value, from the rows."""
    demand, cost = (np.array([row.get(name, usual) for row in rows]) for name, usual in (("mean", 0), ("unit_cost", 1)))
    return demand @ results.columns["expected_fill_rate"] / demand.sum(), cost @ results.columns["expected_stock"]


CHEAP, DEAR = chain([20, 50, 100], sku="cheap", unit_cost=1), chain([30, 40], sku="dear", unit_cost=5)
ALONE = {"sku": "alone", "mean": 40, "cv": 0.5, "lead_time_days": 14, "unit_cost": 3}


def test_it_holds_as_little_as_the_best_service_levels_on_a_grid():
    targets = special.ndtr(np.linspace(-1, 3, 60))
    fill_rate, value = 0, 0
    for rows, demand in ((CHEAP, 170), (DEAR, 70), ([ALONE], 40)):
        own = np.array([totals(rows, orderbound.replenishments(rows, service_level=one, **WEEKLY)) for one in targets])
        fill_rate, value = np.add.outer(fill_rate, own[:, 0] * demand / 280), np.add.outer(value, own[:, 1])
    rows = [*CHEAP, ALONE, *DEAR[::-1]]
    plan = orderbound.plan_stock(rows, total_fill_rate=0.95, **WEEKLY)
    assert (plan.total_fill_rate, plan.stock_value) == pytest.approx(totals(rows, plan.results))
    assert plan.total_fill_rate >= 0.95
    assert plan.stock_value == pytest.approx(value[fill_rate >= 0.95].min(), rel=0.01)
    assert [one.aim for one in plan.results[:2]] == ["chain", "stock_plan"]
    within = orderbound.plan_stock(rows, stock_budget=plan.stock_value, **WEEKLY)
    assert within.stock_value <= plan.stock_value
    assert within.total_fill_rate == pytest.approx(0.95, abs=0.001)


@pytest.mark.parametrize("target", ["fill_rate", "service_level"])
def test_a_store_s_own_target_is_a_floor(target):
    rows = [*DEAR[:2], DEAR[2] | {target: 0.99}]
    _, free, floored = orderbound.plan_stock(rows, total_fill_rate=0.9, **WEEKLY).results
    assert (free.aim, floored.aim) == ("stock_plan", target)
    assert getattr(floored, f"expected_{target}") == pytest.approx(0.99, abs=0.005)
    assert free.expected_fill_rate < 0.9


def test_only_the_top_buys_and_a_failed_store_is_left_out():
    rows = [DEAR[0] | {"on_hand": 50}, DEAR[1], DEAR[2] | {"cv": -1}]
    plan = orderbound.plan_stock(rows, total_fill_rate=0.9, **WEEKLY)
    assert (plan.results.failed.tolist(), plan.results[1].order_quantity) == ([False, False, True], 50)
    assert plan.order_value == 5 * plan.results[0].order_quantity
    orders = orderbound.purchase_orders(rows, total_fill_rate=0.9, supplier="Kiln", **WEEKLY)
    assert (orders.order_value, orders.transfers[0].order_units) == (pytest.approx(plan.order_value), 50)


@pytest.mark.slow
def test_a_replay_follows_the_plan_of_a_chain(random):
    rows = []
    for sku in range(20):
        source, *stores = chain([None] * 2, [None] * 2, sku=str(sku))
        rows += [source, *(store | {"history": random.poisson(30, 100)} for store in stores)]
    reached = [orderbound.replay(rows, total_fill_rate=one, **WEEKLY).fill_rate for one in (0.85, 0.98)]
    assert reached == pytest.approx([0.85, 0.98], abs=0.04)


@pytest.mark.slow
def test_a_plain_loop_reaches_the_total_fill_rate():
    means, cvs = np.array([5, 20, 100, 300]), [1.2, 0.8, 0.4, 0.25]
    rows, cvs, fields = chain(means, cvs), np.array([1, *cvs]), {"method": "gamma", "total_fill_rate": 0.95}
    followed = follow(
        rows,
        gamma([0, *means], cvs),
        periods=72,
        warm_up=24,
        decide=lambda *rows, **fields: orderbound.plan_stock(*rows, **fields).results,
        **fields,
    )
    assert followed.fill_rate[1:] @ means / means.sum() == pytest.approx(0.95, abs=0.015)
    assert followed.stock.sum() == pytest.approx(orderbound.plan_stock(rows, **WEEKLY | fields).stock_value, rel=0.1)
