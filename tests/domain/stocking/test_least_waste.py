"""The exact cost of following order_quantity for fresh goods, against the least that value iteration finds."""

import csv

import numpy as np
import pytest
from scipy import sparse, stats

import orderbound
from support import REFERENCE

with (REFERENCE / "shelf_life.csv").open() as file:
    CASES = list(csv.DictReader(file))
MEAN, DEMANDS = 4, np.arange(25)


def after_a_day(shelf, demand, issue):
    left = list(shelf)
    for age in range(len(left)) if issue == "oldest_first" else reversed(range(len(left))):
        sold = min(left[age], demand)
        left[age], demand = left[age] - sold, demand - sold
    return demand, left[0], tuple(left[1:])


def exact_cost(life, lead, issue, **costs):
    """A state is the stock by expiry after the morning's delivery, and the orders still to come."""
    item = {"mean": MEAN, "method": "poisson", "period": "day", "lost_sales": True, "lead_time_days": lead}
    item |= {"shelf_life_days": life, "issue": issue, **costs}
    chances = np.append(stats.poisson.pmf(DEMANDS[:-1], MEAN), stats.poisson.sf(DEMANDS[-2], MEAN))
    new = [(0,) * (life + lead - 1)]
    index, moves, daily = {new[0]: 0}, [], []
    while new:
        stocks = [{"stock_by_expiry": state[:life], "arrivals": (0, *state[life:])} for state in new]
        orders, states, new = orderbound.replenishments(stocks, **item).columns["order_quantity"], new, []
        for state, order in zip(states, orders.astype(int).tolist(), strict=True):
            outcomes = [after_a_day(state[:life], demand, issue) for demand in DEMANDS.tolist()]
            daily.append(chances @ [(short, waste, sum(left)) for short, waste, left in outcomes])
            for chance, (_, _, left) in zip(chances, outcomes, strict=True):
                if (following := (*left, *state[life:], order)) not in index:
                    index[following] = len(index)
                    new.append(following)
                moves.append((chance, index[following], index[state]))
    chance, *places = zip(*moves, strict=True)
    step, share = sparse.csr_array((chance, places), shape=(len(index),) * 2), np.eye(1, len(index))[0]
    for _ in range(2000):
        share = (share + step @ share) / 2
    return share @ np.array(daily) @ [costs[name] for name in ("underage_cost", "waste_cost", "overage_cost")]


@pytest.mark.slow
def test_orders_by_costs_are_near_the_least_cost():
    excess = []
    for case in CASES:
        costs = {
            name: float(value)
            for name, value in case.items()
            if name in ("underage_cost", "waste_cost", "overage_cost")
        }
        excess.append(
            exact_cost(int(case["life"]), int(case["lead"]), case["issue"], **costs) / float(case["least_cost"]) - 1
        )
    print(np.round(excess, 3), np.mean(excess))
    assert min(excess) > -0.001
    assert np.mean(excess) <= 0.02
    assert max(excess) <= 0.07
