"""Run stocked items day by day on Orderbound's reorder points, and print the table in docs/accuracy.md."""

import itertools
from dataclasses import dataclass

import numpy as np

import orderbound

MEAN, SHOPS, DAYS, WARM_UP = 10.0, 200, 2100, 70
CVS, TARGETS = (0.3, 0.7, 1.0, 2.0), (0.9, 0.95, 0.98)
LEAD_AND_REVIEW_DAYS = ((2, 1), (7, 7), (14, 1))
AIMS, METHODS = ("fill_rate", "service_level"), ("envelope", "normal")


@dataclass(frozen=True)
class Run:
    cv: float
    aim: str
    method: str
    lot: float | None
    points_above_target: float
    days_of_stock: float


def daily_demand(family: str, cv: float, random: np.random.Generator) -> np.ndarray:
    if family == "gamma":
        return random.gamma(cv**-2, MEAN * cv**2, (DAYS, SHOPS))
    log_variance = np.log1p(cv**2)
    return MEAN * random.lognormal(-log_variance / 2, log_variance**0.5, (DAYS, SHOPS))


def simulate(
    demand: np.ndarray, points: np.ndarray, lot: float | None, lead: int, review: int
) -> dict[str, np.ndarray]:
    """Each reorder point's fill rate, service level and mean stock. Shortages are backordered."""
    points = points[:, None]
    stock = points + np.linspace(0, lot or 0, SHOPS)
    position, arrivals = stock.copy(), {}
    short, cycles_served, held = np.zeros((3, len(points)))
    for day, sold in enumerate(demand):
        if day % review == 0:
            gap = points - position
            arrivals[day + lead] = np.maximum(lot * (np.floor(gap / lot) + 1) if lot else gap, 0)
            position += arrivals[day + lead]
        stock += arrivals.pop(day, 0)
        unserved = np.maximum(sold - np.maximum(stock, 0), 0)
        stock -= sold
        position -= sold
        if day >= WARM_UP:
            short += unserved.sum(axis=1)
            held += np.maximum(stock, 0).mean(axis=1)
            if (day + 1 - lead) % review == 0:
                cycles_served += (stock >= 0).mean(axis=1)
    days = DAYS - WARM_UP
    fill_rate = 1 - short / demand[WARM_UP:].sum()
    return {"fill_rate": fill_rate, "service_level": cycles_served * review / days, "stock": held / days}


def runs() -> list[Run]:
    random, found = np.random.default_rng(0), []
    policies = list(itertools.product(AIMS, TARGETS, METHODS))
    items = [{aim: target, "method": method} for aim, target, method in policies]
    for family, cv in itertools.product(("gamma", "lognormal"), CVS):
        demand = daily_demand(family, cv, random)
        for (lead, review), lot in itertools.product(LEAD_AND_REVIEW_DAYS, (None, 10 * MEAN)):
            shared = {"mean": MEAN, "cv": cv, "period": "day", "lead_time_days": lead, "review_days": review}
            points = orderbound.replenishments(items, **shared, lot_size=lot).columns["reorder_point"]
            achieved = simulate(demand, points, lot, lead, review)
            for row, (aim, target, method) in enumerate(policies):
                found.append(
                    Run(cv, aim, method, lot, 100 * (achieved[aim][row] - target), achieved["stock"][row] / MEAN)
                )
    return found


def table(found: list[Run]) -> str:
    def cells(aim: str, cv: float, method: str) -> str:
        group = [run for run in found if (run.aim, run.cv, run.method) == (aim, cv, method)]
        above = [run.points_above_target for run in group]
        return f"{min(above):+.1f} to {max(above):+.1f} | {np.mean([run.days_of_stock for run in group]):.1f}"

    rows = [
        f"| `{aim}` | {cv:g} | " + " | ".join(cells(aim, cv, m) for m in METHODS) + " |" for aim in AIMS for cv in CVS
    ]
    head = "| Target | Daily cv | `envelope`: points above | Days of stock | `normal`: points above | Days of stock |"
    return "\n".join([head, "|---|---|---|---|---|---|", *rows])


if __name__ == "__main__":
    print(table(runs()))
