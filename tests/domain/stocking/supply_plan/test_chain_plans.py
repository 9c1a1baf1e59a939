"""A chain's plan by hand where demand is certain, and against a plain loop where not. 4 January 2027 is a Monday."""

import numpy as np
import pytest

import orderbound
from chain_loop import follow, gamma, poisson

WEEKLY = {"period": "week", "review_days": 7, "today": "2027-01-04"}


def warehouse(**fields):
    return {"location": "DC", "lead_time_days": 14} | fields


def store(name, mean, **fields):
    return {"location": name, "supplied_by": "DC", "lead_time_days": 7, "mean": mean, "std": 0} | fields


def plans(rows, **fields):
    return orderbound.supply_plan(rows, **WEEKLY | {"sku": "mug", "service_level": 0.95, "horizon": 6} | fields)


def column(plan, name):
    return [getattr(period, name) for period in plan.periods]


def actions(plan):
    return [(action.code, action.quantity) for action in plan.actions]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_the_stores_orders_are_the_warehouse_s_demand_and_only_it_spends(lost_sales):
    seasonal = store("A", None, forecast=[10, 10, 10, 10, 70, *[10] * 9], on_hand=10)
    reply = plans([warehouse(on_hand=60), seasonal, store("B", 20, on_hand=20)], unit_cost=2, lost_sales=lost_sales)
    source, first, second = reply.results
    assert column(first, "order_quantity") == [10, 10, 10, 70, 10, 10]
    assert column(second, "order_quantity") == [20] * 6
    assert column(source, "demand") == [30, 30, 30, 90, 30, 30]
    assert column(source, "order_quantity") == [30, 90, 30, 30, 30, 30]
    assert column(source, "arrivals") == [0, 0, 30, 90, 30, 30]
    assert column(source, "stock") == column(source, "stock_high") == [30, 0, 0, 0, 0, 0]
    assert source.orders[1].arrival_date == "2027-01-25"
    assert reply.order_value == sum(month.expected_order_value for month in reply.spend) == 480
    assert [(plan.run_out_date, plan.fill_rate, plan.actions) for plan in reply.results] == [(None, 1, [])] * 3


def test_a_short_warehouse_ships_only_what_it_has_and_its_late_order_is_expedited():
    rows = [warehouse(on_hand=30, arrivals=[0, 0, 0, 300], lead_time_days=35), store("A", 20, on_hand=20)]
    source, place = plans(rows, lost_sales=True).results
    assert column(place, "order_quantity") == [20, 10, 0, 20, 20, 20]
    assert column(place, "fill_rate") == [1, 1, 0.5, 0, 1, 1]
    assert (source.run_out_date, place.run_out_date) == ("2027-01-11", "2027-01-21")
    assert (actions(source), source.fill_rate) == ([("expedite", 30)], 0.75)


def test_goods_are_bought_for_the_stores_next_shipping_day():
    rows = [warehouse(on_hand=70, lead_time_days=3, review_days=1), store("A", 70, on_hand=70)]
    source, place = plans(rows, horizon=3).results
    assert (place.run_out_date, column(source, "demand")) == (None, [70, 70, 70])
    assert [one.order_date for one in source.orders] == ["2027-01-04", "2027-01-09", "2027-01-16", "2027-01-23"]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_three_tiers_with_a_shutdown_own_customers_and_a_firm_order(lost_sales):
    rows = [
        warehouse(on_hand=60, mean=10, std=0, supplier_closed_dates="2027-01-25/2027-02-07"),
        {"location": "R", "supplied_by": "DC", "lead_time_days": 7, "on_hand": 20},
        store("A", 20, supplied_by="R", on_hand=20, booked=[0] * 9 + [120]),
    ]
    source, region, place = results = plans(rows, horizon=12, lost_sales=lost_sales).results
    assert [plan.run_out_date for plan in results] == [None] * 3
    assert column(place, "order_quantity") == column(region, "demand") == [*[20] * 8, 120, 20, 20, 20]
    assert column(source, "demand") == [*[30] * 7, 130, *[30] * 4]
    assert [plan.periods[-1].stock for plan in results] == [0, 0, 0]


def test_a_store_s_surplus_is_not_counted_for_the_others_and_is_offered_to_them():
    rows = [
        warehouse(),
        store("A", 50, on_hand=50),
        store("B", 20, on_hand=2000),
        store("C", 0, sku="cup", supplied_by=None),
    ]
    reply = plans(rows, unit_cost=2)
    source, short, full, _ = reply.results
    assert column(source, "order_quantity") == [150, *[50] * 5]
    assert column(full, "order_quantity") == [0] * 6
    # A misses two weeks before the warehouse's first order reaches it, and B keeps a year's demand and its level.
    assert (actions(short), actions(full)) == ([], [("excess", 2000 - 100 - 40 - 1044), ("transfer", 100)])
    assert (reply.actions[1].location, reply.actions[1].value, reply.actions[1].message[:10]) == (
        "B",
        200,
        "A runs out",
    )


def test_a_transfer_takes_no_more_than_the_giver_can_spare():
    results = plans([warehouse(), store("A", 50), store("B", 20, on_hand=110)], lost_sales=True).results
    assert (actions(results[2]), results[2].run_out_date) == ([("transfer", 30)], None)


def test_a_well_stocked_chain_has_nothing_to_do(random):
    stores = [store(name, None, std=None, history=random.poisson(20, 60), on_hand=60) for name in "ABC"]
    reply = plans([warehouse(on_hand=200, history=[0] * 60), *stores], pack_size=12)
    assert (reply.actions, reply.results[0].run_out_date) == ([], None)


