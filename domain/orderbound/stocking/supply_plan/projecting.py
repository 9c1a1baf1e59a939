"""The orders and the stock of some items over their horizons, as tables."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, tidy
from orderbound.stocking.deciding import Decided
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.fresh import with_later_waste_in_view
from orderbound.stocking.supply_plan.groups import groups_of
from orderbound.stocking.supply_plan.paths import PATHS
from orderbound.stocking.supply_plan.reviews import as_if_forecast_afresh, coming_reviews
from orderbound.stocking.supply_plan.running import Group, Run
from orderbound.stocking.supply_plan.steps import Steps

_BAND = 0.8
# Simulated quantities are good to five digits, nine fewer than `tidy` keeps; and those on the forecast to ten.
_SAMPLED_NOISE, _NOISE = 1e9, 1e4


@dataclass(frozen=True)
class Projection:
    """The item is the last axis of each table. Times are in periods from today."""

    order_time: Floats
    arrival_time: Floats
    orders: Floats
    expected_order_value: Floats
    """By review."""
    demand: Floats
    arrivals: Floats
    stock: Floats
    waste: Floats
    stock_low: Floats
    stock_high: Floats
    sampled_demand: Floats
    sampled_shortage: Floats
    """By period. The last two are means over the sample paths."""
    shortage: Floats
    """By step: the forecast demand so far that has found no stock."""


def project(decided: Decided, steps: Steps, open_orders: OpenOrders) -> Projection:
    first_order, decided = decided.order.quantity, with_later_waste_in_view(decided, steps, open_orders)
    demand = as_if_forecast_afresh(decided.inventory, decided.items.has("history"))
    reviews, size = list(coming_reviews(decided, demand, steps, open_orders)), decided.items.size
    times = np.array([(review.time, review.arrival) for review in reviews]).reshape(len(reviews), 2, size)
    by_review, by_period = np.zeros((2, len(reviews), size)), np.zeros((8, int(steps.horizon.max(initial=0)), size))
    shortage = np.zeros((int((steps.horizon * steps.per_period).max(initial=1)), size))
    for group in groups_of(decided, first_order, demand, steps, reviews, open_orders):
        planned, sampled = group.run(sampled=False), group.run(sampled=True)
        value = sampled.orders * group.inventory.prices.at(sampled.orders.transpose(0, 2, 1)).transpose(0, 2, 1)
        scale = group.demand.forecast[-1] + np.abs(group.on_hand) + group.due.sum(axis=0) + 1e-300
        orders = tidy(planned.orders[..., 0], _NOISE * scale)
        orders[:1] = planned.orders[:1, :, 0] if 0 in group.reviews else orders[:1]
        by_review[:, : len(orders), group.rows] = orders, np.where(sampled.orders > 0, value, 0.0).mean(axis=2)
        by_period[:, : group.periods, group.rows] = _by_period(group, planned, sampled, scale)
        so_far = tidy(np.cumsum(planned.unserved[..., 0], axis=0), _NOISE * scale)
        shortage[:, group.rows] = so_far[np.minimum(np.arange(len(shortage)), len(so_far) - 1)]
    tables = (times[:, 0], times[:, 1], *by_review, *by_period, shortage)
    return Projection(*tables)


def _by_period(group: Group, planned: Run, sampled: Run, scale: Floats) -> list[Floats]:
    ends = slice(0, group.periods * group.per_period + 1, group.per_period)
    exact = (
        np.diff(group.demand.forecast[ends], axis=0),
        planned.arrivals[..., 0],
        planned.stock[..., 0],
        planned.waste[..., 0],
    )
    demand, arrivals, stock, waste = (tidy(table, _NOISE * scale) for table in exact)
    low, high = (tidy(table.astype(float), _SAMPLED_NOISE * scale) for table in _band(sampled.stock))
    schedule, protection = group.inventory.schedule, group.inventory.protection
    certain = (np.ptp(group.demand.paths[-1], axis=1) == 0) & (schedule.lead_time_std == 0) & (protection.std == 0)
    unserved = sampled.unserved.mean(axis=2, dtype=float), planned.unserved[..., 0]
    short, if_certain = (one.reshape(group.periods, group.per_period, -1).sum(axis=1) for one in unserved)
    drawn = np.diff(group.demand.paths[ends].mean(axis=2, dtype=float), axis=0)
    sampled_tables = zip(
        (low, high, drawn, short), (stock, stock, demand, tidy(if_certain, _NOISE * scale)), strict=True
    )
    return [demand, arrivals, stock, waste, *(np.where(certain, known, table) for table, known in sampled_tables)]


def _band(stock: Floats) -> tuple[Floats, Floats]:
    """From the 10th percentile, up to where the share of the paths within it is nearest to 80%.

    That is the 90th, unless many paths have the same stock, as at an empty shelf.
    """
    ordered = np.sort(stock, axis=2)
    low = ordered[..., round(PATHS * (1 - _BAND) / 2)]
    wanted = (ordered < low[..., None]).sum(axis=2) + round(PATHS * _BAND)
    high = np.take_along_axis(ordered, wanted[..., None] - 1, axis=2)
    under, up_to = (ordered < high).sum(axis=2), (ordered <= high).sum(axis=2)
    next_lower = np.take_along_axis(ordered, np.maximum(under - 1, 0)[..., None], axis=2)[..., 0]
    return low, np.maximum(np.where(wanted - under < up_to - wanted, next_lower, high[..., 0]), low)
