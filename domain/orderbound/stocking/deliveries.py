"""What is on hand and on its way, as far as it comes in time to matter to today's order."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, some, taken
from orderbound.demand.model import Demand
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import RECEIPTS
from orderbound.stocking.spans import LeadTime, demand_between

# A longer lead time is cut into this many steps, and an order of unknown date into this many deliveries.
_MOST_STEPS, _MOST_GUESSES = 40, 4


@dataclass(frozen=True)
class Deliveries:
    """A row for each item, with its deliveries in order of time. Rows are padded with nothing at the lead time."""

    on_hand: Floats
    """Less what is reserved, and with what is there for the coming period."""
    times: Floats
    quantities: Floats
    counted: Floats
    """All that is on order and comes in time."""

    def take(self, rows: Ints) -> "Deliveries":
        return taken(self, rows)


def read_deliveries(items: Items, time: LeadTime, demand: Demand, lost_sales: Mask) -> Deliveries:
    dated = items.has("arrivals", RECEIPTS) & ~items.report.failed
    on_order = np.where(dated, 0.0, items.get("on_order", 0.0))
    # With no dates, what is on order comes evenly over the lead time. Where demand waits, when it comes is no matter.
    pieces = np.where(lost_sales & (on_order > 0), clamp(np.floor(time.lead / time.review), 1, _MOST_GUESSES), 1)
    slots = np.arange(int(pieces.max(initial=1)))
    times, quantities = (
        time.lead[:, None] * slots / pieces[:, None],
        on_order[:, None] * (slots < pieces[:, None]) / pieces[:, None],
    )
    if some(dated):
        own_times, own_quantities = _dated(items, dated, time, demand)
        times, quantities = np.hstack([times, own_times]), np.hstack([quantities, own_quantities])
    at_once = np.cumsum(quantities * (times == 0), axis=1)[:, -1]
    quantities = quantities * (times > 0)
    order = np.argsort(quantities == 0, axis=1, kind="stable")[:, : np.count_nonzero(quantities, axis=1).max(initial=0)]
    times, quantities = (np.take_along_axis(table, order, axis=1) for table in (times, quantities))
    counted = np.where(dated, at_once + sum(quantities.T), on_order)
    on_hand = items.get("on_hand", 0.0) - items.get("reserved", 0.0) + at_once
    return Deliveries(on_hand, np.where(quantities > 0, times, time.lead[:, None]), quantities, counted)


def _dated(items: Items, dated: Mask, time: LeadTime, demand: Demand) -> tuple[Floats, Floats]:
    report, by_day = items.report, items.has(RECEIPTS)
    tables = [
        items[RECEIPTS][row] / [[time.days[row]], [1]] if by_day[row] else np.array([np.arange(len(own)), own])
        for row, own in zip(np.flatnonzero(dated), items["arrivals"][dated], strict=True)
    ]
    rows = np.repeat(np.flatnonzero(dated), [table.shape[1] for table in tables])
    due, amounts = np.nan_to_num(np.hstack(tables))

    def total(weights: Floats | Mask) -> Floats:
        return np.bincount(rows, weights, items.size).astype(float)

    report.reject(total(amounts < 0) > 0, "arrivals", "out_of_range", "arrivals must hold quantities of 0 or more")
    message = "on_order is {on_order}, but arrivals, which replaces it, adds up to {total}; make them agree"
    unexplained = dated & (items["on_order"] > total(amounts) * (1 + 1e-9))
    report.warn(unexplained, "ignored_field", message, on_order=items["on_order"], total=total(amounts))

    # What comes after today's order can serve only the demand that is left in its review interval.
    late = due > time.lead[rows] * (1 + 1e-9)
    usable = np.zeros(items.size)
    during = np.flatnonzero(late & (due < time.cycle[rows]) & (amounts > 0))
    for period in np.unique(due[during])[::-1]:
        at = during[due[during] == period]
        own = np.unique(rows[at])
        left = demand_between(demand.take(own), np.full(len(own), period), time.cycle[own]).mean
        usable[own] = np.minimum(usable[own] + np.bincount(rows[at], amounts[at])[own], left)
    unused = total(amounts * late) - usable
    message = "{unused} on order come too late for the demand that today's order covers, and do not count as stock"
    report.warn(unused > 0, "late_arrivals", message, unused=np.round(unused, 2))

    # Deliveries within one step count as one, at their mean time.
    slots = np.where(late | (due == 0), 0, np.ceil(due / time.lead[rows] * _MOST_STEPS)).astype(int)
    cells, shape = rows * (_MOST_STEPS + 2) + slots, (items.size, _MOST_STEPS + 2)
    quantities, moments = (
        np.bincount(cells, one * ~late, shape[0] * shape[1]).reshape(shape).astype(float)
        for one in (amounts, amounts * due)
    )
    times = np.minimum(np.nan_to_num(moments / quantities), time.lead[:, None])
    quantities[:, -1] = usable
    times[:, -1] = time.lead
    return times, quantities
