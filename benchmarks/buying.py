"""Keep stock through real demand in four more ways of buying. docs/accuracy.md gives the method."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import orderbound
from real_demand import DemandSet, print_row

MOST_ITEMS, WINDOW, HOLDING_COST, SEED = 200, 13, 0.05, 86570
SCORES = np.concatenate([np.arange(-1, 4, 0.25), np.arange(4, 24)])
AIMS = {"fill_rate": {"fill_rate": 0.95}, "costs": {"underage_cost": 1, "overage_cost": HOLDING_COST}}
# From the past as it was seen, the net stock and what is promised for each coming period, to the orders.
Policy = Callable[[DemandSet, np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Way:
    """In periods."""

    lead: int
    review: int = 1
    lead_std: int = 0
    lost_sales: bool = True
    unflagged: bool = False


WAYS = {
    "far": Way(8, lost_sales=False),
    "seldom": Way(4, review=4),
    "late": Way(5, lead_std=2),
    "blind": Way(2, unflagged=True),
}


def run(data: DemandSet, way: Way, policy: Policy) -> tuple[float, float, float]:
    """The fill rate, the units held and the cost, from the time when the first order can have come."""
    demand, (size, end) = np.nan_to_num(data.demand), data.demand.shape
    counted = data.first + 2
    start = counted - way.lead - way.lead_std
    usual = np.round(data.recent(start, WINDOW)[0])
    stock, seen = usual * way.review, data.demand.copy()
    if way.unflagged:
        stock[::5], seen[::5, start - 3 : start] = 0, 0
        seen[np.isnan(data.demand) & (demand.cumsum(axis=1) > 0)] = 0
    takes = np.full((size, end), way.lead)
    if way.lead_std:
        drawn = np.random.default_rng(SEED).gamma(
            (way.lead / way.lead_std) ** 2, way.lead_std**2 / way.lead, (size, end)
        )
        takes[:, start:] = np.maximum(drawn.round(), 1)[:, start:]
    orders, arrives = np.zeros((size, end)), np.arange(end) + takes
    orders[:, start - way.lead : start] = usual[:, None]
    sold, left = np.zeros((2, size, end))
    for now in range(start, end):
        if (now - start) % way.review == 0 and now < end - 1:
            open_orders = np.where(arrives >= now, orders, 0)
            promised = open_orders[:, now - way.lead : now].copy()
            promised[:, 0] = open_orders[:, : now - way.lead + 1].sum(axis=1)
            orders[:, now] = policy(replace(data, demand=seen[:, :now]), stock, promised)
        stock = stock + orders.sum(axis=1, where=arrives == now)
        sold[:, now] = np.clip(stock, 0, demand[:, now])
        left[:, now] = stock = stock - (sold if way.lost_sales else demand)[:, now]
        if way.unflagged:
            seen[:, now] = sold[:, now]
    demand, sold, left = (table[:, counted:] for table in (demand, sold, left))
    held, short = left.clip(min=0).sum(), (demand - sold).sum() if way.lost_sales else -left.clip(max=0).sum()
    return sold.sum() / demand.sum(), held, short + HOLDING_COST * held


def spreadsheet(way: Way, score: float) -> Policy:
    def policy(past: DemandSet, stock: np.ndarray, promised: np.ndarray) -> np.ndarray:
        (mean, std), span = past.recent(past.demand.shape[1], WINDOW), way.lead + way.review
        level = span * mean + score * np.hypot(std * np.sqrt(span), mean * way.lead_std)
        return np.round(level - stock - promised.sum(axis=1)).clip(min=0)

    return policy


def ours(way: Way, aim: dict[str, Any]) -> Policy:
    def policy(past: DemandSet, stock: np.ndarray, promised: np.ndarray) -> np.ndarray:
        items = {"history": list(past.demand), "arrivals": list(promised)}
        items |= {"on_hand": stock.clip(min=0), "reserved": (-stock).clip(min=0)}
        times = {"lead_time_days": way.lead, "lead_time_std_days": way.lead_std, "review_days": way.review}
        fields = {name: periods * past.days for name, periods in times.items()} | aim
        fields |= {"period": past.period, "season_length": past.season_length, "lost_sales": way.lost_sales}
        return orderbound.replenishments(items, pool=True, **fields).columns["order_quantity"]

    return policy


def scores(data: DemandSet, way: Way, aim: str) -> tuple[float, float]:
    """The fill rate; and the cost, or the stock at that fill rate, as a ratio to the spreadsheet's."""
    fill_rate, held, cost = run(data, way, ours(way, AIMS[aim]))
    fill_rates, stocks, costs = np.array([run(data, way, spreadsheet(way, score)) for score in SCORES]).T
    if aim == "costs":
        return fill_rate, cost / costs.min()
    return fill_rate, held / np.interp(fill_rate, np.maximum.accumulate(fill_rates), stocks)


def sample(data: DemandSet) -> DemandSet:
    sold_early = data.demand[np.nansum(data.demand[:, : data.first - 16], axis=1) > 0]
    return replace(data, demand=sold_early[:: -(-len(sold_early) // MOST_ITEMS)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    arguments = parser.parse_args()
    sets = [sample(DemandSet.read(path)) for path in arguments.files]
    print("| |", " | ".join(data.name for data in sets), "| Overall |")
    for name in arguments.ways:
        reached, stock = zip(*(scores(data, WAYS[name], "fill_rate") for data in sets), strict=True)
        print_row(f"`{name}`: reached at `fill_rate` 0.95", reached, overall=False)
        print_row("Stock for that", stock)
        print_row("Cost, by costs", [scores(data, WAYS[name], "costs")[1] for data in sets])
