"""An ERP's items as a batch: the sales and the item table that a planner would upload, and what is on order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl

from orderbound.decision import Batch
from orderbound.decisions.replenishment import DECISION
from orderbound.fields.vocabulary import BATCHES, NET_COSTS, TARGETS
from orderbound.sources.arrivals import with_receipts
from orderbound.sources.batches import read_batch
from orderbound_api.erp.records import Expiry, Flow, Item, Key
from orderbound_api.settings import LimitSettings

_LINES = {"sku": pl.String, "location": pl.String, "date": pl.Date, "quantity": pl.Float64, "stockout": pl.Boolean}


def _labels(key: Key) -> dict[str, str]:
    """An item's names in the batch. Products' own codes may be missing or shared, and must not merge them."""
    return {"sku": f"P{key.product}", "location": f"W{key.warehouse}"}


def keys_of(batch: Batch) -> list[Key]:
    """Of each of its rows."""
    labels = zip(batch.items["sku"], batch.items["location"], strict=True)
    return [Key(int(sku[1:]), int(location[1:])) for sku, location in labels]


def has_sales(item: Item, first: date, last: date) -> bool:
    return any(flow.quantity > 0 and first <= flow.day <= last for flow in item.demand)


def batch_of(items: Sequence[Item], first: date, last: date, today: date, query: Mapping[str, Any]) -> Batch:
    """Each item has sales between the first day and the last, or supplies one that has."""
    sales = _sales([item for item in items if has_sales(item, first, last)], first, last)
    uses_prices = query.keys().isdisjoint((*TARGETS, *NET_COSTS))
    terms = pl.DataFrame([_terms(item, uses_prices) for item in items], infer_schema_length=None)
    tables = {"sales": sales, "items": terms.select(column for column in terms if column.count())}
    query = {"period": "week", **query, "history_start": str(sales["date"].min()), "history_end": str(last)}
    batch = read_batch(DECISION, tables, query, LimitSettings().limits, "sales")

    row_of = {key: row for row, key in enumerate(keys_of(batch))}
    orders = [(row_of[item.key], *order) for item in items for order in _open_orders(item, today)]
    rows, days, units = np.array(orders, dtype=float).reshape(-1, 3).T
    stocked = with_receipts(batch.items, rows.astype(int), days.astype(int), units)
    if dated := [item for item in items if item.batches is not None]:
        batches = np.full(stocked.size, None)
        for item in dated:
            batches[row_of[item.key]] = item.batches
        stocked = stocked.with_columns(**{BATCHES: batches})
    return replace(batch, items=stocked)


def _sales(items: Sequence[Item], first: date, last: date) -> pl.DataFrame:
    lines = [line for item in items for line in _lines(item, first, last)]
    # These are days, even if every sale fell on a Monday, and the history is complete up to the last of them.
    oldest = min(lines, key=lambda line: line[2])[:2]
    lines += [(*oldest, last - timedelta(1), 0.0, None), (*oldest, last, 0.0, None)]
    days = pl.DataFrame(lines, _LINES, orient="row").group_by("sku", "location", "date")
    return days.agg(pl.col("quantity").sum().round(9), pl.col("stockout").max()).sort("sku", "location", "date")


def _lines(item: Item, first: date, last: date) -> list[tuple[str, str, date, float, bool | None]]:
    """The flag is empty only where it is not known whether the item had sold out."""
    (sku, location), flag = _labels(item.key).values(), None if item.stockouts is None else False
    sales = [(sku, location, day, quantity, flag) for day, quantity in item.demand if first <= day <= last]
    return [*sales, *((sku, location, day, 0.0, True) for day in item.stockouts or ())]


def _terms(item: Item, uses_prices: bool) -> dict[str, Any]:
    """An ERP holds 0 for a cost or a price that nobody entered."""
    expiry = item.expiry or Expiry(None)
    expires = expiry.shelf_life_days or item.batches is not None
    return {
        **_labels(item.key),
        "supplied_by": item.supplied_by and _labels(Key(item.key.product, item.supplied_by))["location"],
        "on_hand": float(item.on_hand),
        "reserved": float(item.reserved),
        "lead_time_days": item.supply.lead_time_days,
        "lead_time_std_days": item.supply.lead_time_std_days,
        "pack_size": item.supply.pack_size,
        "min_order": item.supply.min_order,
        "unit_cost": item.unit_cost or None,
        "price": item.price if uses_prices and item.price else None,
        "shelf_life_days": expiry.shelf_life_days,
        "issue": "newest_first" if expires and expiry.newest_first else None,
    }


def _open_orders(item: Item, today: date) -> list[tuple[int, float]]:
    """Days from today, and quantities. What is undated or only drafted comes with an order placed today."""
    latest = today + timedelta(item.supply.lead_time_days or 0)
    coming = [flow for flow in (*item.open_moves, Flow(latest, item.drafted)) if flow.quantity > 0]
    return [(((latest if flow.day == date.max else flow.day) - today).days, flow.quantity) for flow in coming]
