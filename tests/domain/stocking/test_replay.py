import numpy as np
import pytest
from scipy import stats

import orderbound

WEEKLY = {"period": "week", "lead_time_days": 14, "review_days": 7, "season_length": 4}
COSTS = {"underage_cost": 3, "overage_cost": 0.5}


@pytest.fixture
def demand(random):
    return random.poisson(random.gamma(2, 4, (12, 1)) * random.gamma(4, 0.25, (12, 40))).astype(float)


def loop(demand, periods, lost_sales, policy):
    """A shop with a lead time of two periods."""
    first = demand.shape[1] - periods
    stock = np.round(demand[:, first - 13 : first].mean(axis=1))
    due, served, ends = [stock, stock], [], []
    for now in range(first, demand.shape[1]):
        due.append(policy(demand[:, :now], stock, np.column_stack(due)))
        stock = stock + due.pop(0)
        served.append(np.clip(stock, 0, demand[:, now]))
        ends.append(stock - demand[:, now])
        stock = np.maximum(ends[-1], 0) if lost_sales else ends[-1]
    ends = np.array(ends[2:])
    return {
        "fill_rate": np.sum(served[2:]) / demand[:, first + 2 :].sum(),
        "service_level": np.mean(ends >= 0),
        "mean_stock": np.maximum(ends, 0).sum() / len(ends),
        "cost": np.maximum(0.5 * ends, -3 * ends).sum(),
    }


@pytest.mark.parametrize(
    ("lost_sales", "fields"),
    [
        (True, {"pool": True}),
        (False, {"fill_rate": 0.9, "pack_size": 6}),
        (True, {"service_level": 0.9, "min_order": 9}),
    ],
)
def test_the_replay_is_a_plain_loop_over_replenishments(demand, lost_sales, fields):
    fields = WEEKLY | COSTS | fields | {"lost_sales": lost_sales}
    # On a history this short, a pool is fitted afresh in every period.
    demand = demand[:, :34] if "pool" in fields else demand

    def policy(past, stock, due):
        items = {"history": list(past), "on_hand": stock, "arrivals": list(due)}
        return orderbound.replenishments(items, **fields).columns["order_quantity"]

    replay = orderbound.replay({"history": list(demand)}, test_periods=12, on_hand=999, **fields)
    expected = loop(demand, 12, lost_sales, policy)
    assert {name: getattr(replay, name) for name in expected} == pytest.approx(expected)
    assert sum(item.cost for item in replay.results) == pytest.approx(replay.cost)


def test_a_pool_that_is_refitted_now_and_then_says_so_and_serves_within_half_a_point(random):
    swings = np.exp(np.cumsum(random.normal(0, 0.06, 200)))
    demand = random.poisson(random.gamma(2, 10, (80, 1)) * swings * random.gamma(8, 1 / 8, (80, 200))).astype(float)
    fields = WEEKLY | COSTS | {"pool": True, "fill_rate": 0.95}

    def policy(past, stock, due):
        items = {"history": list(past), "on_hand": stock, "arrivals": list(due)}
        return orderbound.replenishments(items, **fields).columns["order_quantity"]

    replay = orderbound.replay({"history": list(demand)}, test_periods=20, **fields)
    assert replay.pool_refit_every == 6
    assert replay.fill_rate == pytest.approx(loop(demand, 20, False, policy)["fill_rate"], abs=0.005)
    assert orderbound.replay({"history": list(demand[:2])}, **fields | {"pool": False}).pool_refit_every is None


def test_between_two_fits_a_pool_follows_its_common_swings_and_sees_no_later_sale(random):
    """Demand waits and is never short, so the stock held shows what was ordered."""
    demand = random.poisson(random.gamma(4, 10, (40, 1)) * np.ones(400)).astype(float)
    fields = WEEKLY | {"service_level": 0.999999, "pool": True, "test_periods": 9}
    other = demand.copy()
    other[:, -3:] = 0
    one, two = (orderbound.replay({"history": list(table)}, **fields) for table in (demand, other))
    assert (one.pool_refit_every, one.fill_rate) == (7, pytest.approx(1))
    assert 7 * (two.mean_stock - one.mean_stock) == pytest.approx((demand[:, -3:] @ [3, 2, 1]).sum())


def test_the_baseline_is_the_spreadsheet(demand):
    def spreadsheet(past, stock, due):
        level = 3 * past[:, -13:].mean(axis=1) + stats.norm.ppf(0.9) * past[:, -13:].std(axis=1, ddof=1) * 3**0.5
        return np.maximum(np.round(level - stock - due.sum(axis=1)), 0)

    fields = WEEKLY | COSTS | {"service_level": 0.9, "unit_cost": 2}
    baseline = orderbound.replay({"history": list(demand)}, test_periods=12, **fields).baseline
    expected = loop(demand, 12, False, spreadsheet)
    assert {name: getattr(baseline, name) for name in expected} == pytest.approx(expected)
    assert baseline.mean_stock_value == pytest.approx(2 * baseline.mean_stock)


