"""The orders and the stock of some items over their horizons, as tables."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, tidy
from orderbound.model.chain import Chain
from orderbound.stocking.deciding import Decided
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.chains import Places, run_together
from orderbound.stocking.supply_plan.fresh import with_later_waste_in_view
from orderbound.stocking.supply_plan.groups import groups_of
from orderbound.stocking.supply_plan.later_orders import Group
from orderbound.stocking.supply_plan.paths import PATHS
from orderbound.stocking.supply_plan.reviews import as_if_forecast_afresh, coming_reviews
from orderbound.stocking.supply_plan.running import Run, run_alone
from orderbound.stocking.supply_plan.sources import customers_bookings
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
    withheld: Floats
    """By review. The last is what a short source does not ship."""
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
    first_order, withheld_today = decided.order.quantity, decided.order_alone.quantity - decided.order.quantity
    if decided.echelons:
        bookings = customers_bookings(decided.echelons, decided.inventory.schedule)
        decided = replace(decided, inventory=replace(decided.inventory, bookings=bookings))
    decided = with_later_waste_in_view(decided, steps, open_orders)
    demand, echelons = as_if_forecast_afresh(decided.inventory, decided.items.has("history")), decided.echelons
    reviews, size = list(coming_reviews(decided, demand, steps, open_orders)), decided.items.size
    times = np.array([(review.time, review.delivery) for review in reviews]).reshape(len(reviews), 2, size)
    by_review, by_period = np.zeros((3, len(reviews), size)), np.zeros((8, int(steps.horizon.max(initial=0)), size))
    shortage = np.zeros((int((steps.horizon * steps.per_period).max(initial=1)), size))
    places = Places.of(decided.inventory, echelons) if echelons else None
    for groups in groups_of(decided, first_order, demand, steps, reviews, open_orders):
        for group, planned, sampled in zip(groups, *_runs(groups, places), strict=True):
            value = sampled.orders * group.inventory.prices.at(sampled.orders.transpose(0, 2, 1)).transpose(0, 2, 1)
            value = np.where(sampled.orders > 0, value, 0.0).mean(axis=2)
            scale = group.demand.forecast[-1] + np.abs(group.on_hand) + group.due.sum(axis=0) + 1e-300
            orders, withheld = (tidy(table[..., 0], _NOISE * scale) for table in (planned.orders, planned.withheld))
            if 0 in group.reviews:
                orders[0], withheld[0] = first_order[group.rows], withheld_today[group.rows]
            by_review[:, : len(orders), group.rows] = orders, value, withheld
            by_period[:, : group.periods, group.rows] = _by_period(group, planned, sampled, scale)
            so_far = tidy(np.cumsum(planned.unserved[..., 0], axis=0), _NOISE * scale)
            shortage[:, group.rows] = so_far[np.minimum(np.arange(len(shortage)), len(so_far) - 1)]
    tables = (times[:, 0], times[:, 1], *by_review, *by_period, shortage)
    found = Projection(*tables)
    return _with_customers_below(found, echelons.chain, steps) if echelons else found


def _runs(groups: list[Group], places: Places | None) -> list[list[Run]]:
    """Those on the forecast, and those on the sample paths."""
    if places and len(groups) > 1:
        return [run_together(groups, places, sampled=sampled) for sampled in (False, True)]
    return [[run_alone(group, sampled=sampled) for group in groups] for sampled in (False, True)]


def _with_customers_below(found: Projection, chain: Chain, steps: Steps) -> Projection:
    """A source serves all the customers at and below it.

    It often ships less than is asked, since its stores hold the safety stock. So it counts as short only for what it
    withholds from a place that then runs out before its next delivery.
    """
    shortage, last = found.shortage.copy(), len(found.shortage)
    for places in chain.tiers:
        own, before = steps.take(places), np.vstack([np.zeros(len(places)), shortage[:, places]])
        starts = np.vstack([np.minimum(own.step_of(found.arrival_time[:, places]), last), np.full(len(places), last)])
        felt = np.minimum(np.diff(np.take_along_axis(before, starts, axis=0), axis=0), found.withheld[:, places])
        by_step = np.zeros(shortage.shape)
        np.add.at(by_step, (np.minimum(own.step_of(found.order_time[:, places]), last - 1), chain.source[places]), felt)
        shortage += np.cumsum(by_step, axis=0)
    demand, short = (chain.with_all_below(table) for table in (found.sampled_demand, found.sampled_shortage))
    return replace(found, shortage=shortage, sampled_demand=demand, sampled_shortage=short)


def _by_period(group: Group, planned: Run, sampled: Run, scale: Floats) -> list[Floats]:
    ends = slice(0, group.periods * group.per_period + 1, group.per_period)
    exact = (
        np.diff(group.own_demand.forecast[ends], axis=0),
        planned.shipped[..., 0],
        planned.arrivals[..., 0],
        planned.stock[..., 0],
        planned.waste[..., 0],
    )
    sales, shipped, arrivals, stock, waste = (tidy(table, _NOISE * scale) for table in exact)
    low, high = (tidy(table.astype(float), _SAMPLED_NOISE * scale) for table in _band(sampled.stock))
    certain = (np.ptp(group.own_demand.paths[-1], axis=1) == 0) & group.is_certain
    unserved = sampled.unserved.mean(axis=2, dtype=float), planned.unserved[..., 0]
    short, if_certain = (one.reshape(group.periods, group.per_period, -1).sum(axis=1) for one in unserved)
    drawn = np.diff(group.own_demand.paths[ends].mean(axis=2, dtype=float), axis=0)
    sampled_tables = zip(
        (low, high, drawn, short), (stock, stock, sales, tidy(if_certain, _NOISE * scale)), strict=True
    )
    demand = tidy(sales + shipped, _NOISE * scale)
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
