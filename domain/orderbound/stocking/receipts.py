"""Read what is on hand and on order, as far as it comes in time to matter to today's order."""

from typing import TypeAlias

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, some
from orderbound.demand.model import Demand
from orderbound.demand.spans import demand_between
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.model.calendar import Schedule
from orderbound.model.stock import StockState, read_position

# Three columns: the item's row, the periods until the order is due, and its units.
OpenOrders: TypeAlias = tuple[Ints, Floats, Floats]
# Each delivery costs a sample of demand. So those within one of this many parts of the lead time count as one.
_MOST_DELIVERIES = 40
_MOST_UNDATED_DELIVERIES = 4


def read_stock(items: Items, schedule: Schedule, demand: Demand, lost_sales: Mask) -> tuple[StockState, Floats, Floats]:
    """The stock, the periods until each of its receipts, and the units on order that count."""
    dated = items.has("arrivals", RECEIPTS) & ~items.report.failed
    undated = np.where(dated, 0.0, items.get("on_order", 0.0))
    orders = _spread_over_lead_time(undated, schedule, lost_sales & ~dated & ~items.report.failed)
    on_order = undated
    if some(dated):
        in_time = _in_time(items, schedule, demand, *_read_dated(items, dated, schedule))
        on_order = undated + np.bincount(in_time[0], in_time[2], items.size)
        orders = (np.append(orders[0], in_time[0]), np.append(orders[1], in_time[1]), np.append(orders[2], in_time[2]))
    rows, due, units = orders
    there_now = np.bincount(rows, units * (due == 0), items.size)
    due_in, receipts = _as_table(schedule, rows[due > 0], due[due > 0], units[due > 0])
    on_hand = items.get("on_hand", 0.0) - items.get("reserved", 0.0) + there_now
    return StockState(on_hand, read_position(items, on_order), receipts), due_in, on_order


def open_orders(items: Items, schedule: Schedule) -> OpenOrders:
    """All of them, however late, by item and time. The items have been checked."""
    dated = items.has("arrivals", RECEIPTS) & ~items.report.failed
    undated = np.where(dated | items.report.failed, 0.0, items.get("on_order", 0.0))
    orders = np.array(_spread_over_lead_time(undated, schedule, ~items.report.failed))
    if some(dated):
        orders = np.hstack([orders, _read_dated(items.copy(), dated, schedule)])
    orders = orders[:, orders[2] > 0]
    rows, due, units = orders[:, np.lexsort(orders[1::-1])]
    return rows.astype(int), due, units


def _spread_over_lead_time(on_order: Floats, schedule: Schedule, timed: Mask) -> OpenOrders:
    """With no dates, what is on order comes evenly. Only lost sales make its timing matter to the order."""
    reviews = clamp(np.floor(schedule.lead_time / schedule.review), 1, _MOST_UNDATED_DELIVERIES)
    deliveries = np.where(timed, reviews, 1)
    rows, number = np.nonzero(np.arange(_MOST_UNDATED_DELIVERIES) < deliveries[:, None])
    return rows, schedule.lead_time[rows] * number / deliveries[rows], (on_order / deliveries)[rows]


def _read_dated(items: Items, dated: Mask, schedule: Schedule) -> OpenOrders:
    receipts, arrivals, by_day = items[RECEIPTS], items["arrivals"], items.has(RECEIPTS)
    tables = [
        receipts[row] / [[schedule.period_days[row]], [1]]
        if by_day[row]
        else np.array([np.arange(len(arrivals[row])), arrivals[row]])
        for row in np.flatnonzero(dated)
    ]
    rows = np.repeat(np.flatnonzero(dated), [table.shape[1] for table in tables])
    due, units = np.nan_to_num(np.hstack(tables))
    negative, total = np.bincount(rows, units < 0, items.size) > 0, np.bincount(rows, units, items.size)
    items.report.reject(negative, "arrivals", "out_of_range", "arrivals must hold quantities of 0 or more")
    message = "on_order is {on_order}, but arrivals, which replaces it, adds up to {total}; make them agree"
    unexplained = dated & (items["on_order"] > total * (1 + 1e-9))
    items.report.warn(unexplained, "ignored_field", message, on_order=items["on_order"], total=total)
    return rows, np.where(due < 0, _still_to_wait(-due, schedule.take(rows)), due), units


def _still_to_wait(overdue: Floats, schedule: Schedule) -> Floats:
    """E[T − t | T > t] for a gamma lead time T, at t = its mean + the time overdue. It is at most a lead time."""
    mean, scale = schedule.lead_time, schedule.lead_time_std**2 / schedule.lead_time
    shape, waited = mean / scale, (mean + overdue) / scale
    beyond = special.gammaincc(shape, waited)
    rest = np.where(beyond > 1e-200, scale * (shape * special.gammaincc(shape + 1, waited) / beyond - waited), scale)
    return np.where(scale > 0, clamp(rest, 0.0, mean), 0.0)


def too_late(schedule: Schedule, demand: Demand, rows: Ints, due: Floats, units: Floats) -> tuple[Mask, Floats]:
    """Which orders come after today's, and how many of each item's units in those still count.

    They can serve only the demand that is left in its review interval.
    """
    late, end = due > schedule.lead_time[rows] * (1 + 1e-9), schedule.protection_interval
    usable = np.zeros(len(end))
    during = np.flatnonzero(late & (due < end[rows]) & (units > 0))
    for time in np.unique(due[during])[::-1]:
        then = during[due[during] == time]
        own = np.unique(rows[then])
        demand_left = demand_between(demand.take(own), np.full(len(own), time), end[own]).mean
        usable[own] = np.minimum(usable[own] + np.bincount(rows[then], units[then])[own], demand_left)
    return late, usable


def _in_time(items: Items, schedule: Schedule, demand: Demand, rows: Ints, due: Floats, units: Floats) -> OpenOrders:
    """What still counts of a late order is taken to come with today's."""
    late, usable = too_late(schedule, demand, rows, due, units)
    unused = np.bincount(rows, units * late, items.size) - usable
    message = "{unused} on order come too late for the demand that today's order covers, and do not count as stock"
    items.report.warn(unused > 0, "late_arrivals", message, unused=np.round(unused, 2))
    helped = np.flatnonzero(usable)
    return (
        np.append(rows[~late], helped),
        np.append(due[~late], schedule.lead_time[helped]),
        np.append(units[~late], usable[helped]),
    )


def _as_table(schedule: Schedule, rows: Ints, due: Floats, units: Floats) -> tuple[Floats, Floats]:
    """Times and units, with a row for each item.

    A delivery of nothing keeps its column, so that adding to it leaves the sample paths as they were.
    """
    part = np.ceil(np.minimum(due / schedule.lead_time[rows], 1) * _MOST_DELIVERIES).astype(int)
    keys, delivery = np.unique(rows * (_MOST_DELIVERIES + 1) + part, return_inverse=True)
    owners = keys // (_MOST_DELIVERIES + 1)
    columns = np.arange(len(keys)) - np.searchsorted(owners, owners)
    due_in = np.repeat(schedule.lead_time[:, None], columns.max(initial=-1) + 1, axis=1)
    receipts = np.zeros(due_in.shape)
    due_in[owners, columns] = np.minimum(np.bincount(delivery, due) / np.bincount(delivery), schedule.lead_time[owners])
    receipts[owners, columns] = np.bincount(delivery, units)
    return due_in, receipts
