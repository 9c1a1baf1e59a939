"""Open orders as each item's dated receipts."""

import numpy as np
import polars as pl

from orderbound.arrays import Floats, Ints
from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import PERIOD_DAYS, RECEIPTS, Vocabulary
from orderbound.model.calendar import Calendar
from orderbound.sources.finding import File
from orderbound.sources.item_tables.items import with_counted_day
from orderbound.sources.keys import key_names, keys_of
from orderbound.sources.open_orders.lines import orders_of_items, read_open_orders, warn_of_orders
from orderbound.sources.options import Options
from orderbound.sources.reading import listed
from orderbound.sources.side_tables import day_of_decision
from orderbound.sources.table import Table


def with_open_orders(
    batch: Batch, data: File, known: Vocabulary, options: Options, limits: Limits
) -> tuple[Items, Table]:
    """Gives dated receipts; or, where the decision is for a single period, `on_order` for what is due within it."""
    items, today, due = batch.items, day_of_decision(batch, options), pl.col("due")
    table, orders = read_open_orders(data, "open_orders", today, options, limits)
    orders = orders_of_items(orders, items, table, today)
    remedy = "and are counted on to come soon; give their expected dates, or remove any that"
    warn_of_orders(
        table, "overdue_orders", orders.filter(due < pl.col("today")), f"were due before {today}, {remedy} are void"
    )
    warn_of_orders(table, "undated_orders", orders.filter(due.is_null()), f"have no due date, {remedy} have arrived")

    item, units, on_order = orders["item"].to_numpy(), orders["units"].to_numpy(), items["on_order"]
    days = (orders["due"] - orders["today"]).dt.total_days().fill_null(0).to_numpy()
    total = np.bincount(item, units, items.size)
    if (differs := items.has("on_order") & (total > 0) & ~np.isclose(total, on_order)).any():
        message = f"the open orders of {listed(key_names(keys_of(items).filter(differs)))} do not add up to on_order"
        table.warn("on_order_replaced", f"{message}, and count in its place; check that both files are of the same day")
    if "arrivals" in known:
        items = with_receipts(items, item, days, units)
    else:
        later = days >= _days_of_first_period(batch.dates, items["period"][item])
        in_time = np.bincount(item, units * ~later, items.size)
        items = items.with_columns(on_order=np.where(total > 0, in_time, on_order))
        message = "are due after the first period, and do not count; to count them, ask for a replenishment"
        warn_of_orders(table, "later_orders", orders.filter(later), message)
    table.finish()
    return with_counted_day(items, table.reading, known), table


def with_receipts(items: Items, rows: Ints, days: Ints, units: Floats) -> Items:
    """Each open order is an item's row, the days from today until it is due, and its units.

    The days of an overdue one are below 0. They replace those items' `on_order` and `arrivals`.
    """
    receipts, order = np.full(items.size, None), np.argsort(rows, kind="stable")
    ordered, starts = np.unique(rows[order], return_index=True)
    table = np.array([days, units], dtype=float)[:, order]
    for row, own in zip(ordered, np.split(table, starts[1:], axis=1), strict=False):
        receipts[row] = own
    columns = {RECEIPTS: receipts}
    for name, absent in (("on_order", np.nan), ("arrivals", None)):
        if name in items:
            columns[name] = items[name].copy()
            columns[name][ordered] = absent
    return items.with_columns(**columns)


def _days_of_first_period(dates: Calendar | None, own_periods: Floats) -> Floats:
    """An item with no period has only one, without end."""
    if dates and dates.period_start:
        return np.diff(dates.starts(np.arange(2))).astype(float)
    lengths = np.array([*PERIOD_DAYS.values(), PERIOD_DAYS.get((dates and dates.period) or "", np.inf)])
    return np.asarray(lengths[np.nan_to_num(own_periods, nan=-1).astype(int)])
