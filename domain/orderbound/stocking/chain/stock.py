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


def share_that_counts(position: Floats, most: Floats) -> Floats:
    """A place's position counts up to `most`, since the rest cannot serve the others' customers."""
    return np.where(position > 0, clamp(most / position, 0.0, 1.0), 1.0)


def with_echelon_stock(
    items: Items, tier: Tier, places: Inventory, most: Floats, on_order: OpenOrders, delay: Floats
) -> Items:
    """A source's own stock and open orders come `delay` later than they reach the source."""
    stock, sources = places.stock, tier.is_source
    counted = share_that_counts(stock.position, most)
    there_now = np.bincount(on_order[0], on_order[2] * (on_order[1] == 0), items.size)
    own = items.get("on_hand", 0.0) - items.get("reserved", 0.0) + there_now
    at_once = np.minimum(own, tier.own_rate * delay)
    found, columns = np.nonzero(stock.receipts[tier.places])
    rows = tier.places[found]
    bought = sources[on_order[0]] & (on_order[1] > 0)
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


def echelon_bookings(
    tier: Tier, bookings: Bookings, reach: Floats, own: Schedule, echelon: Schedule, on_top: Floats
) -> Bookings:
    """A source also takes its places' bookings. What it needs `on_top` of its level is one more, due on arrival.

    An echelon's span is a mean over its places. So each booking is moved, to lie within that span just when it lies
    within the `reach` of its own place.
    """
    sources, span = np.flatnonzero(tier.is_source), echelon.protection_interval
    rows, columns = np.nonzero(bookings.units)
    entries = np.array(np.broadcast_arrays(bookings.due_in, bookings.counts_later_by, bookings.units))[:, rows, columns]
    passed, kept, of_places = np.isin(rows, tier.places), entries.copy(), entries.copy()
    kept[1] += np.where(tier.is_source, span - own.protection_interval, 0.0)[rows]
    of_places[1] += (tier.of_source(span) - reach)[rows]
    reserves = np.array([echelon.lead_time, np.zeros(len(span)), on_top])[:, sources]
    owners = np.concatenate([rows, tier.chain.source[rows[passed]], sources])
    return _as_table(len(span), owners, *np.hstack([kept, of_places[:, passed], reserves]))


def _as_table(size: int, rows: Ints, due: Floats, later_by: Floats, units: Floats) -> Bookings:
    (owners, *times), entry = np.unique(np.array([rows, due, later_by])[:, units > 0], axis=1, return_inverse=True)
    owners, columns = owners.astype(int), np.arange(len(owners)) - np.searchsorted(owners, owners)
    tables = np.zeros((3, size, columns.max(initial=-1) + 1))
    tables[:, owners, columns] = times[0], np.bincount(entry, units[units > 0]), times[1]
    return Bookings(*tables)
