"""What following a chain's orders leads to, against Clark and Scarf's exact cost and a plain loop."""

import numpy as np
import pytest
from scipy import stats

import orderbound
from chain_loop import follow, gamma, poisson

WAREHOUSE = {"location": "DC", "lead_time_days": 28}
NET = np.arange(-400, 601)


def stores(means, source="DC", **fields):
    return [
        {"location": f"{source}{at}", "supplied_by": source, "lead_time_days": 7, "mean": mean} | fields
        for at, mean in enumerate(means)
    ]


def serial_cost(mean, leads, holding, shortage, levels=None):
    """Clark and Scarf's recursion from the store up, at these echelon levels or the best. Goods on the way are free."""
    above = [*holding[1:], 0]
    cost, on_the_way = (shortage + holding[0]) * np.maximum(-NET, 0.0), 0
    for stage, lead in enumerate(leads):
        chances = stats.poisson.pmf(np.arange(300), mean * (lead + (stage == 0)))
        expected = np.convolve(cost + (holding[stage] - above[stage]) * NET, chances)[: len(NET)]
        # An echelon above the store is counted after the period's demand too.
        expected -= (holding[stage] - above[stage]) * mean * (stage > 0)
        level = NET[400 + expected[400:].argmin()] if levels is None else levels[stage]
        cost, on_the_way = expected[np.minimum(NET, level) + 400], on_the_way + above[stage] * mean * lead
    return cost[-1] - on_the_way


@pytest.mark.parametrize(
    ("mean", "leads", "holding", "shortage"),
    [
        (3, (1, 2), (1, 0.5), 9),
        (10, (1, 6), (1, 0.1), 19),
        (5, (3, 1), (1, 0.8), 4),
        (5, (1, 4), (1, 1), 39),
        (1, (2, 2), (2, 1), 30),
        (6, (1, 1, 2), (3, 2, 1), 37),
        (8, (2, 1, 1, 3), (1, 0.75, 0.5, 0.25), 9),
    ],
)
def test_a_serial_chain_costs_within_two_percent_of_the_least(mean, leads, holding, shortage):
    rows = [
        {"location": str(stage), "supplied_by": str(stage + 1), "lead_time_days": lead, "overage_cost": cost}
        for stage, (lead, cost) in enumerate(zip(leads, holding, strict=True))
    ]
    rows[0] |= {"mean": mean, "method": "poisson", "underage_cost": shortage}
    rows[-1]["supplied_by"] = None
    # With no stock anywhere, each place needs its echelon's level.
    levels = orderbound.replenishments(rows, period="day").columns["need"].astype(int)
    least = serial_cost(mean, leads, holding, shortage)
    assert least <= serial_cost(mean, leads, holding, shortage, levels) <= 1.02 * least


@pytest.mark.slow
def test_a_plain_loop_finds_that_cost():
    places = [WAREHOUSE | {"overage_cost": 0.5}, *stores([3], method="poisson", underage_cost=9, overage_cost=1)]
    followed = follow(places, poisson([0, 3]), shops=300, periods=80)
    cost = followed.stock @ [0.5, 1] + 9 * followed.short[1]
    assert cost == pytest.approx(serial_cost(3, (1, 4), (1, 0.5), 9), rel=0.02)


