"""From the fields of some items to their History."""

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, clamp, present
from orderbound.fields.items import Items
from orderbound.forecasting.history import Driver, History
from orderbound.forecasting.parameters import CLEANING
from orderbound.forecasting.zero_runs import presumed_sold_out
from orderbound.history.bulk import without_bulk_orders
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Calendar, Event, Schedule
from orderbound.problems import quoted

PROMOTION = "promotion"
# A closed day still has to be divided by.
_LEAST_UPLIFT = 1e-6


def gather(items: Items, length: int, horizon: int, season_length: int, dates: Calendar | None) -> History:
    """The last `length` periods of each history, padded on the left where it is shorter."""
    own_lengths = lengths_of(items, "history")

    def table(lists: Objects, width: int, filler: float) -> Floats:
        values = np.full((items.size, width), filler)
        for line, own, start in zip(values, lists, (length - own_lengths).tolist(), strict=True):
            if own is not None:
                kept = own[max(-start, 0) : width - start]
                line[max(start, 0) :][: len(kept)] = kept
        return values

    sales = table(without_bulk_orders(items), length, np.nan)
    flagged = table(items["sold_out"], length, 0.0) > 0 if "sold_out" in items else np.zeros(sales.shape, dtype=bool)
    # A sell-out at 0 says nothing, unless nothing else is known.
    informative = present(sales) & ~(flagged & (sales <= 0))
    sales = np.where(informative | ~informative.any(axis=1, keepdims=True), sales, np.nan)
    presumed = _presumed_sold_out(items, sales, season_length)
    sales[presumed] = np.nan
    uplift, drivers = np.ones((items.size, length + horizon)), []
    if PROMOTION in items:
        drivers.append(_driver(PROMOTION, np.nan_to_num(table(items[PROMOTION], length + horizon, 0.0))))
    if dates and dates.events and dates.period_start:
        drivers += _apply_events(items, dates, dates.starts(np.arange(-length, horizon + 1)), uplift)
    found = tuple(driver for driver in drivers if len(driver.rows))
    return History(sales, flagged & (sales > 0), presumed, season_length, np.maximum(uplift, _LEAST_UPLIFT), found)


def _presumed_sold_out(items: Items, sales: Floats, season_length: int) -> Mask:
    """Flags settle it, where they are given. Periods with no name are taken for weeks."""
    schedule = Schedule.of(items)
    period_days = np.where(items.has("period"), schedule.period_days, 7)
    longest = np.maximum(CLEANING.longest_sell_out_days / period_days, schedule.protection_interval)
    return presumed_sold_out(sales, items["on_hand"] <= 0, longest * ~items.has("sold_out"), season_length)


def _driver(name: str, amounts: Floats) -> Driver:
    rows = np.flatnonzero(amounts.any(axis=1))
    return Driver(name, rows, amounts[rows])


def _apply_events(items: Items, dates: Calendar, edges: Ints, uplift: Floats) -> list[Driver]:
    """Multiplies the given uplifts into `uplift`. An event counts by the share of a period's days that it covers."""
    by_name: dict[str, list[Event]] = {}
    for event in dates.events:
        by_name.setdefault(event.name, []).append(event)
    drivers = []
    for name, events in by_name.items():
        amounts = np.zeros(uplift.shape)
        for event in events:
            first, last = event.days
            share, rows = np.diff(clamp(edges.astype(float), first, last + 1)) / np.diff(edges), event.concerns(items)
            if event.uplift is None:
                amounts[rows] = np.minimum(amounts[rows] + share, 1.0)
            else:
                uplift[rows] *= 1 + share * (event.uplift - 1)
        drivers.append(_driver(f"event {quoted(name)}", amounts))
    return drivers
