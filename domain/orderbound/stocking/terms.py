"""Give each item what the tables beside it say: its supplier's timing, its lead time, and its customers' orders."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Mask
from orderbound.decision import Batch
from orderbound.fields.date_kinds import day_of
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import CALENDAR_FIELDS, LINKS
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Schedule
from orderbound.model.closures import OpenDays
from orderbound.model.suppliers import LIMITS, with_suppliers_timing
from orderbound.problems import Notice
from orderbound.stocking.bookings import with_customer_orders
from orderbound.stocking.handover.handing import with_handovers
from orderbound.stocking.past_orders import with_past_orders
from orderbound.stocking.shelf_life import with_stock_by_expiry


def with_terms(batch: Batch, *, dated: bool = False) -> tuple[Batch, tuple[Notice, ...]]:
    """Every decision about stocked items begins here. With `dated`, each item has a `today` even without a calendar."""
    items, warnings = batch.items, tuple[Notice, ...]()
    if items.mentions(*LINKS):
        items = _with_links(items)
    if "suppliers" in batch.tables:
        items = with_suppliers_timing(items, batch.tables["suppliers"], _is_bought(items, batch))
    items = _with_today(items, batch, dated or "customer_orders" in batch.tables)
    if items.mentions("closed_weekdays", "closed_dates") and "history" in items:
        items = _without_closed_days(items, batch)
    if "stock_by_expiry" in items:
        items = with_stock_by_expiry(items)
    if "past_orders" in batch.tables:
        items, warnings = with_past_orders(items, batch.tables["past_orders"], _is_bought(items, batch), batch.started)
    if "customer_orders" in batch.tables:
        items, unmatched = with_customer_orders(items, batch.tables["customer_orders"])
        warnings += unmatched
    if "replaced_by" in items or "components" in batch.tables:
        items, unmatched = with_handovers(items, batch)
        warnings += unmatched
    return replace(batch, items=items), warnings


def _with_links(items: Items) -> Items:
    """Blank text is no link. A supplier's prices, and holidays that were given for all, hold for no shipment."""
    for name in LINKS:
        items = items.blanked(np.array([not (text or "").strip() for text in items.lists(name)], dtype=bool), name)
    shipped, holidays = items.has("supplied_by"), "supplier_closed_dates"
    return items.blanked(shipped, "price_breaks").blanked(shipped & items.is_defaulted(holidays), holidays)


def _is_bought(items: Items, batch: Batch) -> Mask:
    """A supplier's lead time is not that of a shipment from our own warehouse, and a kit has none."""
    bought = ~items.has(*LINKS)
    if "components" in batch.tables:
        kits = set(batch.tables["components"].lists("sku")) - {None}
        bought = bought & np.array([sku not in kits for sku in items.lists("sku")], dtype=bool)
    return bought


def unused_limits(batch: Batch) -> tuple[Notice, ...]:
    """For a decision that takes each item by itself."""
    table = batch.tables.get("suppliers")
    if table is None or not (names := [name for name in LIMITS if table.has(name).any()]):
        return ()
    message = f"each item is planned by itself, without the suppliers' {', '.join(names)}; purchase orders apply them"
    return (Notice("ignored_field", message),)


def _with_today(items: Items, batch: Batch, dated: bool) -> Items:
    """The item's own, or else the files', or else the server's where dates are needed."""
    if batch.dates and batch.dates.today:
        return items.with_columns(today=items.get("today", float(day_of(batch.dates.today))))
    if not (dated or items.mentions(*CALENDAR_FIELDS)):
        return items
    needed = items.has(*CALENDAR_FIELDS) | dated
    return items.with_columns(today=items.get("today", np.where(needed, day_of(batch.started), np.nan)))


def _without_closed_days(items: Items, batch: Batch) -> Items:
    """In a history by day, a closed day that sold nothing was not observed. Counted, it would be taken off twice."""
    daily = (Schedule.of(items).period_days == 1) & items.has("closed_weekdays", "closed_dates") & items.has("history")
    histories, lengths = items["history"].copy(), lengths_of(items, "history")
    since_history = batch.dates.elapsed if batch.dates else 0
    for length in np.unique(lengths[daily]):
        rows, days = np.flatnonzero(daily & (lengths == length)), np.arange(-length, 0.0)[:, None] - since_history
        if open_days := OpenDays.of(items.take(rows), np.ones(len(rows)), since=days[0, 0]):
            for row, is_open in zip(rows, open_days.periods_between(days, days + 1).T > 0, strict=True):
                kept = is_open | (histories[row] != 0)
                if not np.isnan(histories[row][kept]).all():
                    histories[row] = np.where(kept, histories[row], np.nan)
    return items.with_columns(history=histories)
