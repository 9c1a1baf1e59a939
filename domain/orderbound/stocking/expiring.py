"""Which of the stock on hand and on order will expire unsold, if demand follows the forecast."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Mask, clamp, positive_part, tidy
from orderbound.demand.spans import demand_between
from orderbound.model.shelf_life import Batches, expired_unsold
from orderbound.model.stock import StockState
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.receipts import OpenOrders

# Stock of even ages is followed at this many times up to its last day.
_TIMES_FOR_EVEN_AGES = 16


def with_stock(inventory: Inventory, stock: StockState, batches: Batches | None) -> Inventory:
    """Units that will expire unsold within the protection interval count as neither stock nor position."""
    none = np.zeros(inventory.size), np.zeros(stock.receipts.shape)
    inventory = replace(inventory, stock=stock, batches=batches, unusable=none[0], unusable_receipts=none[1])
    if batches is None:
        return inventory
    end = inventory.schedule.protection_interval
    on_hand, receipts = expiring_stock(inventory, before=end)[0], expiring_receipts(inventory, before=end)
    return replace(inventory, stock=stock.plus(-on_hand, -receipts), unusable=on_hand, unusable_receipts=receipts)


def expiring_stock(inventory: Inventory, before: Floats | float = np.inf) -> tuple[Floats, Floats]:
    """The units on hand that will expire unsold, and when the first of them do."""
    batches, shelf_life, zero = inventory.batches, inventory.shelf_life, np.zeros(inventory.size)
    if batches is None or shelf_life is None:
        return zero, zero + np.nan
    shares = np.arange(1, _TIMES_FOR_EVEN_AGES + 1)[:, None] / _TIMES_FOR_EVEN_AGES
    times = [*batches.expires_in.T]
    for expires_in, parts in zip(batches.expires_in.T, batches.parts.T, strict=True):
        if (parts > 1).any():
            last = np.minimum(parts, np.ceil(before / expires_in * parts * (1 - 1e-9)) - 1)
            times += [*(expires_in * np.ceil(shares * last) / parts)]
    table = np.array(times)
    table = np.sort(np.where((table > 0) & (table < before * (1 - 1e-9)), table, 0.0), axis=0)
    table = table[table.any(axis=1) | (np.arange(len(table)) == 0)]
    demand = [
        demand_between(inventory.demand, zero, time).mean + inventory.bookings.between(0.0, time) for time in table
    ]
    on_hand = positive_part(inventory.whole_stock.on_hand)
    waste = expired_unsold(on_hand, batches.lasting(table), np.array(demand), shelf_life.newest_first)
    waste = _rounded(waste, on_hand, inventory.integer_valued)
    first = np.take_along_axis(table, (waste > 0).argmax(axis=0)[None], axis=0)[0]
    return waste[-1], np.where(waste[-1] > 0, first, np.nan)


def expiring_receipts(inventory: Inventory, before: Floats | float = np.inf) -> Floats:
    """For each of the stock's receipts, the units that will expire unsold."""
    receipts = inventory.whole_stock.receipts
    waste = np.zeros(receipts.shape)
    if inventory.shelf_life:
        in_time = inventory.due_in.T + inventory.shelf_life.life < before * (1 - 1e-9)
        rows, columns = np.nonzero(in_time.T & (receipts > 0))
        waste[rows, columns] = expiring_orders(
            inventory, (rows, inventory.due_in[rows, columns], receipts[rows, columns])
        )
    return waste


def expiring_orders(inventory: Inventory, orders: OpenOrders, deviations: float = 0.0) -> Floats:
    """For each order, the units that will expire unsold, even if demand is that many standard deviations higher.

    The orders come by item and time, after the stock on hand. Each sells once those before it are gone.
    """
    waste = np.zeros(len(orders[0]))
    if not (inventory.shelf_life and len(wanted := np.flatnonzero(np.isfinite(inventory.shelf_life.life[orders[0]])))):
        return waste
    rows, due, units = orders[0][wanted], orders[1][wanted], orders[2][wanted]
    demand, bookings, expiry = (
        inventory.demand.take(rows),
        inventory.bookings.take(rows),
        due + inventory.shelf_life.life[rows],
    )
    until_expiry = demand_between(demand, 0 * due, expiry)
    last = until_expiry.mean + deviations * until_expiry.std + bookings.between(0.0, expiry)
    until_arrival = demand_between(demand, 0 * due, due).mean + bookings.between(0.0, due)
    first = np.where(inventory.lost_sales[rows], until_arrival, -np.inf)
    # How much of the demand from now on has been served, or lost.
    served = inventory.whole_stock.on_hand - expiring_stock(inventory)[0]
    place, sold = np.arange(len(rows)) - np.searchsorted(rows, rows), np.zeros(len(rows))
    for number in range(place.max() + 1):
        own = place == number
        start = np.maximum(served[rows[own]], first[own])
        sold[own] = clamp(last[own] - start, 0.0, units[own])
        served[rows[own]] = start + sold[own]
    waste[wanted] = np.minimum(_rounded(units - sold, units, inventory.integer_valued[rows]), units)
    return waste


def _rounded(waste: Floats, units: Floats, integer_valued: Mask) -> Floats:
    return np.nan_to_num(np.where(integer_valued, np.round(waste), tidy(waste, 1e4 * units)))
