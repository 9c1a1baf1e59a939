"""Read how long each item keeps and when its stock expires."""

import numpy as np

from orderbound.arrays import Floats, Mask, positive_part, quietly, tidy
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, ISSUES, RECEIPTS
from orderbound.model.calendar import Schedule, snapped
from orderbound.model.shelf_life import Batches, ShelfLife, merged_batches
from orderbound.model.stock import StockState


@quietly
def with_stock_by_expiry(items: Items) -> Items:
    """`stock_by_expiry` as the item's batches, and their sum as its on_hand."""
    batches, total = items.columns.get(BATCHES, np.full(items.size, None)).copy(), items.absent.copy()
    days, negative = Schedule.of(items).period_days, items.nowhere.copy()
    for row in np.flatnonzero(items.has("stock_by_expiry")):
        units = np.nan_to_num(items["stock_by_expiry"][row])
        batches[row] = merged_batches(np.array([np.arange(1, len(units) + 1) * days[row], units])[:, units > 0])
        total[row], negative[row] = units.sum(), (units < 0).any()
    message = "stock_by_expiry must hold quantities of 0 or more; give what is owed to customers as reserved"
    items.report.reject(negative, "stock_by_expiry", "out_of_range", message)
    message = "on_hand is {on_hand}, but stock_by_expiry, which replaces it, adds up to {total}; give only one"
    differ = np.abs(items["on_hand"] - total) > 1e-9 * total
    items.report.reject(differ, "on_hand", "conflict", message, on_hand=items["on_hand"], total=total)
    return items.with_columns(**{BATCHES: batches, "on_hand": items.get("on_hand", tidy(total, total))})


def last_expiry(items: Items, schedule: Schedule) -> Floats:
    """In periods: when the last of the stock on hand or on order expires, or 0 if none does."""
    on_order = (items["on_order"] > 0) | items.has("arrivals", RECEIPTS)
    life = items["shelf_life_days"] + np.where(on_order, schedule.lead_time * schedule.period_days, 0.0)
    days = np.nan_to_num(np.where(on_order | (items["on_hand"] > 0), life, 0.0))
    for row in np.flatnonzero(items.has(BATCHES)):
        days[row] = items[BATCHES][row][0].max(initial=days[row])
    return np.asarray(days / schedule.period_days)


def read_shelf_life(items: Items, schedule: Schedule) -> ShelfLife | None:
    """None if nothing in the batch expires."""
    expires = items.has("shelf_life_days", BATCHES)
    newest_first = items["issue"] == ISSUES.index("newest_first")
    message = "issue and waste_cost have no effect without shelf_life_days or stock_by_expiry"
    items.report.warn((newest_first | items.has("waste_cost")) & ~expires, "ignored_field", message)
    if not expires.any():
        return None
    life = snapped(items.get("shelf_life_days", np.inf) / schedule.period_days)
    waste_cost = items.get("waste_cost", positive_part(items["unit_cost"] - items.get("salvage_value", 0.0)))
    # What is left after one period is thrown away, so that is what a leftover's cost then stands for.
    waste_cost = np.where(np.isnan(waste_cost) & (life <= 1), items["overage_cost"], waste_cost)
    return ShelfLife(life, expires & newest_first, waste_cost)


def read_batches(items: Items, schedule: Schedule, life: Floats, stock: StockState, integer_valued: Mask) -> Batches:
    """The first is what arrives now, and the second the stock with no date, which is taken to be of even ages."""
    rows = np.flatnonzero(items.has(BATCHES))
    tables = [items[BATCHES][row] / [[schedule.period_days[row]], [1]] for row in rows]
    expires_in, units, parts = np.ones((3, items.size, 2 + max((table.shape[1] for table in tables), default=0)))
    units[:] = 0
    for row, table in zip(rows, tables, strict=True):
        expires_in[row, 2 : 2 + table.shape[1]], units[row, 2 : 2 + table.shape[1]] = table
    on_hand, expires_in[:, :2] = items.get("on_hand", 0.0), life[:, None]
    units[:, 1] = positive_part(on_hand - units.sum(axis=1))
    units[:, 0] = positive_part(stock.on_hand - on_hand + items.get("reserved", 0.0))
    in_parts = np.where(life % 1 == 0, life, np.ceil(snapped(life * schedule.period_days)))
    parts[:, 1] = np.where(np.isinf(life), 1, in_parts)
    return Batches(expires_in, units, parts, integer_valued)
