"""The state of the stock, from which every policy orders."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, taken, tidy
from orderbound.fields.items import Items

STOCK_FIELDS = ("on_hand", "on_order", "reserved")


@dataclass(frozen=True)
class StockState:
    """A row for each item, or for each simulated path. Quantities are in units."""

    on_hand: Floats
    """Less backorders and reservations, so it may be negative."""
    position: Floats
    """The inventory position: on hand, plus what is on order and comes in time to count."""
    receipts: Floats
    """What is on order, with a column for each delivery, in order of time."""
    lasting: Floats | None = None
    """For fresh goods, a column for each coming step: the units that have come by then and can still be sold in it."""

    def plus(self, on_hand: Floats, receipts: Floats) -> "StockState":
        """With that much more on hand, and in each receipt."""
        position = self.position + on_hand + receipts.sum(axis=1)
        return replace(self, on_hand=self.on_hand + on_hand, position=position, receipts=self.receipts + receipts)

    def take(self, rows: Ints) -> "StockState":
        return taken(self, rows)


def read_position(items: Items, on_order: Floats | None = None) -> Floats:
    """on_hand + on_order − reserved. `on_order` is the part of it that counts, if that is not all."""
    on_hand = items.get("on_hand", 0.0)
    if on_order is None and not items.mentions("on_order", "reserved"):
        return on_hand
    coming, promised = items.get("on_order", 0.0) if on_order is None else on_order, items.get("reserved", 0.0)
    size = np.abs(on_hand) + coming + promised
    return np.where(coming + promised > 0, tidy(on_hand + coming - promised, size), on_hand)
