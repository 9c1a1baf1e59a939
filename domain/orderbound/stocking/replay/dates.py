"""The calendar of a replay: which date each past period began on, and which days it can follow."""

import numpy as np

from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Schedule
from orderbound.model.closures import Closures


def earlier(batch: Batch, periods: int) -> Items:
    """The items with the `today` of that many periods before their histories end."""
    items = batch.items
    if "today" not in items:
        return items
    if batch.dates and batch.dates.period_start:
        return items.with_columns(today=np.full(items.size, float(batch.dates.starts(np.array([-periods]))[0])))
    return items.with_columns(today=items["today"] - np.round(periods * Schedule.of(items).period_days))


def without_days_of_longer_periods(batch: Batch) -> Items:
    """A history by week or month cannot show on which day an order was placed or came, so such calendars are refused.

    A supplier's holidays that lie outside the history are left out, since they change nothing in it.
    """
    items, days = batch.items, Schedule.of(batch.items).period_days
    remedy = "replay sales by day, or remove it and give review_days and lead_time_days"
    for name in ("order_weekdays", "delivery_weekdays"):
        items.report.reject(items.has(name) & (days > 1), name, "conflict", f"{name} needs a period of a day; {remedy}")
    if (name := "supplier_closed_dates") not in items:
        return items
    closed = Closures.of(items, name, since=-np.inf)
    in_history = ((closed.start < 0) & (closed.end > -(lengths_of(items, "history") * days)[:, None])).any(axis=1)
    message = f"{name} within the history needs a period of a day; replay sales by day, or remove the past dates"
    items.report.reject(in_history & (days > 1), name, "conflict", message)
    return items.with_columns(supplier_closed_dates=np.where(days > 1, np.array(None), items[name]))


def with_life_in_whole_periods(items: Items) -> Items:
    """A history cannot show what sold in part of a period, so a life is rounded to whole ones."""
    schedule = Schedule.of(items)
    life = items["shelf_life_days"] / schedule.period_days
    message = "shelf_life_days is less than one period of the history, which cannot show its waste; replay sales by day"
    items.report.reject(life < 1 - 1e-9, "shelf_life_days", "conflict", message)
    return items.with_columns(shelf_life_days=np.maximum(np.round(life), 1) * schedule.period_days)
