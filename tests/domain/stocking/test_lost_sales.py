"""Lost sales, against the policy's exact Markov chain and against simulation."""

import csv

import numpy as np
import pytest
from scipy import stats

import orderbound
from support import REFERENCE

with (REFERENCE / "lost_sales.csv").open() as file:
    CASES = list(csv.DictReader(file))
DEMANDS = {
    "poisson": ({"method": "poisson", "mean": 5}, stats.poisson(5)),
    "geometric": ({"method": "negative_binomial", "mean": 5, "variance": 30}, stats.geom(1 / 6, loc=-1)),
}
LOST = {"period": "day", "lost_sales": True}


def steady_state(demand, lead, **aim):
    """The exact chance of each stock at the start of a period, after its delivery, over all states ever reached."""
    fields, distribution = DEMANDS[demand]
    index, orders, fresh = {}, [], [(0,) * lead]
    while fresh:
        index |= {state: len(index) + number for number, state in enumerate(fresh)}
        answers = orderbound.replenishments({"arrivals": fresh}, lead_time_days=lead, **fields, **LOST, **aim)
        placed = answers.columns["order_quantity"].astype(int).tolist()
        orders += placed
        pipes = [(state[0], *state[1:], order) for state, order in zip(fresh, placed, strict=True)]
        fresh = sorted({(left + pipe[1], *pipe[2:]) for pipe in pipes for left in range(pipe[0] + 1)} - index.keys())
    moves = [
        (number, index[(left + pipe[0], *pipe[1:])], state[0], left)
        for (state, number), order in zip(index.items(), orders, strict=True)
        for pipe in [(*state[1:], order)]
        for left in range(state[0] + 1)
    ]
    source, target, stock, left = np.array(moves).T
    step = np.where(left > 0, distribution.pmf(stock - left), distribution.sf(stock - 1))
    chance = np.full(len(index), 1 / len(index))
    for _ in range(400):
        chance = (chance + np.bincount(target, chance[source] * step, len(index))) / 2
    held = chance[source] @ (step * left)
    stocks = np.array([state[0] for state in index])
    return {"held": held, "lost": 5 - (chance @ stocks - held), "covered": chance @ distribution.cdf(stocks)}


@pytest.mark.parametrize("case", CASES, ids=lambda case: "-".join(list(case.values())[:3]))
def test_orders_by_costs_are_near_the_least_cost(case):
    underage, overage = float(case["underage_cost"]), float(case["overage_cost"])
    run = steady_state(case["demand"], int(case["lead_periods"]), underage_cost=underage, overage_cost=overage)
    assert -0.001 <= (underage * run["lost"] + overage * run["held"]) / float(case["least_cost"]) - 1 <= 0.015


@pytest.mark.parametrize("demand", DEMANDS)
def test_targets_are_met_and_not_by_much(demand):
    assert 0.9 <= steady_state(demand, 2, service_level=0.9)["covered"] <= 0.93
    assert 0.9 <= 1 - steady_state(demand, 2, fill_rate=0.9)["lost"] / 5 <= 0.93


def paths(random, start, arrivals, lengths):
    """Gamma demand with a mean of 100 and a std of 50 a period: the stock left, and whether it ever ran short."""
    stock, short = np.full(400_000, float(start)), False
    for arrival, length in zip(arrivals, lengths, strict=True):
        stock = stock + arrival - random.gamma(4 * length, 25, len(stock))
        stock, short = np.maximum(stock, 0), short | (stock < 0)
    return stock, short


@pytest.mark.parametrize(("on_hand", "arrivals"), [(20, [0, 0, 280]), (250, [0, 30, 60]), (0, [150, 100, 100])])
def test_the_projection_agrees_with_simulation(on_hand, arrivals, random):
    item = {"mean": 100, "std": 50, "period": "week", "lead_time_days": 17.5, "review_days": 14, "lost_sales": True}
    answer = orderbound.replenishment(**item, service_level=0.9, on_hand=on_hand, arrivals=arrivals)
    stock, short = paths(random, on_hand, arrivals, [1, 1, 0.5])
    assert np.mean(stock + answer.order_quantity >= random.gamma(8, 25, len(stock))) == pytest.approx(0.9, abs=0.003)
    assert (answer.stockout_risk, answer.distribution) == (pytest.approx(short.mean(), abs=0.01), "gamma")


