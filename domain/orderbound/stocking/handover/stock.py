"""A successor counts its predecessor's stock and open orders. Customers' orders pass on from kits too."""

import numpy as np

from orderbound.arrays import Floats
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, BOOKINGS, RECEIPTS
from orderbound.model.calendar import Schedule
from orderbound.model.shelf_life import merged_batches
from orderbound.stocking.handover.links import Link

OF_STOCK = ("on_hand", "on_order", "reserved", "arrivals", "booked", "stock_by_expiry", RECEIPTS, BOOKINGS, BATCHES)


def stock_taken_over(items: Items, schedule: Schedule, taker: int, links: list[Link]) -> dict[str, object]:
    """The taker's new fields. A kit has no stock, but what is owed or reserved of it is owed of its components."""
    kits = [link for link in links if link.is_kit]
    stocked = [taker, *(link.giver for link in links if not link.is_kit)]
    on_hand, on_order, reserved = (np.nan_to_num(items[name][stocked]) for name in OF_STOCK[:3])
    owed = sum(link.units * _owed(items, link.giver) for link in kits)
    fields: dict[str, object] = {"reserved": reserved.sum() + owed}
    days = schedule.period_days[taker]
    booked = [(taker, 1.0), *((link.giver, link.units) for link in links)]
    if tables := [one * [[1], [units]] for row, units in booked for one in _by_day(items, row, "booked", days)]:
        fields |= {BOOKINGS: np.hstack(tables), "booked": None}
    if len(stocked) == 1:
        return fields
    # An absent stock is not an empty shelf, from which a forecast would presume a sell-out.
    fields["on_hand"] = on_hand.sum() if not np.isnan(items["on_hand"][stocked]).all() else np.nan
    fields["on_order"] = on_order.sum()
    dated = [_by_day(items, row, "arrivals", days) for row in stocked]
    if any(dated):
        # Among dated orders, one with no date is taken to be half-way.
        half_way = schedule.lead_time[taker] * days / 2
        tables = [
            own[0] if own else np.array([[half_way], [units]]) for own, units in zip(dated, on_order, strict=True)
        ]
        fields |= {RECEIPTS: np.hstack(tables), "arrivals": None, "on_order": np.nan}
    if batches := [one for one in items[BATCHES][stocked] if one is not None]:
        joined = np.hstack(batches)
        fields[BATCHES] = merged_batches(joined[:, np.argsort(joined[0], kind="stable")])
    return fields


def _owed(items: Items, row: int) -> float:
    return float(np.nan_to_num(items["reserved"][row]) - np.fmin(items["on_hand"][row], 0.0))


def _by_day(items: Items, row: int, name: str, period_days: float) -> list[Floats]:
    """A row of days from today and one of units, if the item has any: from a table beside it, or its own list."""
    dated, by_period = items[RECEIPTS if name == "arrivals" else BOOKINGS][row], items[name][row]
    if dated is not None:
        return [dated]
    return [] if by_period is None else [np.array([np.arange(len(by_period)) * period_days, np.nan_to_num(by_period)])]
