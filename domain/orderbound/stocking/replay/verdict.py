"""What a replay shows: whether the aim was met, and how the spreadsheet would have done at the same service."""

from dataclasses import astuple, dataclass

import numpy as np

from orderbound.arrays import Floats, with_nulls
from orderbound.stocking.replay.records import Performance


@dataclass(frozen=True)
class Service:
    """By the measure that the aim names."""

    name: str
    reached: float
    """NaN if there was no demand."""
    of_spreadsheets: Floats
    """By rising z."""
    target: float
    """NaN unless all the items share one."""


def matched(service: Service, spreadsheets: list[Performance]) -> Performance | None:
    """Between the two spreadsheets whose service lies on either side of ours, or else the one with the least stock."""
    enough = np.flatnonzero(service.of_spreadsheets >= service.reached - 1e-12)
    if not len(enough):
        return None
    pair = [max(enough[0] - 1, 0), enough[0]]
    low, high = service.of_spreadsheets[pair]
    below, above = np.array([astuple(spreadsheets[one]) for one in pair], dtype=float)
    share = min((service.reached - low) / (high - low), 1.0) if high > low else 1.0
    return Performance(*with_nulls(below + share * (above - below)))


def verdict(service: Service, ours: Performance, same_service: Performance | None, least_cost: float) -> str:
    """`least_cost` is that of the best spreadsheet in hindsight, and NaN unless costs are the aim."""
    if np.isnan(service.reached):
        return "There was no demand to judge by."
    text = f"Our orders reached a {service.name} of {service.reached:.1%}"
    if not np.isnan(service.target):
        met = round(service.reached, 3) >= round(service.target, 3)
        text += f", which {'meets' if met else 'misses'} the target of {service.target:.1%}"
    if same_service is None:
        text += ". The spreadsheet does not reach that with any safety stock."
    elif same_service.mean_stock_value:
        stock = _compared((ours.mean_stock_value or 0.0) / same_service.mean_stock_value)
        text += f". They held {stock} stock {'as' if stock == 'as much' else 'than'} the spreadsheet needs for that."
    else:
        text += ". The spreadsheet reaches that with no stock."
    if same_service and (ours.waste or same_service.waste):
        text += f" They threw away {ours.waste or 0:.3g} a period, and that spreadsheet {same_service.waste or 0:.3g}."
    if ours.cost is not None and least_cost > 0:
        cost = _compared(ours.cost / least_cost)
        text += f" They cost {cost} {'as' if cost == 'as much' else 'than'} the spreadsheet at its best."
    return text


def _compared(ratio: float) -> str:
    change = round(100 * (ratio - 1))
    return f"{abs(change)}% {'more' if change > 0 else 'less'}" if change else "as much"
