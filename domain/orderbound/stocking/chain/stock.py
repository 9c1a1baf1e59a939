"""The stock of a source's echelon, by the time at which it can serve a customer."""

import numpy as np

from orderbound.arrays import Floats, Ints, clamp, positive_part
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, RECEIPTS
from orderbound.model.calendar import Schedule
from orderbound.stocking.bookings import Bookings
from orderbound.stocking.chain.tier import Tier
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.receipts import OpenOrders


def free_to_ship(items: Items) -> Floats:
    """On hand, with any `arrivals` for the coming period, less what is reserved. An overdue order is not there yet."""
    arriving = np.zeros(items.size)
    for row in np.flatnonzero(items.has("arrivals") & ~items.report.failed):
        arriving[row] = np.nan_to_num(items["arrivals"][row][0])
    return positive_part(items.get("on_hand", 0.0) + arriving - items.get("reserved", 0.0))


def rounding_stock(places: Inventory) -> Floats:
    """What packs and lots leave above a level, on average."""
    return np.where(places.protection.mean > 0, (places.order_step - places.integer_valued) / 2, 0.0)


def with_echelon_stock(
    items: Items, tier: Tier, places: Inventory, most: Floats, on_order: OpenOrders, delay: Floats
) -> Items:
    """A source's own stock and open orders come `delay` later than they reach the source.

    A place's position counts up to `most`, since the rest cannot serve the others' customers.
    """
    stock, sources = places.stock, tier.is_source
    counted = np.where(stock.position > 0, clamp(most / stock.position, 0.0, 1.0), 1.0)
    own = items.get("on_hand", 0.0) - items.get("reserved", 0.0)
    at_once = np.minimum(own, tier.own_rate * delay)
    found, columns = np.nonzero(stock.receipts[tier.places])
    rows = tier.places[found]
    bought = sources[on_order[0]]
    buyers, due, units = on_order[0][bought], on_order[1][bought], on_order[2][bought]
    owners = np.concatenate([tier.chain.source[rows], np.flatnonzero(sources), buyers])
    due = np.concatenate([places.due_in[rows, columns], delay[sources], due + delay[buyers]])
    units = np.concatenate([counted[rows] * stock.receipts[rows, columns], (own - at_once)[sources], units])
    receipts = items.lists(RECEIPTS).copy()
    days, order = due * Schedule.of(items).period_days[owners], np.argsort(owners, kind="stable")
    for part in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
        receipts[owners[part[0]]] = np.array([days[part], units[part]])
    on_hand = tier.at_sources(tier.total(counted * stock.on_hand) + at_once, items["on_hand"])
    items = items.blanked(sources, "on_order", "reserved", "arrivals", "stock_by_expiry", BATCHES)
    return items.with_columns(on_hand=on_hand, **{RECEIPTS: receipts})


def echelon_bookings(tier: Tier, places: Inventory, lead_time: Floats, on_top: Floats) -> Bookings:
    """A source also takes its places' bookings. What it needs `on_top` of its level is one more, due on arrival."""
    bookings, sources = places.bookings, np.flatnonzero(tier.is_source)
    rows, columns = np.nonzero(bookings.units)
    due, units, passed = bookings.due_in[rows, columns], bookings.units[rows, columns], np.isin(rows, tier.places)
    return _as_table(
        places.size,
        np.concatenate([rows, tier.chain.source[rows[passed]], sources]),
        np.concatenate([due, due[passed], lead_time[sources]]),
        np.concatenate([units, units[passed], on_top[sources]]),
    )


def _as_table(size: int, rows: Ints, due: Floats, units: Floats) -> Bookings:
    (owners, times), entry = np.unique([rows[units > 0], due[units > 0]], axis=1, return_inverse=True)
    owners, columns = owners.astype(int), np.arange(len(owners)) - np.searchsorted(owners, owners)
    due_in, totals = np.zeros((2, size, columns.max(initial=-1) + 1))
    due_in[owners, columns], totals[owners, columns] = times, np.bincount(entry, units[units > 0])
    return Bookings(due_in, totals)
