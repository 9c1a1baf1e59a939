"""What a replay earns on daily sales of fresh goods. docs/accuracy.md gives the method."""

import argparse
import datetime
from pathlib import Path

import numpy as np

import orderbound
from real_demand import DemandSet

COST, PRICE, LIFE, DAYS = 3, 12, 3, 182
ORDER_WEEKDAYS, MONDAY = (0, 2, 4), datetime.date(2027, 1, 4)
SCORES = np.arange(-2, 4, 0.125)


def spreadsheet(demand: np.ndarray, first_weekday: int, score: float) -> float:
    """The profit of ordering up to the mean of 13 days over the protection interval, plus z standard deviations."""
    shelf, due, profit = np.zeros((len(demand), LIFE)), np.zeros(len(demand)), 0.0
    start = demand.shape[1] - DAYS
    for day in range(start - 14, demand.shape[1]):
        shelf[:, -1], weekday = due, (first_weekday + day) % 7
        recent, span = demand[:, day - 13 : day], 4 if weekday == ORDER_WEEKDAYS[-1] else 3
        level = span * recent.mean(axis=1) + score * recent.std(axis=1, ddof=1) * np.sqrt(span)
        due = np.round(level - shelf.sum(axis=1)).clip(min=0) * (weekday in ORDER_WEEKDAYS)
        left = np.diff((shelf.cumsum(axis=1) - demand[:, day, None]).clip(min=0), prepend=0)
        profit += (day > start) * ((PRICE - COST) * (shelf - left).sum() - COST * left[:, 0].sum())
        shelf = np.column_stack([left[:, 1:], 0 * due])
    return profit


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    demand = np.nan_to_num(DemandSet.read(parser.parse_args().file).demand)
    fields = {"period": "day", "season_length": 7, "pool": True, "lost_sales": True, "lead_time_days": 1}
    fields |= {"unit_cost": COST, "price": PRICE, "shelf_life_days": LIFE, "order_weekdays": "mon,wed,fri"}
    possible = (PRICE - COST) * demand[:, 1 - DAYS :].sum()
    # The file ends on a Saturday. Taking the next day for a Monday moves every order a day earlier in the week.
    for shift in (6, 0):
        today = MONDAY + datetime.timedelta(shift)
        replay = orderbound.replay({"history": list(demand)}, test_periods=DAYS, today=today, **fields)
        best = max(spreadsheet(demand, (shift - demand.shape[1]) % 7, score) for score in SCORES)
        print(
            f"Of the margin on all demand: ours {1 - replay.cost / possible:.3f}, the spreadsheet {best / possible:.3f}"
        )
        print(replay.verdict)
