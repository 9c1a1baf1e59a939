"""Keep stock through real demand, against a spreadsheet tuned in hindsight. docs/accuracy.md gives the method."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import orderbound
from real_demand import DemandSet, print_row

LEAD, TARGET, HOLDING_COSTS, WINDOW = 2, 0.95, (0.2, 0.05), 13
AIMS = ("costs", "service_level", "fill_rate", "total_fill_rate")
SCORES = np.concatenate([np.arange(-1, 4, 0.125), np.arange(4, 16, 0.5)])
# From the period, the stock on hand and what is due in each coming period, to the orders.
Policy = Callable[[int, np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Run:
    held: float
    lost: float
    service_level: float
    fill_rate: float


def run(data: DemandSet, policy: Policy) -> Run:
    stock = np.round(data.recent(data.first, WINDOW)[0])
    due, balances = np.column_stack([stock] * LEAD), []
    for now in range(data.first, data.demand.shape[1]):
        order = policy(now, stock, due) if now + LEAD < data.demand.shape[1] else 0 * stock
        balances.append(stock + due[:, 0] - np.nan_to_num(data.demand[:, now]))
        stock, due = np.maximum(balances[-1], 0), np.column_stack([due[:, 1:], order])
    balance, demand = np.array(balances[LEAD:]).T, data.demand[:, data.first + LEAD :]
    lost = np.maximum(-balance, 0).sum()
    return Run(
        np.maximum(balance, 0).sum(), lost, (balance >= 0)[~np.isnan(demand)].mean(), 1 - lost / np.nansum(demand)
    )


def spreadsheet(data: DemandSet, score: float) -> Policy:
    def policy(now: int, stock: np.ndarray, due: np.ndarray) -> np.ndarray:
        mean, std = data.recent(now, WINDOW)
        return np.maximum(np.round((LEAD + 1) * mean + score * std * np.sqrt(LEAD + 1) - stock - due.sum(axis=1)), 0)

    return policy


def ours(data: DemandSet, **aim: Any) -> Policy:
    fields = {"period": data.period, "season_length": data.season_length, "pool": True, "lost_sales": True, **aim}
    fields |= {"lead_time_days": LEAD * data.days, "review_days": data.days}

    def policy(now: int, stock: np.ndarray, due: np.ndarray) -> np.ndarray:
        items = data.known(now) | {"on_hand": stock, "arrivals": list(due)}
        if "total_fill_rate" in aim:
            return orderbound.plan_stock(items, **fields).results.columns["order_quantity"]
        return orderbound.replenishments(items, **fields).columns["order_quantity"]

    return policy


def cost_ratio(data: DemandSet, rivals: list[Run]) -> float:
    runs = {holding: run(data, ours(data, underage_cost=1, overage_cost=holding)) for holding in HOLDING_COSTS}
    least = {holding: min(rival.lost + holding * rival.held for rival in rivals) for holding in runs}
    return stats.gmean([(own.lost + holding * own.held) / least[holding] for holding, own in runs.items()])


def reached_and_stock(data: DemandSet, rivals: list[Run], target: str) -> tuple[float, float]:
    """What a target reached, and its stock as a ratio to the spreadsheet's at that same service."""
    own = run(data, ours(data, **{target: TARGET}))
    figure = target.removeprefix("total_")
    theirs = np.maximum.accumulate([getattr(rival, figure) for rival in rivals])
    return getattr(own, figure), own.held / np.interp(getattr(own, figure), theirs, [rival.held for rival in rivals])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--earlier", type=int, nargs="+", default=[0], help="end each set this many periods earlier")
    parser.add_argument("--aims", nargs="+", choices=AIMS, default=AIMS)
    arguments = parser.parse_args()
    sets = [DemandSet.read(path).ending_earlier(periods) for path in arguments.files for periods in arguments.earlier]
    rivals = [[run(data, spreadsheet(data, score)) for score in SCORES] for data in sets]
    print("| |", " | ".join(data.name for data in sets), "| Overall |")
    if "costs" in arguments.aims:
        print_row("Cost, by costs", list(map(cost_ratio, sets, rivals)))
    for name in (aim for aim in arguments.aims if aim != "costs"):
        reached, stock = zip(*(reached_and_stock(*one, name) for one in zip(sets, rivals, strict=True)), strict=True)
        print_row(f"Reached at `{name}` {TARGET}", reached, overall=False)
        print_row("Stock for that", stock)
