"""Customers' firm orders. They use up their period's forecast first, and only what exceeds it is added to demand."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part, taken
from orderbound.demand.model import Demand
from orderbound.demand.spans import demand_between
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BOOKINGS
from orderbound.model.calendar import Schedule
from orderbound.model.suppliers import labels, raise_if_wrong, some_of
from orderbound.problems import Notice

# An order that is due just when a span ends belongs to the next, whatever a division leaves.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Bookings:
    """What is booked beyond the forecast. A row for each item, padded with orders of nothing."""

    due_in: Floats
    """In periods."""
    units: Floats
    counts_later_by: Floats | float = 0.0
    """In a source's echelon, the periods by which each counts as later than it is due; negative for sooner."""

    @classmethod
    def none(cls, size: int) -> "Bookings":
        return cls(*np.zeros((2, size, 0)))

    def between(self, start: Floats | float, end: Floats) -> Floats:
        """The units due from `start` until before `end`."""
        moved = positive_part(self.due_in + self.counts_later_by)
        due_in = np.where(self.due_in + _ROUNDING < 0, self.due_in, moved).T + _ROUNDING
        return np.asarray((self.units.T * ((due_in >= start) & (due_in < end))).sum(axis=0))

    def take(self, rows: Ints) -> "Bookings":
        return taken(self, rows)


def read_bookings(items: Items, schedule: Schedule, demand: Demand) -> Bookings:
    """Each period adds (its orders − its forecast)⁺, shared among its orders by their size."""
    rows = np.flatnonzero(items.has("booked", BOOKINGS) & ~items.report.failed)
    dated = items.has(BOOKINGS)
    tables = [
        items[BOOKINGS][row] / [[schedule.period_days[row]], [1]] if dated[row] else _by_period(items["booked"][row])
        for row in rows
    ]
    due_in, units = np.zeros((2, items.size, max((table.shape[1] for table in tables), default=0)))
    for row, table in zip(rows, tables, strict=True):
        due_in[row, : table.shape[1]], units[row, : table.shape[1]] = table
    if not units.size:
        return Bookings(due_in, units)
    items.report.reject((units < 0).any(axis=1), "booked", "out_of_range", "booked must hold quantities of 0 or more")
    message = "reserved and booked both count; if they are the same customers' orders, give only one"
    items.report.warn((items["reserved"] > 0) & units.any(axis=1), "counted_twice", message)
    periods, beyond = np.floor(due_in + _ROUNDING), np.zeros_like(units)
    for column, period in enumerate(periods.T):
        booked = (units * (periods == period[:, None])).sum(axis=1)
        excess = positive_part(booked - demand_between(demand, period, period + 1).mean)
        beyond[:, column] = np.where(booked > 0, excess * (units[:, column] / booked), 0.0)
    return Bookings(due_in, np.nan_to_num(beyond))


def _by_period(booked: Floats) -> Floats:
    periods = np.flatnonzero(np.nan_to_num(booked))
    return np.array([periods, booked[periods]], dtype=float)


def with_customer_orders(items: Items, table: Items) -> tuple[Items, tuple[Notice, ...]]:
    """They replace an item's `booked`. An overdue order is due today. A wrong row fails the item that it names."""
    table.require("sku", "name the item that was ordered")
    table.require("quantity", "give the units that are still to be delivered")
    table.require("due_date", "give the day that the order is due, as 2026-03-31")
    by_key: dict[tuple[str | None, ...], list[int]] = defaultdict(list)
    for row, (sku, location) in enumerate(zip(labels(items, "sku"), labels(items, "location"), strict=True)):
        by_key[sku,].append(row)
        by_key[sku, location].append(row)

    raise_if_wrong(table, "customer_orders", ~table.has("sku"))
    problems, unknown, has_locations = table.report.problems(), [], items.has("location").any()
    days: dict[int, dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for entry, (sku, location) in enumerate(zip(labels(table, "sku"), labels(table, "location"), strict=True)):
        rows = by_key.get((sku, location) if location and has_locations else (sku,), [])
        place = f"customer_orders, entry {entry + 1}"
        if not rows:
            unknown.append(sku)
        elif entry in problems:
            first = problems[entry][0]
            items.report.reject_rows(rows, first.field, first.code, [f"{place}: {first.message}"] * len(rows))
        elif len(rows) > 1:
            message = f"{place} fits more than one item; give it a location"
            items.report.reject_rows(rows, "location", "missing", [message] * len(rows))
        else:
            days[rows[0]][max(table["due_date"][entry] - items["today"][rows[0]], 0)] += table["quantity"][entry]

    bookings = np.full(items.size, None)
    for row, units in days.items():
        bookings[row] = np.array(sorted(units.items())).T
    message = (
        f"customers have ordered {some_of([*dict.fromkeys(unknown)])}, which match no item; check sku and location"
    )
    warnings = (Notice("unmatched_customer_orders", message),) if unknown else ()
    return items.with_columns(**{BOOKINGS: bookings}), warnings
