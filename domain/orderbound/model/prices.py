"""What an order costs for each unit, with all-units price breaks."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints, taken
from orderbound.fields.items import Items


@dataclass(frozen=True)
class Prices:
    unit_cost: Floats
    """Below the first break."""
    quantities: Floats
    prices: Floats
    """A row for each item, by rising quantity. It is padded with breaks that no order reaches."""

    @classmethod
    def of(cls, items: Items) -> "Prices":
        rows, unit_cost = np.flatnonzero(items.has("price_breaks")), items["unit_cost"]
        tables = items["price_breaks"][rows]
        quantities, prices = np.full((2, items.size, max((table.shape[1] for table in tables), default=0)), np.inf)
        for row, table in zip(rows, tables, strict=True):
            quantities[row, : table.shape[1]], prices[row, : table.shape[1]] = table
        if len(rows):
            message = "unit_cost is missing; with price_breaks, give the price below the first break"
            items.report.reject(items.has("price_breaks") & ~items.has("unit_cost"), "unit_cost", "missing", message)
            message = (
                "price_breaks begin at {price}, above the unit_cost of {cost}; give each unit's price at the break"
            )
            dearer = items.has("price_breaks") & (prices[:, 0] > unit_cost)
            items.report.reject(dearer, "price_breaks", "conflict", message, price=prices[:, 0], cost=unit_cost)
        return cls(unit_cost, quantities, prices)

    @property
    def breaks(self) -> list[tuple[Floats, Floats]]:
        return list(zip(self.quantities.T, self.prices.T, strict=True))

    def at(self, order: Floats) -> Floats:
        """The price of every unit of an order of this size. The last axis is the item."""
        price = np.broadcast_to(self.unit_cost, order.shape)
        for quantity, lower in self.breaks:
            price = np.where(order >= quantity * (1 - 1e-9), lower, price)
        return price

    def take(self, rows: Ints) -> "Prices":
        return taken(self, rows)
