"""An item's dated lots as its usable stock and its batches, and what the tables show of them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from orderbound import Notice, Replenishment
from orderbound.arrays import Floats
from orderbound.sources.item_tables.expiry import batches_of
from orderbound.sources.item_tables.summing import Groups
from orderbound_api.erp.records import Flow, Item, Lot

_NO_LIFE = Notice(
    "no_shelf_life",
    "the ERP takes its lots out of stock as soon as they arrive; "
    "make its shelf life longer than the days by which they are taken out early",
)


def with_usable_stock(items: Sequence[Item], today: date) -> list[Item]:
    """As an ERP gives it, `on_hand` still holds the lots that have expired."""
    dated = [(item, item.expiry.lots) for item in items if item.expiry]
    if not dated:
        return list(items)
    rows: list[tuple[int, float, float]] = []
    for row, (item, lots) in enumerate(dated):
        rows += [(row, (lot.last_day - today).days + 1, lot.quantity) for lot in lots]
        rows.append((row, np.nan, _undated(item, lots)))
    owners, days, units = np.array(rows, dtype=float).T
    batches = batches_of(Groups(owners.astype(int), len(dated)), days, units)
    usable = {item.key: _usable(item, lots, own, today) for (item, lots), own in zip(dated, batches, strict=True)}
    return [usable.get(item.key, item) for item in items]


def _undated(item: Item, lots: Sequence[Lot]) -> float:
    """Below 0 if goods came in with a lot and left without one."""
    return round(item.on_hand - sum(lot.quantity for lot in lots), 9)


def _usable(item: Item, lots: Sequence[Lot], batches: Floats | None, today: date) -> Item:
    if item.expiry and (life := item.expiry.shelf_life_days) is not None and life <= 0:
        item = replace(item, expiry=replace(item.expiry, shelf_life_days=None), obstacle=item.obstacle or _NO_LIFE)
    fresh = max(_undated(item, lots), 0) + (0 if batches is None else float(batches[1].sum()))
    if (expired := round(item.on_hand - fresh, 6)) <= 0:
        return replace(item, batches=batches)
    # Days on which only expired stock lay there were sell-outs.
    left, ends = expired, []
    for last_day, quantity in sorted((lot for lot in lots if lot.last_day < today and lot.quantity > 0), reverse=True):
        ends.append(Flow(last_day + timedelta(1), -min(quantity, left)))
        left += ends[-1].quantity
    message = f"{expired:g} of its stock has expired and counts as none; scrap it, or correct its lots' dates"
    return replace(
        item,
        on_hand=round(item.on_hand - expired, 9),
        expired=expired,
        batches=batches,
        done_moves=[*item.done_moves, *ends],
        warnings=[*item.warnings, Notice("expired_stock", message)],
    )


def expiry_figures(item: Item, answer: Replenishment | None) -> dict[str, float | None]:
    """All are empty for an item that keeps for ever."""
    own_life = item.expiry.shelf_life_days if item.expiry else None
    life = answer.shelf_life_days if answer else own_life
    planned = answer if life or item.expiry else None
    figures = {
        "shelf_life_days": life,
        "expired": item.expired if item.expiry else None,
        "expiring": planned.expiring if planned else None,
        "expected_waste": planned.expected_waste if planned else None,
        "expected_waste_value": planned.expected_waste_value if planned else None,
    }
    return {name: None if value is None else round(float(value), 6) for name, value in figures.items()}