SMOOTH = [WAREHOUSE, *stores([20, 50, 100, 30], cv=0.5, method="gamma")], gamma([0, 20, 50, 100, 30], 0.5)
REGION = {"location": "R", "supplied_by": "DC", "lead_time_days": 14}
CHAINS = {
    "smooth": (*SMOOTH, {"fill_rate": 0.95}),
    "lost sales": (*SMOOTH, {"fill_rate": 0.95, "lost_sales": True}),
    "bought every fourth week": ([WAREHOUSE | {"review_days": 28}, *SMOOTH[0][1:]], SMOOTH[1], {"service_level": 0.9}),
    "packs": (
        [WAREHOUSE, *stores([1, 3, 6, 2], method="poisson", pack_size=12)],
        poisson([0, 1, 3, 6, 2]),
        {"fill_rate": 0.95, "lost_sales": True},
    ),
    "slow movers": ([WAREHOUSE, *stores([0.3] * 20, method="poisson")], poisson([0] + [0.3] * 20), {"fill_rate": 0.95}),
    "lumpy": ([WAREHOUSE, *stores([10] * 8, cv=2, method="gamma")], gamma([0] + [10] * 8, 2), {"fill_rate": 0.9}),
    "three tiers": (
        [WAREHOUSE, REGION, *stores([50, 50], "R", cv=0.5, method="gamma"), *stores([100], cv=0.5, method="gamma")],
        gamma([0, 0, 50, 50, 100], 0.5),
        {"fill_rate": 0.95},
    ),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name != "smooth")) for name in CHAINS])
def test_the_stores_reach_their_target_and_their_stated_figures(name):
    places, draw, fields = CHAINS[name]
    followed = follow(places, draw, shops=100, periods=72, warm_up=24, **fields)
    aim, selling = next(iter(fields)), np.array(["mean" in place for place in places])
    reached = getattr(followed, aim)[selling]
    assert reached.mean() == pytest.approx(fields[aim], abs=0.015)
    assert reached.mean() == pytest.approx(followed.stated[f"expected_{aim}"][selling].mean(), abs=0.015)
    assert reached.min() > fields[aim] - 0.025
    assert followed.stock.sum() == pytest.approx(followed.stated["expected_stock"].sum(), rel=0.1)


def test_a_replay_of_steady_demand_holds_only_its_opening_stock_and_serves_all():
    rows = [WAREHOUSE, *stores([None, None], history=[10] * 40)]
    reply = orderbound.replay(rows, period="week", review_days=7, service_level=0.95)
    assert (reply.fill_rate, reply.baseline.fill_rate, reply.results[0].fill_rate) == (1, 1, None)
    # The warehouse opens with a week's demand too much, for one of its 16 weeks.
    assert reply.results.columns["mean_stock"].tolist() == [20 / 16, 0, 0]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_a_replay_is_a_plain_loop_over_replenishments(lost_sales, random):
    sales, leads, periods = random.poisson([[30], [12]], (2, 40)).astype(float), [2, 1, 1], 12
    places = [WAREHOUSE | {"lead_time_days": 14, "overage_cost": 0.5}, *stores([None, None], underage_cost=9)]
    fields = {"period": "week", "review_days": 7, "overage_cost": 1, "lost_sales": lost_sales}
    usual = np.round(np.array([sales.sum(axis=0), *sales])[:, -periods - 13 : -periods].mean(axis=1))
    stock, due, held = usual.copy(), np.zeros((3, periods + 2)), np.zeros((periods, 3))
    due[:, :2] = usual[:, None] * (np.arange(2) < np.array(leads)[:, None])
    for now in range(periods):
        stock, due[:, now] = stock + due[:, now], 0
        rows = [
            place | {"on_hand": stock[at], "arrivals": due[at, now : now + 2], "history": past}
            for at, (place, past) in enumerate(zip(places, [None, *sales[:, : now - periods]], strict=True))
        ]
        order = orderbound.replenishments(rows, **fields).columns["order_quantity"]
        order[0] *= now + leads[0] < periods
        due[[0, 1, 2], now + np.array(leads)] += order
        stock -= [order[1:].sum(), *sales[:, now - periods]]
        stock = np.maximum(stock, 0) if lost_sales else stock
        held[now] = np.maximum(stock, 0)
    rows = [place | {"history": past} for place, past in zip(places, [None, *sales], strict=True)]
    reply = orderbound.replay(rows, test_periods=periods, **fields)
    assert reply.results.columns["mean_stock"] == pytest.approx(
        [held[lead:, at].mean() for at, lead in enumerate(leads)]
    )
    assert reply.results[0].cost == pytest.approx(0.5 * held[2:, 0].sum())
