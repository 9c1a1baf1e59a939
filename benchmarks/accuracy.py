"""Score orders for one period on real demand. docs/accuracy.md gives the method, the data and the results."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import orderbound
from real_demand import DemandSet, print_row

RATIOS, WINDOW = np.array([0.5, 0.7, 0.9, 0.95, 0.99]), 26
RULES: dict[str, dict[str, Any]] = {
    "`auto` with `pool`": {"pool": True},
    "`auto` alone": {},
    **{f"`{name}`": {"method": name, "window": WINDOW} for name in ("envelope", "adjusted", "empirical")},
}


def score(data: DemandSet, promotions: bool = False, **fields: Any) -> float:
    """Realised cost as a ratio to the textbook rule's, with each item scaled by its mean."""
    scale, costs = np.nanmean(data.demand[:, : data.first], axis=1), np.zeros((2, len(RATIOS)))
    for now in range(data.first, data.demand.shape[1], 3 if data.period == "day" else 1):
        items = data.known(now) | ({"promotion": list(data.promotion[:, : now + 1])} if promotions else {})
        mean, std = data.recent(now, WINDOW)
        for column, ratio in enumerate(RATIOS):
            ours = orderbound.order_quantities(items, season_length=data.season_length, critical_ratio=ratio, **fields)
            textbook = np.maximum(np.round(stats.norm.ppf(ratio) * std + mean), 0)
            short = data.demand[:, now] - np.array([np.nan_to_num(ours.columns["order_quantity"]), textbook])
            costs[:, column] += np.nansum(np.maximum(ratio * short, (ratio - 1) * short) / scale, axis=1)
    return stats.gmean(costs[0] / costs[1])


def cost_on_own_sales(data: DemandSet, sees: str, days: int = 182) -> float:
    """A kitchen that buys at 3 and sells at 12, and whose history holds its demand, its sales, or its flagged sales."""
    history, sold_out, cost = data.demand.copy(), np.zeros(data.demand.shape, dtype=bool), 0.0
    for now in range(history.shape[1] - days, history.shape[1]):
        items = {"history": list(history[:, :now])} | ({"sold_out": list(sold_out[:, :now])} if sees == "flags" else {})
        answers = orderbound.order_quantities(items, season_length=data.season_length, pool=True, unit_cost=3, price=12)
        order, demand = answers.columns["order_quantity"], data.demand[:, now]
        cost += np.maximum(9 * (demand - order), 3 * (order - demand)).sum()
        if sees != "demand":
            history[:, now], sold_out[:, now] = np.minimum(order, demand), demand >= order
    return cost


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--trial", choices=("rules", "promotions", "sell-outs"), default="rules")
    arguments = parser.parse_args()
    sets = [DemandSet.read(path) for path in arguments.files]
    print("| |", " | ".join(data.name for data in sets), "| Overall |")
    if arguments.trial == "rules":
        for title, rule in RULES.items():
            print_row(title, [score(data, **rule) for data in sets])
    elif arguments.trial == "promotions":
        years = [replace(data, tested=52) for data in sets]
        print_row("With `promotion`", [score(data, True, pool=True) / score(data, pool=True) for data in years])
    else:
        best = np.array([cost_on_own_sales(data, "demand") for data in sets])
        for title, sees in (("Flagged sales", "flags"), ("Unflagged sales", "sales")):
            print_row(title, [cost_on_own_sales(data, sees) for data in sets] / best)
