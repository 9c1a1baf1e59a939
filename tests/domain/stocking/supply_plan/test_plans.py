"""Plans by hand where demand is certain, and against a plain loop where it is not. 4 January 2027 is a Monday."""

import numpy as np
import pytest

import orderbound
from orderbound import InputError

DAILY = {"mean": 10, "std": 0, "period": "day", "service_level": 0.95, "today": "2027-01-04"}
WEEKLY = DAILY | {"mean": 70, "period": "week", "lead_time_days": 14, "review_days": 7}


def plan_of(item, **fields):
    return orderbound.supply_plan([item | fields]).results[0]


def column(plan, name):
    return [getattr(period, name) for period in plan.periods]


def orders(plan):
    return [(order.order_date[5:], order.arrival_date[5:], order.order_quantity) for order in plan.orders]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_packs_and_open_orders(lost_sales):
    plan = plan_of(WEEKLY, on_hand=100, arrivals=[0, 50], pack_size=50, horizon=6, lost_sales=lost_sales)
    assert column(plan, "order_quantity") == [100, 50, 50, 100, 50, 100]
    assert column(plan, "arrivals") == [0, 50, 100, 50, 50, 100]
    assert column(plan, "stock") == column(plan, "stock_low") == column(plan, "stock_high") == [30, 10, 40, 20, 0, 30]
    assert column(plan, "period_start")[::5] == ["2027-01-04", "2027-02-08"]
    assert (plan.run_out_date, plan.fill_rate, plan.actions) == (None, 1, [])


@pytest.mark.parametrize(("lost_sales", "stock", "first_order"), [(False, [-45, -115, 0], 185), (True, [0, 0, 0], 70)])
def test_a_shortage_waits_or_is_lost(lost_sales, stock, first_order):
    plan = plan_of(WEEKLY, on_hand=25, horizon=3, lost_sales=lost_sales)
    assert (column(plan, "stock"), column(plan, "order_quantity")) == (stock, [first_order, 70, 70])
    assert plan.run_out_date == "2027-01-06"
    assert column(plan, "fill_rate") == [pytest.approx(25 / 70, abs=1e-4), 0, 1]


def test_order_days_and_closed_days():
    plan = plan_of(DAILY, on_hand=10, lead_time_days=1, order_weekdays="mon,thu", closed_weekdays="sun", horizon=8)
    assert orders(plan) == [("01-04", "01-05", 30), ("01-07", "01-08", 30), ("01-11", "01-12", 30)]
    assert column(plan, "stock") == [0, 20, 10, 0, 20, 10, 10, 0]


def test_a_later_shutdown_is_bought_for_by_the_last_order_before_it():
    plan = plan_of(WEEKLY, lead_time_days=3, on_hand=30, supplier_closed_dates="2027-01-16/2027-01-31", horizon=6)
    assert orders(plan) == [
        ("01-04", "01-07", 70),
        ("01-11", "01-14", 210),
        ("02-01", "02-04", 70),
        ("02-08", "02-11", 70),
    ]
    assert plan.run_out_date is None


def test_orders_follow_a_given_forecast():
    item = {name: value for name, value in WEEKLY.items() if name not in ("mean", "std")} | {"lead_time_days": 7}
    plan = plan_of(item, forecast=[10, 20, 90, 40, 5, 5], std=0, on_hand=10, horizon=4)
    assert (column(plan, "demand"), column(plan, "order_quantity")) == ([10, 20, 90, 40], [20, 90, 40, 5])


def test_the_spend_is_by_month_and_supplier_at_each_order_s_price():
    items = [
        {"supplier": "Mill", "unit_cost": 2},
        {"supplier": "MILL ", "unit_cost": 1, "price_breaks": {50: 0.5}},
        {"supplier": "Farm", "unit_cost": 10, "review_days": 28},
    ]
    reply = orderbound.supply_plan(items, **WEEKLY, on_hand=140, horizon=6)
    assert [(row.month, row.supplier, row.order_value) for row in reply.spend] == [
        ("2027-01", "Farm", 2800),
        ("2027-01", "Mill", 4 * 175),
        ("2027-02", "Farm", 2800),
        ("2027-02", "Mill", 2 * 175),
    ]
    assert reply.order_value == 6650