def test_no_unit_is_made_or_lost_and_the_first_orders_are_the_replenishment_s(random):
    rows = []
    for sku in range(8):
        common = {"sku": str(sku), "lost_sales": sku % 2 == 0, "pack_size": [None, 6][sku // 4]}
        rows.append(warehouse(on_hand=random.integers(300), lead_time_days=random.integers(30)) | common)
        rows += [
            store(name, None, std=None, history=random.poisson(random.lognormal(2, 1), 60)) | common
            | {"on_hand": random.integers(40), "lead_time_days": random.integers(9)}
            for name in "ABC"
        ]  # fmt: skip
    results = plans(rows, horizon=12).results
    today = orderbound.replenishments(rows, service_level=0.95, **WEEKLY)
    assert [plan.periods[0].order_quantity for plan in results] == [one.order_quantity for one in today]
    for at in range(0, len(rows), 4):
        source, *stores = results[at : at + 4]
        shipped = np.sum([column(place, "order_quantity") for place in stores], axis=0)
        assert column(source, "demand") == pytest.approx(shipped)
        assert column(source, "stock") == pytest.approx(
            source.on_hand + np.cumsum(column(source, "arrivals") - shipped)
        )
        assert min(column(source, "stock_low")) >= 0
    assert plans(rows[12:16], horizon=12).results[0].periods == results[12].periods


@pytest.mark.parametrize(
    ("means", "of_stores", "fields"),
    [
        ([20, 50, 100, 30], {"cv": 0.5, "method": "gamma"}, {}),
        pytest.param([20, 50, 100, 30], {"cv": 0.5, "method": "gamma"}, {"lost_sales": True}, marks=pytest.mark.slow),
        pytest.param([8, 15, 30], {"method": "poisson", "pack_size": 6}, {"lost_sales": True}, marks=pytest.mark.slow),
    ],
)
def test_a_plain_loop_finds_the_band_the_fill_rate_and_the_spend(means, of_stores, fields):
    rows = [warehouse(lead_time_days=21, on_hand=2 * sum(means))]
    rows += [store(str(mean), mean, std=None, on_hand=2 * mean, **of_stores) for mean in means]
    fields = fields | {"fill_rate": 0.95, "unit_cost": 1}
    draw = gamma([0, *means], 0.5) if "cv" in of_stores else poisson([0, *means])
    followed = follow(rows, draw, shops=200, periods=26, warm_up=0, **fields)
    reply = plans(rows, horizon=26, service_level=None, **fields)
    low, high = (
        np.array([column(plan, name) for plan in reply.results]).T[:, None] for name in ("stock_low", "stock_high")
    )
    # A band has five digits of all the demand within the horizon.
    inside = (low - 0.05 <= followed.closing) & (followed.closing <= high + 0.05)
    assert 0.75 <= inside[..., 1:].mean() <= 0.85
    # The warehouse is often empty, and its band holds all of those paths.
    assert 0.75 <= inside[..., 0].mean() <= 0.9
    assert [plan.fill_rate for plan in reply.results[1:]] == pytest.approx(followed.fill_rate[1:], abs=0.015)
    spent = followed.orders[..., 0].sum(axis=0).mean()
    assert sum(month.expected_order_value for month in reply.spend) == pytest.approx(spent, rel=0.03)


def test_stores_that_miss_together_widen_the_warehouse_s_band(random):
    def width(histories):
        stores = [store(str(at), None, std=None, history=one, on_hand=200) for at, one in enumerate(histories)]
        last = plans([warehouse(on_hand=20_000), *stores], horizon=12).results[0].periods[-1]
        return last.stock_high - last.stock_low

    apart = random.gamma(10, 10, (9, 104))
    assert width([apart[0]] * 9) / width(apart) == pytest.approx(3, rel=0.3)


@pytest.mark.parametrize("other", [{"horizon": 5}, {"today": "2027-01-05"}])
def test_a_place_with_other_dates_fails_alone(other):
    results = plans([warehouse(), store("A", 5), store("B", 5, **other)]).results
    assert (results.failed.tolist(), [results[2].problems[0].field]) == ([False, False, True], [*other])


def test_a_chain_too_large_for_its_horizon_is_told_the_longest():
    results = plans([warehouse(), *(store(str(at), 5) for at in range(499))], horizon=72).results
    assert results.failed.all()
    assert "at most 71 periods" in results[0].problems[0].message


def test_the_reserve_for_lumpy_stores_is_kept_on_later_days():
    stores = [store(str(at), 10, std=20, method="gamma", on_hand=100) for at in range(8)]
    source = plans([warehouse(lead_time_days=28), *stores], horizon=52, service_level=None, fill_rate=0.9).results[0]
    assert np.mean(column(source, "fill_rate")[20:]) == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize(("week", "bought"), [(6, 100), (7, 0)])
def test_a_far_store_s_firm_order_is_bought_just_in_time(week, bought):
    def order(booked):
        far = store("A", 10, lead_time_days=28, booked=[0] * week + [booked])
        return plans([warehouse(mean=100, std=0), far]).results[0].order_quantity

    assert order(110) - order(0) == pytest.approx(bought)


def test_what_a_source_receives_today_serves_its_own_customers_today():
    def order(**stock):
        rows = [warehouse(mean=100, std=0, **stock), store("A", 10, lead_time_days=28)]
        return plans(rows, lost_sales=True).results[0].order_quantity

    assert order(arrivals=[300]) == pytest.approx(order(on_hand=300))