def test_what_sells_out_before_the_order_arrives_needs_no_replacing():
    item = {"mean": 10, "std": 0, "period": "day", "lead_time_days": 4, "service_level": 0.9}
    assert [orderbound.replenishment(**item, lost_sales=lost).order_quantity for lost in (False, True)] == [50, 10]
    assert orderbound.replenishment(**item, lost_sales=True, reserved=7).order_quantity == 17


# With lost sales and no packs the orders follow a projection instead, which test_long_run.py covers.
@pytest.mark.parametrize(
    ("rules", "lost_sales"),
    [({}, False), *((rules, lost) for rules in ({"lot_size": 30}, {"pack_size": 12}) for lost in (False, True))],
)
def test_the_expected_figures_agree_with_a_shop_that_keeps_to_the_levels(rules, lost_sales, random):
    item = {"method": "poisson", "mean": 3, "period": "day", "lead_time_days": 4, "review_days": 2, "fill_rate": 0.93}
    answer = orderbound.replenishment(**item, **rules, lost_sales=lost_sales)
    multiple, level = max(rules.values(), default=1), answer.reorder_point + ("lot_size" in rules)
    stock, due, held, served = np.full(500, level), np.zeros((500, 605)), [], []
    for now, demand in enumerate(random.poisson(3, (600, 500))):
        if now % 2 == 0:
            due[:, now + 4] = np.ceil(np.maximum(level - stock - due[:, now:].sum(axis=1), 0) / multiple) * multiple
        stock = stock + due[:, now]
        served.append(np.clip(stock, 0, demand))
        stock = stock - (served[-1] if lost_sales else demand)
        held.append(np.maximum(stock, 0))
    # The figures are exact where demand waits, and simulated where it is lost.
    assert answer.expected_fill_rate == pytest.approx(np.mean(served[100:]) / 3, abs=0.012 if lost_sales else 0.003)
    assert answer.expected_stock == pytest.approx(np.mean(held[100:]), rel=0.1 if lost_sales else 0.01)
    assert answer.expected_fill_rate >= 0.93
    assert answer.distribution_free_fill_rate <= answer.worst_case_fill_rate <= answer.expected_fill_rate


def test_an_item_that_does_not_pay_for_its_holding_is_not_stocked():
    answer = orderbound.replenishment(
        method="poisson", mean=0.02, lead_time_days=2, underage_cost=1, overage_cost=0.2, **LOST
    )
    assert (answer.order_quantity, answer.minimum, answer.maximum, answer.expected_fill_rate) == (0, 0, 0, 0)
    assert [warning.code for warning in answer.warnings] == ["orders_nothing"]


@pytest.mark.parametrize(("lost_sales", "holding"), [(True, 1.3), (False, 1.0)])
def test_with_a_forecast_and_lost_sales_holding_counts_for_more(lost_sales, holding):
    history = np.random.default_rng(3).gamma(6, 20, 60)
    item = {"history": history, "period": "week", "lead_time_days": 0, "review_days": 7, "lost_sales": lost_sales}
    answer = orderbound.replenishment(**item, underage_cost=4, overage_cost=1)
    demand = stats.gamma((answer.span_mean / answer.span_std) ** 2, scale=answer.span_std**2 / answer.span_mean)
    # The two ratios are 0.045 apart, and a lost-sales level is searched for on sample paths.
    assert demand.cdf(answer.order_quantity) == pytest.approx(4 / (4 + holding), abs=0.015)


def test_the_risk_before_arrival_allows_for_an_uncertain_lead_time_after_a_receipt():
    item = {"method": "gamma", "mean": 100, "std": 30, "period": "week", "review_days": 7, "fill_rate": 0.95}
    answer = orderbound.replenishment(
        **item, lead_time_days=28, lead_time_std_days=7, lost_sales=True, on_hand=200, arrivals=[0, 0, 280]
    )
    random, shape, scale = np.random.default_rng(0), (100 / 30) ** 2, 30**2 / 100
    weeks = random.gamma(16, 4 / 16, 200_000)
    before = random.gamma(shape * np.minimum(weeks, 2), scale)
    after = random.gamma(shape * np.maximum(weeks - 2, 0), scale)
    assert answer.stockout_risk == pytest.approx(np.mean((before > 200) | (before + after > 480)), abs=0.02)