def test_the_first_order_is_the_replenishment_s(random):
    size = 40
    items = {
        "history": list(random.poisson(random.lognormal(2, 1.5, (size, 1)), (size, 60))),
        "on_hand": random.integers(0, 30, size),
        "lead_time_days": random.integers(0, 40, size),
        "pack_size": random.choice([1, 6], size),
        "lost_sales": random.random(size) < 0.5,
    }
    common = {"period": "week", "review_days": 7, "fill_rate": 0.95, "pool": True}
    plans, today = orderbound.supply_plan(items, horizon=8, **common), orderbound.replenishments(items, **common)
    assert [plan.periods[0].order_quantity for plan in plans.results] == [one.order_quantity for one in today]


def weeks_of_shops(item, random, weeks, shops):
    """The closing stock and the order of each week and shop, for gamma demand that falls evenly on the week."""
    lead = item["lead_time_days"] // 7
    due, stock = np.zeros((weeks + lead, shops)), np.full(shops, float(item["on_hand"]))
    due[:lead], closing = np.array(item["arrivals"])[:, None], []
    for week in range(weeks):
        now = {"on_hand": stock, "arrivals": list(due[week : week + lead].T)}
        due[week + lead] = orderbound.replenishments(now, **item).columns["order_quantity"]
        stock = (
            stock + due[week] - random.gamma((item["mean"] / item["std"]) ** 2, item["std"] ** 2 / item["mean"], shops)
        )
        stock = np.maximum(stock, 0) if item["lost_sales"] else stock
        closing.append(stock)
    return np.array(closing), due[lead:]


@pytest.mark.parametrize(
    "terms",
    [
        {"lost_sales": False},
        {"lost_sales": False, "std": 70, "lot_size": 250},
        pytest.param({"lost_sales": True, "fill_rate": 0.98}, marks=pytest.mark.slow),
        pytest.param({"lost_sales": True, "pack_size": 48}, marks=pytest.mark.slow),
        pytest.param({"lost_sales": True, "std": 60, "min_order": 250}, marks=pytest.mark.slow),
    ],
)
def test_a_plain_loop_finds_the_band_and_the_spend(terms, random):
    item = {"mean": 100, "std": 35, "period": "week", "method": "gamma", "lead_time_days": 14, "review_days": 7}
    item |= {"fill_rate": 0.95, "on_hand": 180, "arrivals": [100, 100], "unit_cost": 2} | terms
    reply = orderbound.supply_plan([item], horizon=26)
    stock, bought = weeks_of_shops(item, random, 26, 400)
    low, high = (np.array(column(reply.results[0], name))[:, None] for name in ("stock_low", "stock_high"))
    assert 0.75 <= np.mean((low <= stock) & (stock <= high)) <= 0.85
    spent = 2 * bought.sum(axis=0).mean()
    assert sum(row.expected_order_value for row in reply.spend) == pytest.approx(spent, rel=0.03)
    # If demand follows the forecast, none is lost, so the planned orders may also buy what the shops lose.
    # Whether they do hangs on the last least order, which is a tenth of the spend.
    lost = 1 - reply.results[0].fill_rate if item["lost_sales"] else 0
    assert 0.97 * reply.order_value * (1 - lost) <= spent <= 1.03 * reply.order_value


def test_an_uncertain_lead_time_widens_the_band():
    fixed, uncertain = (plan_of(WEEKLY, std=7, on_hand=200, lead_time_std_days=days).periods[-1] for days in (0, 5))
    assert uncertain.stock_high - uncertain.stock_low > 1.5 * (fixed.stock_high - fixed.stock_low)


def test_a_horizon_has_a_limit_and_fails_its_own_row():
    reply = orderbound.supply_plan([{"horizon": 158}, {"horizon": 2}], **WEEKLY)
    assert (reply.results.failed.tolist(), len(reply.results[1].periods)) == ([True, False], 2)
    with pytest.raises(InputError, match="horizon"):
        orderbound.supply_plan({"mean": np.ones(20_000)}, **DAILY, lead_time_days=1, horizon=1000)
