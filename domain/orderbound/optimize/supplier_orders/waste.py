"""What topping up an order would throw away, where its goods expire."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part, taken
from orderbound.demand.methods import curve_of
from orderbound.demand.spans import assumed, demand_over
from orderbound.optimize.supplier_orders.moves import through
from orderbound.stocking.inventory import Inventory

# Orders at which the waste is known, as shares of the demand within a life and a few of its standard deviations.
_SHARES, _DEVIATIONS = np.linspace(0, 1, 17), 4


@dataclass(frozen=True)
class WasteCurves:
    """A row for each line: E(I + q − D)⁺ − E(I − D)⁺ at some orders q.

    I is the stock that is expected to be left on arrival, and D the demand within the life.
    """

    orders: Floats
    waste: Floats
    cost: Floats
    """Of a unit thrown away; 1 if that is not known."""

    @classmethod
    def of(cls, inventories: list[Inventory]) -> "WasteCurves | None":
        if not any(inventory.shelf_life for inventory in inventories):
            return None
        return cls(*map(np.concatenate, zip(*map(_columns, inventories), strict=True)))

    def line(self, row: int) -> Callable[[float], float]:
        return through(self.orders[row].tolist(), self.waste[row].tolist())

    def at(self, order: Floats) -> Floats:
        return np.array([self.line(row)(quantity) for row, quantity in enumerate(order.tolist())])

    def take(self, rows: Ints) -> "WasteCurves":
        return taken(self, rows)


def _columns(inventory: Inventory) -> tuple[Floats, Floats, Floats]:
    orders, waste = np.tile(_SHARES, (inventory.size, 1)), np.zeros((inventory.size, len(_SHARES)))
    if (shelf_life := inventory.shelf_life) is None:
        return orders, waste, np.ones(inventory.size)
    rows = np.flatnonzero(np.isfinite(shelf_life.life) & (inventory.protection.mean > 0) & ~inventory.failed)
    some = inventory.take(rows)
    demand = demand_over(some.protection, shelf_life.life[rows] / some.schedule.protection_interval)
    curve = curve_of(assumed(demand, some.protection))
    left = positive_part(some.stock.position - some.lead_time_demand.mean - some.booked_in_lead_time)
    left = np.where(some.is_newsvendor, 0.0, left) - some.booked_in_review
    # The last point lies far out, so that the line goes on from it with a slope of 1.
    top = demand.mean + _DEVIATIONS * demand.std + some.booked_in_review
    orders[rows] = top[:, None] * np.append(_SHARES[:-1] / _SHARES[-2], 1e6)
    waste[rows] = np.transpose([curve.leftover(left + order) - curve.leftover(left) for order in orders[rows].T])
    return orders, waste, np.nan_to_num(shelf_life.waste_cost, nan=1.0)
