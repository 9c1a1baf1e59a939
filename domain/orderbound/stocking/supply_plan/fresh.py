"""Goods that expire, in a supply plan: their levels on later days, and what their policies see of the shelf."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, clamp, positive_part
from orderbound.model.shelf_life import expired_unsold
from orderbound.model.stock import StockState
from orderbound.model.timetable import Timetable
from orderbound.policies.usable_stock import with_lasting_receipts
from orderbound.simulation.shelf import Shelf
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.deciding import Decided
from orderbound.stocking.expiring import expiring_orders
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.receipts import OpenOrders
from orderbound.stocking.supply_plan.steps import Steps


def with_later_waste_in_view(decided: Decided, steps: Steps, open_orders: OpenOrders) -> Decided:
    """Goods that keep well enough for today are fresh in a plan if a later wait for a delivery outlasts them."""
    inventory = decided.inventory
    if inventory.shelf_life is None:
        return decided
    life, longest_gap = inventory.shelf_life.life, np.zeros(inventory.size)
    for held, _, arrival, next_arrival in steps.chances_to_order(Timetable.of(decided.items)):
        longest_gap = np.fmax(longest_gap, held * (next_arrival - arrival))
    # Within the protection interval, the position would count an open order that expires unsold.
    wasted = np.bincount(open_orders[0], expiring_orders(inventory, open_orders), inventory.size) > 0
    outlasted = (life < longest_gap) | (wasted & (life < inventory.schedule.protection_interval))
    added = outlasted & (inventory.protection.mean > 0) & ~(inventory.fresh | inventory.is_dormant | inventory.failed)
    if not len(rows := np.flatnonzero(added)):
        return decided
    inventory, level = replace(inventory, fresh=inventory.fresh | added), decided.level.copy()
    level[rows] = best_level(inventory.take(rows))
    return replace(decided, inventory=inventory, level=level)


class FreshLevels:
    """A level is searched for once for each length of review interval, and then keeps its safety factor."""

    def __init__(self, today: Inventory, level: Floats) -> None:
        self._factors: dict[float, Floats] = {}
        self._remember(today, np.flatnonzero(today.fresh), level[today.fresh])

    def at(self, later: Inventory, held: Mask) -> Floats:
        wanted, factor = held & later.fresh & ~later.failed & (later.review_mean > 0), np.full(later.size, np.nan)
        for length in np.unique(_length(later)[wanted]).tolist():
            factor = np.where(_length(later) == length, self._factors.get(length, np.nan), factor)
        level = later.protection.mean + factor * _scale(later)
        if len(rows := np.flatnonzero(wanted & (np.isnan(factor) | later.is_newsvendor))):
            level[rows] = best_level(later.take(rows))
            self._remember(later, rows, level[rows])
        return np.fmax(np.where(wanted, level, np.nan), later.lead_time_demand.mean)

    def _remember(self, inventory: Inventory, rows: Ints, level: Floats) -> None:
        some = inventory.take(rows)
        factor = np.where(level > some.lead_time_demand.mean, (level - some.protection.mean) / _scale(some), -np.inf)
        factor, lengths = np.where(some.review_mean > 0, factor, np.nan), _length(some)
        for length in np.unique(lengths).tolist():
            known = self._factors.setdefault(length, np.full(inventory.size, np.nan))
            known[rows[lengths == length]] = factor[lengths == length]


def _length(inventory: Inventory) -> Floats:
    return np.round(inventory.schedule.review, 6)


def _scale(inventory: Inventory) -> Floats:
    return np.where(inventory.protection.std > 0, inventory.protection.std, inventory.review_mean)


def life_steps(inventory: Inventory, per_period: int | Ints, most: int) -> Ints:
    life = inventory.shelf_life.life if inventory.shelf_life else np.full(inventory.size, np.inf)
    return clamp(np.floor(life * per_period + 1e-9), 1, most).astype(int)


def opening_shelf(inventory: Inventory, on_hand: Floats, per_period: int, due: Floats) -> Shelf | None:
    """`due` is the simulator's, with a column for each item's each path."""
    if not (inventory.shelf_life and inventory.batches and inventory.expires.any()):
        return None
    # What arrives today is among the deliveries here.
    batches = replace(
        inventory.batches, units=inventory.batches.units * (np.arange(inventory.batches.units.shape[1]) > 0)
    )
    starts = np.arange(len(due))[:, None] / per_period + np.zeros(inventory.size)
    expiring = -np.diff(np.minimum(batches.lasting(starts), positive_part(on_hand)), axis=0, append=0)
    paths, life = due.shape[1] // inventory.size, life_steps(inventory, per_period, len(due))
    by_path = np.repeat(expiring.astype(due.dtype), paths, axis=1)
    return Shelf(by_path, np.repeat(life, paths), np.repeat(inventory.shelf_life.newest_first, paths))


def with_ages(stock: StockState, simulator: Simulator, lead_steps: int, steps: int, life: Ints) -> StockState:
    """As a fresh item's policy needs it. What counts of the later orders is taken to come with today's."""
    assert simulator.shelf
    receipts = simulator.due[simulator.now : simulator.now + lead_steps + 1].copy()
    receipts[-1] += stock.position - stock.on_hand - receipts.sum(axis=0)
    lasting = simulator.shelf.lasting(simulator.now, stock.on_hand, steps + 1)
    lasting = with_lasting_receipts(lasting, receipts, np.arange(steps + 1.0)[:, None], life)
    return replace(stock, receipts=receipts.T, lasting=lasting.T)


def without_unusable(
    stock: StockState, simulator: Simulator, forecast: Floats, steps: Ints, newest_first: Mask
) -> StockState:
    """Less what expires unsold within each row's next `steps`. `forecast` is the demand from now until each step."""
    assert simulator.shelf
    on_hand = positive_part(stock.on_hand)
    lasting = simulator.shelf.lasting(simulator.now, on_hand, len(forecast))
    lasting = np.where(np.arange(len(forecast))[:, None] < steps, lasting, on_hand)
    unusable = expired_unsold(on_hand, lasting, forecast, newest_first)[-1].astype(on_hand.dtype)
    return replace(stock, on_hand=stock.on_hand - unusable, position=stock.position - unusable)
