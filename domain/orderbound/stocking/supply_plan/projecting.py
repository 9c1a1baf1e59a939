"""The orders and the stock of some items over their horizons, as tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, tidy
from orderbound.demand.model import Demand
from orderbound.stocking.deciding import Decided
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.policy import Kind, kinds_of
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.fresh import life_steps
from orderbound.stocking.supply_plan.paths import PATHS, DemandAhead
from orderbound.stocking.supply_plan.reviews import Review, as_if_forecast_afresh, coming_reviews, order_steps
from orderbound.stocking.supply_plan.running import Group, Run
from orderbound.stocking.supply_plan.steps import LONGEST_YEARS, Steps

_BAND = 0.8
# Steps × items × paths. This many keep a step's arrays in the processor's cache, and a group's tables small.
_VALUES_AT_ONCE, _MOST_ITEMS = 6_000_000, 100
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
    demand = as_if_forecast_afresh(decided.inventory, decided.items.has("history"))
    reviews, size = list(coming_reviews(decided, demand, steps, open_orders)), decided.items.size
    times = np.array([(review.time, review.arrival) for review in reviews]).reshape(len(reviews), 2, size)
    by_review, by_period = np.zeros((2, len(reviews), size)), np.zeros((8, int(steps.horizon.max(initial=0)), size))
    shortage = np.zeros((int((steps.horizon * steps.per_period).max(initial=1)), size))
    for group in _groups(decided, demand, steps, reviews, open_orders):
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


def _groups(
    decided: Decided, demand: Demand, steps: Steps, reviews: list[Review], open_orders: OpenOrders
) -> Iterator[Group]:
    inventory, items, when = decided.inventory, decided.items, order_steps(reviews, steps)
    on_hand, kinds = items.get("on_hand", 0.0) - items.get("reserved", 0.0), kinds_of(inventory)
    live = np.flatnonzero(~items.report.failed)
    live = live[np.argsort(inventory.schedule.lead_time[live], kind="stable")]
    keys = np.vstack([kinds, steps.per_period, steps.horizon.astype(int), _by_ages(inventory, steps, reviews), when])
    keys, numbers = np.unique(keys[:, live], axis=1, return_inverse=True)
    for number, (kind, per_period, periods, by_ages, *own_steps) in enumerate(keys.T.tolist()):
        members = live[numbers == number]
        held = {step: review for step, review in zip(own_steps, reviews, strict=True) if step >= 0}
        # A projection looks as far as its order's arrival, which may lie beyond the horizon.
        looks_ahead = by_ages or kind == Kind.PROJECTED_STOCK
        last = (
            max((one.next_arrival if by_ages else one.arrival)[members].max() * looks_ahead for one in held.values())
            if held
            else 0
        )
        reach = int(np.clip(np.ceil(last), periods, 2 * LONGEST_YEARS * steps.year[members[0]]))
        size = int(np.clip(_VALUES_AT_ONCE // (reach * per_period * PATHS), 1, _MOST_ITEMS))
        for rows in (members[start : start + size] for start in range(0, len(members), size)):
            own = inventory.take(rows)
            yield Group(
                rows=rows,
                inventory=own,
                kind=Kind(kind),
                per_period=per_period,
                periods=periods,
                reviews=held,
                on_hand=on_hand[rows],
                due=_due(open_orders, rows, per_period, reach * per_period),
                first_order=decided.order.quantity[rows],
                demand=DemandAhead.of(own, demand.take(rows), reach, per_period),
            )


def _by_ages(inventory: Inventory, steps: Steps, reviews: list[Review]) -> Ints:
    """0 for items that keep, and otherwise a number that those share whose ages can be followed together."""
    if not (shelf_life := inventory.shelf_life):
        return np.zeros(inventory.size, dtype=int)
    times = steps.step_of(
        np.array([time for one in reviews for time in (one.arrival, one.next_arrival)]).reshape(-1, inventory.size)
    )
    longest = np.diff(times, axis=0).max(axis=0, initial=1)
    selling = np.minimum(life_steps(inventory, steps.per_period, longest.max(initial=1)), longest)
    of_fresh = np.vstack([times, selling, inventory.lost_sales]) * inventory.fresh
    numbers = np.unique(np.vstack([of_fresh, shelf_life.newest_first]), axis=1, return_inverse=True)[1]
    return np.asarray((numbers + 1) * inventory.expires)


def _due(open_orders: OpenOrders, rows: Ints, per_period: int, last_step: int) -> Floats:
    owners, time, units = open_orders
    order, column = np.nonzero(owners[:, None] == rows)
    due = np.zeros((last_step + 1, len(rows)))
    np.add.at(due, (np.minimum(time[order] * per_period + 1e-9, last_step).astype(int), column), units[order])
    return due
