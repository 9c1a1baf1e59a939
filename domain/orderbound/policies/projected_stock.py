"""The policy for lost sales that looks ahead to the stock that will be left when today's order arrives."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, at_most
from orderbound.model.stock import StockState
from orderbound.policies.base import Policy, within_cap


@dataclass(frozen=True)
class ProjectedStock(Policy):
    """Order U − E[I], where I is the stock just before the order arrives (van Jaarsveld and Arts 2024).

    What will sell out before then needs no replacing, which the position cannot show.
    """

    stock_on_arrival: Floats
    """U: the mean stock that is wanted once the order has arrived."""
    cap: Floats | None
    demand_to_arrival: Floats
    """As for `projected_stock`."""

    def need(self, stock: StockState) -> Floats:
        left = projected_stock(stock, self.demand_to_arrival)
        return within_cap(self.stock_on_arrival - left.sum(axis=0) / len(left), self.cap, stock)


def projected_stock(stock: StockState, demand_to_arrival: Floats) -> Floats:
    """For each sample path and row, the units on hand just before an order placed now arrives, if sales are lost.

    `demand_to_arrival[k]` has the demand until then, by path and row: from now for k = 0, and otherwise from the
    k-th delivery. Repeating I ← max(I + delivery − demand, 0) ends at the largest of 0, position − demand[0], and
    each delivery's (units from it on) − demand[k] (Lindley 1952). What is owed to others comes out of the first units.
    """
    position = stock.position
    left: Floats = position - demand_to_arrival[0]
    np.maximum(left, at_most(position, 0), out=left)
    later = np.zeros_like(position)
    for delivery in reversed(range(len(demand_to_arrival) - 1)):
        later = np.minimum(later + stock.receipts[:, delivery], position)
        np.maximum(left, later - demand_to_arrival[delivery + 1], out=left)
    return left