def test_later_sales_cannot_change_an_order(demand):
    """With demand that waits and is never short, the stock held is the sum of the orders less that of the sales."""
    fields = WEEKLY | {"service_level": 0.999999, "pool": True, "test_periods": 8, "min_order": 500}
    other = demand.copy()
    other[:, -3:] = 0
    one, two = (orderbound.replay({"history": list(table)}, **fields) for table in (demand, other))
    assert one.fill_rate == 1
    assert 6 * (two.mean_stock - one.mean_stock) == pytest.approx((demand[:, -3:] @ [3, 2, 1]).sum())


@pytest.mark.parametrize(("lead", "review"), [(0, 7), (10.5, 7), (3.5, 21), (21, 14)])
@pytest.mark.parametrize("lost_sales", [False, True])
def test_certain_demand_is_served_in_full_at_any_lead_time(lead, review, lost_sales):
    fields = {"period": "week", "lead_time_days": lead, "review_days": review, "lost_sales": lost_sales}
    replay = orderbound.replay([{"history": [10] * 60}], service_level=0.9, **fields)
    assert (replay.fill_rate, replay.service_level, replay.cost) == (1, 1, None)
    assert replay.mean_stock <= 10 * review / 7


def test_an_item_that_cannot_be_replayed_is_named_and_left_out_of_the_totals(demand):
    good = {"history": demand[0]}
    items = [
        good,
        {"history": [1, 2, 3]},
        good | {"lead_time_days": 700},
        {"mean": 3, "std": 1},
        good | {"fill_rate": None},
    ]
    replay = orderbound.replay([{"fill_rate": 0.9} | item for item in items], **WEEKLY)
    assert [item.problems[0].field for item in list(replay.results)[1:]] == [
        "history",
        "test_periods",
        "history",
        "service_level",
    ]
    assert replay.mean_stock == replay.results[0].mean_stock


def test_the_replay_says_what_it_cannot_show(demand):
    item = {"history": demand[0], "sold_out": demand[0] > 8, "lead_time_std_days": 2, "review_days": 2}
    replay = orderbound.replay([item], fill_rate=0.9, **WEEKLY)
    assert [one.code for one in replay.results.warnings] == ["review_rounded", "lead_time_fixed", "demand_understated"]


def test_the_verdict_compares_stock_with_the_spreadsheet_at_the_same_service(random):
    week = np.resize([5, 5, 5, 5, 10, 60, 40], 140)
    asked = {"period": "day", "season_length": 7, "lead_time_days": 1, "fill_rate": 0.95, "lost_sales": True}
    result = orderbound.replay({"history": list(random.poisson(week, (5, 140)))}, **asked, test_periods=28)
    assert result.matched_baseline.fill_rate == pytest.approx(result.fill_rate)
    saved = 1 - result.mean_stock / result.matched_baseline.mean_stock
    assert saved > 0.3
    assert f"{result.fill_rate:.1%}, which" in result.verdict
    assert f"{saved:.0%} less stock than the spreadsheet" in result.verdict


def test_a_stock_plan_is_replayed_as_a_plan(random):
    items = {"history": list(random.poisson([[40], [2]], (2, 60))), "unit_cost": [0.1, 500]}
    asked = {"period": "week", "lead_time_days": 7, "review_days": 7, "total_fill_rate": 0.9, "test_periods": 20}
    by_units, by_value = (orderbound.replay(items, **asked, fill_rate_by=by) for by in ("units", "value"))
    assert by_units.fill_rate > 0.88
    assert by_units.results[1].fill_rate < 0.5 < 0.8 < by_value.results[1].fill_rate
    assert f"fill rate by value of {by_value.fill_rate_by_value:.1%}" in by_value.verdict


def test_the_default_length_leaves_a_protection_interval_after_a_long_lead_time(random):
    item = {"period": "day", "lead_time_days": 55, "fill_rate": 0.9, "method": "gamma"}
    result = orderbound.replay([{"history": random.poisson(9, 300)}], **item)
    assert (result.test_periods, result.results[0].periods, list(result.results.warnings)) == (111, 56, [])
    short = orderbound.replay([{"history": random.poisson(9, 300)}], **item, test_periods=56)
    assert [warning.code for warning in short.results.warnings] == ["short_replay"]
